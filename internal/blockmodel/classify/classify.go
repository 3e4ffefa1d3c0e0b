package classify

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/expression"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// Unclassified is the class of the estimated blocks that meet no rule.
const Unclassified = "Unclassified"

// The codes of warnings and errors.
const (
	UnknownName    diag.Code = "classify-unknown-name"
	NeedsSamples   diag.Code = "classify-needs-samples"
	OtherDimension diag.Code = "classify-other-dimension"
	PanelsOnly     diag.Code = "classify-panels-only"
	AbsentLabel    diag.Code = "classify-absent-label"
	MissingValues  diag.Code = "classify-missing-values"
)

type Options struct {
	Variable string      // the estimate. A name N in a rule means its column Variable_N, if there is one
	Rules    []Rule      // a block takes the first that it meets
	Samples  *sample.Set // for the measures, or nil. Without Holes, each sample is a hole
	Threads  int
}

// Result has an element a block in Classes and in each of Measured.
type Result struct {
	Classes  []string    // "" where there is no estimate
	Measures []Measure   // with samples: Spacing, and the distances that the rules name
	Measured [][]float64 // by measure; NaN where there is no estimate
}

type classifier struct {
	Options
	Result
	source  blockmodel.Source
	blocks  *blockmodel.Blocks // with the variable and the centres
	grades  []float64
	columns map[string]string  // by the name in a condition; "" for a measure
	request blockmodel.Request // for those columns
	log     diag.Log

	plain    []string                       // the columns of the conditions that are no expressions
	programs map[string]*expression.Program // by the text of a condition that is one
	operands []*operand                     // of those
}

// Classify gives each estimated block its class.
func Classify(source blockmodel.Source, o Options) (*Result, diag.Log, error) {
	request := blockmodel.Request{Grades: []string{o.Variable}, Centres: o.Samples != nil}
	blocks, err := blockmodel.Collect(source, request)
	if err != nil {
		return nil, nil, err
	}
	c := &classifier{Options: o, source: source, blocks: blocks, grades: blocks.Values[o.Variable]}
	c.log.Add(blocks.Notes[o.Variable]...)
	if err = c.resolve(); err == nil && o.Samples != nil {
		err = c.measure()
	}
	if err == nil {
		blocks, err = blockmodel.Collect(source, c.request)
	}
	if err != nil {
		return nil, c.log, err
	}
	for _, name := range slices.Concat(c.request.Grades, c.request.Numbers) {
		if c.log.Add(blocks.Notes[name]...); slices.Contains(c.plain, name) {
			c.warnOfMissing(name, blocks.Values[name])
		}
	}
	c.fillOperands(blocks)
	c.assign(blocks)
	return &c.Result, c.log, nil
}

// resolve checks the rules before any long work. It lists the measures, and finds the column of each condition.
func (c *classifier) resolve() (err error) {
	c.columns, c.programs = map[string]string{}, map[string]*expression.Program{}
	if c.Samples != nil {
		c.Measures = []Measure{Spacing}
	}
	for _, rule := range c.Rules {
		if only := rule.Conditions; len(only) == 1 && strings.HasSuffix(table.Key(only[0].Name), "_error") {
			c.log.Warnf(PanelsOnly, "%s rests on %s alone, so a block far from any hole gets the class of its panel",
				rule.Class, only[0].Name)
		}
		for _, condition := range rule.Conditions {
			if c.isExpression(condition) {
				if err := c.resolveExpression(condition.Text); err != nil {
					return err
				}
				continue
			}
			if err := condition.check(); err != nil {
				return diag.Invalidf("%w", err)
			}
			name, numeric, coordinate := "", true, false
			if m := measureNamed(condition.Name); m >= 0 && c.Samples != nil {
				c.Measures = append(c.Measures, m)
			} else if name, numeric, coordinate, err = c.find(condition.Name); err != nil {
				return err
			}
			if numeric && condition.numbers() == nil {
				return diag.Invalidf("%s compares numbers with a text", condition)
			}
			if name != "" {
				c.ask(name, numeric || condition.isBound(), coordinate)
			}
			c.columns[condition.Name], c.plain = name, append(c.plain, name)
		}
	}
	if c.blocks.Table == nil { // so that the source checks the other columns' lengths against the variable's
		c.request.Numbers = append(c.request.Numbers, c.Variable)
	}
	c.Measures = slices.Compact(slices.Sorted(slices.Values(c.Measures)))
	return nil
}

// ask adds a column to the request.
func (c *classifier) ask(column string, numeric, coordinate bool) {
	list := &c.request.Grades
	if !numeric {
		list = &c.request.Labels
	} else if coordinate { // in which -99 is no code for a missing value
		list = &c.request.Numbers
	}
	if !slices.Contains(*list, column) {
		*list = append(*list, column)
	}
}

// line returns where a block is in its file, or else its number.
func (c *classifier) line(block int) int {
	if c.blocks.Table == nil {
		return block + 1
	}
	return c.blocks.Table.Line(block)
}

