package classify

import (
	"maps"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// survey is what all the blocks show of the columns that the rules name.
type survey struct {
	notes     diag.Log
	spellings map[value]map[string]bool // of each value that a condition compares with
}

// A value is a label or a number of a column, as a condition spells it.
type value struct{ column, text string }

func (c *classifier) isOnLabels(condition Condition) bool {
	return !condition.isBound() && slices.Contains(c.request.Labels, c.columns[condition.Name])
}

func (c *classifier) isOnCodes(condition Condition) bool {
	return !condition.isBound() && c.table != nil && slices.Contains(c.request.Grades, c.columns[condition.Name])
}

func (c *classifier) surveyColumns() error {
	request, numeric := c.fullRequest(), slices.Concat(c.request.Grades, c.request.Numbers)
	request.Hasty, request.OnlyThese = true, true
	var missing []table.Tally
	for b, err := range c.source.Batches(request) {
		if err != nil {
			return err
		} else if c.Blocks = b; b.First == 0 {
			missing, c.spellings = make([]table.Tally, len(numeric)), map[value]map[string]bool{}
		}
		for n, name := range numeric {
			values := b.Values[name]
			for i, grade := range b.Values[c.Variable] {
				if !math.IsNaN(grade) && math.IsNaN(values[i]) {
					missing[n].Add(c.line(i))
				}
			}
		}
		for _, rule := range c.Rules {
			for _, condition := range rule.Conditions {
				if c.programs[condition.Text] == nil {
					c.findSpellings(condition)
				}
			}
		}
	}
	for n, name := range numeric {
		if c.notes.Add(c.Notes[name]...); missing[n].Count > 0 && slices.Contains(c.plain, name) {
			c.notes.Warnf(MissingValues, "%s: no condition on %s holds in %s where it is missing",
				c.source.Name(), name, missing[n].Of("estimated block"))
		}
	}
	return nil
}

// findSpellings adds those that the present batch has of a condition's values.
func (c *classifier) findSpellings(condition Condition) {
	column := c.columns[condition.Name]
	for n, text := range condition.Values {
		found := c.spellings[value{column, text}]
		if found == nil {
			found = map[string]bool{}
			c.spellings[value{column, text}] = found
		}
		if c.isOnLabels(condition) {
			labels, is := c.Labels[column], Condition{Operator: "=", Values: []string{text}}.onLabels(c.Labels[column])
			for i := 0; i < len(labels) && len(found) == 0; i++ {
				if is(i) {
					found[text] = true
				}
			}
		} else if c.isOnCodes(condition) {
			col, _ := c.Table.Column(column)
			number := condition.numbers()[n]
			for i, x := range c.Values[column] {
				if x == number && !found[c.Table.Text(i, col)] {
					found[strings.Clone(c.Table.Text(i, col))] = true
				}
			}
		}
	}
}

func (c *classifier) absentLabels(condition Condition, column string) (log diag.Log) {
	found := func(text string) bool { return len(c.spellings[value{column, text}]) > 0 }
	if absent := slices.DeleteFunc(slices.Clone(condition.Values), found); len(absent) > 0 {
		log.Warnf(AbsentLabel, "%s: no block has %s %s; check the rule's %s",
			c.source.Name(), column, strings.Join(absent, " or "), condition)
	}
	return log
}

// onCodes applies = or != to a table's column of numbers, which may be labels: 1.1 is not 1.10, nor 01 1. A value that
// no block spells so matches the only label of equal number, unless a rule names that label too.
func (c *classifier) onCodes(condition Condition, column string) (_ test, log diag.Log) {
	t, values := c.Table, c.Values[column]
	col, _ := t.Column(column)
	numbers, wanted := condition.numbers(), slices.Clone(condition.Values)
	for n, text := range wanted {
		spellings := c.spellings[value{column, text}]
		labels := slices.Sorted(maps.Keys(spellings))
		switch {
		case spellings[text] || labels == nil:
		case len(labels) > 1:
			log.Warnf(AbsentLabel, "%s: no block has %s %s, though some have %s; check the rule's %s",
				t.Name, column, text, strings.Join(labels, " or "), condition)
		case !c.names(column, labels[0]):
			wanted[n] = labels[0]
			log.Notef("%s: %s %s is taken for the rule's %s", t.Name, column, labels[0], text)
		}
	}
	return func(i int) bool {
		equal := slices.Contains(numbers, values[i]) && slices.Contains(wanted, t.Text(i, col))
		return !math.IsNaN(values[i]) && equal == (condition.Operator == "=")
	}, log
}

// names reports whether any rule compares a column with this very label.
func (c *classifier) names(column, label string) bool {
	return slices.ContainsFunc(c.Rules, func(rule Rule) bool {
		return slices.ContainsFunc(rule.Conditions, func(other Condition) bool {
			return c.columns[other.Name] == column && !other.isBound() && slices.Contains(other.Values, label)
		})
	})
}
