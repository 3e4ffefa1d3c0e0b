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

// treeOrder returns samples in the order of an index's tree.
func treeOrder(x *Index, samples []int32) (ordered []int32) {
	for place := range int32(len(x.points)) {
		if i := x.tree.levels[0].Numbers[place/x.tree.leaf][place%x.tree.leaf]; slices.Contains(samples, i) {
			ordered = append(ordered, i)
		}
	}
	return ordered
}

// A searcher walks from block to block among drillholes, as it does in a grid, and now and then jumps.
func TestAWalkAmongHolesMatchesBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range 48 {
		onMesh, local := trial%2 == 0, trial%3 == 0
		var points []geom.Vec
		var holes []int32
		for hole := range 1 + rng.Int32N(60) {
			collar, step := geom.Vec{float64(10 * rng.IntN(10)), float64(10 * rng.IntN(10))}, geom.Vec{0, 0, 1}
			if !onMesh {
				collar, step = collar.Add(geom.Vec{rng.Float64(), rng.Float64()}), geom.Vec{rng.Float64(), 0.2, 1}
			}
			for i := range 1 + rng.IntN(80) {
				points, holes = append(points, collar.Add(step.Scale(float64(i)))), append(holes, hole)
			}
		}
		o := Options{Max: []int{1, 12, 32, 200, 0}[rng.IntN(5)], MinHoles: rng.IntN(4), Passes: []Pass{{1, 9}, {2, 4}}}
		o.Passes = append(o.Passes, Pass{[]float64{1.5, 2, 4}[rng.IntN(3)], 1})
		if o.MaxPerHole, o.MaxPerOctant = 3*rng.IntN(3), 4*rng.IntN(2); trial%5 > 0 {
			if o.Ellipsoid.Radii = (geom.Vec{20, 20, 10}); !onMesh {
				o.Ellipsoid.Angles = geom.Angles{360 * rng.Float64(), -40, 25}
			}
		}
		index, target := newIndex(points, holes, o, local), geom.Vec{}
		searcher := index.NewSearcher()
		for step := range 30 {
			if target[0] += 5; step%10 == 0 {
				target = geom.Vec{float64(5*rng.IntN(30) - 50), float64(5 * rng.IntN(20)), float64(rng.IntN(90) - 5)}
			}
			if local {
				if !onMesh {
					o.Ellipsoid.Angles[0] = 360 * rng.Float64()
				}
				axes := o.Ellipsoid.Angles.Axes()
				searcher.Turn(&axes)
			}
			var skip func(int) bool
			if step%7 == 3 {
				skip = func(i int) bool { return i%3 == 0 }
			}
			want, pass := bruteForce(points, holes, o, target, skip)
			if skip == nil && o.MaxPerHole+o.MaxPerOctant == 0 {
				want = treeOrder(index, want)
			}
			if got := searcher.Find(target, skip); got.Pass != pass || !slices.Equal(got.Samples, want) {
				t.Fatalf("trial %d, step %d, %+v: got %+v, want %v in pass %d", trial, step, o, got, want, pass)
			}
		}
	}
}

func BenchmarkFind(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	points, holes := make([]geom.Vec, 20_000), make([]int32, 20_000)
	for i := range points {
		if holes[i], points[i] = int32(i/50), (geom.Vec{1000 * rng.Float64(), 1000 * rng.Float64()}); i%50 > 0 {
			points[i] = points[i-1].Add(geom.Vec{1, 0.5, 4})
		}
	}
	run := func(name string, o Options) {
		b.Run(name, func(b *testing.B) {
			searcher := NewIndex(points, holes, o).NewSearcher()
			for i := 0; b.Loop(); i++ {
				searcher.Find(geom.Vec{float64(i % 100 * 10), float64(i / 100 % 100 * 10), 101}, nil)
			}
		})
	}
	run("nearest", Options{Max: 32})
	run("holes", Options{Max: 32, MaxPerHole: 6})
	run("octants", Options{Max: 32, MaxPerHole: 6, MaxPerOctant: 6})
}