// find returns the variable's own column of a name, such as CU_slope for slope, or else the column so called.
func (c *classifier) find(name string) (column string, numeric, coordinate bool, err error) {
	if own := c.Variable + "_" + name; blockmodel.Find(c.source, own) != "" {
		name = own
	}
	column = blockmodel.Find(c.source, name)
	if t := c.blocks.Table; t != nil { // a table also tells Co from CO, and knows a name without its unit
		col, err := t.Column(name)
		if err == nil {
			return t.Header[col], t.IsNumeric(col), t.Plays(col, table.X, table.Y, table.Z), nil
		} else if column != "" {
			return "", false, false, err
		}
	}
	if column != "" {
		return column, c.blocks.Labels[column] == nil, false, nil
	}
	if measureNamed(name) >= 0 {
		return "", false, false, NeedsSamples.Invalidf("%s needs samples", name)
	}
	choices := slices.Clone(c.source.Columns())
	for i, header := range choices {
		if short, ok := strings.CutPrefix(table.Key(header), table.Key(c.Variable)+"_"); ok {
			choices[i] = short
		}
	}
	return "", false, false, UnknownName.Invalidf("%s has nothing called %q; choose from %s",
		c.source.Name(), name, strings.Join(choices, ", "))
}

// measure takes the measures at the centres of the estimated blocks.
func (c *classifier) measure() error {
	tree := newHoleTree(c.Samples.Points, c.Samples.Holes)
	for _, m := range c.Measures {
		if tree.holes < m.holes() {
			return fmt.Errorf("%s needs %d holes, and the samples are in %d", m, m.holes(), tree.holes)
		}
	}
	if dim := c.Samples.Dim; dim != c.blocks.Dim || dim < 2 {
		return OtherDimension.Errorf("the samples are %d-D and the blocks of %s are %d-D; "+
			"a spacing needs both in 2-D or both in 3-D", dim, c.source.Name(), c.blocks.Dim)
	}
	places := slices.Clone(c.blocks.Centres)
	for i, p := range places {
		if math.IsNaN(c.grades[i]) {
			places[i][0] = math.NaN()
		} else if math.IsNaN(p[0] + p[1] + p[2]) {
			return c.blocks.Errorf(i, "", "the block lacks a coordinate; fill it in, or drop the row")
		}
	}
	c.Measured = tree.measure(places, c.Measures, c.Threads)
	if spacings := slices.DeleteFunc(slices.Clone(c.Measured[0]), math.IsNaN); len(spacings) > 0 {
		c.log.Notef("the spacing of %d holes runs from %.4g to %.4g in the estimated blocks",
			tree.holes, slices.Min(spacings), slices.Max(spacings))
	}
	return nil
}

func (c *classifier) warnOfMissing(column string, values []float64) {
	var missing table.Tally
	for i, grade := range c.grades {
		if !math.IsNaN(grade) && math.IsNaN(values[i]) {
			missing.Add(c.line(i))
		}
	}
	if missing.Count > 0 {
		c.log.Warnf(MissingValues, "%s: no condition on %s holds in %s where it is missing",
			c.source.Name(), column, missing.Of("estimated block"))
	}
}

func (c *classifier) compile(condition Condition, blocks *blockmodel.Blocks) test {
	column := c.columns[condition.Name]
	if column == "" {
		return condition.onNumbers(c.Measured[slices.Index(c.Measures, measureNamed(condition.Name))])
	} else if condition.isBound() || !slices.Contains(c.request.Labels, column) {
		if !condition.isBound() && c.blocks.Table != nil && slices.Contains(c.request.Grades, column) {
			return c.onCodes(condition, column, blocks.Values[column])
		}
		return condition.onNumbers(blocks.Values[column])
	}
	meets, absent := condition.onLabels(blocks.Labels[column])
	if len(absent) > 0 {
		c.log.Warnf(AbsentLabel, "%s: no block has %s %s; check the rule's %s",
			c.source.Name(), column, strings.Join(absent, " or "), condition)
	}
	return meets
}

// assign sets the classes, and counts them in a note. Several rules may share a class.
func (c *classifier) assign(blocks *blockmodel.Blocks) {
	c.Classes = make([]string, len(c.grades))
	rules := append(slices.Clip(c.Rules), Rule{Class: Unclassified})
	counts, unestimated := map[string]int{}, len(c.grades)
	for _, rule := range rules {
		var tests []test
		missing := make([]table.Tally, len(rule.Conditions))
		for n, condition := range rule.Conditions {
			if p := c.programs[condition.Text]; p != nil {
				tests = append(tests, c.onExpression(p, &missing[n]))
			} else {
				tests = append(tests, c.compile(condition, blocks))
			}
		}
		before := unestimated
		for i, grade := range c.grades {
			fails := func(meets test) bool { return !meets(i) }
			if c.Classes[i] == "" && !math.IsNaN(grade) && !slices.ContainsFunc(tests, fails) {
				c.Classes[i] = rule.Class
				unestimated--
			}
		}
		counts[table.Key(rule.Class)] += before - unestimated
		c.warnOfExpressions(rule, missing)
	}
	text := ""
	for _, rule := range rules {
		if count, ok := counts[table.Key(rule.Class)]; ok {
			text += fmt.Sprintf("%d %s, ", count, rule.Class)
			delete(counts, table.Key(rule.Class))
		}
	}
	c.log.Notef("of %s: %s%d with no estimate", diag.Count(len(c.grades), "block"), text, unestimated)
}
