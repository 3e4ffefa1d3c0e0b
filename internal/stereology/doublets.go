package stereology

import (
	"math"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
)

// Doublets returns the true spacings of the pairs of parallel planes that show these apparent ones. counts are as for
// Balls. The last class has no upper end.
func Doublets(apparent, counts []float64, o Options) (*Result, diag.Log, error) {
	if err := o.check(apparent, counts); err != nil {
		return nil, nil, err
	}
	e, err := o.View.unfold(apparent, counts)
	if err != nil {
		return nil, nil, err
	}
	log := e.resample(o.Threads)
	edges, err := o.edges(min(e.Largest(), 1.5*e.Quantile(0.995)))
	if err != nil {
		return nil, log, err
	}
	code, place, chance := EqualChances, "plane", "every angle as likely to be measured"
	if o.View.OnLine {
		place = "line"
	}
	if o.View.Crossed {
		code, chance = "", "each angle as often as it is crossed"
	}
	log.Hintf(code, "limits are at %s; spacings are taken as seen on a %s, with %s",
		output.Percent(o.Confidence), place, chance)
	if e.pValue() < minPValue {
		log.Warnf(PoorFit, "no distribution of spacings fits these well; the planes may have a preferred direction")
	}

	share := func(p Population, from, to float64) float64 { return p.Between(from, to) / p.Total() }
	r := &Result{Population: e.Population, Classes: e.classes(append(edges, math.Inf(1)), o.Confidence, share)}
	mean, median := e.limits(o.Confidence, Population.Mean), e.limits(o.Confidence, Population.Median)
	r.summary.Numbers("mean_spacing mean_spacing_low mean_spacing_high", mean.Value, mean.Low, mean.High)
	r.summary.Numbers("median_spacing median_spacing_low median_spacing_high", median.Value, median.Low, median.High)
	r.summary.Numbers("sd_spacing doublets", e.Deviation(), float64(len(e.measured)))
	r.table = output.NewTable()
	for _, c := range r.Classes {
		var row output.Row
		row.Numbers("from to spacing share share_low share_high observed fitted",
			c.From, c.To, (c.From+c.To)/2, c.Value, c.Low, c.High, c.Observed, c.Fitted)
		row.AddTo(r.table)
	}
	r.draw = func(f *plot.Figure) {
		drawEstimate(f, plot.New("Apparent spacings", "apparent spacing", "number in class"),
			plot.New("True spacings", "true spacing", "share in class"), r.Classes[:len(edges)-1], o.Confidence)
	}
	return r, log, nil
}

// View says how pairs of parallel planes are seen. Their normals point anywhere with equal chance, whatever their
// spacing. A pair at spacing r shows the spacing r / v, where v is the length of the unit normal's projection on the
// plane or line of observation (note 120, §6-1).
type View struct {
	// OnLine is for spacings along a line, such as a drill core, rather than between traces on a plane.
	OnLine bool
	// Crossed is for pairs that were measured because the plane or line met them, which it does in proportion to v.
	// Otherwise, as in the note, every pair has the same chance of being measured.
	Crossed bool
}

// above returns the probability that a pair shows a spacing of x or more, which is that of v ≤ spacing / x.
func (d View) above(x, spacing float64) float64 {
	if spacing >= x {
		return 1
	}
	v := spacing / x
	w := math.Sqrt((1 - v) * (1 + v))
	switch {
	case d.OnLine && d.Crossed:
		return v * v
	case d.OnLine:
		return v
	case d.Crossed:
		return 2 / math.Pi * (math.Asin(v) - v*w)
	}
	return v * v / (1 + w)
}

func (d View) unfold(apparent, counts []float64) (*estimate, error) {
	measured, err := prepare(apparent, counts)
	if err != nil {
		return nil, err
	}
	n := len(measured)
	// The widest are pairs met at a grazing angle, and say next to nothing of their spacing: they share an open bin.
	grazing := extremes(n) / 2
	if d.OnLine && !d.Crossed {
		grazing = n / 7 // one pair in k shows over k times its spacing
	}
	edges := cellEdges(measured, measured[0]/(1+0.5/float64(n)), measured[n-1-grazing])
	return unfold(measured, edges, d.above, 1, math.Inf(1))
}
