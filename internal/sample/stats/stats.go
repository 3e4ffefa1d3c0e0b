package stats

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

// The kinds of warning and error.
const (
	CellAtLimit  diag.Code = "cell-at-limit" // the chosen cell is the smallest or the largest tried
	OneVariable  diag.Code = "one-variable"  // there is nothing to correlate it with
	NoModel      diag.Code = "no-model-of-group"
	OtherModel   diag.Code = "model-of-other-values"
	TooManyPairs diag.Code = "too-many-for-fluctuation"
)

// Study says what a result's table and figure show.
type Study int

const (
	Summary      Study = iota // moments and percentiles
	Cells                     // the declustered mean against the size of the cell
	TopCuts                   // the effect of each cap
	Boxes                     // box plots, domain beside domain
	Correlations              // of each pair of variables
)

// Options control Describe. The zero value gives a summary with no percentiles and no declustering.
type Options struct {
	Study       Study
	Percentiles []float64   // from 0 to 100
	Caps        []float64   // nil takes the percentiles 90, 95, 97.5, 98, 99, 99.5 and 99.9, to three digits
	Cell        geom.Vec    // of declustering; zero for none
	ChooseCell  bool        // decluster with the cell that moves the mean most
	CellSizes   []float64   // to try, along x; nil takes ten a decade, from 1/200 to 1/2 of the samples' extent
	CellShape   geom.Vec    // the proportions of the cells to try; zero for equal sides
	Models      *model.File // if set, a summary has what they expect of each variance
	Threads     int
}

// Result holds a group for each variable in each domain where it has values.
type Result struct {
	Groups             []*Group
	Pairs              []Pair // in the study of correlations
	options            Options
	variables, domains []string // with no domains, one empty label
	byDomain           bool
}

// Group describes one variable in one domain.
type Group struct {
	Variable, Domain string
	Plain            *sample.Distribution // with the samples' own weights
	Declustered      *sample.Distribution // may be nil
	Cell             geom.Vec
	Search           *CellSearch // may be nil
	Cuts             []sample.TopCut
	Expected         [2]Fluctuation // of the plain and the declustered variance, if there are Models

	title        string
	samples      *sample.Set
	declustering []float64 // the weights of Declustered
}

// Representative returns the declustered distribution if there is one, or else the plain one.
func (g *Group) Representative() *sample.Distribution { return cmp.Or(g.Declustered, g.Plain) }

// Describe gives the statistics of each variable, weighted by the set's Weights. The Rows of the domains are indices
// of samples; with no domains, all the samples are described together.
func Describe(set *sample.Set, domains []table.Group, o Options) (*Result, diag.Log, error) {
	var log diag.Log
	r := &Result{options: o, variables: set.Names, byDomain: domains != nil}
	r.domains = make([]string, max(len(domains), 1))
	for i, d := range domains {
		r.domains[i] = d.Label
	}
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
	var err error
	if o.Study == Correlations {
		err = r.correlateAll(set, domains)
	} else if o.Study == Summary && o.Models != nil {
		err = r.expect(&log)
	}
	if err != nil {
		return nil, log, err
	}
	return r, log, nil
}

// group returns a variable's group in a domain, or nil if it has no values there.
func (r *Result) group(variable, domain string) *Group {
	for _, g := range r.Groups {
		if g.Variable == variable && g.Domain == domain {
			return g
		}
	}
	return nil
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
		g.declustering = weights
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
			caps = slices.Compact(append(caps, numeric.Significant(d.Quantile(share), 3)))
		}
	}
	for _, top := range caps {
		g.Cuts = append(g.Cuts, d.Cut(top))
	}
	return nil
}

// Table returns a row for each group, or for each of its cells or top-cuts, or for each pair of variables.
func (r *Result) Table() *output.Table {
	if r.options.Study == Correlations {
		return r.correlationTable()
	}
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
		case Boxes:
			r.boxRow(g).AddTo(t)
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
	if e := g.Expected; r.options.Models != nil {
		row.Numbers("expected_variance variance_std", e[0].Mean, e[0].Std)
		if g.Declustered != nil {
			row.Numbers("declustered_expected_variance declustered_variance_std", e[1].Mean, e[1].Std)
		}
	}
	return row
}
