package variogram

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/varcalc"
)

// Result holds the direct and cross variograms of some variables. Compute and FromTable return one.
type Result struct {
	Variables  []string // a table may leave its only variable unnamed
	Transforms []string // by variable, as in "log"; empty for raw grades
	Estimator  string   // empty for the classical one
	Dim        int
	Points     []Point // by pair of variables, direction and distance; a class with no pair is left out
	Options    Options // with the defaults filled in; zero for a table
}

// Point is one class of distance of one direct or cross variogram.
type Point struct {
	First, Second int      // the variables; the same in a direct variogram
	Direction     geom.Vec // a unit vector, or zero for all directions
	Azimuth, Dip  float64  // as they were given; NaN where there is none
	Lag           float64  // the centre of the class
	Distance      float64  // the mean over its pairs
	Pairs, Gamma  float64

	Codispersion float64      // the cross variogram over the root of the two direct ones, all of the same pairs
	Moments      geom.Mat     // in a fan, the mean of h hᵀ over the separations h
	Samples      int          // in a fan, the different samples among the tails, or among the heads if those are fewer
	FitWeight    float64      // in a fan, the weight in a fit
	Cell         [2]int       // in a map, the place along its two axes, in lags
	Fluctuation  *Fluctuation // in a direct variogram that is compared with a model
}

// Directional reports whether the point has a direction.
func (p Point) Directional() bool { return p.Direction != geom.Vec{} }

// HasMoments reports whether the point knows the true separations of its pairs, as those of a fan do.
func (p Point) HasMoments() bool { return p.Moments != geom.Mat{} }

// Separation returns the point's mean lag, which is taken along x if it has no direction.
func (p Point) Separation() geom.Vec {
	if p.Directional() {
		return p.Direction.Scale(p.Distance)
	}
	return geom.Vec{p.Distance}
}

// Weight returns the point's weight in a fit: FitWeight if it has one, or else pairs / distance².
func (p Point) Weight() float64 {
	if p.FitWeight > 0 {
		return p.FitWeight
	}
	return p.Pairs / (p.Distance * p.Distance)
}

// Names returns the variables as a model file has them. One that is no longer in the units of the grades is named
// for what it is, as in log(CU), so that its model is not taken for that of CU.
func (r *Result) Names() []string {
	names := slices.Clone(r.Variables)
	for v, transform := range r.Transforms {
		if transform != "" {
			names[v] = transform + "(" + names[v] + ")"
		}
		if r.Estimator == string(PairwiseRelative) {
			names[v] = r.Estimator + "(" + names[v] + ")"
		}
	}
	return names
}

// subject names a direct or cross variogram.
func subject(names []string, first, second int) string {
	if first == second {
		return names[first]
	}
	return names[first] + " with " + names[second]
}

// newResult returns a result with no points yet.
func newResult(variables []string, o Options) *Result {
	r := &Result{Variables: variables, Options: o}
	for v := range variables {
		r.Transforms = append(r.Transforms, o.transformLabel(v))
	}
	if o.Estimator != Classical {
		r.Estimator = string(o.Estimator)
	}
	return r
}

// Compute returns the direct variogram of each variable, and then the cross variogram of each two. It leaves the
// samples as they are.
func Compute(samples *sample.Set, o Options) (*Result, diag.Log, error) {
	r, _, log, err := compute(samples, o)
	return r, log, err
}

// compute also returns the samples with the values that it paired.
func compute(samples *sample.Set, o Options) (r *Result, paired *sample.Set, log diag.Log, err error) {
	if err := cmp.Or(o.Check(len(samples.Values)), o.checkSamples(samples)); err != nil {
		return nil, nil, nil, err
	}
	if paired, err = o.transform(samples, &log); err != nil {
		return nil, nil, log, err
	}
	if err := o.setDefaults(paired, &log); err != nil {
		return nil, nil, log, err
	}
	r = newResult(paired.Names, o)
	r.Dim = paired.Dim
	if err := r.addPoints(paired, &log); err != nil {
		return nil, nil, log, err
	}
	for v, m := range o.Models {
		if err := r.addFluctuations(paired, v, m, &log); err != nil {
			return nil, nil, log, err
		}
	}
	return r, paired, log, nil
}

