package stereology

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/plot"
)

// Balls returns the balls per unit volume that show profiles of these diameters on o.Area of a section. counts, which
// are whole numbers, say how many profiles have each diameter; nil means one.
//
// Balls under the smallest profile are not counted, since a limit of resolution may have set it.
func Balls(diameters, counts []float64, o Options) (*Result, diag.Log, error) {
	if !(o.Area > 0) {
		return nil, nil, diag.Invalidf("the area of the section must be positive")
	} else if err := o.check(diameters, counts); err != nil {
		return nil, nil, err
	}
	e, err := section{o.Thickness}.unfold(diameters, counts, o.Area)
	if err != nil {
		return nil, nil, err
	}
	log := e.resample(o.Threads)
	edges, err := o.edges(e.Largest())
	if err != nil {
		return nil, log, err
	}
	log.Notef("balls under %.3g, the smallest profile, are not counted; limits are at %s",
		e.Edges[0], output.Percent(o.Confidence))
	section{o.Thickness}.diagnose(e, &log)

	r := &Result{Population: e.Population, Classes: e.classes(edges, o.Confidence, Population.Between)}
	mean, number := e.limits(o.Confidence, Population.Mean), e.limits(o.Confidence, Population.Total)
	volume := e.limits(o.Confidence, Population.VolumeFraction)
	r.summary.Numbers("mean_diameter number_per_volume volume_fraction", mean.Value, number.Value, volume.Value)
	r.summary.Numbers("mean_diameter_low mean_diameter_high", mean.Low, mean.High)
	r.summary.Numbers("number_per_volume_low number_per_volume_high", number.Low, number.High)
	r.summary.Numbers("volume_fraction_low volume_fraction_high", volume.Low, volume.High)
	r.summary.Numbers("median_diameter sd_diameter surface_per_volume profiles",
		e.Median(), e.Deviation(), e.Surface(), float64(len(e.measured)))
	r.table = output.NewTable("from", "to", "diameter", "number_per_volume", "number_per_volume_low",
		"number_per_volume_high", "share", "volume_fraction", "observed", "fitted")
	for _, c := range r.Classes {
		filled := dropTail(math.Pi/6*e.Moment(3, c.From, c.To), volume.Value)
		r.table.Add(output.Nums(c.From, c.To, (c.From+c.To)/2, c.Value, c.Low, c.High,
			c.Value/number.Value, filled, c.Observed, c.Fitted)...)
	}
	r.draw = func(f *plot.Figure) {
		drawEstimate(f, plot.New("Profiles in the section", "diameter of profile", "number in class"),
			plot.New("Balls in space", "diameter of ball", "number per unit volume in class"), r.Classes, o.Confidence)
	}
	return r, log, nil
}

// Profiles returns the profiles per unit area that a section shows, on average, of the balls in o.Volume. counts say
// how many balls have each diameter; nil means one. The summary is exact, and the population is grouped in classes.
func Profiles(diameters, counts []float64, o Options) (*Result, diag.Log, error) {
	if !(o.Volume > 0) {
		return nil, nil, diag.Invalidf("the volume that holds the balls must be positive")
	} else if err := o.check(diameters, counts); err != nil {
		return nil, nil, err
	} else if counts == nil {
		counts = slices.Repeat([]float64{1}, len(diameters))
	}
	edges, err := o.edges(slices.Max(diameters))
	if err != nil {
		return nil, nil, err
	}
	s, numbers, total, mean := section{o.Thickness}, make([]float64, len(edges)-1), 0.0, 0.0
	for i, d := range diameters {
		for k := 0; k < len(numbers) && edges[k] <= d; k++ {
			numbers[k] += counts[i] * (s.above(edges[k], d) - s.above(edges[k+1], d))
		}
		total += counts[i] * s.above(0, d)
		mean += counts[i] * d * (s.thickness + math.Pi/4*d) // the integral of above
	}
	if mean /= total; !(mean > 0 && mean+total/o.Volume < math.Inf(1)) {
		return nil, nil, errors.New("the counts are all 0, or the numbers too large or too small; check their unit")
	}
	if last := len(numbers) - 1; numbers[last] == 0 {
		numbers = numbers[:last] // the largest ball is as wide as this class's lower end
	}
	r := &Result{Population: Population{edges[:len(numbers)+1], numbers}.times(1 / o.Volume)}
	r.summary.Numbers("mean_diameter number_per_area", mean, total/o.Volume)
	r.table = output.NewTable("from", "to", "diameter", "number_per_area", "share")
	for i, number := range numbers {
		r.addClass(edges[i], edges[i+1], number/o.Volume, number/total)
	}
	r.draw = func(f *plot.Figure) {
		p := plot.New("Profiles in the section", "diameter of profile", "number per unit area in class")
		drawBars(f, p, r.Classes, "expected", 1, Class.value)
	}
	return r, nil, nil
}

// section is a slice through balls. A thick one shows the outline of whatever part of a ball lies in it.
type section struct{ thickness float64 }

// above returns the number, per unit area, of profiles of diameter x or more, for one ball per unit volume: the depth
// of the layer in which its centre must lie, h + √(d² - x²) (note 120, §6-4). Over a distribution F of diameters,
//
//	N_A (1 - F_A(x)) = N_V [h (1 - F(x)) + ∫ √(d² - x²) dF(d) over d > x].
func (s section) above(x, diameter float64) float64 {
	if diameter < x {
		return 0
	}
	return s.thickness + math.Sqrt((diameter-x)*(diameter+x))
}

func (s section) unfold(diameters, counts []float64, area float64) (*estimate, error) {
	measured, err := prepare(diameters, counts)
	if err != nil {
		return nil, err
	}
	n := len(measured)
	// The smallest balls are rarely cut, so one profile represents very many. Sharing a cell keeps that in bounds.
	low, margin := measured[extremes(n)], 1+0.5/float64(n)
	edges := slices.Insert(cellEdges(measured, low, measured[n-1]*margin), 0, measured[0]/margin)
	return unfold(measured, edges, s.above, 1/area)
}

// diagnose warns of an estimate that does not agree with its profiles. By Delesse's rule and Holmes's, they should
// cover the volume fraction plus a quarter of the surface times the thickness. The fit goes by number, and misses
// that where a few very large profiles hold much of the area.
func (s section) diagnose(e *estimate, log *diag.Log) {
	filled := e.VolumeFraction()
	if filled > 1 {
		log.Warnf(BallsOverlap, "the balls would fill %.3g times the space, so they overlap", filled)
	}
	observed, fitted := math.Pi/4*floats.Dot(e.measured, e.measured)*e.unit, filled+s.thickness*e.Surface()/4
	if math.Abs(fitted/observed-1) > 0.15 {
		log.Warnf(LargeSizesUnsure, "the profiles cover %.3g of the section and those of the estimate %.3g, "+
			"so volume_fraction is unsure; check the largest diameters", observed, fitted)
	}
	if e.pValue() < minPValue {
		log.Warnf(PoorFit, "no population of balls fits these profiles well; compare observed with fitted")
	}
}

// VolumeFraction returns the share of space that a population of balls per unit volume fills.
func (p Population) VolumeFraction() float64 { return math.Pi / 6 * p.Moment(3, 0, math.Inf(1)) }

// Surface returns the surface of a population of balls.
func (p Population) Surface() float64 { return math.Pi * p.Moment(2, 0, math.Inf(1)) }
