package estimate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/simulate"
)

// twoMetals draws a synthetic deposit of 200 by 200, with samples 15 apart. Metal a is 0 in half of it; b follows it,
// is richer to the east, and lacks every third sample. It also returns their true means.
func twoMetals(t *testing.T, seed uint64) (data Data, means [2]float64) {
	t.Helper()
	m := model.Model{Nugget: 0.1}
	m.Structures = []model.Structure{{Shape: model.Spherical{}, Sill: 0.9, Scale: geom.Sphere(50), Axes: 1}}
	field, err := simulate.NewField(slices.Repeat([]*model.Set{model.Single(m)}, 2), 2, 300, seed, 1)
	if err != nil {
		t.Fatal(err)
	}
	g := grid.Grid{Size: geom.Vec{5, 5}, Count: [3]int{40, 40, 1}}
	data.Set = &sample.Set{Dim: 2, Names: []string{"a", "b"}, Values: make([][]float64, 2)}
	for i := range g.Len() {
		p, y := g.Centre(i), make([]float64, 2)
		field.At(y, []geom.Vec{p}, true)
		a, b := math.Expm1(max(y[0], 0)), math.Exp(0.4*y[0]+0.3*y[1]+p[0]/400)
		means[0], means[1] = means[0]+a/float64(g.Len()), means[1]+b/float64(g.Len())
		if i%40%3 == 1 && i/40%3 == 1 {
			if data.Len()%3 == 0 {
				b = math.NaN()
			}
			data.Points = append(data.Points, p)
			data.Values[0], data.Values[1] = append(data.Values[0], a), append(data.Values[1], b)
		}
	}
	return data, means
}

func TestUnaidedRealisationsHoldTheTrueMetalAsOftenAsTheySay(t *testing.T) {
	const deposits, count = 12, 19
	targets := Targets{Grid: &grid.Grid{Size: geom.Vec{20, 20}, Count: [3]int{10, 10, 1}}}
	var misses []float64 // in standard deviations
	for seed := range uint64(deposits) {
		data, truth := twoMetals(t, seed)
		o := SimulationOptions{Auto: true, Realisations: count, Seed: 100 + seed, Bands: 100, Cells: [3]int{3, 3, 1}}
		o.Drift = int(seed % 2)
		b := must(must(NewSimulation(data, targets, o)).BlockModel())
		for v, name := range data.Names {
			means := make([]float64, count)
			for r := range means {
				means[r] = stat.Mean(b.Values[fmt.Sprint(name, "_", r+1)], nil)
			}
			mean, deviation := stat.MeanStdDev(means, nil)
			misses = append(misses, (mean-truth[v])/deviation)
		}
		if r := stat.Correlation(b.Values["a_1"], b.Values["b_1"], nil); r < 0.35 {
			t.Errorf("deposit %d: the metals' blocks have a correlation of %v", seed, r)
		}
	}
	mean, deviation := stat.MeanStdDev(misses, nil)
	if !(math.Abs(mean) < 0.75 && deviation > 0.55 && deviation < 1.5) {
		t.Errorf("the misses have a mean of %v and a deviation of %v", mean, deviation)
	}
}

func TestUnaidedRealisationsDependOnNeitherThreadsNorShardsNorTheirNumber(t *testing.T) {
	data, _ := twoMetals(t, 1)
	draw := func(threads, count int, shard Shard) []float64 {
		o := SimulationOptions{Options: Options{Threads: threads}, Auto: true, Realisations: count, Bands: 20}
		targets := Targets{Grid: &grid.Grid{Size: geom.Vec{10, 10}, Count: [3]int{7, 5, 1}}, Shard: shard}
		return must(must(NewSimulation(data, targets, o)).BlockModel()).Values["b_2"]
	}
	whole, parts := draw(1, 2, Shard{}), append(draw(3, 5, Shard{1, 2}), draw(2, 2, Shard{2, 2})...)
	if !slices.Equal(whole, parts) || floats.HasNaN(whole) {
		t.Errorf("whole %v, in parts %v", whole, parts)
	}
}
