package zone

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/simd"
)

// ragged returns the blocks in an ellipse or ellipsoid, with random weights.
func ragged(rng *rand.Rand, g grid.Grid) (blocks []Block) {
	middle := g.Centre(0).Add(g.Centre(g.Len() - 1)).Scale(0.5)
	for i := range g.Len() {
		if g.Centre(i).Sub(middle).Norm() < middle[0] {
			blocks = append(blocks, Block{g.Centre(i), g.Size, rng.Float64()})
		}
	}
	return blocks
}

var reaches = map[simd.Curve]float64{simd.Spherical: 1, simd.Exponential: 37, simd.NegativePower: math.Inf(1)}

func covariance(curve simd.Curve, reach float64) Covariance {
	scale := geom.Ellipsoid{Radii: geom.Vec{70, 45, 30}, Angles: geom.Angles{30, -15, 10}}
	return Covariance{Metric: scale.Metric(), Reach: reach, Gentle: true,
		Products: func(dst []simd.Lanes, to [][3]float64, groups []simd.Points, weights []simd.Lanes) {
			simd.SetCurveProducts(dst, to, groups, weights, curve, 1)
		}}
}

// checkField holds a field to the plain sums over all the points of the given blocks.
func checkField(t *testing.T, body *Body, blocks []Block, rng *rand.Rand) {
	t.Helper()
	for curve, reach := range reaches {
		c := covariance(curve, reach)
		var all Cloud
		var points []geom.Vec
		var weights []float64
		total := 0.0
		for _, b := range blocks {
			for _, p := range grid.Discretize(b.Size, body.cells) {
				points, weights = append(points, c.Metric.Apply(b.Centre.Add(p))), append(weights, b.Weight)
				total += b.Weight
				all.Add(points[len(points)-1], b.Weight)
			}
		}
		field, within := body.Field(c, 2), 0.0
		for i, p := range points {
			within += weights[i] * all.Sum(c.Products, p) / (total * total)
		}
		if got := field.Within(); !(math.Abs(got-within) < 1e-8) {
			t.Errorf("curve %d: within the body %v, want %v", curve, got, within)
		}
		for range 30 {
			p := geom.Vec{150*rng.Float64() - 20, 150*rng.Float64() - 20, 10 * rng.Float64()}
			got, want := field.With([]Sample{{Middle: p}})[0], all.Sum(c.Products, c.Metric.Apply(p))/total
			if !(math.Abs(got-want) < 2e-7) {
				t.Errorf("curve %d: with %v %v, want %v", curve, p, got, want)
			}
		}
	}
}

func TestFieldsMatchThePlainSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, g := range []grid.Grid{
		{Size: geom.Vec{2, 2}, Count: [3]int{40, 40, 1}}, {Size: geom.Vec{6, 6, 4}, Count: [3]int{14, 14, 5}},
	} {
		blocks := ragged(rng, g)
		body := New(blocks, [3]int{3, 1, 2}, Work{Most: 1e9})
		if body.lattice == nil || len(blocks) <= smallBody {
			t.Fatalf("%d blocks", len(blocks))
		}
		checkField(t, body, blocks, rng)
	}
}

func TestBlocksOfSeveralSizes(t *testing.T) {
	blocks := []Block{{geom.Vec{10, 10}, geom.Vec{20, 20}, 400}, {geom.Vec{25, 5}, geom.Vec{10, 10}, 100}}
	body := New(blocks, [3]int{2, 2, 1}, Work{Most: 1e9})
	if !body.Small || body.lattice != nil {
		t.Fatal("two blocks are not paired as they are")
	}
	checkField(t, body, blocks, rand.New(rand.NewPCG(2, 2)))
	cut := newLattice(blocks, true, 100).blocks()
	if len(cut) != 5 || cut[4] != (Block{geom.Vec{15, 15}, geom.Vec{10, 10}, 100}) {
		t.Errorf("cut into %v", cut)
	}
}
