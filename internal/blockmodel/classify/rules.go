// Package classify sorts blocks into resource classes by rules, and measures the spacing of the holes around them.
package classify

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/format/table"
)

// Rule gives a class to the blocks that meet all its conditions.
type Rule struct {
	Class      string
	Conditions []Condition
}

// Condition compares a named quantity with a bound, or with a list of values.
type Condition struct {
	Name, Operator string
	Values         []string
	numbers        []float64 // nil unless all the values are numbers
}

// ParseRule reads "CLASS: NAME<=VALUE, NAME=A|B, ...". A class alone takes every block.
func ParseRule(text string) (Rule, error) {
	class, conditions, _ := strings.Cut(text, ":")
	rule := Rule{Class: strings.TrimSpace(class)}
	if rule.Class == "" || strings.ContainsAny(class, "<>=") {
		return rule, errors.New("it must start with a class and a colon, as in 'Measured: pass<=1, slope>=0.9'")
	}
	if strings.TrimSpace(conditions) == "" {
		return rule, nil
	}
	for field := range strings.SplitSeq(conditions, ",") {
		c, err := parseCondition(strings.TrimSpace(field))
		if err != nil {
			return rule, err
		}
		rule.Conditions = append(rule.Conditions, c)
	}
	return rule, nil
}

func parseCondition(text string) (Condition, error) {
	parsed, err := table.ParseCondition(text)
	if err != nil || parsed.Value == "" || strings.ContainsAny(parsed.Value, "<>=") {
		return Condition{}, fmt.Errorf("%q is not a condition; write NAME<=VALUE, or the same with <, >=, >, = or !=, "+
			"with commas between conditions, | between the values of a list, and a point in decimals", text)
	}
	c := Condition{Name: parsed.Column, Operator: parsed.Operator}
	for value := range strings.SplitSeq(parsed.Value, "|") {
		value = strings.TrimSpace(value)
		c.Values = append(c.Values, value)
		if x, err := strconv.ParseFloat(value, 64); err == nil && !math.IsNaN(x) {
			c.numbers = append(c.numbers, x)
		}
	}
	if len(c.numbers) < len(c.Values) {
		c.numbers = nil
	}
	if c.Orders() && len(c.numbers) != 1 {
		return c, fmt.Errorf("%q needs one number after %s", text, c.Operator)
	}
	return c, nil
}

func (c Condition) String() string { return c.Name + c.Operator + strings.Join(c.Values, "|") }

// Orders tells whether the condition sets a bound.
func (c Condition) Orders() bool { return c.Operator != "=" && c.Operator != "!=" }

// Numeric tells whether all its values are numbers.
func (c Condition) Numeric() bool { return c.numbers != nil }

// Test says whether a block meets a condition.
type Test func(block int) bool

// OnNumbers applies a Numeric condition to the blocks' values. NaN meets none.
func (c Condition) OnNumbers(values []float64) Test {
	bound := c.numbers[0]
	switch c.Operator {
	case "<":
		return func(i int) bool { return values[i] < bound }
	case "<=":
		return func(i int) bool { return values[i] <= bound }
	case ">":
		return func(i int) bool { return values[i] > bound }
	case ">=":
		return func(i int) bool { return values[i] >= bound }
	}
	return func(i int) bool {
		return !math.IsNaN(values[i]) && slices.Contains(c.numbers, values[i]) == (c.Operator == "=")
	}
}

// OnTexts applies = or != to the blocks' labels, in any letter case. An empty label meets neither.
// It also returns the condition's values that no block has.
func (c Condition) OnTexts(blocks int, label func(block int) string) (test Test, absent []string) {
	meets, known, present := make([]bool, blocks), map[string]bool{"": false}, map[string]bool{}
	for i := range meets {
		text := label(i)
		verdict, ok := known[text]
		if !ok {
			key := table.Key(text)
			verdict = slices.ContainsFunc(c.Values, func(v string) bool { return table.Key(v) == key }) == (c.Operator == "=")
			known[text], present[key] = verdict, true
		}
		meets[i] = verdict
	}
	absent = slices.DeleteFunc(slices.Clone(c.Values), func(v string) bool { return present[table.Key(v)] })
	return func(i int) bool { return meets[i] }, absent
}

// First returns the first rule whose tests a block all meets, or len(rules) if there is none.
func First(rules [][]Test, block int) int {
	for r, tests := range rules {
		if !slices.ContainsFunc(tests, func(meets Test) bool { return !meets(block) }) {
			return r
		}
	}
	return len(rules)
}
