package stereology

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	gonumplot "gonum.org/v1/plot"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
)

// The kinds of warning and error.
const (
	FewMeasurements     diag.Code = "stereology-few-measurements"
	TooManyMeasurements diag.Code = "stereology-too-many-measurements"
	TooManyClasses      diag.Code = "stereology-too-many-classes"
	BallsOverlap        diag.Code = "stereology-balls-overlap"
	LargeSizesUnsure    diag.Code = "stereology-large-sizes-unsure"
	EqualChances        diag.Code = "stereology-equal-chances"
	PoorFit             diag.Code = "stereology-poor-fit"
)

const maxClasses = 10_000

// Options are those of all the jobs. Lengths are in the unit of the sizes.
type Options struct {
	Area       float64 // Balls: of the section on which the profiles were counted
	Volume     float64 // Profiles: that holds the balls
	Thickness  float64 // Balls and Profiles: of a section that is seen through; 0 for a polished surface
	View       View    // Doublets
	ClassWidth float64 // 0 or NaN for a round one; it regroups the estimate, and does not change it
	Confidence float64 // of two-sided limits; 0 for 0.9
	Threads    int
}

// check refuses what no job can use, and fills in the defaults. counts may be nil.
func (o *Options) check(sizes, counts []float64) error {
	o.Confidence = cmp.Or(o.Confidence, 0.9)
	switch {
	case len(sizes) == 0 || !(slices.Min(sizes) > 0 && slices.Max(sizes) < math.Inf(1)):
		return errors.New("there must be sizes, and all must be positive")
	case counts != nil && !(slices.Min(counts) >= 0):
		return errors.New("each size must have a count of 0 or more")
	case !(o.Thickness >= 0 && o.Confidence > 0 && o.Confidence < 1):
		return diag.Invalidf("the thickness must be 0 or more, and the confidence between 0 and 1")
	}
	return nil
}

// edges returns those of even classes from 0 to past the largest size.
func (o *Options) edges(largest float64) ([]float64, error) {
	width := o.ClassWidth
	if !(width > 0) {
		decade := math.Pow10(int(math.Floor(math.Log10(largest / 20))))
		steps := []float64{1, 2, 2.5, 5, 10, 20}
		width = decade * steps[slices.IndexFunc(steps, func(step float64) bool { return step*decade >= largest/20 })]
	}
	count := math.Floor(largest/width) + 1
	if count > maxClasses {
		return nil, TooManyClasses.Invalidf("%g size classes are over the limit of %d", count, maxClasses)
	}
	edges := make([]float64, int(count)+1)
	for i := range edges {
		// The edge is taken as it is printed, so that a size of 0.3 is not below 3 × 0.1.
		edges[i], _ = strconv.ParseFloat(string(output.AppendNumber(nil, width*float64(i))), 64)
	}
	if edges[len(edges)-1] <= largest {
		edges = append(edges, edges[len(edges)-1]+width)
	}
	return edges, nil
}

// Interval is an estimate with its confidence limits.
type Interval struct{ Value, Low, High float64 }

// Class is a size class. Only Balls and Doublets give limits and numbers of measurements.
type Class struct {
	From, To         float64
	Interval                 // the number per unit volume or area; for Doublets, the share
	Observed, Fitted float64 // the measurements in the class: as made, and as the estimate would give them
}

// dropTail returns 0 for under a billionth of the whole: a fitted density is never 0, but such a tail means nothing.
func dropTail(part, whole float64) float64 {
	if part < 1e-9*whole {
		return 0
	}
	return part
}

// Result is a size distribution.
type Result struct {
	Population
	Classes []Class

	summary output.Row
	table   *output.Table
	draw    func(*plot.Figure)
}

// addClass adds a class that has no limits.
func (r *Result) addClass(from, to, number, share float64) {
	r.Classes = append(r.Classes, Class{From: from, To: to, Interval: Interval{Value: number}})
	r.table.Add(output.Nums(from, to, (from+to)/2, number, share)...)
}

// Table returns a row for each size class.
func (r *Result) Table() *output.Table { return r.table }

// Summary returns one row for the whole population.
func (r *Result) Summary() *output.Table { return output.TableOf(r.summary) }

// Figure draws the data beside the result.
func (r *Result) Figure() *plot.Figure {
	f := plot.NewFigure()
	r.draw(f)
	return f
}

// drawBars adds a panel with a histogram of the classes.
func drawBars(f *plot.Figure, p *gonumplot.Plot, classes []Class, key string, colour int, height func(Class) float64) {
	edges, heights := []float64{0}, []float64{}
	for _, c := range classes {
		edges, heights = append(edges, c.To), append(heights, height(c))
	}
	f.Key(key, plot.Bars(p, edges, heights, plot.Faint(plot.Colour(colour), 0.6)))
	f.Add(p)
}

func (c Class) value() float64 { return c.Value }

// drawEstimate adds two panels: the measurements with their fit, and the estimate with its limits.
func drawEstimate(f *plot.Figure, measured, estimated *gonumplot.Plot, classes []Class, level float64) {
	drawBars(f, measured, classes, "measured", 1, func(c Class) float64 { return c.Observed })
	var x, y []float64
	for _, c := range classes {
		x, y = append(x, c.From, c.To), append(y, c.Fitted, c.Fitted)
	}
	f.Key("fitted", plot.Line(measured, x, y, plot.Colour(0)))
	drawBars(f, estimated, classes, "estimated", 0, Class.value)
	for _, c := range classes {
		middle := (c.From + c.To) / 2
		whisker := plot.Line(estimated, []float64{middle, middle}, []float64{c.Low, c.High}, plot.Ink())
		whisker.Width = 0.8
		f.Key(output.Percent(level)+" limits", whisker)
	}
}
