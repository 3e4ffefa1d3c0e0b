package dual

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
)

// leastPivot is how much of a monomial, scaled to 1 over the samples, must be left once the others are taken out.
// Samples on a line or a plane leave only the rounding of their coordinates.
const leastPivot = 1e-4

// drift is the monomials that the coefficients must filter, in a frame fitted to the samples.
type drift struct {
	dim, degree  int       // the degree is -1 for a known mean
	centre, unit []float64 // of the coordinates and the external variables
	vanishing    [][]float64
}

// anchor is a sample that carries a part of the drift.
type anchor struct {
	sample int
	basis  []float64 // at each sample: the drift that is 1 at this anchor, and 0 at the others
	mix    []float64 // the monomials that it is made of
}

// newDrift chooses the anchors by Gauss-Jordan elimination with full pivoting. The points are centred on the origin.
func newDrift(p *Problem, points []geom.Vec, external [][]float64) (*drift, []anchor) {
	d := &drift{dim: p.Dim, degree: p.Drift}
	if p.Mean != nil {
		d.degree = -1
	}
	_, half := geom.Bounds(points)
	extent := max(half[half.LongestAxis()], geom.MinLength)
	for _, h := range half {
		if h < 2e-5*extent {
			h = 2 * extent
		}
		d.centre, d.unit = append(d.centre, 0), append(d.unit, h)
	}
	for _, values := range external {
		lo, hi := slices.Min(values), slices.Max(values)
		centre, unit := (lo+hi)/2, (hi-lo)/2
		if unit <= 1e-12*math.Abs(centre) {
			unit = max(math.Abs(centre), 1e-300)
		}
		d.centre, d.unit = append(d.centre, centre), append(d.unit, unit)
	}
	all := d.tabulate(points, external)
	done := 0
	for ; done < len(all); done++ {
		best, pivot := -1, leastPivot
		for f := done; f < len(all); f++ {
			for i, x := range all[f].basis {
				if math.Abs(x) > math.Abs(pivot) {
					best, pivot, all[f].sample = f, x, i
				}
			}
		}
		if best < 0 {
			break
		}
		all[done], all[best] = all[best], all[done]
		a := &all[done]
		floats.Scale(1/pivot, a.basis)
		floats.Scale(1/pivot, a.mix)
		a.basis[a.sample] = 1
		for f, other := range all {
			if share := other.basis[a.sample]; f != done {
				floats.AddScaled(other.basis, -share, a.basis)
				floats.AddScaled(other.mix, -share, a.mix)
			}
		}
	}
	for _, left := range all[done:] {
		d.vanishing = append(d.vanishing, left.mix)
	}
	return d, all[:done]
}

// tabulate returns each monomial as an anchor that has no sample yet.
func (d *drift) tabulate(points []geom.Vec, external [][]float64) []anchor {
	inputs := make([]float64, len(external))
	row := d.monomials(nil, geom.Vec{}, inputs)
	all := make([]anchor, len(row))
	for f := range all {
		all[f] = anchor{basis: make([]float64, len(points)), mix: make([]float64, len(all))}
		all[f].mix[f] = 1
	}
	for i, p := range points {
		for e := range inputs {
			inputs[e] = external[e][i]
		}
		for f, m := range d.monomials(row[:0], p, inputs) {
			all[f].basis[i] = m
		}
	}
	return all
}

func (d *drift) monomials(dst []float64, p geom.Vec, external []float64) []float64 {
	if d.degree < 0 {
		return dst
	}
	dst = append(dst, 1)
	for e, x := range external {
		dst = append(dst, (x-d.centre[3+e])/d.unit[3+e])
	}
	for a := 0; a < d.dim && d.degree > 0; a++ {
		p[a] /= d.unit[a]
		dst = append(dst, p[a])
		for b := 0; b <= a && d.degree > 1; b++ {
			dst = append(dst, p[a]*p[b])
		}
	}
	return dst
}

// determines reports whether all that vanishes at the samples also does at a target with the given monomials.
func (d *drift) determines(monomials []float64) bool {
	return !slices.ContainsFunc(d.vanishing, func(mix []float64) bool {
		return !(math.Abs(dot(mix, monomials)) <= leastPivot)
	})
}
