package report

import (
	"errors"
	"fmt"
	"maps"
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
	"geostat/internal/sample"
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
	Curves [2][]Total // by model, then by cut-off
	Pairs  [][2]int   // the blocks that have the same centre and sides in both
	// Failure lists the figures that are past a tolerance. It is nil if there are none.
	Failure error

	models  [2]*blockmodel.Estimate
	grades  [2][]float64 // by model, then by pair
	worst   int          // the pair that differs most
	maxDiff float64      // B - A there; NaN if there are no pairs
}

// Compare sets the tonnes, grade and metal of model B beside those of model A, whose grid may differ.
func Compare(a, b *blockmodel.Estimate, o CompareOptions) (*Comparison, diag.Log, error) {
	if err := o.settle(); err != nil {
		return nil, nil, err
	}
	c := &Comparison{CompareOptions: o, models: [2]*blockmodel.Estimate{a, b}, maxDiff: math.NaN()}
	for k, axis := range geom.AxisNames {
		if (a.Sizes[0][k] == 0) != (b.Sizes[0][k] == 0) {
			return nil, nil, fmt.Errorf("only one of %s and %s has a side along %s, so their volumes cannot be "+
				"compared; give the other the columns %[3]s and d%[3]s", c.name(0), c.name(1), axis)
		}
	}
	c.Curves, c.Pairs = [2][]Total{Curve(a, o.Cutoffs), Curve(b, o.Cutoffs)}, match(a, b)
	past := 0 // pairs beyond the block tolerance
	for i, pair := range c.Pairs {
		c.grades[0], c.grades[1] = append(c.grades[0], a.Grades[pair[0]]), append(c.grades[1], b.Grades[pair[1]])
		diff := c.grades[1][i] - c.grades[0][i]
		if i == 0 || math.Abs(diff) > math.Abs(c.maxDiff) {
			c.worst, c.maxDiff = i, diff
		}
		if o.BlockTolerance != nil && math.Abs(diff) > *o.BlockTolerance*(1+toleranceSlack) {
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

// match pairs the blocks that have the same centre and sides. If both models were read with their DomainColumn, and
// either has several rows for one block, the domains must be the same too.
func match(a, b *blockmodel.Estimate) (pairs [][2]int) {
	labelsA, labelsB := a.Model.Labels[DomainColumn], b.Model.Labels[DomainColumn]
	if labelsA == nil || labelsB == nil || !sharesBlocks(a) && !sharesBlocks(b) {
		return a.Match(&b.Blocks)
	}
	inA, inB := byLabel(sample.Pick(labelsA, a.Rows)), byLabel(sample.Pick(labelsB, b.Rows))
	keysA, keysB := slices.Sorted(maps.Keys(inA)), slices.Sorted(maps.Keys(inB))
	for _, key := range keysA {
		other := MatchDomain(key, keysA, keysB, "", new(diag.Log))
		if own, theirs := inA[key], inB[other]; theirs != nil && (other == "") == (key == "") {
			for _, pair := range a.Subset(own).Match(&b.Subset(theirs).Blocks) {
				pairs = append(pairs, [2]int{own[pair[0]], theirs[pair[1]]})
			}
		}
	}
	slices.SortFunc(pairs, func(p, q [2]int) int { return p[1] - q[1] })
	return pairs
}

// sharesBlocks reports whether two rows of a partial model, estimated or not, have one centre.
func sharesBlocks(e *blockmodel.Estimate) bool {
	seen := map[geom.Vec]bool{}
	for i, fraction := range e.Model.Fractions {
		if centre := e.Model.Centres[i]; seen[centre] {
			return true
		} else if fraction < 1 {
			seen[centre] = true
		}
	}
	return false
}

func (c *Comparison) name(n int) string {
	return fmt.Sprintf("%c (%s of %s)", 'A'+n, c.models[n].Variable, c.models[n].Name())
}

// only counts the blocks of a model that the other lacks.
func (c *Comparison) only(n int) int { return len(c.models[n].Grades) - len(c.Pairs) }

func (c *Comparison) rms() float64 {
	return floats.Distance(c.grades[0], c.grades[1], 2) / math.Sqrt(float64(len(c.Pairs)))
}

func (c *Comparison) worstText() string {
	place := output.Place(c.models[0].Centres[c.Pairs[c.worst][0]], c.models[0].Dim)
	return fmt.Sprintf("at %s (%.12g in A, %.12g in B)", place, c.grades[0][c.worst], c.grades[1][c.worst])
}

func blocksAre(n int) string { return diag.Plural(n, "block is", "blocks are") }

func (c *Comparison) statement() string {
	if c.Pairs == nil {
		return "no block has the same centre and sides in both models, so only their totals are compared"
	}
	shared := fmt.Sprintf("differ by %.4g in root mean square, and most %s", c.rms(), c.worstText())
	if c.maxDiff == 0 {
		shared = "have the same grades"
	}
	return fmt.Sprintf("%s in both models, %d in A only and %d in B only; the shared ones %s",
		blocksAre(len(c.Pairs)), c.only(0), c.only(1), shared)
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
			*c.BlockTolerance, past, len(c.Pairs), c.worstText())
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
	row.Numbers("matched only_a only_b", float64(len(c.Pairs)), float64(c.only(0)), float64(c.only(1)))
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
	if c.Pairs == nil {
		return figure
	}
	x, y, stride := plot.ThinDots(c.grades[0], c.grades[1])
	x, y = append(x, c.grades[0][c.worst]), append(y, c.grades[1][c.worst])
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
