package report

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/sample"
)

const (
	// Colours is the number of colours of a figure's curves, after which they repeat with dashes.
	Colours = 7
	// MaxCurves is the most groups that a figure tells apart, by whole, dashed and dotted lines.
	MaxCurves = 3 * Colours

	curveSteps = 60 // the even steps at which a figure sums its curves
)

var dashes = [][]plot.Length{nil, {6, 3}, {1.5, 2}}

// sumCurves sums the batches again at the table's cut-offs and at even steps between them. A single cut-off is
// continued to the 99th percentile of the grades.
func (r *TonnageResult) sumCurves(
	source blockmodel.Source, batches iter.Seq2[*blockmodel.Weighed, error], estimated int,
) error {
	parts := r.parts()
	if len(parts) > MaxCurves {
		return TooManyCurves.Invalidf("a plot can tell %d groups apart, and there are %d", MaxCurves, len(parts))
	}
	low, high := slices.Min(r.Cutoffs), slices.Max(r.Cutoffs)
	if low == high {
		least, top, err := gradeRange(batches, r.variables.column(0, 0), estimated)
		if high = top; err != nil {
			return err
		} else if high <= low {
			low, high = min(0, least), low
		}
	}
	cutoffs := slices.Clone(r.Cutoffs)
	for step := range curveSteps + 1 {
		cutoffs = append(cutoffs, low+(high-low)*float64(step)/curveSteps)
	}
	sums := newAccumulator(r.variables, r.By, slices.Compact(slices.Sorted(slices.Values(cutoffs))))
	for w, err := range batches {
		if err == nil {
			err = sums.add(w)
		}
		if err != nil {
			return err
		}
	}
	groups, err := sums.finish(source)
	for g, group := range groups {
		parts[g].curves = group.byVariable
	}
	return err
}

// gradeRange returns the least of so many estimated grades, and their 99th percentile. It holds only the highest.
func gradeRange(batches iter.Seq2[*blockmodel.Weighed, error], column string, count int) (least, top float64, _ error) {
	place := 0.99 * float64(count-1)
	wanted := count - int(place)
	least, floor := math.Inf(1), math.Inf(-1)
	var highest []float64
	trim := func() {
		slices.Sort(highest)
		highest = slices.Delete(highest, 0, len(highest)-wanted)
		floor = highest[0]
	}
	for w, err := range batches {
		if err != nil {
			return 0, 0, err
		}
		for _, grade := range sample.Pick(w.Values[column], w.Estimated) {
			if least = min(least, grade); grade > floor {
				highest = append(highest, grade)
			}
		}
		if len(highest) > 2*wanted {
			trim()
		}
	}
	trim()
	return least, numeric.Quantile(highest[:min(2, wanted)], place-math.Floor(place)), nil
}

// curve is a grade-tonnage curve, at rising cut-offs.
type curve struct {
	label string // in the key, unless it is empty
	sums  []Spread
	band  bool // from P10 to P90
}

// quantity is what a panel shows against the cut-off.
type quantity struct {
	title, unit string
	of          func(Spread) (mean float64, spread Percentiles)
	convert     func(float64) float64
}

func tonnesOf(s Spread) (float64, Percentiles)  { return s.Mean.Tonnes, s.Tonnes }
func gradeOf(s Spread) (float64, Percentiles)   { return s.Mean.Grade(), s.Grade }
func contentOf(s Spread) (float64, Percentiles) { return s.Mean.Content, s.Content }

func densityOf(s Spread) (float64, Percentiles) {
	density := s.Mean.Tonnes / s.Mean.Volume
	return density, Percentiles{density, density, density}
}

// addPanel draws a quantity against the cut-off, with dots at the table's rows.
func (o CurveOptions) addPanel(figure *plot.Figure, variable string, q quantity, curves []curve) *plot.Panel {
	panel := plot.New(q.title, "cut-off: "+o.Unit.Label(variable), q.unit)
	for n, c := range curves {
		var x, y, low, high, dotX, dotY []float64
		for _, sum := range c.sums {
			mean, spread := q.of(sum)
			x, y = append(x, sum.Mean.Cutoff), append(y, q.convert(mean))
			low, high = append(low, q.convert(spread.P10)), append(high, q.convert(spread.P90))
			if slices.Contains(o.Cutoffs, sum.Mean.Cutoff) {
				dotX, dotY = append(dotX, sum.Mean.Cutoff), append(dotY, q.convert(mean))
			}
		}
		var marks []plot.Mark
		if c.band {
			marks = append(marks, plot.Band(panel, x, low, high, plot.Colour(n)))
			figure.Title = "Mean of the realisations, and the band from P10 to P90"
		}
		line := plot.Line(panel, x, y, plot.Colour(n))
		line.Dashes = dashes[n/Colours]
		plot.Points(panel, dotX, dotY, plot.Colour(n))
		if c.label != "" {
			figure.Key(c.label, append(marks, line)...)
		}
	}
	panel.Y.Min = min(panel.Y.Min, 0)
	figure.Add(panel)
	return panel
}

