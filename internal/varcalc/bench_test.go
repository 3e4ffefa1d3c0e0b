package varcalc

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
)

// lobed returns a polygon of n vertices at UTM coordinates.
func lobed(n int) Support {
	vertices := make([]vec, n)
	for i := range vertices {
		angle := 2 * math.Pi * float64(i) / float64(n)
		radius := 600 + 200*math.Sin(5*angle)
		vertices[i] = vec{450000 + radius*math.Cos(angle), 7200000 + radius*math.Sin(angle)}
	}
	return polygon(vertices)
}

func BenchmarkMean(b *testing.B) {
	d := random{rand.New(rand.NewPCG(1, 2))}
	var points, cores []Support
	for range 1000 {
		p := d.vec(1000)
		points = append(points, Point(vec{450000 + p[0], 7200000 + p[1]}))
		cores = append(cores, Segment(p, p.Add(d.vec(5))))
	}
	block, core, outline := box(100, 100, 30), Segment(vec{-3, 2, 5}, vec{3, -2, -5}), lobed(400)
	for _, c := range []struct {
		name string
		a, b Support
	}{
		{"box", block, block},
		{"box-large", box(5e5, 4e5, 1e5), box(5e5, 4e5, 1e5)},
		{"box-box", Box(vec{30, 20, 5}, vec{25, 25, 10}), block},
		{"box-box-across-range", Box(vec{130, 70, 25}, vec{400, 300, 100}), box(600, 500, 200)},
		{"box-box-apart", block.Shift(vec{300, 100, 60}), block},
		{"box-oblique", Cell(vec{30, 20, 5}, vec{40, 30}, vec{-30, 40}, vec{0, 0, 10}), block},
		{"rectangle", box(100, 100), box(100, 100)},
		{"rectangle-rectangle", Box(vec{130, 70}, vec{400, 300}), box(600, 500)},
		{"segments-crossing", core, box(10)},
		{"segments-far", core, Box(vec{200, 50}, vec{10})},
		{"segment-in-box", core, block},
		{"segment-box-far", core.Shift(vec{250, 50}), block},
		{"polygon", outline, outline},
		{"points-polygon", Union(points, nil), outline},
		{"points", Union(points, nil), Union(points, nil)},
		{"cores", Union(cores, nil), Union(cores, nil)},
	} {
		b.Run(c.name, func(b *testing.B) {
			e := New(parse(b, nestedModel))
			v := mean(b, e, c.a, c.b)
			for b.Loop() {
				_, _ = e.Mean(c.a, c.b)
			}
			b.ReportMetric(1e9*v.Error/v.Gamma, "ppb")
		})
	}
}

// BenchmarkRotatedBoxes reports the slowest of some hundreds of awkward pairs.
func BenchmarkRotatedBoxes(b *testing.B) {
	run := func(b *testing.B, text string, length float64, pairs int) {
		e, worst := New(parse(b, text)), time.Duration(0)
		for b.Loop() {
			d := random{rand.New(rand.NewPCG(3, 4))}
			for range pairs {
				size, other := d.awkwardPair(length * d.between(0.1, 10))
				once := func() time.Duration {
					start := time.Now()
					mean(b, e, Box(vec{}, size), other)
					return time.Since(start)
				}
				worst = max(worst, min(once(), once())) // the first may fill tables
			}
		}
		b.ReportMetric(1000*worst.Seconds(), "worst-ms")
	}
	b.Run("nested", func(b *testing.B) { run(b, nestedModel, 200, 300) })
	for _, shape := range shapes {
		b.Run(shape, func(b *testing.B) { run(b, rotatedModel(shape), 2, 30) })
	}
}

func BenchmarkToCell(b *testing.B) {
	toCell := New(parse(b, nestedModel)).ToCell(vec{100}, vec{0, 100}, vec{0, 0, 30})
	d := random{rand.New(rand.NewPCG(1, 2))}
	var offsets [1024]vec
	for i := range offsets {
		offsets[i] = d.vec(250)
		offsets[i][2] /= 3
	}
	for i := 0; b.Loop(); i++ {
		toCell(offsets[i%len(offsets)])
	}
}

func BenchmarkInverse(b *testing.B) {
	edges := [3]vec{{3, 1, 0}, {-1, 2, 1}, {0, 1, 4}}
	b.Run("cross-products", func(b *testing.B) {
		for b.Loop() {
			tripleDuals(&edges)
		}
	})
	b.Run("gonum", func(b *testing.B) {
		m, inverse := mat.NewDense(3, 3, slices.Concat(edges[0][:], edges[1][:], edges[2][:])), mat.NewDense(3, 3, nil)
		for b.Loop() {
			_ = inverse.Inverse(m)
		}
	})
}
