package search

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
)

// bruteForce ranks every sample, as the manual says a search does.
func bruteForce(points []geom.Vec, holes []int32, o Options, target geom.Vec, skip func(int) bool) ([]int32, int) {
	shape := o.Ellipsoid
	if shape.Radii[0] == 0 {
		shape.Radii = geom.Sphere(1e4).Radii
	}
	metric := shape.Metric()
	order, distance := make([]int32, len(points)), make([]float64, len(points))
	for i, p := range points {
		order[i], distance[i] = int32(i), math.Round(metric.Apply(p.Sub(target)).Norm()*1e12)/1e12
	}
	slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(distance[a], distance[b]) })
	for number, pass := range o.Passes {
		var chosen []int32
		perHole, perOctant := map[int32]int{}, map[[3]bool]int{}
		for _, i := range order {
			h := metric.Apply(points[i].Sub(target))
			octant := [3]bool{h[0] >= 0, h[1] <= 0, h[2] >= 0}
			if distance[i] > pass.Factor || o.Max > 0 && len(chosen) == o.Max || skip != nil && skip(int(i)) ||
				o.MaxPerHole > 0 && perHole[holes[i]] == o.MaxPerHole ||
				o.MaxPerOctant > 0 && perOctant[octant] == o.MaxPerOctant {
				continue
			}
			chosen = append(chosen, i)
			perHole[holes[i]]++
			perOctant[octant]++
		}
		if len(chosen) >= pass.Min && len(perHole) >= o.MinHoles {
			return slices.Sorted(slices.Values(chosen)), number + 1
		}
	}
	return nil, 0
}

func TestSearchMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for trial := range 240 {
		onMesh := trial%2 == 0 // full of ties
		draw := func() (p geom.Vec) {
			for k := range 1 + trial%3 {
				if p[k] = 100 * rng.Float64(); onMesh {
					p[k] = 10 * math.Round(p[k]/10)
				}
			}
			return p
		}
		points, holes := make([]geom.Vec, 1+rng.IntN(400)), []int32{}
		for i := range points {
			points[i], holes = draw(), append(holes, rng.Int32N(12))
		}
		o := Options{Max: rng.IntN(40), Passes: []Pass{{1, 1 + rng.IntN(8)}, {2, 2}}, MinHoles: rng.IntN(3)}
		if rng.IntN(2) == 0 {
			o.MaxPerHole, o.MaxPerOctant = rng.IntN(4), rng.IntN(4)
		}
		if rng.IntN(3) > 0 {
			if o.Ellipsoid.Radii = (geom.Vec{30, 20, 10}); !onMesh {
				o.Ellipsoid.Angles = geom.Angles{360 * rng.Float64(), -40, 25}
			}
		}
		var skip func(int) bool
		if trial%5 == 0 {
			skip = func(i int) bool { return holes[i] == 3 }
		}
		index := NewIndex(points, holes, o)
		searcher := index.NewSearcher()
		for range 12 {
			target := draw()
			want, pass := bruteForce(points, holes, o, target, skip)
			got, fresh := searcher.Find(target, skip), index.NewSearcher().Find(target, skip)
			if got.Pass != pass || !slices.Equal(slices.Sorted(slices.Values(got.Samples)), want) {
				t.Fatalf("trial %d, %+v: got %+v, want %v in pass %d", trial, o, got, want, pass)
			}
			if !slices.Equal(got.Samples, fresh.Samples) {
				t.Fatalf("trial %d: the order depends on the search before", trial)
			}
		}
	}
}

func BenchmarkFind(b *testing.B) {
	rng, points := rand.New(rand.NewPCG(1, 1)), make([]geom.Vec, 20_000)
	for i := range points {
		points[i] = geom.Vec{1000 * rng.Float64(), 1000 * rng.Float64(), 200 * rng.Float64()}
	}
	searcher := NewIndex(points, nil, Options{Max: 32}).NewSearcher()
	for i := 0; b.Loop(); i++ {
		searcher.Find(geom.Vec{float64(i % 100 * 10), float64(i / 100 % 100 * 10), 100}, nil)
	}
}
