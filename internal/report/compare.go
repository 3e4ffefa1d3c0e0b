package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

const (
	toleranceSlack = 1e-9 // relative: rounding does not fail a difference that equals its tolerance
	failuresShown  = 12
)

// CompareOptions describe a comparison of two block models. The cut-off is 0 if none is given.
type CompareOptions struct {
	CurveOptions
	Tolerance      float64  // on tonnes, grade and metal, as a share of A's; 0 checks nothing
	BlockTolerance *float64 // on the grade of each block; nil checks nothing
}

// Comparison holds two block models, A and B, and the blocks that they share.
type Comparison struct {
	CompareOptions
	Curves  [2][]Total // by model, then by cut-off
	Matched int        // the blocks that have the same centre and sides in both
	// Failure lists the figures that are past a tolerance. It is nil if there are none.
	Failure error

	models  [2]*blockmodel.Estimate
	counts  [2]int       // of their blocks
	grades  [2][]float64 // by model, then by pair
	worst   [2]float64   // the grades of the pair that differs most
	worstAt geom.Vec
	maxDiff float64 // B - A there; NaN if there are no pairs
}

// Compare sets the tonnes, grade and metal of model B beside those of model A, whose grid may differ.
func Compare(a, b *blockmodel.Estimate, o CompareOptions) (*Comparison, diag.Log, error) {
	if err := o.settle(); err != nil {
		return nil, nil, err
	}
	c := &Comparison{CompareOptions: o, models: [2]*blockmodel.Estimate{a, b}, maxDiff: math.NaN()}
	var sizes [2]geom.Vec
	for n, e := range c.models {
		for first := range e.InBatches() {
			sizes[n] = first.Sizes[0]
			break
		}
	}
	for k, axis := range geom.AxisNames {
		if (sizes[0][k] == 0) != (sizes[1][k] == 0) {
			return nil, nil, fmt.Errorf("only one of %s and %s has a side along %s, so their volumes cannot be "+
				"compared; give the other the columns %[3]s and d%[3]s", c.name(0), c.name(1), axis)
		}
	}
	c.Curves = [2][]Total{Curve(a, o.Cutoffs), Curve(b, o.Cutoffs)}
	if err := cmp.Or(c.match(), a.Err(), b.Err()); err != nil {
		return nil, nil, err
	}
	past := 0 // pairs beyond the block tolerance
	for i, grade := range c.grades[0] {
		if o.BlockTolerance != nil && math.Abs(c.grades[1][i]-grade) > *o.BlockTolerance*(1+toleranceSlack) {
			past++
		}
	}
	log := diag.Log{{Severity: diag.Note, Code: Finding, Text: c.statement()}}
	log.Add(slices.Compact(append(o.Unit.check(a.Model.Heading(a.Variable)),
		o.Unit.check(b.Model.Heading(b.Variable))...))...)
	c.Failure = errors.Join(c.curveFailure(), c.blockFailure(past))
	passed, lowest := c.Failure == nil && o.Tolerance > 0, c.Curves[0][floats.MinIdx(o.Cutoffs)]
	if passed && lowest.Tonnes == 0 {
		err := fmt.Errorf("neither model has a block at or above %g, so there is nothing to check", lowest.Cutoff)
		c.Failure = &diag.Error{Code: NothingToCompare, Err: err, Value: a.Variable}
	} else if passed {
		log.Notef("tonnes, grade and metal agree within %s at every cut-off", output.Percent(o.Tolerance))
	}
	return c, log, nil
}

func (c *Comparison) name(n int) string {
	return fmt.Sprintf("%c (%s of %s)", 'A'+n, c.models[n].Variable, c.models[n].Name())
}

// only counts the blocks of a model that the other lacks.
func (c *Comparison) only(n int) int { return c.counts[n] - c.Matched }

func (c *Comparison) rms() float64 {
	return floats.Distance(c.grades[0], c.grades[1], 2) / math.Sqrt(float64(c.Matched))
}

func (c *Comparison) worstText() string {
	place := output.Place(c.worstAt, c.models[0].Dim)
	return fmt.Sprintf("at %s (%.12g in A, %.12g in B)", place, c.worst[0], c.worst[1])
}

func blocksAre(n int) string { return diag.Plural(n, "block is", "blocks are") }

func (c *Comparison) statement() string {
	if c.Matched == 0 {
		return "no block has the same centre and sides in both models, so only their totals are compared"
	}
	shared := fmt.Sprintf("differ by %.4g in root mean square, and most %s", c.rms(), c.worstText())
	if c.maxDiff == 0 {
		shared = "have the same grades"
	}
	return fmt.Sprintf("%s in both models, %d in A only and %d in B only; the shared ones %s",
		blocksAre(c.Matched), c.only(0), c.only(1), shared)
}

// difference is one of tonnes, grade and metal at a cut-off. Without a density, only the grade has its a and b.
type difference struct {
	name          string
	a, b, percent float64
	past          bool // the tolerance
}

