package expression

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/expr-lang/expr/ast"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// maxNodes bounds the work for a row. The parser's own limit counts the middle of a < b < c only once.
const maxNodes = 10_000

// The codes of warnings.
const (
	Undefined   diag.Code = "expression-undefined"
	AbsentLabel diag.Code = "expression-absent-label"
	RivalLabels diag.Code = "expression-rival-labels"
	OtherUnit   diag.Code = "expression-other-unit"
	Negative    diag.Code = "expression-negative"
)

// A Finder returns the column that a name stands for.
type Finder func(name string) (*Column, error)

// A Program is an expression tied to its columns. It is not safe for concurrent use.
type Program struct {
	*Expression
	result value

	find  Finder
	nodes int
	err   error // the first fault that compiling met

	labels    []*label    // those that columns are compared with
	failed    bool        // an operation had no finite result in this row
	undefined table.Tally // the rows that are missing for that reason
}

// Compile ties the expression to its columns.
func (e *Expression) Compile(find Finder) (*Program, error) {
	p := &Program{Expression: e, find: find}
	p.result = p.value(e.root)
	return p, p.err
}

// Number returns the result in a row: for a condition 1 or 0, and NaN if it is missing. Warnings cite the line.
func (p *Program) Number(row, line int) float64 {
	p.failed = false
	x := p.result.number(row)
	if p.failed && math.IsNaN(x) {
		p.undefined.Add(line)
	}
	return x
}

// Warnings tells of the results that are no numbers, and of the labels that LookForLabels did not find.
func (p *Program) Warnings(file string) (log diag.Log) {
	if p.undefined.Count > 0 {
		log.Warnf(Undefined, "%s: %s is missing in %s, where it divides by zero, overflows, or takes a logarithm or "+
			"a root that does not exist", file, p, p.undefined.Of("row"))
	}
	for _, l := range p.labels {
		l.warn(&log, file, p.String())
	}
	return log
}

// fail records a fault, and returns a value with which compiling can go on.
func (p *Program) fail(at int, format string, args ...any) value {
	if p.err == nil {
		p.err = p.invalidf(at, format, args...)
	}
	return constant(unknownKind, math.NaN())
}

// finite makes a missing value of a result that is no number, and remembers that it did.
func (p *Program) finite(result float64) float64 {
	if math.Abs(result) <= math.MaxFloat64 {
		return result
	}
	p.failed = true
	return math.NaN()
}

func (p *Program) value(node ast.Node) (v value) {
	at := node.Location().From
	if p.nodes++; p.nodes > maxNodes {
		return p.fail(at, "the expression is too long")
	}
	if column := p.column(node); column != nil {
		column.read = true
		v = value{kind: column.kind, at: at, number: column.number, rounded: column.rounded}
		if column.kind != numberKind && column.kind != truthKind {
			v.label, v.columns = column.text, []*Column{column}
		}
		return v
	}
	switch n := node.(type) {
	case *ast.IntegerNode:
		v = constant(numberKind, float64(n.Value))
	case *ast.FloatNode:
		v = constant(numberKind, n.Value)
	case *ast.BoolNode:
		v = constant(truthKind, truth(n.Value))
	case *ast.StringNode:
		if v = constant(textKind, numberOfLabel(n.Value)); n.Value == "" {
			v.kind = blankKind
		}
		v.label = func(int) string { return n.Value }
	case *ast.UnaryNode:
		v = p.unary(n)
	case *ast.BinaryNode:
		v = p.binary(n)
	case *ast.ConditionalNode:
		v, at = p.conditional(n), n.Cond.Location().From
	case *ast.BuiltinNode:
		v = p.call(at, n.Name, n.Arguments)
	case *ast.CallNode:
		name, _ := p.nameOf(n.Callee)
		v = p.call(at, name, n.Arguments)
	case *ast.ArrayNode:
		v = p.fail(at, "a list can only follow in; %s", quoteNames)
	default:
		v = p.fail(at, "this has no meaning here; %s", quoteNames)
	}
	v.at = at
	return v
}

// column returns the column that a node names, or nil if it is no name.
func (p *Program) column(node ast.Node) *Column {
	name, ok := p.nameOf(node)
	if !ok {
		return nil
	}
	column, err := p.find(name)
	if err == nil {
		return column
	}
	if p.err == nil {
		p.err = p.unknown(node.Location().From, err)
	}
	return &Column{kind: unknownKind}
}

