package dual

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// system is the equations of the increments, with the samples from coarse to fine. Its vectors are 0 at the anchors.
type system struct {
	points, isotropic []geom.Vec
	values            []float64
	noise             []float64 // the nugget and the error variance
	clouds            []*cloud
	drift             *drift
	anchors           []anchor
	toAnchors         [][]float64 // see tabulateAnchors
	subdomains        []subdomain
	threads           int
}

// newSystem also returns the place in the problem of each of its samples.
func newSystem(p *Problem, origin geom.Vec, mean float64) (*system, []int) {
	points := make([]geom.Vec, len(p.Points))
	for i, point := range p.Points {
		points[i] = point.Sub(origin)
	}
	mapped := isotropic(p.Model, points)
	order := coarseToFine(mapped)
	s := &system{points: sample.Pick(points, order), isotropic: sample.Pick(mapped, order), threads: p.Threads}
	s.values, s.noise = sample.Pick(p.Values, order), make([]float64, len(order))
	copy(s.noise, sample.Pick(p.Errors, order))
	floats.AddConst(-mean, s.values)
	floats.AddConst(p.Model.Nugget, s.noise)
	var external [][]float64
	for _, values := range p.External {
		external = append(external, sample.Pick(values, order))
	}
	s.drift, s.anchors = newDrift(p, s.points, external)
	for _, structure := range p.Model.Structures {
		if structure.Sill != 0 {
			s.clouds = append(s.clouds, newCloud(newKernel(structure), s.points))
		}
	}
	s.tabulateAnchors()
	return s, order
}

// tabulateAnchors finds V such that the increments' covariance is K - LVᵀ - VLᵀ, with L the anchors' bases.
func (s *system) tabulateAnchors() {
	for _, a := range s.anchors {
		column := make([]float64, len(s.points))
		column[a.sample] = s.noise[a.sample]
		for _, c := range s.clouds {
			squared, values := make([]simd.Lanes, len(c.groups)), make([]simd.Lanes, len(c.groups))
			simd.SquaredDistances(squared, c.groups, [][3]float64{c.metric.Apply(s.points[a.sample])})
			c.add(values, squared, c.sill)
			for i, sample := range c.order {
				column[sample] += values[i/simd.Width][i%simd.Width]
			}
		}
		s.subtractDrift(column, 0.5)
		s.toAnchors = append(s.toAnchors, column)
	}
}

// subtractDrift takes from v a share of the drift through its values at the anchors, and returns those values.
func (s *system) subtractDrift(v []float64, share float64) (at []float64) {
	for _, a := range s.anchors {
		at = append(at, v[a.sample])
	}
	for n, a := range s.anchors {
		floats.AddScaled(v, -share*at[n], a.basis)
	}
	return at
}

// balanced returns the coefficients of all the samples: those of the anchors make them filter the drift.
func (s *system) balanced(x []float64) []float64 {
	weights := slices.Clone(x)
	for _, a := range s.anchors {
		weights[a.sample] = -floats.Dot(a.basis, x)
	}
	return weights
}

// multiply sets dst to the covariances times the weights, which the sum must have been given.
func (s *system) multiply(dst, weights []float64, by sum) {
	floats.MulTo(dst, s.noise, weights)
	for _, t := range by {
		parallel.Runs(s.threads, len(t.order), 256, func(_, first, end int) {
			for _, i := range t.order[first:end] {
				dst[i] += t.at(t.metric.Apply(s.points[i]))
			}
		})
	}
}
