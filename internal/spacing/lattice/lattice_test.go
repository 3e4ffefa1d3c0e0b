package lattice

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
)

// drill returns samples at mine coordinates, each off its node by up to jitter cells, with a share left out.
func drill(rng *rand.Rand, basis []geom.Vec, count [3]int, jitter, missing float64) (points, nodes []geom.Vec) {
	m := Mesh{Basis: basis}
	copy(m.Origin[:len(basis)], []float64{512345.6, 7012345.7, 380})
	for i := range count[0] * count[1] * count[2] {
		node := geom.Vec{float64(i % count[0]), float64(i / count[0] % count[1]), float64(i / count[0] / count[1])}
		offset := geom.Vec{rng.Float64() - 0.5, rng.Float64() - 0.5, rng.Float64() - 0.5}.Scale(2 * jitter)
		if rng.Float64() >= missing {
			points, nodes = append(points, m.At(node.Add(offset))), append(nodes, m.At(node))
		}
	}
	return points, nodes
}

func TestFindRecoversTheNodes(t *testing.T) {
	for _, c := range []struct {
		name            string
		basis           []geom.Vec
		spacing         []float64
		count           [3]int
		jitter, missing float64
	}{
		{"line", []geom.Vec{{7}}, []float64{7}, [3]int{200, 1, 1}, 0.1, 0.2},
		{"exact", rectangular([]float64{50, 40}, 0), []float64{50, 40}, [3]int{9, 6, 1}, 0, 0},
		{"tiny", rectangular([]float64{50, 40}, 0), []float64{50, 40}, [3]int{2, 2, 1}, 0, 0},
		{"rotated", rectangular([]float64{50, 40}, 27), []float64{50, 40}, [3]int{40, 30, 1}, 0.12, 0.25},
		{"square at 45", rectangular([]float64{25, 25}, 45), []float64{25, 25}, [3]int{12, 12, 1}, 0.1, 0.1},
		{"spacings exchanged", rectangular([]float64{50, 30}, 0), []float64{30, 50}, [3]int{12, 12, 1}, 0.05, 0.1},
		{"fences", rectangular([]float64{200, 20}, -70), []float64{200, 20}, [3]int{8, 40, 1}, 0.02, 0.1},
		{"staggered", []geom.Vec{{50, 0}, {25, 40}}, []float64{50, 40}, [3]int{15, 15, 1}, 0.05, 0.1},
		{"composites", rectangular([]float64{60, 50, 2}, 15), []float64{60, 50, 2}, [3]int{6, 6, 40}, 0.005, 0.1},
		{"space", rectangular([]float64{20, 25, 10}, 33), []float64{20, 25, 10}, [3]int{9, 8, 7}, 0.08, 0.15},
	} {
		for seed := range uint64(3) {
			points, nodes := drill(rand.New(rand.NewPCG(seed, 2)), c.basis, c.count, c.jitter, c.missing)
			for _, spacing := range [][]float64{nil, c.spacing} {
				m, _, err := Find(points, len(c.basis), spacing, InSpace)
				if err != nil || !m.Regular() || m.Shared > 0 {
					t.Fatalf("%s, seed %d, spacing %v: %v, %v", c.name, seed, spacing, err, m != nil && m.Regular())
				}
				if want := (&Mesh{Basis: c.basis}).Cell(); math.Abs(m.Cell()/want-1) > 1e-10+c.jitter/8 {
					t.Errorf("%s, seed %d: cell %g, want %g", c.name, seed, m.Cell(), want)
				}
				dual := Dual(c.basis)
				for i, node := range m.Nodes {
					if off := dual.Apply(m.Place(node).Sub(nodes[i])).Norm(); off > 1e-9+c.jitter {
						t.Fatalf("%s, seed %d, spacing %v: sample %d is %g cells off", c.name, seed, spacing, i, off)
					}
				}
			}
		}
	}
}

func TestScatteredSamplesHaveNoMesh(t *testing.T) {
	for seed := range uint64(60) {
		rng, dim := rand.New(rand.NewPCG(seed, 3)), 1+int(seed%3)
		points := make([]geom.Vec, 40+rng.IntN(100))
		for i := range points {
			for k := range dim {
				points[i][k] = 1000 * rng.Float64()
			}
		}
		if _, _, err := Find(points, dim, nil, InSpace); !errors.Is(err, errNoMesh) {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	for _, points := range [][]geom.Vec{nil, {{1, 1}}, {{1, 1}, {1, 1}}, {{0, 0}, {1, 1}, {2, 2}}} {
		if _, _, err := Find(points, 2, nil, InPlan); !errors.Is(err, errNoMesh) {
			t.Errorf("%v: %v", points, err)
		}
	}
}

func TestAWrongSpacingIsNotRegular(t *testing.T) {
	points, _ := drill(rand.New(rand.NewPCG(1, 4)), rectangular([]float64{50, 40}, 0), [3]int{12, 12, 1}, 0, 0)
	for _, spacing := range [][]float64{{25, 20}, {100, 80}, {50, 20}, {33, 33}} {
		if m, _, err := Find(points, 2, spacing, InPlan); err != nil || m.Regular() {
			t.Errorf("spacing %v passes: %v", spacing, err)
		}
	}
}

func TestViewsChooseBetweenPlanAndSpace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 5))
	collars, _ := drill(rng, rectangular([]float64{50, 50}, 0), [3]int{6, 6, 1}, 0, 0)
	scattered := make([]geom.Vec, len(collars))
	for i := range collars {
		collars[i][2] = 30 * rng.Float64()
		scattered[i] = geom.Vec{rng.Float64(), rng.Float64(), rng.Float64()}.Scale(100)
	}
	cube, _ := drill(rng, rectangular([]float64{50, 50, 50}, 0), [3]int{4, 4, 4}, 0, 0)
	for name, c := range map[string]struct {
		points []geom.Vec
		dims   [4]int // by view
	}{"collars": {collars, [4]int{2, 2, 2, 3}}, "cube": {cube, [4]int{3, 3, 2, 3}},
		"scattered": {scattered, [4]int{2, 3, 2, 3}}} {
		for view, dim := range c.dims {
			m, log, err := Find(c.points, 3, []float64{50}, View(view))
			if err != nil || len(m.Basis) != dim || len(log) != 3-dim {
				t.Errorf("%s, view %d: want %d-D, got %v, %v", name, view, dim, log, err)
			}
		}
	}
}
