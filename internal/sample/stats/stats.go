package stats

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

// CellAtLimit warns that the chosen cell is the smallest or the largest tried.
const CellAtLimit diag.Code = "cell-at-limit"

// Study says what a result's table and figure show.
type Study int

const (
	Summary Study = iota // moments and percentiles
	Cells                // the declustered mean against the size of the cell
	TopCuts              // the effect of each cap
)

// Options control Describe. The zero value gives a summary with no percentiles and no declustering.
type Options struct {
	Study       Study
	Percentiles []float64 // from 0 to 100
	Caps        []float64 // nil takes the percentiles 90, 95, 97.5, 98, 99, 99.5 and 99.9, to three digits
	Cell        geom.Vec  // of declustering; zero for none
	ChooseCell  bool      // decluster with the cell that moves the mean most
	CellSizes   []float64 // to try, along x; nil takes ten a decade, from 1/200 to 1/2 of the samples' extent
	CellShape   geom.Vec  // the proportions of the cells to try; zero for equal sides
	Threads     int
}

// Result holds a group for each variable in each domain where it has values.
type Result struct {
	Groups   []*Group
	options  Options
	byDomain bool
}

// Group describes one variable in one domain.
type Group struct {
	Variable, Domain string
	Plain            *sample.Distribution // with the samples' own weights
	Declustered      *sample.Distribution // may be nil
	Cell             geom.Vec
	Search           *CellSearch // may be nil
	Cuts             []sample.TopCut

	title   string
	samples *sample.Set
}

// Representative returns the declustered distribution if there is one, or else the plain one.
func (g *Group) Representative() *sample.Distribution { return cmp.Or(g.Declustered, g.Plain) }

// Describe gives the statistics of each variable, weighted by the set's Weights. The Rows of the domains are indices
// of samples; with no domains, all the samples are described together.
func Describe(set *sample.Set, domains []table.Group, o Options) (*Result, diag.Log, error) {
	var log diag.Log
	r := &Result{options: o, byDomain: domains != nil}
	add := func(g *Group) {
		if g.samples.Len() == 0 {
			log.Notef("%s has no values", g.title)
		} else {
			r.Groups = append(r.Groups, g)
		}
	}
	for v, name := range set.Names {
		if !r.byDomain {
			add(&Group{Variable: name, title: name, samples: set.Variable(v)})
		}
		for _, d := range domains {
			title := name + " in " + cmp.Or(d.Label, "no domain")
			add(&Group{Variable: name, Domain: d.Label, title: title, samples: set.Subset(d.Rows).Variable(v)})
		}
	}
	if len(r.Groups) == 0 {
		return nil, log, errors.New("there are no values to describe")
	}
	for _, g := range r.Groups {
		if err := g.describe(o, &log); err != nil {
			return nil, log, err
		}
	}
	return r, log, nil
}

func (g *Group) describe(o Options, log *diag.Log) (err error) {
	s := g.samples
	if g.Plain, err = sample.NewDistribution(s.Values[0], s.Weights); err != nil {
		return err
	}
	if g.Cell = o.Cell; o.ChooseCell || o.Study == Cells {
		if err := g.chooseCell(o, log); err != nil {
			return err
		}
	}
	if g.Cell != (geom.Vec{}) && o.Study != Cells {
		weights, notes, err := s.HistogramWeights(0, g.Cell)
		if log.Add(notes...); err != nil {
			return err
		}
		if g.Declustered, err = sample.NewDistribution(s.Values[0], weights); err != nil {
			return err
		}
	}
	if o.Study != TopCuts {
		return nil
	}
	d, caps := g.Representative(), o.Caps
	if caps == nil {
		for _, share := range []float64{0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999} {
			caps = slices.Compact(append(caps, round(d.Quantile(share), 3)))
		}
	}
	for _, top := range caps {
		g.Cuts = append(g.Cuts, d.Cut(top))
	}
	return nil
}

// round returns the number that would be read from x written to some significant digits.
func round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // it reads what was just written
	return rounded
}

// Table returns a row for each group, or for each of its cells or top-cuts.
func (r *Result) Table() *output.Table {
	t := output.NewTable()
	for _, g := range r.Groups {
		switch r.options.Study {
		case Cells:
			for i, cell := range g.Search.Cells {
				row, chosen := r.newRow(g), 0.0
				if i == g.Search.Chosen {
					chosen = 1
				}
				g.addCell(row, cell)
				row.Numbers("mean declustered_mean chosen", g.Search.Naive, g.Search.Means[i], chosen)
				row.AddTo(t)
			}
		case TopCuts:
			whole := g.Representative().Moments()
			for _, c := range g.Cuts {
				row := r.newRow(g)
				row.Numbers("cap percentile capped mean cv", c.Cap, 100*c.Below, float64(c.Capped), c.Mean, c.CV())
				row.Numbers("metal_lost_percent uncapped_mean uncapped_cv", 100*c.MetalLost, whole.Mean, whole.CV())
				row.AddTo(t)
			}
		default:
			r.summary(g).AddTo(t)
		}
	}
	return t
}