func (c *Comparison) differences(cutoff int) []difference {
	a, b := c.Curves[0][cutoff], c.Curves[1][cutoff]
	all := []difference{{name: "tonnes", a: a.Tonnes, b: b.Tonnes}, {name: "grade", a: a.Grade(), b: b.Grade()},
		{name: "metal", a: c.Unit.Metal(a.Content), b: c.Unit.Metal(b.Content)}}
	for k, change := range a.Changes(b) {
		d := &all[k]
		d.percent, d.past = change, c.Tolerance > 0 && math.Abs(change) > 100*c.Tolerance*(1+toleranceSlack)
		if d.name != "grade" && !c.models[0].Mass.Density.Given() {
			d.a, d.b = math.NaN(), math.NaN()
		}
	}
	return all
}

func (c *Comparison) curveFailure() error {
	var lines []string
	for i, cutoff := range c.Cutoffs {
		for _, d := range slices.DeleteFunc(c.differences(i), func(d difference) bool { return !d.past }) {
			text := fmt.Sprintf("%+.4g%%", d.percent)
			if math.IsInf(d.percent, 0) {
				text = "only in B"
			}
			if !math.IsNaN(d.a) {
				text += fmt.Sprintf(" (%s in A, %s in B)", output.Readable(d.a), output.Readable(d.b))
			}
			lines = append(lines, fmt.Sprintf("at cut-off %g, %s: %s", cutoff, d.name, text))
		}
	}
	if lines == nil {
		return nil
	}
	if more := len(lines) - failuresShown; more > 0 {
		lines = append(lines[:failuresShown], fmt.Sprintf("and %d more", more))
	}
	return fmt.Errorf("%s differs from %s by more than %s:\n  %s",
		c.name(1), c.name(0), output.Percent(c.Tolerance), strings.Join(lines, "\n  "))
}

func (c *Comparison) blockFailure(past int) (err error) {
	if c.BlockTolerance == nil {
		return nil
	}
	if past > 0 {
		err = fmt.Errorf("the grades differ by more than %g in %d of %d shared blocks, and most %s",
			*c.BlockTolerance, past, c.Matched, c.worstText())
	}
	for n := range c.models {
		if c.only(n) > 0 {
			err = errors.Join(err, UnmatchedBlocks.Errorf("%s estimated only in %s", blocksAre(c.only(n)), c.name(n)))
		}
	}
	return err
}

// Table returns a row for each cut-off.
func (c *Comparison) Table() *output.Table {
	t := output.NewTable()
	for i, cutoff := range c.Cutoffs {
		var row output.Row
		within := "yes"
		row.Number("cutoff", cutoff)
		for _, d := range c.differences(i) {
			if row.Numbers(fmt.Sprintf("%s_a %[1]s_b %[1]s_diff_percent", d.name), d.a, d.b, d.percent); d.past {
				within = "no"
			}
		}
		if c.Tolerance > 0 {
			row.Add("within_tolerance", output.Text(within))
		}
		row.AddTo(t)
	}
	return t
}

// Summary returns one row on the shared blocks, which all weigh alike.
func (c *Comparison) Summary() *output.Table {
	a, b := stat.Mean(c.grades[0], nil), stat.Mean(c.grades[1], nil)
	var row output.Row
	row.Numbers("matched only_a only_b", float64(c.Matched), float64(c.only(0)), float64(c.only(1)))
	row.Numbers("mean_a mean_b mean_diff rms_diff max_diff", a, b, b-a, c.rms(), c.maxDiff)
	row.Number("correlation", stat.Correlation(c.grades[0], c.grades[1], nil))
	return output.TableOf(row)
}

// Figure draws both curves, in shares of A's totals, and the shared blocks' grades against each other.
func (c *Comparison) Figure() *plot.Figure {
	other := func(cutoffs []float64) []Total { return Curve(c.models[1], cutoffs) }
	figure := newCurveFigure()
	c.addPair(figure, c.models[0], [2]string{c.name(0), c.name(1)}, other)
	figure.Title = "B against A; shares are of A's totals"
	if c.Matched == 0 {
		return figure
	}
	x, y, stride := plot.ThinDots(c.grades[0], c.grades[1])
	x, y = append(x, c.worst[0]), append(y, c.worst[1])
	title := "Shared blocks"
	if stride > 1 {
		title += fmt.Sprintf(", one in %d", stride)
	}
	panel := plot.New(title, "A: "+c.models[0].Variable, "B: "+c.models[1].Variable)
	plot.Points(panel, x, y, plot.Faint(plot.Colour(0), 0.35)).Radius = 1.2
	ends := []float64{min(floats.Min(x), floats.Min(y)), max(floats.Max(x), floats.Max(y))}
	plot.Dashed(panel, ends, ends, plot.Ink())
	figure.Columns = 2
	figure.Add(panel)
	return figure
}
