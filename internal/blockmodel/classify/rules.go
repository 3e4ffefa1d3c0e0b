package classify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/expression"
	"geostat/internal/format/table"
)

// Rule gives a class to the blocks that meet all its conditions.
type Rule struct {
	Class      string
	Conditions []Condition
}

// Condition compares a named quantity with a bound, or with a list of values, or else is an expression.
type Condition struct {
	Name, Operator string
	Values         []string
	// Text is the condition as it was written, if it was. It is an expression if there is no Name, or if the columns
	// show it to be one, as in a=b.
	Text string
}

// ParseRule reads "CLASS: NAME<=VALUE, NAME=A|B, EXPRESSION, ...". A class alone takes every block.
func ParseRule(text string) (Rule, error) {
	class, conditions, _ := strings.Cut(text, ":")
	rule := Rule{Class: strings.TrimSpace(class)}
	if rule.Class == "" || strings.ContainsAny(class, "<>=") {
		return rule, errors.New("it must start with a class and a colon, as in 'Measured: pass<=1, slope>=0.9'")
	}
	if strings.TrimSpace(conditions) == "" {
		return rule, nil
	}
	for fields := strings.Split(conditions, ","); len(fields) > 0; {
		c, used, err := parseCondition(fields)
		if err != nil {
			return rule, err
		}
		rule.Conditions, fields = append(rule.Conditions, c), fields[used:]
	}
	return rule, nil
}

// parseCondition reads the first of a rule's conditions, and says how many fields it takes: an expression may have
// commas of its own.
func parseCondition(fields []string) (c Condition, used int, err error) {
	first := strings.TrimSpace(fields[0])
	c, err = parsePlain(first)
	if err == nil && parses(first) {
		return c, 1, nil
	}
	for n := range fields {
		if text := strings.TrimSpace(strings.Join(fields[:n+1], ",")); parses(text) {
			return Condition{Text: text}, n + 1, nil
		}
	}
	if err != nil && strings.ContainsAny(first, " ([\"'`") {
		_, err = expression.ParseCondition(unclosed(fields))
	}
	return c, 1, err
}

func parses(text string) bool {
	_, err := expression.ParseCondition(text)
	return err == nil
}

// unclosed joins the first fields, as far as their brackets are open.
func unclosed(fields []string) string {
	text := fields[0]
	open := func() int {
		return strings.Count(text, "(") + strings.Count(text, "[") - strings.Count(text, ")") - strings.Count(text, "]")
	}
	for n := 1; n < len(fields) && open() > 0; n++ {
		text += "," + fields[n]
	}
	return strings.TrimSpace(text)
}

func parsePlain(text string) (Condition, error) {
	parsed, err := table.CutCondition(text)
	if err != nil || parsed.Value == "" || strings.ContainsAny(parsed.Value, "<>=") {
		return Condition{}, fmt.Errorf("%q is not a condition; write NAME<=VALUE, or the same with <, >=, >, = or !=, "+
			"with commas between conditions, | between the values of a list, and a point in decimals", text)
	}
	c := Condition{Name: parsed.Column, Operator: parsed.Operator, Text: text}
	for value := range strings.SplitSeq(parsed.Value, "|") {
		c.Values = append(c.Values, strings.TrimSpace(value))
	}
	return c, c.check()
}

func (c Condition) check() error {
	if !slices.Contains([]string{"<", "<=", ">", ">=", "=", "!="}, c.Operator) {
		return fmt.Errorf("%q has no known operator", c)
	}
	if c.isBound() && len(c.numbers()) != 1 {
		return fmt.Errorf("%q needs one number after %s", c, c.Operator)
	}
	return nil
}

func (c Condition) String() string { return c.Name + c.Operator + strings.Join(c.Values, "|") }

func (c Condition) isBound() bool { return c.Operator != "=" && c.Operator != "!=" }

// numbers returns the values as numbers, or nil if one is not.
func (c Condition) numbers() (numbers []float64) {
	for _, value := range c.Values {
		x, err := strconv.ParseFloat(value, 64)
		if err != nil || math.IsNaN(x) {
			return nil
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// test reports whether a block meets a condition.
type test func(block int) bool

// onNumbers applies a condition on numbers to the blocks' values. NaN meets none.
func (c Condition) onNumbers(values []float64) test {
	numbers := c.numbers()
	switch bound := numbers[0]; c.Operator {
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
		return !math.IsNaN(values[i]) && slices.Contains(numbers, values[i]) == (c.Operator == "=")
	}
}

// onLabels applies = or != to the blocks' labels, in any letter case. An empty label meets neither.
func (c Condition) onLabels(labels []string) test {
	meets := map[string]bool{"": false}
	return func(i int) bool {
		met, known := meets[labels[i]]
		if !known {
			same := func(value string) bool { return table.Key(value) == table.Key(labels[i]) }
			met = slices.ContainsFunc(c.Values, same) == (c.Operator == "=")
			meets[labels[i]] = met
		}
		return met
	}
}

// String returns the rule as ParseRule reads it.
func (r Rule) String() string {
	texts := make([]string, len(r.Conditions))
	for i, c := range r.Conditions {
		texts[i] = cmp.Or(c.Text, c.String())
	}
	return r.Class + ": " + strings.Join(texts, ", ")
}
