package zone

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/simd"
)

// lenses returns bodies far apart, of blocks that all differ in size, and holes through them. Each block gives its
// volume to the nearest sample.
func lenses(rng *rand.Rand, count int) (blocks []Block, samples []Sample) {
	g, total := grid.Grid{Size: geom.Vec{10, 10, 10}, Count: [3]int{12, 12, 8}}, 0.0
	for range count {
		g.Origin = geom.Vec{3000 * rng.Float64(), 3000 * rng.Float64(), 500 * rng.Float64()}
		first := len(samples)
		for range 12 {
			collar := g.Origin.Add(geom.Vec{100 * rng.Float64(), 120 * rng.Float64()})
			for depth := 1.0; depth < 80; depth += 4 {
				samples = append(samples, Sample{Middle: collar.Add(geom.Vec{depth / 4, 0, depth})})
			}
		}
		for i := range g.Len() {
			b := Block{Centre: g.Centre(i), Size: geom.Vec{10, 5 * float64(1+rng.IntN(2)), 1 + 9*rng.Float64()}}
			b.Weight = b.Size[1] * b.Size[2]
			nearest := &samples[first]
			for n := range samples[first:] {
				if s := &samples[first+n]; s.Middle.Sub(b.Centre).Norm() < nearest.Middle.Sub(b.Centre).Norm() {
					nearest = s
				}
			}
			blocks, nearest.Weight, total = append(blocks, b), nearest.Weight+b.Weight, total+b.Weight
		}
	}
	for i := range samples {
		samples[i].Weight /= total
	}
	return blocks, samples
}

func TestExtensionMatchesThePlainSum(t *testing.T) {
	blocks, samples := lenses(rand.New(rand.NewPCG(3, 3)), 4)
	body := New(blocks, [3]int{2, 1, 2}, Work{})
	if len(blocks) <= maxShapes {
		t.Fatalf("%d blocks", len(blocks))
	}
	for curve, reach := range reaches {
		c := covariance(curve, reach)
		var all Cloud
		var points []Sample
		for _, s := range samples {
			points = append(points, Sample{Middle: s.Middle, Weight: -s.Weight})
		}
		for _, b := range body.blocks {
			for _, p := range grid.Discretize(b.Size, body.cells) {
				points = append(points, Sample{Middle: b.Centre.Add(p), Weight: b.Weight / 4})
			}
		}
		for _, p := range points {
			all.Add(c.Metric.Apply(p.Middle), p.Weight)
		}
		want := 0.0
		for _, p := range points {
			want += p.Weight * all.Sum(c.Products, c.Metric.Apply(p.Middle))
		}
		got, _, err := body.Extension(c, samples, Rest{}, 1)
		t.Logf("curve %d: the standard error is off by %.3f%%", curve, 100*(math.Sqrt(got/want)-1))
		if err != nil || !(math.Abs(math.Sqrt(got/want)-1) < 0.01) {
			t.Errorf("curve %d: got %v (%v), want %v", curve, got, err, want)
		}
		if again, _, _ := body.Extension(c, samples, Rest{}, 3); again != got {
			t.Errorf("curve %d: %v on one thread, and %v on three", curve, got, again)
		}
	}
}

// Under the variogram |h|, n samples at the middles of equal parts of a length L have a variance of L / 6n².
func TestExtensionOfALongLine(t *testing.T) {
	const length, count = 100_000, 50
	var blocks []Block
	for i := range length {
		blocks = append(blocks, Block{geom.Vec{float64(i) + 0.5}, geom.Vec{1}, 1})
	}
	var samples []Sample
	for i := range count {
		samples = append(samples, Sample{Middle: geom.Vec{(float64(i) + 0.5) * length / count}, Weight: 1.0 / count})
	}
	c := covariance(simd.NegativePower, math.Inf(1))
	c.Metric = geom.Sphere(1).Metric()
	got, within, err := New(blocks, [3]int{4}, Work{}).Extension(c, samples, Rest{}, 2)
	want := length / (6.0 * count * count)
	if err != nil || !(math.Abs(got/want-1) < 0.02) || !(math.Abs(within/(-length/3.0)-1) < 0.001) {
		t.Errorf("got %v within %v (%v), want %v", got, within, err, want)
	}
}
