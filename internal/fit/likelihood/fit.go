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
	"geostat/internal/report/changeofsupport"
	"geostat/internal/sample"
)

// The limits of a fit.
const (
	MinPlaces     = 5
	MaxStructures = 3
	MaxSamples    = 1 << 16 // whose density is computed
)

// Options say what to fit. The zero value chooses everything.
type Options struct {
	Structures []string // types with a sill and no shape parameter; a nugget is always fitted
	Isotropic  bool
	Angles     *geom.Angles // to hold
	Decluster  geom.Vec     // the cell, on top of the samples' own weights; zero takes sample.Set.DeclusteringCell
	Threads    int
}

// Result is a fitted model.
type Result struct {
	Gaussian       model.Model // of the field behind the normal scores; its sill is 1
	Grades         model.Model
	Anamorphosis   *changeofsupport.Anamorphosis // from the one to the other
	Cell           geom.Vec                      // that declustered it
	SampleVariance float64                       // with no weights
	Axes           []Axis

	// Doubt is the factor, at 90%, by which the ratio of the ranges along two directions may be wrong, for the worst two.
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
	places := distinctPlaces(samples)
	values := sample.Pick(samples.Values[0], places)
	if len(places) < MinPlaces {
		return nil, nil, fmt.Errorf("a fit needs samples at %d places, and has %d", MinPlaces, len(places))
	} else if slices.Min(values) == slices.Max(values) {
		return nil, nil, errors.New("the grades are constant, so there is no variogram to fit")
	}
	mesh := samples.DeclusteringCell()
	r := &Result{Cell: cmp.Or(o.Decluster, mesh)}
	weights, log, err := samples.HistogramWeights(0, r.Cell)
	if err != nil {
		return nil, nil, err
	}
	if n := samples.Len() - len(places); n > 0 {
		log.Notef("the histogram alone takes %s at or right beside an earlier one", diag.Count(n, "sample"))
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
	low, high := geom.Bounds(s.points)
	f := form{kinds: kinds, axes: samples.Dim, held: o.Angles}
	f.size = math.Log(math.Sqrt(high.Sub(low).Norm() * mesh[0]))
	if o.Isotropic {
		f.axes = 1
	}
	trials := s.run(f)
	field := trials[0].form.model(trials[0].x)
	r.maxima, r.Grades = newMaxima(trials), gradeModel(field, r.Anamorphosis)
	r.Gaussian = tidy(field)
	r.Gaussian.Nugget = math.Round(1e10*(r.Gaussian.Nugget+1-r.Gaussian.Sill())) / 1e10
	r.measureDoubt()
	return r, append(log, r.review()...), nil
}

// distinctPlaces leaves out each sample that is within a twentieth of the usual spacing from an earlier one. Such are
// often one assay entered twice, as under a hole and its wedge, and would pass for proof that there is no nugget.
func distinctPlaces(samples *sample.Set) []int {
	scale, scaled := min(1, 20*sample.Coincident/samples.Spacing()), make([]geom.Vec, samples.Len())
	for i, p := range samples.Points {
		scaled[i] = p.Scale(scale)
	}
	_, places := sample.Coincidences(scaled)
	return places
}

// MaxDoubt is the Doubt beyond which the anisotropy counts as undetermined.
const MaxDoubt = 3

// review returns the warnings, each of which ends with its figure in parentheses.
func (r *Result) review() (log diag.Log) {
	if r.Gaussian.Nugget > 0.8 {
		log.Warnf(MostlyNugget, "the normal scores are nearly all nugget, so kriging will give little more than "+
			"local means (%.0f%%)", 100*r.Gaussian.Nugget)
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

// Check refuses options that no samples of that dimension could be fitted with.
func (o Options) Check(dim int) error {
	_, err := o.kinds(dim)
	return cmp.Or(err, o.checkAngles(dim))
}

func (o Options) checkAngles(dim int) error {
	switch a := o.Angles; {
	case a == nil:
	case dim == 1 || o.Isotropic:
		return diag.Invalidf("an isotropic fit, as of 1-D samples, has no angles to hold")
	case !(max(math.Abs(a[0]), math.Abs(a[1]), math.Abs(a[2])) <= 360):
		return diag.Invalidf("a fit to samples holds all the angles or none, each from -360 to 360")
	case dim == 2 && (a[1] != 0 || a[2] != 0):
		return diag.Invalidf("the samples are 2-D, so there is no dip or rake to hold")
	}
	return nil
}

// kinds returns the structures asked for, or nil.
func (o Options) kinds(dim int) (kinds []kind, err error) {
	for _, name := range o.Structures {
		if name == "nugget" {
			continue
		}
		names := []string{"exponential", "spherical", "pentaspherical", "cubic", "gaussian", "circular", "triangular"}
		if !slices.Contains(names, name) {
			return nil, diag.Invalidf("%.40q cannot be fitted to samples: %s", name, model.Suggest(name, names))
		}
		shape := model.FamilyNamed(name).New(nil)
		if most := shape.Traits().MaxDim; most < dim {
			return nil, diag.Invalidf("%s is valid up to %d-D only: choose another type", name, most)
		}
		kinds = append(kinds, newKind(shape))
	}
	if len(o.Structures) > 0 && (kinds == nil || len(kinds) > MaxStructures) {
		return nil, diag.Invalidf("a fit to samples takes 1 to %d structures beside the nugget", MaxStructures)
	}
	return kinds, nil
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
