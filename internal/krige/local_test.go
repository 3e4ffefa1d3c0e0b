package krige

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

// turnedPlan returns a plan that has the same angles everywhere.
func turnedPlan(p Plan, angles geom.Angles) Plan {
	p.Search.Ellipsoid.Angles, p.Models = angles, make([][]model.Model, len(p.Samples))
	scale := func(r geom.Vec) geom.Ellipsoid { return geom.Ellipsoid{Radii: r, Angles: angles} }
	for u := range p.Samples {
		for v := range p.Samples {
			sill := 1 / float64(1+max(u-v, v-u))
			p.Models[u] = append(p.Models[u], model.Model{Nugget: sill / 5, Structures: []model.Structure{
				{Shape: model.Spherical{}, Sill: sill, Scale: scale(geom.Vec{60, 30, 10})},
				{Shape: model.Exponential{}, Sill: sill, Scale: scale(geom.Vec{50, 40, 5})},
			}})
		}
	}
	return p
}

func TestLocalAnglesMatchSeparateFixedRuns(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 60 {
		p := Plan{Dim: 3 - trial%5/4, Drift: trial % 3 / 2, Cells: [3]int{4, 3, 2}, Exact: trial%10 == 3}
		p.Rotation = grid.NewRotation(float64(trial % 2 * 25))
		p.Search.Max, p.Search.Passes = 8+rng.IntN(12), []search.Pass{{Factor: 1, Min: 6}, {Factor: 3, Min: 4}}
		p.Search.Ellipsoid.Radii = geom.Vec{50, 30, 12}
		p.Search.Restrict = search.Restriction{Grade: 0.5, Radii: geom.Vec{25, 10, 6}}
		p.Search.MaxPerHole, p.Search.MaxPerOctant = rng.IntN(2)*3, rng.IntN(2)*2
		count := 300
		if trial%7 == 0 {
			p.Search, count = search.Options{}, 20
		}
		for range 1 + trial%4/3 {
			s := randomSamples(rng, p.Dim, count)
			for i := range count {
				if s.Holes = append(s.Holes, int32(i%15)); trial == 28 {
					s.Reach = append(s.Reach, geom.Vec{0, 0, 1})
				}
			}
			p.Samples = append(p.Samples, s)
		}
		targets := make([]Target, 6)
		for i := range targets { // pairs share a place, and so perhaps their samples
			targets[i] = Target{Centre: randomPoint(rng, p.Dim), Angles: geom.Angles{360 * rng.Float64()}}
			if i%2 == 1 {
				targets[i].Centre = targets[i-1].Centre
			}
			if p.Dim == 3 {
				targets[i].Angles[1], targets[i].Angles[2] = 180*rng.Float64()-90, 360*rng.Float64()
			}
			copy(targets[i].Size[:p.Dim], [][]float64{{10, 8, 4}, {10, 8, 4}, nil}[i/2])
		}
		local := turnedPlan(p, geom.Angles{70})
		local.Local = true
		for i, got := range estimate(t, local, targets...) {
			want := estimate(t, turnedPlan(p, targets[i].Angles), targets[i])[0]
			numbers := func(r Result) []float64 {
				return []float64{r.Value, r.Lowered, r.Variance, r.Efficiency, r.Slope, r.MeanDistance, float64(r.Pass)}
			}
			same := func(a, b float64) bool { return math.Abs(a-b) < 1e-8 || math.IsNaN(a) && math.IsNaN(b) }
			if got.Status != want.Status || !slices.EqualFunc(numbers(got), numbers(want), same) {
				t.Fatalf("trial %d, target %d: got %+v, want %+v", trial, i, got, want)
			}
			if alone := estimate(t, local, targets[i])[0]; got.Status == Estimated && alone.Value != got.Value {
				t.Fatalf("trial %d: target %d depends on those before", trial, i)
			}
		}
	}
}
