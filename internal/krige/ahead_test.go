package krige

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

// The rows are long and close, so that more systems come again than a worker keeps.
func TestKeptSystemsGiveWhatFreshOnesDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	plan := Plan{Dim: 2, Cells: [3]int{2, 2, 1}, Models: oneStructure(0.1, model.Spherical{}, 40)}
	plan.Samples = []Samples{randomSamples(rng, 2, 900)}
	plan.Search = search.Options{Ellipsoid: geom.Sphere(9), Max: 12}
	k, err := New(plan)
	if err != nil {
		t.Fatal(err)
	}
	lo, hi := geom.Bounds(plan.Samples[0].Points)
	var targets []Target
	for n := range 5 * aheadTargets / 2 {
		along, row := float64(n%300)/250, float64(n/300)
		centre := geom.Vec{lo[0] + along*(hi[0]-lo[0]), (lo[1]+hi[1])/2 + row/20}
		targets = append(targets, Target{Centre: centre, Size: geom.Vec{2, 2}})
	}
	w := k.NewWorker()
	w.Estimate(targets, func(i, _ int, got *Result) {
		k.NewWorker().Estimate(targets[i:i+1], func(_, _ int, want *Result) {
			if fmt.Sprint(*got) != fmt.Sprint(*want) {
				t.Fatalf("target %d: got %v, want %v", i, *got, *want)
			}
		})
	})
	if len(w.systems) != 1+maxKept {
		t.Errorf("the worker has %d systems", len(w.systems))
	}
}
