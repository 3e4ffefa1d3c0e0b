package classify

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// A tally counts what the rules did to the batches so far.
type tally struct {
	rules           []Rule          // with that of Unclassified
	taken           []int           // by rule: its blocks
	missing         [][]table.Tally // by rule and condition: the blocks in which an expression has no value
	closest, widest float64         // of the spacings
}

func (c *classifier) newTally() *tally {
	t := &tally{rules: append(slices.Clip(c.Rules), Rule{Class: Unclassified}), closest: math.Inf(1)}
	for _, rule := range t.rules {
		t.taken, t.missing = append(t.taken, 0), append(t.missing, make([]table.Tally, len(rule.Conditions)))
	}
	return t
}

// measure takes the measures at the centres of the estimated blocks.
func (c *classifier) measure(t *tally) {
	places := slices.Clone(c.Centres)
	for i, grade := range c.Values[c.Variable] {
		if math.IsNaN(grade) {
			places[i][0] = math.NaN()
		}
	}
	c.Measured = c.tree.measure(places, c.Measures, c.Threads)
	for _, spacing := range c.Measured[0] {
		if !math.IsNaN(spacing) {
			t.closest, t.widest = min(t.closest, spacing), max(t.widest, spacing)
		}
	}
	if !c.More && t.closest <= t.widest {
		c.log.Notef("the spacing of %d holes runs from %.4g to %.4g in the estimated blocks",
			c.tree.holes, t.closest, t.widest)
	}
}

// assign sets the classes of a batch. At the last, it gives the notes on them all.
func (c *classifier) assign(t *tally) {
	grades := c.Values[c.Variable]
	if c.Classes = make([]string, len(grades)); !c.More {
		c.log.Add(c.notes...)
	}
	for r, rule := range t.rules {
		var tests []test
		for n, condition := range rule.Conditions {
			if p := c.programs[condition.Text]; p != nil {
				tests = append(tests, c.onExpression(p, &t.missing[r][n]))
			} else {
				tests = append(tests, c.compile(condition))
			}
		}
		for i, grade := range grades {
			fails := func(meets test) bool { return !meets(i) }
			if c.Classes[i] == "" && !math.IsNaN(grade) && !slices.ContainsFunc(tests, fails) {
				c.Classes[i] = rule.Class
				t.taken[r]++
			}
		}
		if !c.More {
			c.warnOfExpressions(rule, t.missing[r])
		}
	}
	if !c.More {
		c.noteCounts(t)
	}
}

// compile returns the test of a plain condition on a batch. At the last, it warns of labels that no block has.
func (c *classifier) compile(condition Condition) (meets test) {
	var log diag.Log
	switch column := c.columns[condition.Name]; {
	case column == "":
		return condition.onNumbers(c.Measured[slices.Index(c.Measures, measureNamed(condition.Name))])
	case c.isOnLabels(condition):
		meets, log = condition.onLabels(c.Labels[column]), c.absentLabels(condition, column)
	case c.isOnCodes(condition):
		meets, log = c.onCodes(condition, column)
	default:
		return condition.onNumbers(c.Values[column])
	}
	if !c.More {
		c.log.Add(log...)
	}
	return meets
}

// noteCounts counts the classes. Several rules may share one.
func (c *classifier) noteCounts(t *tally) {
	counts, unestimated := map[string]int{}, c.blocks
	for r, rule := range t.rules {
		counts[table.Key(rule.Class)] += t.taken[r]
		unestimated -= t.taken[r]
	}
	text := ""
	for _, rule := range t.rules {
		if count, ok := counts[table.Key(rule.Class)]; ok {
			text += fmt.Sprintf("%d %s, ", count, rule.Class)
			delete(counts, table.Key(rule.Class))
		}
	}
	c.log.Notef("of %s: %s%d with no estimate", diag.Count(c.blocks, "block"), text, unestimated)
}
