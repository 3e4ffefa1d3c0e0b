package legacy

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"geostat/internal/cli"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/report"
)

// curve sums all the blocks at each cut-off.
func (b *placedBlocks) curve(cutoffs []float64) []report.Total {
	members := make([]int, len(b.rows))
	for i := range members {
		members[i] = i
	}
	return b.mass.Curve(members, b.grades, cutoffs)
}

// evenCutoffs returns round cut-offs, about ten, from 0 or the lowest grade to the high grades of the blocks.
func (b *placedBlocks) evenCutoffs() []float64 {
	sorted := slices.Sorted(slices.Values(b.grades))
	low, high := max(0, 2*sorted[0]-sorted[len(sorted)-1]), numeric.Quantile(sorted, 0.99)
	if high <= 0 {
		low = sorted[0]
	}
	if high-low < 1e-9*(1+math.Abs(high)) {
		return sorted[:1]
	}
	scale := math.Pow(10, -math.Floor(math.Log10((high-low)/12)))
	steps := []float64{1, 2, 5, 10, 20}
	step := steps[slices.IndexFunc(steps, func(step float64) bool { return step/scale >= (high-low)/12 })]
	var cutoffs []float64
	for n := math.Floor(low * scale / step); n*step/scale <= high; n++ {
		cutoffs = append(cutoffs, n*step/scale)
	}
	return cutoffs
}

// maxCheckCutoffs is the most cut-offs of report smoothing and report compare.
const maxCheckCutoffs = 1000

// curveFlags are the flags of the checks that tabulate grade and tonnage.
type curveFlags struct {
	blocks                    blockFlags
	mass                      massFlags
	variable, gradeUnit, plot string
	cutoffs                   []float64
}

func (f *curveFlags) add(cmd *cobra.Command, usualCutoffs string) {
	flags := cli.NewFlags(cmd)
	flags.String(&f.variable, "var", "the `COLUMN` of the grade")
	flags.Floats(&f.cutoffs, "cutoffs", "the cut-off `GRADES`, a row each (default "+usualCutoffs+")")
	flags.Choice(&f.gradeUnit, "grade-unit", "", "the unit of the grade, which sets that of the metal",
		string(report.Percent), string(report.PPM), string(report.GramsPerTonne))
	flags.Plot(&f.plot)
	f.mass.add(cmd)
	f.blocks.add(cmd)
}

func (f *curveFlags) check(a *cli.App) error {
	if len(f.cutoffs) > maxCheckCutoffs {
		return cli.Usagef("--cutoffs has %d grades, over the limit of %d", len(f.cutoffs), maxCheckCutoffs)
	}
	var unused error
	if f.mass.density == "" {
		if unused = a.Refuse("without --density", "length-unit"); f.plot == "" {
			unused = cmp.Or(unused, a.Refuse("without --density or --plot", "grade-unit"))
		}
	}
	return cmp.Or(a.Require("var"), f.mass.check(a), unused)
}

func (f *curveFlags) gradeLabel() string {
	return strings.TrimSuffix(f.variable+", "+f.gradeUnit, ", ")
}

// percentChange returns how far b is above a, in percent of a's size. It is infinite from 0 to anything else.
func percentChange(a, b float64) float64 {
	if math.Abs(b-a) <= 1e-12*math.Abs(a) { // the order of a sum leaves that much
		return 0
	}
	return 100 * (b - a) / math.Abs(a)
}

// finiteOrEmpty makes an infinity NaN, which a table leaves empty.
func finiteOrEmpty(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// curveChanges returns the percentChange of tonnes, grade and metal. That of the grade is NaN unless both have tonnes.
func curveChanges(a, b report.Total) [3]float64 {
	return [3]float64{percentChange(a.Tonnes, b.Tonnes), percentChange(a.Grade(), b.Grade()), percentChange(a.Content, b.Content)}
}

// namedCurve is a grade-tonnage curve that can be had at any cut-offs.
type namedCurve struct {
	label string
	at    func(cutoffs []float64) []report.Total
}

// curveFigure draws two curves, with dots at the table's rows. Tonnes and metal are shares of those of the blocks.
func (f *curveFlags) curveFigure(b *placedBlocks, curves [2]namedCurve) *plot.Figure {
	span := f.cutoffs
	if slices.Min(span) == slices.Max(span) {
		span = append(b.evenCutoffs(), span[0])
	}
	cutoffs := append(floats.Span(make([]float64, 61), slices.Min(span), slices.Max(span)), f.cutoffs...)
	slices.Sort(cutoffs)
	cutoffs = slices.Compact(cutoffs)
	totals := [2][]report.Total{curves[0].at(cutoffs), curves[1].at(cutoffs)}
	tonnes, content := floats.Sum(b.mass.Tonnes), floats.Dot(b.mass.Tonnes, b.grades)
	figure := &plot.Figure{Columns: 3, Width: 290, Height: 270}
	for _, q := range []struct {
		title, unit string
		of          func(report.Total) float64
	}{
		{"Tonnes above cut-off", "% of all tonnes", func(t report.Total) float64 { return 100 * t.Tonnes / tonnes }},
		{"Mean grade", f.gradeLabel(), report.Total.Grade},
		{"Metal", "% of all metal", func(t report.Total) float64 { return finiteOrEmpty(100 * t.Content / content) }},
	} {
		panel := plot.New(q.title, "cut-off: "+f.gradeLabel(), q.unit)
		for n, curve := range curves {
			y, dots := make([]float64, len(cutoffs)), slices.Repeat([]float64{math.NaN()}, len(cutoffs))
			for i, total := range totals[n] {
				if y[i] = q.of(total); slices.Contains(f.cutoffs, total.Cutoff) {
					dots[i] = y[i]
				}
			}
			figure.Key(curve.label, plot.Line(panel, cutoffs, y, plot.Colour(n)))
			plot.Points(panel, cutoffs, dots, plot.Colour(n))
		}
		panel.Y.Min = min(panel.Y.Min, 0)
		figure.Add(panel)
	}
	return figure
}