// addPoints computes every variogram. It warns of each that has no pair, and fails if none has.
func (r *Result) addPoints(samples *sample.Set, log *diag.Log) error {
	o, pairs := r.Options, model.VariablePairs(len(r.Variables))
	if o.Estimator == Cressie && len(pairs) > 1 {
		log.Notef("the cressie estimator has no cross variograms")
		pairs = pairs[:len(r.Variables)]
	}
	directions := o.Directions
	if o.Fan {
		directions = fanDirections(r.Dim)
	}
	var empty diag.Log
	reach, reported := output.Readable((float64(o.Lags)+0.5)*o.Lag), 0
	for done, pair := range pairs {
		progress := func(share float64) {
			if steps := int(ProgressSteps * (float64(done) + share) / float64(len(pairs))); o.Progress != nil {
				o.Progress(steps - reported)
				reported = steps
			}
		}
		for d, points := range measure(samples, pair[0], pair[1], o, progress) {
			name, angles := subject(r.Variables, pair[0], pair[1]), [2]float64{math.NaN(), math.NaN()}
			var axis geom.Vec
			if len(directions) > 0 {
				copy(angles[:r.Dim-1], []float64{directions[d].Azimuth, directions[d].Dip})
				axis = geom.Direction(directions[d].Azimuth, directions[d].Dip)
				name += " in direction " + output.JoinNumbers(angles[:r.Dim-1]...)
			}
			if len(points) == 0 && !o.Fan {
				empty.Warnf(EmptyVariogram, "%s has no pair within %s, and gets no row", name, reach)
			}
			for _, p := range points {
				p.First, p.Second, p.Direction, p.Azimuth, p.Dip = pair[0], pair[1], axis, angles[0], angles[1]
				if math.IsNaN(p.Gamma) || math.IsInf(p.Gamma, 0) {
					return fmt.Errorf("%s is too large to square; is a value a code for missing?", r.Variables[p.First])
				}
				r.Points = append(r.Points, p)
			}
		}
	}
	paired := "samples"
	if o.Downhole {
		paired = "samples of one hole"
	}
	switch {
	case len(r.Points) > 0:
		log.Add(empty...)
		return nil
	case o.Estimator == Correlogram:
		return NoVariation.Errorf("no class within %s has values that vary, as a correlogram needs", reach)
	case len(o.Directions) > 0:
		return NoPairsInDirections.Errorf("no two %s are within %s in the directions given", paired, reach)
	}
	return NoPairs.Errorf("no two %s are within %s of each other", paired, reach)
}

// measure returns the points of one direct or cross variogram, by direction. The classical estimator has its own
// vector kernels, which are several times faster than the pairAccumulator (BenchmarkCompute).
func measure(samples *sample.Set, first, second int, o Options, progress func(share float64)) [][]Point {
	s := newSweep(newTree(samples, first, second, o.Downhole), o)
	if o.Fan || o.Map != nil || o.Estimator != Classical || o.Codispersion && first != second {
		e := newEstimator(samples.Values[first], samples.Values[second], o)
		return newPairAccumulator(s, samples.Dim).points(e, progress)
	}
	return s.points(progress)
}

// Evaluate returns a model's own variogram at some lags. Unless the support is zero, it is regularised: it is the
// variogram of grades averaged over a box of those sides.
func Evaluate(m *model.Model, lags []geom.Vec, support geom.Vec) (*model.Curve, error) {
	if err := m.CheckDim(max(model.LagDim(lags...), model.LagDim(support))); err != nil {
		return nil, err
	}
	return model.NewCurve("gamma", lags, func(h geom.Vec) (float64, error) {
		if support == (geom.Vec{}) {
			return m.Gamma(h), nil
		}
		v, err := varcalc.New(m).Regularised(varcalc.Box(geom.Vec{}, support), h)
		return v.Gamma, err
	})
}
