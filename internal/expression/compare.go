package expression

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// A label is a text or a number in an expression, with which a column is compared.
type label struct {
	text     string
	number   float64
	isNumber bool

	column *Column
	sought bool     // in one row at least
	found  []string // the column's spellings of it so far, two at most
}

// literal returns the text, other than "", or the number that a node is.
func (p *Program) literal(node ast.Node) (l *label, ok bool) {
	switch n := node.(type) {
	case *ast.StringNode:
		_, isName := p.nameOf(n)
		return &label{text: n.Value}, !isName && n.Value != ""
	case *ast.IntegerNode:
		return &label{text: p.spelling(n), number: float64(n.Value), isNumber: true}, true
	case *ast.FloatNode:
		return &label{text: p.spelling(n), number: n.Value, isNumber: true}, true
	case *ast.UnaryNode:
		if l, ok = p.literal(n.Node); ok && l.isNumber && n.Operator == "-" {
			return &label{text: "-" + l.text, number: -l.number, isNumber: true}, true
		}
	}
	return nil, false
}

// sameLabel compares two texts in any letter case.
func sameLabel(a, b string) bool {
	plain := func(s string) bool { return !strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' }) }
	return strings.EqualFold(a, b) || (!plain(a) || !plain(b)) && table.Key(a) == table.Key(b)
}

// rivals tells whether two spellings of one number are two labels, as 1.1 and 1.10 are, but not 1 and 1.0.
func rivals(a, b string) bool {
	return !strings.EqualFold(a, b) && (table.SpelledAsLabel(a) || table.SpelledAsLabel(b))
}

// spells tells whether a cell is the label as it is written, whatever it is read as.
func (l *label) spells(cell string) bool {
	if !l.isNumber {
		return sameLabel(cell, l.text)
	}
	if cell == "" || cell[0] > '9' {
		return false
	}
	x, err := strconv.ParseFloat(cell, 64)
	return err == nil && x == l.number && !(l.column.Labels && !isShare(x) && rivals(cell, l.text))
}

// isShare tells of a number that is no label, whatever its column is called.
func isShare(x float64) bool { return x > 0 && x < 1 }

// test compares the column's cell in a row with the label. A code such as -99 equals itself, though it is missing.
func (l *label) test(row int) float64 {
	if !l.isNumber {
		if cell := l.column.spelling(row); cell != "" {
			return truth(l.spells(cell))
		}
		return math.NaN()
	}
	switch x := l.column.number(row); {
	case !math.IsNaN(x) && (x != l.number || !l.column.Labels):
		return truth(x == l.number || l.column.rounded && near(x, l.number))
	case l.spells(l.column.spelling(row)):
		return 1
	case math.IsNaN(x):
		return x
	}
	return 0
}

// LookForLabels searches the first rows of the columns, as they are now filled in, for the expression's labels.
func (p *Program) LookForLabels(rows int) {
	for _, l := range p.labels {
		l.sought = l.sought || rows > 0
		wanted := 1
		if l.isNumber && !l.column.Labels && math.Abs(l.number) >= 1 {
			wanted = 2 // the column may hold labels all the same
		}
		for cell := range l.column.cells(rows) {
			if len(l.found) >= wanted {
				break
			} else if l.spells(cell) && (l.found == nil || rivals(cell, l.found[0])) {
				l.found = append(l.found, strings.Clone(cell))
			}
		}
	}
}

func (l *label) warn(log *diag.Log, file, expression string) {
	if l.sought && l.found == nil && (!l.isNumber || l.column.Labels && l.number >= 1) {
		log.Warnf(AbsentLabel, "%s: no row has %s %q; check its spelling in %s",
			file, l.column.Name, l.text, expression)
	} else if len(l.found) > 1 {
		log.Warnf(RivalLabels, "%s: column %s has both %s and %s, which are one number in %s; "+
			"if they are labels, put the one that is meant in quotes",
			file, l.column.Name, l.found[0], l.found[1], expression)
	}
}

func (p *Program) equality(left, right ast.Node) value {
	if _, ok := p.literal(left); ok {
		left, right = right, left
	}
	if l, ok := p.literal(right); ok {
		if l.column = p.column(left); l.column != nil && l.column.kind != numberKind && l.column.kind != truthKind &&
			(l.column.kind != textKind || !l.isNumber) {
			if l.isNumber {
				if l.column.read = true; !l.column.Labels {
					l.column.needNumbers()
				}
			}
			p.labels = append(p.labels, l)
			return value{kind: truthKind, number: l.test}
		}
	}
	a, b := p.value(left), p.value(right)
	switch {
	case b.kind == blankKind:
		return isMissing(a)
	case a.kind == blankKind:
		return isMissing(b)
	case a.label == nil || b.label == nil:
		return p.compareNumbers(a, b, [3]float64{0, 1, 0})
	case a.kind == textKind || b.kind == textKind:
		return compareTexts(a, b, [3]float64{0, 1, 0})
	}
	labels := slices.ContainsFunc(slices.Concat(a.columns, b.columns), func(c *Column) bool { return c.Labels })
	texts, rounded := compareTexts(a, b, [3]float64{0, 1, 0}), a.rounded || b.rounded
	return value{kind: truthKind, number: func(row int) float64 {
		switch x, y := a.number(row), b.number(row); {
		case x == word || y == word:
			return texts.number(row)
		case math.IsNaN(x) || math.IsNaN(y):
			return math.NaN()
		case x == y:
			return truth(!labels || isShare(x) || !rivals(a.text(row), b.text(row)))
		default:
			return truth(rounded && near(x, y))
		}
	}}
}

func (p *Program) membership(n *ast.BinaryNode) value {
	list, ok := n.Right.(*ast.ArrayNode)
	if !ok || len(list.Nodes) == 0 {
		return p.fail(n.Location().From, `in takes a list, such as ["OX", "FR"]`)
	}
	v := p.equality(n.Left, list.Nodes[0])
	for _, item := range list.Nodes[1:] {
		v = logic(v.number, p.equality(n.Left, item).number, 1)
	}
	return v
}

func (p *Program) order(n *ast.BinaryNode) value {
	var results [3]float64
	for i, sign := range "<=>" {
		results[i] = truth(strings.ContainsRune(n.Operator, sign))
	}
	for _, side := range []ast.Node{n.Left, n.Right} {
		if l, ok := p.literal(side); ok && !l.isNumber && isNumber(l.text) {
			return p.fail(side.Location().From, "a number takes no quotes, and its decimals take a point")
		}
	}
	a, b := p.value(n.Left), p.value(n.Right)
	if a.label != nil && b.label != nil && (a.kind == textKind || b.kind == textKind) {
		return compareTexts(a, b, results)
	}
	return p.compareNumbers(a, b, results)
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return err == nil && strings.ContainsAny(text, "0123456789")
}

// compareNumbers gives one of three results: for a below b, equal to it, or above it.
func (p *Program) compareNumbers(a, b value, results [3]float64) value {
	left, right, rounded := p.numeric(a), p.numeric(b), a.rounded || b.rounded
	return value{kind: truthKind, number: func(row int) float64 {
		switch x, y := left(row), right(row); {
		case math.IsNaN(x) || math.IsNaN(y):
			return math.NaN()
		case rounded && near(x, y):
			return results[1]
		default:
			return results[1+cmp.Compare(x, y)]
		}
	}}
}

func compareTexts(a, b value, results [3]float64) value {
	return value{kind: truthKind, number: func(row int) float64 {
		x, y := a.text(row), b.text(row)
		if x == "" || y == "" {
			return math.NaN()
		}
		return results[1+strings.Compare(table.Key(x), table.Key(y))]
	}}
}
