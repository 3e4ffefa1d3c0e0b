package krige

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/krige/dual"
)

// iterative is the dual form of a unique neighbourhood of over MaxSamples, which package dual solves for.
type iterative struct {
	*dual.Function
	byX []int32 // the samples, from west to east
}

// Iterative returns the solution of a unique neighbourhood that was too large to factor, or nil.
func (k *Kriger) Iterative() *dual.Function { return k.iterative.Function }

// beyondIterative names what the plan asks for that only a factored system can give, if anything.
func (p *Plan) beyondIterative() string {
	switch {
	case len(p.Samples) > 1:
		return "cokriging"
	case p.SearchOf(0).Restricts():
		return "a restriction of high grades"
	case p.Samples[0].Reach != nil:
		return "samples that are segments"
	case p.Exact:
		return "exact block averages"
	case p.OfDrift:
		return "estimates of the drift"
	case !p.ValueOnly:
		return "variances, checks and all else that needs the weights"
	}
	return ""
}

// Iterates reports whether the plan has a unique neighbourhood that New will solve iteratively.
func (p *Plan) Iterates() bool {
	n := len(p.Samples[0].Points)
	return n > MaxSamples && p.SearchOf(0).Unique(n) && p.beyondIterative() == ""
}

func (k *Kriger) solveIteratively(total int) (_ *Kriger, err error) {
	if what := k.beyondIterative(); what != "" {
		return nil, TooManySamples.Errorf("a unique neighbourhood of %d samples is over the limit of %d for %s",
			total, MaxSamples, what)
	}
	s := &k.Samples[0]
	p := dual.Problem{
		Dim: k.Dim, Points: s.Points, Values: s.Values, Errors: s.Errors, External: s.External,
		Model: &k.Models[0][0], Drift: k.Drift, Threads: k.Threads,
	}
	if k.Means != nil {
		p.Mean = &k.Means[0]
	}
	if k.iterative.Function, err = dual.Fit(p); err != nil {
		return nil, NotConverged.Wrap(err)
	}
	for i := range s.Points {
		k.iterative.byX = append(k.iterative.byX, int32(i))
	}
	slices.SortFunc(k.iterative.byX, func(i, j int32) int { return cmp.Compare(s.Points[i][0], s.Points[j][0]) })
	k.unique = &system{} // it has no matrix, but every worker finds all the samples
	k.unique.drift.perVariable = 1 + k.Drift + len(s.External)
	return k, nil
}

func (w *Worker) estimateIteratively(targets []Target, deliver func(target, variable int, r *Result)) {
	for i := range targets {
		value, status := w.iterativeValue(&targets[i])
		if w.result = Unestimated(status); status == Estimated {
			w.result.Value, w.result.Pass = value, w.found[0].Pass
		}
		deliver(i, 0, &w.result)
	}
}

func (w *Worker) iterativeValue(t *Target) (float64, Status) {
	k, sup := w.kriger, w.support(t)
	switch {
	case w.found[0].Pass == 0:
		return 0, TooFew
	case slices.ContainsFunc(t.External, math.IsNaN):
		return 0, NoExternal
	}
	value, determined := k.iterative.Average(t.Centre, sup.points, t.External)
	if nugget := k.Models[0][0].Nugget; sup.point && nugget != 0 {
		value += nugget * k.iterative.coefficientAt(k.Samples[0].Points, t.Centre)
	}
	switch {
	case !determined || k.inOneHole(0, w.found[0].Holes):
		return 0, NoDrift
	case math.IsNaN(value) || math.IsInf(value, 0) || k.couldBeUnstable(k.unique, value, 0): // no weights can clear it
		return 0, IllConditioned
	}
	return value, Estimated
}

// coefficientAt returns the coefficient of the sample at a place, or 0 if there is none.
func (it *iterative) coefficientAt(points []geom.Vec, place geom.Vec) float64 {
	first, _ := slices.BinarySearchFunc(it.byX, place[0]-coincident, func(i int32, x float64) int {
		return cmp.Compare(points[i][0], x)
	})
	for _, i := range it.byX[first:] {
		if points[i][0] > place[0]+coincident {
			break
		} else if points[i].Sub(place).Norm() <= coincident {
			return it.Coefficients[i]
		}
	}
	return 0
}
