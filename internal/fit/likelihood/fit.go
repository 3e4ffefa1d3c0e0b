package likelihood

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/report/changeofsupport"
	"geostat/internal/sample"
)

// The limits of a fit.
const (
	MinPlaces     = 5
	MaxStructures = 3
	MaxSamples    = 1 << 16 // whose density is computed
)

// Result is a fitted model.
type Result struct {
	Gaussian       model.Model // of the field behind the normal scores; its sill is 1
	Grades         model.Model
	Anamorphosis   *changeofsupport.Anamorphosis // from the one to the other
	Cell           geom.Vec                      // that declustered it
	SampleVariance float64                       // with no weights
	Axes           []Axis

	// Doubt is the factor, at 90%, by which the ratio of the ranges along two directions may be wrong, at worst.
	Doubt float64

	maxima []maximum
}

// Fit fits the first variable of some samples, where it has a value.
func Fit(samples *sample.Set, o Options) (*Result, diag.Log, error) {
	samples = samples.Variable(0)
	kinds, err := o.kinds(samples.Dim)
	if err := cmp.Or(err, o.checkAngles(samples.Dim)); err != nil {
		return nil, nil, err
	}
	spacing := samples.Spacing()
	places := distinctPlaces(samples.Points, spacing)
	if err := checkValues(sample.Pick(samples.Values[0], places)); err != nil {
		return nil, nil, err
	}
	mesh := samples.DeclusteringCell()
	r := &Result{Cell: cmp.Or(o.Decluster, mesh)}
	weights, log, err := samples.HistogramWeights(0, r.Cell)
	if err != nil {
		return nil, nil, err
	}
	if n := samples.Len() - len(places); n > 0 {
		log.Notef("left out of the fit, but not of the histogram: %s at or next to another, as in wedged holes",
			diag.Count(n, "sample"))
	}
	if len(places) > MaxSamples {
		log.Notef("the likelihood is that of %d samples, given their neighbours among them all", MaxSamples)
	}
	if o.Decluster == (geom.Vec{}) && samples.Dim == 3 && samples.Holes == nil {
		log.Hintf(NoHoles, "with no hole names, the declustering cell is the samples' spacing, %.3g", mesh[0])
	}
	if r.Anamorphosis, err = changeofsupport.NewAnamorphosis(samples.Values[0], weights); err != nil {
		return nil, nil, err
	}
	r.SampleVariance = stat.PopVariance(samples.Values[0], nil)
	s := &search{points: sample.Pick(samples.Points, places)}
	if s.scores, s.ties, err = normalScores(samples.Values[0], weights); err != nil {
		return nil, nil, err
	}
	s.scores, s.workspaces = sample.Pick(s.scores, places), make([]workspace, max(1, o.Threads))
	f := form{kinds: kinds, axes: samples.Dim, held: o.Angles}
	f.size = math.Log(math.Sqrt(max(extent(s.points), mesh[0]) * mesh[0]))
	if o.Isotropic {
		f.axes = 1
	}
	trials := s.run(f)
	field := trials[0].form.model(trials[0].x)
	r.maxima, r.Grades = newMaxima(trials), gradeModel(field, r.Anamorphosis)
	r.Gaussian = tidy(field)
	r.Gaussian.Nugget = math.Round(1e10*(r.Gaussian.Nugget+1-r.Gaussian.Sill())) / 1e10
	r.measureDoubt()
	return r, append(log, r.review(spacing)...), nil
}

func checkValues(values []float64) error {
	counts, tied := map[float64]int{}, 0
	for _, x := range values {
		counts[x]++
		tied = max(tied, counts[x])
	}
	switch {
	case len(values) < MinPlaces:
		return fmt.Errorf("a fit needs samples at %d places, and has %d", MinPlaces, len(values))
	case tied == len(values):
		return errors.New("the grades are constant, so there is no variogram to fit")
	case len(values)-tied < MinPlaces-1:
		return fmt.Errorf("all the grades but %d are the same, so they show no variogram", len(values)-tied)
	case slices.Max(values)-slices.Min(values) < 1e-40:
		return errors.New("the grades differ by under 1e-40: change their units")
	}
	return nil
}

// extent returns the diagonal of the box that holds the points, but for a few strays at each face.
func extent(points []geom.Vec) float64 {
	var sides geom.Vec
	coordinates := make([]float64, len(points))
	for k := range sides {
		for i, p := range points {
			coordinates[i] = p[k]
		}
		slices.Sort(coordinates)
		sides[k] = numeric.Quantile(coordinates, 0.98) - numeric.Quantile(coordinates, 0.02)
	}
	return sides.Norm()
}

// distinctPlaces leaves out each sample that is within a twentieth of the usual spacing from an earlier one. Such are
// often one assay entered twice, as under a hole and its wedge, and would pass for proof that there is no nugget.
func distinctPlaces(points []geom.Vec, spacing float64) []int {
	scale, scaled := min(1, 20*sample.Coincident/spacing), make([]geom.Vec, len(points))
	for i, p := range points {
		scaled[i] = p.Scale(scale)
	}
	_, places := sample.Coincidences(scaled)
	return places
}

// MaxDoubt is the Doubt beyond which the anisotropy counts as undetermined.
const MaxDoubt = 3

// review returns the warnings, each of which ends with its figure in parentheses.
func (r *Result) review(spacing float64) (log diag.Log) {
	least := 1.0
	for _, a := range r.Axes {
		least = min(least, r.Gaussian.Gamma(cmp.Or(a.Direction, geom.Vec{1}).Scale(spacing)))
	}
	if least > 0.8 {
		log.Warnf(MostlyNugget, "the normal scores are nearly all nugget at the samples' spacing, so kriging will "+
			"give little more than local means (%.0f%%)", 100*least)
	}
	if ratio := r.SampleVariance / r.Anamorphosis.Variance; ratio > 2 {
		log.Warnf(Clustered, "kriging variances will be too low in the closely drilled ground: the model has the "+
			"declustered variance, and that of the samples is higher (%.1f times)", ratio)
	}
	if r.Doubt > MaxDoubt {
		log.Warnf(Undetermined, "the samples do not determine the anisotropy, so kriging variances and slopes of "+
			"regression are in doubt: the ratio of two ranges may be far out (%.1f times)", r.Doubt)
	}
	return log
}

// normalScores returns the mean of each value's interval of scores, scaled to a variance of 1; and their correlation
// by that of the field, or nil if ties are too few to matter.
func normalScores(values, weights []float64) (scores []float64, ties *curve, err error) {
	d, err := sample.NewDistribution(values, weights)
	if err != nil {
		return nil, nil, err
	}
	intervals, variance := d.Intervals(), 0.0
	for i, x := range values {
		scores = append(scores, intervals[x].Mean())
		variance += weights[i] * scores[i] * scores[i]
	}
	floats.Scale(1/math.Sqrt(variance), scores)
	if variance > 0.99 {
		return scores, nil, nil
	}
	a, err := changeofsupport.NewAnamorphosis(scores, weights)
	if err != nil {
		return nil, nil, err
	}
	return scores, newCurve(func(rho float64) float64 { return a.Covariance(rho) / a.Variance }, 1, 1024), nil
}