// unknown points at a name that was not found. An error with a remedy is left as it is, since the remedy ends it.
func (p *Program) unknown(at int, err error) error {
	if chain := diag.Chain(err); diag.IsInvalid(err) && chain[0].Code != "" {
		return fmt.Errorf("in %s: %w", p, err)
	}
	return errors.New(p.point(at, err.Error()+`; a label goes in quotes, as in "OX"`))
}

// numeric returns a value that must be a number. A condition counts as 1 or 0.
func (p *Program) numeric(v value) func(row int) float64 {
	if v.kind == textKind {
		p.fail(v.at, "this is a text, where a number is needed; %s", quoteNames)
	}
	for _, column := range v.columns {
		column.needNumbers()
	}
	return v.number
}

func (p *Program) number(node ast.Node) func(row int) float64 { return p.numeric(p.value(node)) }

func (p *Program) condition(node ast.Node) func(row int) float64 {
	v := p.value(node)
	if v.kind != truthKind && v.kind != unknownKind {
		p.fail(v.at, "this is not a condition; compare it with something, as in flag == 1")
	}
	return v.number
}

func (p *Program) unary(n *ast.UnaryNode) value {
	if n.Operator == "not" || n.Operator == "!" {
		return denial(p.condition(n.Node))
	}
	v, sign := p.value(n.Node), truth(n.Operator == "+")*2-1
	x := p.numeric(v)
	return value{kind: numberKind, rounded: v.rounded, number: func(row int) float64 { return sign * x(row) }}
}

func denial(holds func(row int) float64) value {
	return value{kind: truthKind, number: func(row int) float64 { return 1 - holds(row) }}
}

func (p *Program) binary(n *ast.BinaryNode) value {
	switch n.Operator {
	case "and", "&&":
		return logic(p.condition(n.Left), p.condition(n.Right), 0)
	case "or", "||":
		return logic(p.condition(n.Left), p.condition(n.Right), 1)
	case "==", "=":
		return p.equality(n.Left, n.Right)
	case "!=":
		return denial(p.equality(n.Left, n.Right).number)
	case "in":
		return p.membership(n)
	case "<", "<=", ">", ">=":
		return p.order(n)
	}
	return p.calculate(arithmetic[n.Operator], p.number(n.Left), p.number(n.Right))
}

// logic joins two conditions, of which either settles the result if it has the decisive value: 0 for and, 1 for or.
func logic(left, right func(row int) float64, decisive float64) value {
	return value{kind: truthKind, number: func(row int) float64 {
		x := left(row)
		if x == decisive {
			return x
		}
		if y := right(row); y == decisive || !math.IsNaN(x) {
			return y
		}
		return x
	}}
}

func (p *Program) calculate(f func(x, y float64) float64, left, right func(row int) float64) value {
	return value{kind: numberKind, rounded: true, number: func(row int) float64 {
		x, y := left(row), right(row)
		if math.IsNaN(x) || math.IsNaN(y) {
			return math.NaN()
		}
		return p.finite(f(x, y))
	}}
}

func (p *Program) conditional(n *ast.ConditionalNode) value {
	return choice(p.condition(n.Cond), p.value(n.Exp1), p.value(n.Exp2))
}

// choice takes one of two values, and leaves the other uncalculated.
func choice(holds func(row int) float64, yes, no value) value {
	v := value{kind: cellKind, columns: slices.Concat(yes.columns, no.columns), rounded: yes.rounded || no.rounded}
	switch either := func(k kind) bool { return yes.kind == k || no.kind == k }; {
	case yes.kind == no.kind, no.kind == blankKind:
		v.kind = yes.kind
	case yes.kind == blankKind:
		v.kind = no.kind
	case either(textKind):
		v.kind = textKind
	case either(unknownKind):
		v.kind = unknownKind
	case !either(cellKind):
		v.kind = numberKind
	}
	v.number = func(row int) float64 { return pick(holds(row), row, yes.number, no.number, math.NaN()) }
	if v.kind != numberKind && v.kind != truthKind {
		v.label = func(row int) string { return pick(holds(row), row, yes.text, no.text, "") }
	}
	return v
}

func pick[T float64 | string](holds float64, row int, yes, no func(row int) T, missing T) T {
	switch holds {
	case 1:
		return yes(row)
	case 0:
		return no(row)
	}
	return missing
}