func newCurveFigure() *plot.Figure { return &plot.Figure{Columns: 3, Width: 290, Height: 270} }

// Figure draws a curve for each group. Several metals have their grades in a row after the tonnes, and their metal in
// a row after the density. It needs the option Plot.
func (r *TonnageResult) Figure() *plot.Figure {
	figure, several := newCurveFigure(), len(r.Metals) > 1
	r.addSumsPanel(figure, 0, 1, quantity{title: "Tonnes above cut-off", unit: "tonnes", of: tonnesOf})
	title := func(text string, metal Metal) string {
		if several || r.variables.ofMetal[0] > 0 {
			return text + ": " + metal.Name
		}
		return text
	}
	for m, metal := range r.Metals {
		q := quantity{title: title("Mean grade", metal), unit: metal.Unit.Label(metal.Name), of: gradeOf}
		r.addSumsPanel(figure, r.variables.ofMetal[m], 1, q)
	}
	if several {
		figure.Columns = 1 + len(r.Metals)
		r.addSumsPanel(figure, 0, 1, quantity{title: "Mean density", unit: "t/m³", of: densityOf})
	}
	for m, metal := range r.Metals {
		q := quantity{title: title("Metal", metal), unit: metal.Unit.MetalUnit(), of: contentOf}
		r.addSumsPanel(figure, r.variables.ofMetal[m], metal.Unit.Metal(1), q)
	}
	return figure
}

// addSumsPanel draws a quantity of variable v times a scale, in millions if it reaches them. The panel spans all the
// cut-offs, even where its curves end sooner.
func (r *TonnageResult) addSumsPanel(figure *plot.Figure, v int, scale float64, q quantity) {
	var curves []curve
	millions := false
	for _, group := range r.parts() {
		c, names := curve{band: r.Realisations > 0}, make([]string, len(r.By))
		for k, column := range r.By {
			names[k] = column + " " + cmp.Or(group.Labels[k], "(empty)")
		}
		for k, sum := range group.curves[v] {
			c.sums = append(c.sums, sum.orUnknown(group.curves[0][k]))
		}
		greatest, _ := q.of(c.sums[0])
		c.label, millions = strings.Join(names, ", "), millions || greatest*scale >= 1e6
		curves = append(curves, c)
	}
	if millions {
		q.unit, scale = "million "+q.unit, scale/1e6
	}
	q.convert = func(x float64) float64 { return x * scale }
	panel, sums := r.addPanel(figure, r.Variable, q, curves), curves[0].sums
	panel.X.Min, panel.X.Max = sums[0].Mean.Cutoff, sums[len(sums)-1].Mean.Cutoff
}

// addPair draws an estimate's curve and another, in three panels. Tonnes and metal are shares of those of the estimate.
func (o CurveOptions) addPair(
	figure *plot.Figure, e *blockmodel.Estimate, labels [2]string, other func([]float64) []Total,
) (panels []*plot.Panel) {
	span := o.Cutoffs
	if slices.Min(span) == slices.Max(span) {
		span = append(RoundCutoffs(e), span[0])
	}
	cutoffs := append(floats.Span(make([]float64, curveSteps+1), slices.Min(span), slices.Max(span)), o.Cutoffs...)
	cutoffs = slices.Compact(slices.Sorted(slices.Values(cutoffs)))
	curves := []curve{{label: labels[0]}, {label: labels[1]}}
	for n, totals := range [][]Total{Curve(e, cutoffs), other(cutoffs)} {
		for _, total := range totals {
			curves[n].sums = append(curves[n].sums, Spread{Mean: total})
		}
	}
	var tonnes, content float64
	for b := range e.InBatches() {
		tonnes, content = tonnes+floats.Sum(b.Tonnes), content+floats.Dot(b.Tonnes, b.Grades)
	}
	for _, q := range []quantity{
		{"Tonnes above cut-off", "% of all tonnes", tonnesOf, func(x float64) float64 { return 100 * x / tonnes }},
		{"Mean grade", o.Unit.Label(e.Variable), gradeOf, same},
		{"Metal", "% of all metal", contentOf, func(x float64) float64 { return 100 * x / content }},
	} {
		panels = append(panels, o.addPanel(figure, e.Variable, q, curves))
	}
	return panels
}
