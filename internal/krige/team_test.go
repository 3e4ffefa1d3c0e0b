package krige

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

func TestTeamGivesWhatEachKrigerDoesAlone(t *testing.T) {
	rng, moving := rand.New(rand.NewPCG(7, 7)), search.Options{Ellipsoid: geom.Sphere(30), Max: 12}
	const n = 90
	base, noise := randomSamples(rng, 3, n), slices.Repeat([]float64{0.1}, n)
	targets := []Target{{Centre: base.Points[3]}}
	for range 70 {
		targets = append(targets, Target{Centre: randomPoint(rng, 3), Size: geom.Vec{5, 5, 5}, Angles: geom.Angles{30}})
	}
	for _, kind := range []Plan{{Search: moving}, {Search: moving, Local: true}, {}} {
		var krigers []*Kriger
		var shares []string
		for _, c := range []struct {
			shares string
			change func(*Plan)
		}{
			{"nothing", func(*Plan) {}},
			{"weights", func(*Plan) {}},
			{"nothing", func(p *Plan) { p.Samples[0] = Samples{Points: base.Points[1:], Values: base.Values[1:]} }},
			{"nothing", func(p *Plan) { p.Samples[0].Holes = make([]int32, n) }},
			{"nothing", func(p *Plan) { p.Search.Max = 9 }},
			{"weights", func(p *Plan) { p.Search.Restrict = search.Restriction{Grade: 0.5, Radii: geom.Vec{9, 4, 2}} }},
			{"weights", func(p *Plan) { p.Search.Far = 12 }},
			{"search", func(p *Plan) { p.Models = oneStructure(0.2, model.Spherical{}, 40) }},
			{"search", func(p *Plan) { p.Samples[0].Errors = noise }},
			{"search", func(p *Plan) { p.Drift = 1 }},
			{"search", func(p *Plan) { p.Means = []float64{1} }},
			{"weights", func(p *Plan) { p.Means = []float64{2} }},
		} {
			plan := kind
			plan.Dim, plan.Cells, plan.Models = 3, [3]int{2, 2, 2}, oneStructure(0.1, model.Spherical{}, 40)
			plan.Samples = []Samples{{Points: base.Points, Values: randomSamples(rng, 3, n).Values}}
			c.change(&plan)
			k, err := New(plan)
			if err != nil {
				t.Fatal(err)
			}
			krigers, shares = append(krigers, k), append(shares, c.shares)
		}
		team, got := NewTeam(krigers), make([][]string, len(krigers))
		team.Estimate(targets, func(n, _, _ int, r *Result) { got[n] = append(got[n], fmt.Sprint(*r)) })
		for n, k := range krigers {
			k.NewWorker().Estimate(targets, func(i, _ int, r *Result) {
				if want := fmt.Sprint(*r); got[n][i] != want {
					t.Fatalf("kriger %d, target %d: got %s, want %s", n, i, got[n][i], want)
				}
			})
			shared := "search"
			if w := team.workers[n]; w.solver != w {
				shared = "weights"
			} else if slices.Contains(team.searches, w) {
				shared = "nothing"
			}
			if shared != shares[n] {
				t.Errorf("kriger %d shares %s, want %s", n, shared, shares[n])
			}
		}
	}
}
