package classify

import (
	"maps"
	"math"
	"slices"
	"strings"
)

// onCodes applies = or != to a table's column of numbers, which may be labels: 1.1 is not 1.10, nor 01 1. A value that
// no block spells so matches the only label of equal number, unless a rule names that label too.
func (c *classifier) onCodes(condition Condition, column string, values []float64) test {
	t := c.blocks.Table
	col, _ := t.Column(column)
	numbers, wanted := condition.numbers(), slices.Clone(condition.Values)
	for n, value := range wanted {
		spellings := map[string]bool{}
		for i, x := range values {
			if x == numbers[n] {
				spellings[t.Text(i, col)] = true
			}
		}
		labels := slices.Sorted(maps.Keys(spellings))
		switch {
		case spellings[value] || labels == nil:
		case len(labels) > 1:
			c.log.Warnf(AbsentLabel, "%s: no block has %s %s, though some have %s; check the rule's %s",
				t.Name, column, value, strings.Join(labels, " or "), condition)
		case !c.names(column, labels[0]):
			wanted[n] = labels[0]
			c.log.Notef("%s: %s %s is taken for the rule's %s", t.Name, column, labels[0], value)
		}
	}
	return func(i int) bool {
		equal := slices.Contains(numbers, values[i]) && slices.Contains(wanted, t.Text(i, col))
		return !math.IsNaN(values[i]) && equal == (condition.Operator == "=")
	}
}

// names reports whether any rule compares a column with this very label.
func (c *classifier) names(column, label string) bool {
	return slices.ContainsFunc(c.Rules, func(rule Rule) bool {
		return slices.ContainsFunc(rule.Conditions, func(other Condition) bool {
			return c.columns[other.Name] == column && !other.isBound() && slices.Contains(other.Values, label)
		})
	})
}
