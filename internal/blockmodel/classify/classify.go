package classify

import (
	"cmp"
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

// Result is a batch of blocks, with an element a block in Classes and in each of Measured.
type Result struct {
	*blockmodel.Blocks
	Classes  []string    // "" where there is no estimate
	Measures []Measure   // with samples: Spacing, and the distances that the rules name
	Measured [][]float64 // by measure; NaN where there is no estimate
}

type classifier struct {
	Options
	Result  // of the present batch
	source  blockmodel.Source
	table   *table.Table       // of the whole model, or nil
	blocks  int                // in that
	columns map[string]string  // by the name in a condition; "" for a measure
	request blockmodel.Request // for those columns
	log     diag.Log

	plain    []string                       // the columns of the conditions that are no expressions
	programs map[string]*expression.Program // by the text of a condition that is one
	operands []*operand                     // of those

	tree *holeTree
	survey
}

// Classify gives each estimated block its class, and passes them on batch by batch. It finds every fault of the blocks
// and the rules before the first.
func Classify(source blockmodel.Source, o Options, each func(*Result) error) (diag.Log, error) {
	c := &classifier{Options: o, source: source}
	unplaced, err := c.readVariable()
	if err != nil {
		return nil, err
	}
	if err = c.resolve(); err == nil && o.Samples != nil {
		err = cmp.Or(c.plantTree(), unplaced)
	}
	if err == nil {
		err = c.surveyColumns()
	}
	if err != nil {
		return c.log, err
	}
	t, request := c.newTally(), c.fullRequest()
	request.Centres = o.Samples != nil
	for b, err := range source.Batches(request) {
		if err != nil {
			return c.log, err
		}
		c.Result = Result{Blocks: b, Measures: c.Measures}
		if o.Samples != nil {
			c.measure(t)
		}
		c.fillOperands()
		c.assign(t)
		if err := each(new(c.Result)); err != nil {
			return c.log, err
		}
	}
	return c.log, nil
}

// readVariable goes through the grades, and the centres if there are samples. It leaves the last batch as the present
// one, and returns the fault of the first estimated block that lacks a coordinate.
func (c *classifier) readVariable() (unplaced, _ error) {
	request := blockmodel.Request{Grades: []string{c.Variable}, Centres: c.Samples != nil, Hasty: true, OnlyThese: true}
	for b, err := range c.source.Batches(request) {
		if err != nil {
			return nil, err
		} else if b.First == 0 {
			unplaced = nil
		}
		grades := b.Values[c.Variable]
		for i := 0; request.Centres && unplaced == nil && i < len(b.Centres); i++ {
			if p := b.Centres[i]; !math.IsNaN(grades[i]) && math.IsNaN(p[0]+p[1]+p[2]) {
				unplaced = b.Errorf(i, "", "the block lacks a coordinate; fill it in, or drop the row")
			}
		}
		c.Blocks, c.table, c.blocks = b, b.Whole(), b.First+len(grades)
	}
	c.log.Add(c.Notes[c.Variable]...)
	return unplaced, nil
}

// fullRequest asks for the variable too.
func (c *classifier) fullRequest() blockmodel.Request {
	request := c.request
	if !slices.Contains(request.Grades, c.Variable) {
		request.Grades = append(slices.Clip(request.Grades), c.Variable)
	}
	return request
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
	if c.Table == nil {
		return c.First + block + 1
	}
	return c.Table.Line(block)
}

// find returns the variable's own column of a name, such as CU_slope for slope, or else the column so called.
func (c *classifier) find(name string) (column string, numeric, coordinate bool, err error) {
	if own := c.Variable + "_" + name; blockmodel.Find(c.source, own) != "" {
		name = own
	}
	column = blockmodel.Find(c.source, name)
	if t := c.table; t != nil { // a table also tells Co from CO, and knows a name without its unit
		col, err := t.Column(name)
		if err == nil {
			return t.Header[col], t.IsNumeric(col), t.Plays(col, table.X, table.Y, table.Z), nil
		} else if column != "" {
			return "", false, false, err
		}
	}
	if column != "" {
		return column, c.Labels[column] == nil, false, nil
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

// plantTree readies the samples for the measures.
func (c *classifier) plantTree() error {
	c.tree = newHoleTree(c.Samples.Points, c.Samples.Holes)
	for _, m := range c.Measures {
		if c.tree.holes < m.holes() {
			return fmt.Errorf("%s needs %d holes, and the samples are in %d", m, m.holes(), c.tree.holes)
		}
	}
	if dim := c.Samples.Dim; dim != c.Dim || dim < 2 {
		return OtherDimension.Errorf("the samples are %d-D and the blocks of %s are %d-D; "+
			"a spacing needs both in 2-D or both in 3-D", dim, c.source.Name(), c.Dim)
	}
	return nil
}