func (r *Result) newRow(g *Group) *output.Row {
	row := &output.Row{}
	row.Add("variable", output.Text(g.Variable))
	if r.byDomain {
		row.Add("domain", output.Text(g.Domain))
	}
	return row
}

func (g *Group) addCell(row *output.Row, cell geom.Vec) {
	for axis, side := range cell[:g.samples.Dim] {
		row.Number("cell_"+geom.AxisNames[axis], side)
	}
}

func (r *Result) summary(g *Group) *output.Row {
	row, m := r.newRow(g), g.Plain.Moments()
	addPercentiles := func(prefix string, d *sample.Distribution) {
		for _, percent := range r.options.Percentiles {
			row.Number(prefix+output.JoinNumbers(percent), d.Quantile(percent/100))
		}
	}
	row.Numbers("count mean variance sd cv min",
		float64(g.Plain.Count()), m.Mean, m.Variance, math.Sqrt(m.Variance), m.CV(), g.Plain.Min())
	addPercentiles("p", g.Plain)
	row.Number("max", g.Plain.Max())
	if s := g.samples; s.Weights != nil {
		row.Numbers("total_weight unweighted_mean", floats.SumCompensated(s.Weights), stat.Mean(s.Values[0], nil))
	}
	if g.Declustered != nil {
		m = g.Declustered.Moments()
		row.Numbers("declustered_mean declustered_variance declustered_cv", m.Mean, m.Variance, m.CV())
		addPercentiles("declustered_p", g.Declustered)
		g.addCell(row, g.Cell)
	}
	return row
}

// CellSearch is the declustered mean as a function of the size of the cell.
type CellSearch struct {
	Cells  []geom.Vec
	Means  []float64
	Naive  float64 // the mean without declustering
	Chosen int     // the cell whose mean is farthest from Naive; of several, the first
}

// chooseCell searches for the cell that moves the mean most, and says why it was chosen.
func (g *Group) chooseCell(o Options, log *diag.Log) error {
	s, shape := g.samples, cmp.Or(o.CellShape, geom.Vec{1, 1, 1})
	if !(slices.Min(shape[:max(s.Dim, 1)]) > 0) {
		return diag.Invalidf("the proportions of a declustering cell must be positive")
	}
	shape = shape.Scale(1 / shape[0])
	sizes := slices.Sorted(slices.Values(o.CellSizes))
	if len(sizes) == 0 {
		sizes = usualSizes(s, shape)
	}
	n := len(sizes)
	c := &CellSearch{Cells: make([]geom.Vec, n), Means: make([]float64, n), Naive: stat.Mean(s.Values[0], s.Weights)}
	failures := make([]error, n)
	parallel.For(o.Threads, n, func(_, i int) {
		var weights []float64
		c.Cells[i] = shape.Scale(sizes[i])
		if weights, failures[i] = sample.Decluster(s.Points, s.Weights, s.Dim, c.Cells[i]); failures[i] == nil {
			c.Means[i] = floats.Dot(weights, s.Values[0])
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return err
	}
	rounding := 1e-9 * math.Abs(c.Naive)
	for i, mean := range c.Means {
		if math.Abs(mean-c.Naive) > math.Abs(c.Means[c.Chosen]-c.Naive)+rounding {
			c.Chosen = i
		}
	}
	g.Search, g.Cell = c, c.Cells[c.Chosen]

	mean, extreme, grades := c.Means[c.Chosen], "lowest", "high"
	if math.Abs(mean-c.Naive) <= rounding {
		log.Notef("%s: no cell moves the mean from %.6g", g.title, c.Naive)
		return nil
	}
	if mean > c.Naive {
		extreme, grades = "highest", "low"
	}
	log.Notef("%s: of %s, %s moves the mean most, from %.6g to its %s, %.6g; that suits samples clustered in %s "+
		"values, if the cell is near the spacing of the sparse ones",
		g.title, diag.Count(n, "cell"), output.Place(g.Cell, s.Dim), c.Naive, extreme, mean, grades)
	if n > 1 && (c.Chosen == 0 || c.Chosen == n-1) {
		log.Warnf(CellAtLimit,
			"%s: the chosen cell is at an end of the sizes tried, so the mean may have no extreme", g.title)
	}
	return nil
}

func usualSizes(s *sample.Set, shape geom.Vec) (sizes []float64) {
	low, high := geom.Bounds(s.Points)
	extent := 0.0
	for axis := range s.Dim {
		extent = max(extent, (high[axis]-low[axis])/shape[axis])
	}
	if extent < sample.Coincident {
		return []float64{1} // at one place, any cell gives the same
	}
	for decade := math.Floor(math.Log10(extent / 200)); math.Pow(10, decade) <= extent/2; decade++ {
		for _, step := range []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8} {
			if size := round(step*math.Pow(10, decade), 3); size >= extent/200 && size <= extent/2 {
				sizes = append(sizes, size)
			}
		}
	}
	return sizes
}
