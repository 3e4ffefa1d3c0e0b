package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/lazy"
)

// A Condition compares a column with a value.
type Condition struct{ Column, Operator, Value string }

var expressive = lazy.Regexp("^[\"'`]|(?i)(\\b(and|or)\\b|&&|\\|\\||\\?).*([<>=[]|missing *\\()")

// GoesOn tells whether the value looks like the rest of an expression: it opens with a quote, or joins another
// condition to the first.
func (c Condition) GoesOn() bool { return expressive().MatchString(c.Value) }

// CutCondition reads COLUMN=VALUE, or the same with !=, <, <=, > or >=.
func CutCondition(s string) (Condition, error) {
	if at := strings.IndexAny(s, "=!<>"); at > 0 {
		for _, operator := range []string{"==", "!=", "<=", ">=", "=", "<", ">"} {
			value, ok := strings.CutPrefix(s[at:], operator)
			c := Condition{trim(s[:at]), strings.Replace(operator, "==", "=", 1), trim(value)}
			if ok && c.Column != "" && strings.IndexAny(value, "<>=") != 0 && (c.Value != "" || !c.orders()) {
				return c, nil
			}
			if ok {
				break
			}
		}
	}
	return Condition{}, fmt.Errorf("%q is not a condition; write COLUMN=VALUE, "+
		"or the same with !=, <, <=, > or >= (in quotes, for the shell)", s)
}

func (c Condition) String() string { return c.Column + c.Operator + c.Value }

func (c Condition) orders() bool { return c.Operator != "=" && c.Operator != "!=" }

// Keep returns the table of the marked rows.
func (t *Table) Keep(marked []bool) *Table {
	var rows []int
	for row, keep := range marked {
		if keep {
			rows = append(rows, row)
		}
	}
	return t.Subset(rows)
}

// Test marks the rows that meet a condition, and those that have no value to compare. t is whole, or a subset of it.
func (t *Table) Test(whole *Table, c Condition, opts GradeOptions) (holds, missing []bool, err error) {
	_, apply, err := t.Tester(whole, c, opts)
	if err != nil {
		return nil, nil, err
	}
	return apply(t)
}

// Tester returns the column of a condition, and Test as a function of each batch of t in turn.
func (t *Table) Tester(
	whole *Table, c Condition, opts GradeOptions,
) (col int, apply func(batch *Table) (holds, missing []bool, err error), err error) {
	if col, err = t.Column(c.Column); err != nil {
		return col, nil, BadCondition.Wrap(err)
	}
	var meets func(t *Table, row int) bool
	var convert func(t *Table) ([]float64, error)
	var values []float64
	lacks := func(t *Table, row int) bool { return c.Value != "" && t.cell(row, col) == "" }
	accepts := func(order int) bool { return strings.IndexByte(c.Operator, "<=>"[order+1]) >= 0 }
	switch bound, isNumber := parseNumber(c.Value, '.'); {
	case !c.orders():
		equals := t.equality(whole, col, c.Value)
		meets = func(t *Table, row int) bool { return equals(t, row) == (c.Operator == "=") }
	case isNumber:
		if convert = func(t *Table) ([]float64, error) { return t.Numbers(col) }; !t.IsPosition(col) {
			grades := GradeReader{Options: opts}
			grades.Foresee(t, col)
			convert = func(t *Table) ([]float64, error) { return grades.Read(t, col) }
		}
		lacks = func(_ *Table, row int) bool { return math.IsNaN(values[row]) }
		meets = func(t *Table, row int) bool { return !lacks(t, row) && accepts(cmp.Compare(values[row], bound)) }
	case t.IsNumeric(col):
		return col, nil, BadCondition.Wrap(t.Errorf(-1, col, "%s compares numbers with %q, which is not one",
			c, c.Value))
	default:
		key := Key(c.Value)
		meets = func(t *Table, row int) bool {
			return !lacks(t, row) && accepts(strings.Compare(Key(t.Text(row, col)), key))
		}
	}
	return col, func(t *Table) (holds, missing []bool, err error) {
		if convert != nil {
			if values, err = convert(t); err != nil {
				return nil, nil, err
			}
		}
		holds, missing = make([]bool, t.Len()), make([]bool, t.Len())
		for row := range holds {
			holds[row], missing[row] = meets(t, row), lacks(t, row)
		}
		return holds, missing, nil
	}, nil
}

// IsPosition tells whether a column holds a coordinate or a dip, in which -99 is no code for a missing value.
func (t *Table) IsPosition(col int) bool { return t.Plays(col, X, Y, Z, Dip) }

// equality tests for a value, or for any of a list. The empty value matches
// a missing one. Hole names are never numbers: 007 is not 7. Nor is 1.10 the label 1.1, if the whole table has both.
func (t *Table) equality(whole *Table, col int, value string) func(t *Table, row int) bool {
	if value == "" {
		return func(t *Table, row int) bool { return t.isMissing(t.cell(row, col)) }
	}
	list := strings.Split(value, ",")
	keys := []string{Key(value)}
	var rivals []string
	for _, item := range list {
		keys, rivals = append(keys, Key(item)), append(rivals, whole.rivalSpellings(col, trim(item))...)
	}
	var numbers []float64
	if !t.Plays(col, Hole) {
		numbers = numericCodes(list)
	}
	return func(t *Table, row int) bool {
		if numbers != nil {
			if x, ok := t.Number(row, col); ok && (rivals == nil || !slices.Contains(rivals, t.Text(row, col))) {
				return slices.Contains(numbers, x)
			} else if ok {
				return slices.Contains(keys, Key(strings.Replace(t.Text(row, col), ",", ".", 1)))
			}
		}
		return slices.Contains(keys, Key(t.Text(row, col)))
	}
}

// Plays tells whether a column has a name of one of the roles.
func (t *Table) Plays(col int, roles ...Role) bool {
	key := looseKey(t.Header[col])
	return slices.ContainsFunc(roles, func(r Role) bool {
		return (slices.Contains(r.Names, key) || slices.Contains(r.Rarer, key) || r.isForeign(t.Header[col])) &&
			t.canPlay(col, r)
	})
}

// Examples lists the first few different values of a column.
func (t *Table) Examples(col int) string {
	const most = 10
	var seen []string
	for t, row := range t.Rows(col) {
		if text := shorten(t.Text(row, col)); !slices.Contains(seen, text) {
			if len(seen) == most {
				return fmt.Sprintf("%q and more", seen)
			}
			seen = append(seen, text)
		}
	}
	return fmt.Sprintf("%q", seen)
}

// CompareLabels puts numbers first, in their order, then text in any letter case, then the empty label.
func CompareLabels(a, b string) int {
	if a == "" || b == "" {
		return len(b) - len(a)
	}
	number := func(label string) float64 {
		if x, err := strconv.ParseFloat(label, 64); err == nil && !math.IsNaN(x) {
			return x
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), strings.Compare(Key(a), Key(b)))
}
