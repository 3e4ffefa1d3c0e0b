package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Condition compares a column with a value.
type Condition struct{ Column, Operator, Value string }

// ParseCondition reads COLUMN=VALUE, or the same with !=, <, <=, > or >=.
func ParseCondition(s string) (Condition, error) {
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

// Where returns the table of the rows that meet every condition. It is an error if a condition leaves none.
func (t *Table) Where(conditions []Condition, opts GradeOptions) (*Table, error) {
	whole := t
	for _, c := range conditions {
		col, err := t.Column(c.Column)
		if err != nil {
			return nil, BadCondition.Wrap(err)
		}
		meets, err := t.test(whole, col, c, opts)
		if err != nil {
			return nil, err
		}
		var rows []int
		for row := range t.Len() {
			if meets(row) {
				rows = append(rows, row)
			}
		}
		if rows == nil && t.Len() > 0 {
			return nil, NoRowsLeft.Errorf("%s: %s leaves no rows; column %s holds %s",
				t.Name, c, t.label(col), t.examples(col))
		}
		t = t.Subset(rows)
	}
	return t, nil
}

// test prepares a condition for t, which is a subset of whole.
func (t *Table) test(whole *Table, col int, c Condition, opts GradeOptions) (meets func(row int) bool, err error) {
	if !c.orders() {
		equals := t.equality(whole, col, c.Value)
		return func(row int) bool { return equals(row) == (c.Operator == "=") }, nil
	}
	holds := func(order int) bool { return strings.IndexByte(c.Operator, "<=>"[order+1]) >= 0 }
	bound, isNumber := parseNumber(c.Value, '.')
	if !isNumber {
		if t.IsNumeric(col) {
			return nil, BadCondition.Wrap(t.Errorf(-1, col, "%s compares numbers with %q, which is not one",
				c, c.Value))
		}
		key := Key(c.Value)
		return func(row int) bool {
			return t.cell(row, col) != "" && holds(strings.Compare(Key(t.Text(row, col)), key))
		}, nil
	}
	var values []float64
	if t.Plays(col, X, Y, Z, Dip) {
		values, err = t.Numbers(col)
	} else {
		values, _, err = t.Grades(col, opts)
	}
	return func(row int) bool { return !math.IsNaN(values[row]) && holds(cmp.Compare(values[row], bound)) }, err
}

// equality tests for a value, or for any of a list. The empty value matches
// a missing one. Hole names are never numbers: 007 is not 7. Nor is 1.10 the label 1.1, if the whole table has both.
func (t *Table) equality(whole *Table, col int, value string) func(row int) bool {
	if value == "" {
		return func(row int) bool { return t.isMissing(t.cell(row, col)) }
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
	return func(row int) bool {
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

// examples lists the first few different values of a column.
func (t *Table) examples(col int) string {
	const most = 10
	var seen []string
	for row := range t.Len() {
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
