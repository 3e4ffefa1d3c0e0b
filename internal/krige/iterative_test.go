package krige

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

func TestIterationGivesTheFactoredEstimates(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	for trial := range 36 {
		plan := randomPlan(rng, trial)
		plan.Samples, plan.Search.Max, plan.ValueOnly = plan.Samples[:1], 0, true
		s := &plan.Samples[0]
		targets := []Target{{Centre: randomPoint(rng, plan.Dim)}, {Centre: s.Points[20]},
			{Centre: s.Points[20], Size: randomPoint(rng, plan.Dim).Scale(0.2)}}
		switch {
		case trial%5 == 1:
			s.Errors = slices.Repeat([]float64{0.3}, len(s.Points))
		case trial%5 == 2 && plan.Means == nil:
			s.External = [][]float64{randomSamples(rng, 1, len(s.Points)).Values}
			for i, x := range []float64{math.NaN(), 1, 2} {
				targets[i].External = []float64{x}
			}
		case trial == 3:
			plan.Search.Passes = []search.Pass{{Factor: 1, Min: 1000}}
		}
		want, k := estimate(t, plan, targets...), mustPrepare(t, plan)
		k.dual = nil
		if _, err := k.solveIteratively(len(s.Points)); err != nil {
			t.Fatal(trial, err)
		}
		k.NewWorker().Estimate(targets, func(i, _ int, r *Result) {
			if r.Status != want[i].Status || r.Status == Estimated && !near(r.Value, want[i].Value, 1e-4) {
				t.Errorf("trial %d, target %d: got %+v, want %+v", trial, i, r, want[i])
			}
		})
	}
}

func TestIterationRefusesWhatNeedsAFactor(t *testing.T) {
	s := randomSamples(rand.New(rand.NewPCG(1, 1)), 2, MaxSamples+1)
	for what, change := range map[string]func(p *Plan){
		"variances":   func(p *Plan) { p.ValueOnly = false },
		"exact":       func(p *Plan) { p.Exact = true },
		"drift":       func(p *Plan) { p.OfDrift = true },
		"segments":    func(p *Plan) { p.Samples[0].Reach = make([]geom.Vec, len(s.Points)) },
		"restriction": func(p *Plan) { p.Search.Restrict = search.Restriction{Grade: 1, Radii: geom.Vec{5, 5, 5}} },
		"cokriging": func(p *Plan) {
			m := p.Models[0][0]
			p.Samples, p.Models = append(p.Samples, s), [][]model.Model{{m, m}, {m, m}}
		},
	} {
		plan := Plan{Dim: 2, Samples: []Samples{s}, Models: oneStructure(0.1, model.Spherical{}, 9), ValueOnly: true}
		change(&plan)
		if _, err := New(plan); plan.Iterates() || err == nil || !strings.Contains(err.Error(), what) {
			t.Errorf("%s: %v", what, err)
		}
	}
}
