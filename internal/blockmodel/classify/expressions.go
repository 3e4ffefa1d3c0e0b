package classify

import (
	"math"
	"slices"

	"geostat/internal/expression"
	"geostat/internal/format/table"
)

// An operand is a column or a measure that an expression names.
type operand struct {
	expression.Column
	measure             Measure // -1 for a column
	numeric, coordinate bool
}

// operand returns what a name in an expression stands for, with no numbers yet.
func (c *classifier) operand(name string) (o *operand, err error) {
	if o = (&operand{measure: measureNamed(name)}); o.measure >= 0 && c.Samples != nil {
		o.Name = o.measure.String()
		return o, nil
	}
	o.measure = -1
	if o.Name, o.numeric, o.coordinate, err = c.find(name); err != nil {
		return nil, err
	}
	if t := c.table; t != nil {
		col, _ := t.Column(o.Name)
		o.Text, o.Labels = func(i int) string { return c.Table.Label(i, col) }, t.NamesLabels(col)
		o.All = expression.AllOf(t, col, (*table.Table).Label)
	} else if c.Labels[o.Name] != nil {
		o.Text, o.Labels = func(i int) string { return c.Labels[o.Name][i] }, true
	}
	return o, nil
}

func (c *classifier) isExpression(condition Condition) bool {
	find := func(name string) (*expression.Column, error) {
		o, err := c.operand(name)
		if err != nil {
			return nil, err
		}
		return &o.Column, nil
	}
	rows := len(c.Values[c.Variable])
	return condition.Text != "" && (condition.Name == "" || !expression.IsPlain(condition.Text, find, rows))
}

// resolveExpression compiles a condition, and asks for its measures and its columns of numbers.
func (c *classifier) resolveExpression(text string) error {
	e, err := expression.ParseCondition(text)
	if err != nil {
		return err
	}
	var used []*operand
	c.programs[text], err = e.Compile(func(name string) (*expression.Column, error) {
		o, err := c.operand(name)
		if err != nil {
			return nil, err
		}
		o.All, used = nil, append(used, o) // its labels are looked for batch by batch
		return &o.Column, nil
	})
	for _, o := range used {
		if o.measure >= 0 {
			c.Measures = append(c.Measures, o.measure)
		} else if o.numeric = o.numeric || o.Arithmetic(); o.numeric {
			c.ask(o.Name, true, o.coordinate)
		}
	}
	c.operands = append(c.operands, used...)
	return err
}

// fillOperands gives the expressions their numbers.
func (c *classifier) fillOperands() {
	for _, o := range c.operands {
		if o.measure >= 0 {
			o.Numbers = c.Measured[slices.Index(c.Measures, o.measure)]
		} else if o.numeric {
			o.Numbers = c.Values[o.Name]
		}
	}
}

// onExpression applies an expression, and counts the blocks in which it has no value.
func (c *classifier) onExpression(p *expression.Program, missing *table.Tally) test {
	p.LookForLabels(len(c.Classes))
	return func(i int) bool {
		x := p.Number(i, c.line(i))
		if math.IsNaN(x) {
			missing.Add(c.line(i))
		}
		return x == 1
	}
}

// warnOfExpressions follows the use of a rule, with the counts of onExpression for each of its conditions.
func (c *classifier) warnOfExpressions(rule Rule, missing []table.Tally) {
	for n, condition := range rule.Conditions {
		if p := c.programs[condition.Text]; p != nil {
			for _, warning := range p.Warnings(c.source.Name()) {
				if !slices.Contains(c.log, warning) {
					c.log.Add(warning)
				}
			}
		}
		if missing[n].Count > 0 {
			c.log.Warnf(MissingValues, "%s: %s does not hold in %s where it lacks a value",
				c.source.Name(), condition.Text, missing[n].Of("estimated block"))
		}
	}
}
