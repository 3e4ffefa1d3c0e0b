package varcalc

import (
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// trials is how many random cases each property tries for each shape.
const trials = 2

var shapes = []string{
	"spherical, sill: 1", "cubic, sill: 1", "exponential, sill: 1", "gaussian, sill: 1",
	"matern, sill: 1, smoothness: 0.1", "matern, sill: 1, smoothness: 1", "matern, sill: 1, smoothness: 30",
	"power, slope: 1, exponent: 0.2", "power, slope: 1, exponent: 1.9",
	"dewijs, alpha: 1", "bessel-k0, slope: 1", "circular, sill: 1", "triangular, sill: 1", "pentaspherical, sill: 1",
	"cauchy, sill: 1, decay: 0.3", "cauchy, sill: 1, decay: 50",
	"stable, sill: 1, exponent: 0.3", "stable, sill: 1, exponent: 1.7",
	"hole-effect, sill: 1", "bessel-j, sill: 1, order: 0", "bessel-j, sill: 1, order: 8",
	"laguerre, sill: 1, smoothness: 0.7, taper: 3",
	"hypergeometric, sill: 1, smoothness: 0.3, a: 0.5, b: 1", "hypergeometric, sill: 1, smoothness: 2, a: 8, b: 15",
}

type random struct{ *rand.Rand }

func (d random) between(lo, hi float64) float64 { return lo * math.Pow(hi/lo, d.Float64()) }

func (d random) vec(size float64) vec {
	return vec{d.NormFloat64(), d.NormFloat64(), d.NormFloat64()}.Scale(size / 2)
}

// size returns sides of about one length, some of them zero or very thin.
func (d random) size(length float64) (size vec) {
	for k := range size {
		size[k] = length * []float64{0, d.between(1e-6, 1), d.between(0.2, 1), d.between(0.2, 1)}[d.IntN(4)]
	}
	if size == (vec{}) {
		size[0] = length
	}
	return size
}

// length returns the size of a support, in scales.
func (d random) length(m *model.Model) float64 {
	if m.Structures[0].Shape.Traits().Oscillates {
		return d.between(0.01, 20) // larger ones are slow, and have their own test
	}
	if d.IntN(2) == 0 {
		return d.between(1e-6, 1000)
	}
	return d.between(0.3, 5)
}

// forShapes calls try with random anisotropies of each shape, rotated and zonal ones too.
func forShapes(t *testing.T, try func(t *testing.T, d random, m *model.Model)) {
	for i, shape := range shapes {
		t.Run(shape, func(t *testing.T) {
			d := random{rand.New(rand.NewPCG(52, uint64(i)))}
			for range trials {
				m := parse(t, "structures: [{scale: 1, type: "+shape+"}]")
				scale := &m.Structures[0].Scale
				if d.IntN(4) > 0 {
					scale.Radii = vec{d.between(1, 4), 1, d.between(0.2, 1)}
					scale.Angles = geom.Angles{360 * d.Float64(), 90 * d.Float64(), 90 * d.Float64()}
					for k := range []int{0, 0, 0, 0, 1, 2}[d.IntN(6)] {
						scale.Radii[k] = math.Inf(1)
					}
				}
				try(t, d, m)
			}
		})
	}
}

// agree checks that two values differ by no more than their errors, and that these are within the precision promised.
func agree(t *testing.T, m *model.Model, a, b Value, format string, args ...any) {
	t.Helper()
	size := math.Abs(b.Gamma)
	if m.NeedsExtent() {
		size += 0.1
	}
	if !(math.Abs(a.Gamma-b.Gamma) <= a.Error+b.Error && a.Error+b.Error <= 1e-6*size) {
		t.Errorf("%v and %v, under %v, for "+format, append([]any{a, b, m.Structures[0].Scale}, args...)...)
	}
}

// cutBox returns a box as the union of two unequal parts.
func cutBox(centre, size vec) Support {
	k := 0
	for size[k] < max(size[0], size[1], size[2]) {
		k++
	}
	var step vec
	step[k] = size[k]
	return Union([]Support{
		Box(centre.Sub(step.Scale(0.35)), size.Sub(step.Scale(0.7))),
		Box(centre.Add(step.Scale(0.15)), size.Sub(step.Scale(0.3))),
	}, []float64{0.3, 0.7})
}

func TestBoxesAreSymmetricAndAdditive(t *testing.T) {
	forShapes(t, func(t *testing.T, d random, m *model.Model) {
		e, length := New(m), d.length(m)
		size, other, lag := d.size(length), d.size(length), d.vec(length*float64(d.IntN(3)))
		whole, cut := mean(t, e, Box(vec{}, size), Box(lag, other)), mean(t, e, Box(lag, other), cutBox(vec{}, size))
		agree(t, m, whole, cut, "%v and %v at %v", size, other, lag)
	})
}

func TestSegmentsAreAdditive(t *testing.T) {
	forShapes(t, func(t *testing.T, d random, m *model.Model) {
		e, length := New(m), d.length(m)
		a, b, c := d.vec(length), d.vec(length), d.vec(length)
		cut := a.Add(b.Sub(a).Scale(0.25))
		pieces := Union([]Support{Segment(a, cut), Segment(cut, b)}, []float64{1, 3})
		for i, other := range []Support{
			Segment(a, b), Segment(b, c), Segment(c, cut.Scale(2).Sub(c)), Segment(a, b.Add(c.Scale(1e-7))),
			Segment(c, d.vec(length)).Shift(d.vec(10 * length)), Point(cut), Box(c, d.size(2*length)),
			Box(vec{}, vec{length, length, length}),
		} {
			whole := mean(t, e, Segment(a, b), other)
			agree(t, m, whole, mean(t, e, other, pieces), "%v to %v and support %d %v", a, b, i, other)
		}
	})
}

// Polygons and cells are averaged by different formulas.
func TestPolygonsAgreeWithRectangles(t *testing.T) {
	forShapes(t, func(t *testing.T, d random, m *model.Model) {
		e, l := New(m), d.length(m)
		frame := polygon(ring(0, 0, 3*l, 0, 3*l, 2*l, 0, 2*l), ring(l, l/2, l, l, 2*l, l, 2*l, l/2))
		outer, hole := Box(vec{1.5 * l, l}, vec{3 * l, 2 * l}), Box(vec{1.5 * l, 0.75 * l}, vec{l, l / 2})
		cells := Union([]Support{outer, hole}, []float64{6, -0.5})
		agree(t, m, mean(t, e, frame, frame), mean(t, e, cells, cells), "the frame of %v", l)
		away := vec{l * d.between(1, 1e6), l}
		if m.Structures[0].Shape.Traits().Oscillates {
			away[0] = min(away[0], 300)
		}
		shifted := mean(t, e, frame, frame.Shift(away))
		agree(t, m, shifted, mean(t, e, cells, cells.Shift(away)), "the frame of %v at %v", l, away)
		for i, other := range []Support{
			Point(vec{}), Point(d.vec(l)), Segment(vec{-l, 0}, vec{2 * l, 1.3 * l}),
			Segment(vec{l / 2, l, -l}, vec{l, l / 3, l}), Box(vec{l, l}, vec{l / 7, l}),
		} {
			agree(t, m, mean(t, e, other, frame), mean(t, e, other, cells), "the frame of %v and support %d", l, i)
		}
	})
}

func TestPolygonsAtMineCoordinatesAndOtherHeights(t *testing.T) {
	m := parse(t, nestedModel)
	e, origin := New(m), vec{450000.25, 7200000.5}
	x, y := origin[0], origin[1]
	outline := polygon(ring(x, y, x+300, y, x+300, y+200, x, y+200))
	cell := Box(origin.Add(vec{150, 100}), vec{300, 200})
	agree(t, m, mean(t, e, outline, outline), mean(t, e, cell, cell), "a rectangle")
	up := vec{40, 0, 25}
	agree(t, m, mean(t, e, outline, outline.Shift(up)), mean(t, e, cell, cell.Shift(up)), "a rectangle above another")
	block := Box(origin.Add(vec{10, 30}), vec{50, 40, 20})
	agree(t, m, mean(t, e, outline, block), mean(t, e, cell, block), "a block on a rectangle")
}

func TestExtensionVariancesAreNotNegative(t *testing.T) {
	forShapes(t, func(t *testing.T, d random, m *model.Model) {
		size := d.size(d.length(m))
		if m.CheckDim(3) != nil {
			return
		}
		got, err := New(m).Extension(Box(vec{}, size.Scale(1-d.between(1e-3, 0.9))), Box(vec{}, size))
		if err != nil || got.Gamma < -got.Error {
			t.Errorf("%v, %v for %v", got, err, size)
		}
	})
}

// Krige's relation: the variance of a point in a panel is that of a point in a block plus that of the blocks in
// the panel. The last is found here from its definition, as the mean of the blocks' extension variances.
func TestDispersionVariancesAdd(t *testing.T) {
	m := parse(t, nestedModel)
	e, block, panel := New(m), box(100, 80, 30), box(300, 160, 30)
	sum, _ := e.Dispersion(box(), block)
	for i := range 6 {
		v, _ := e.Extension(block.Shift(vec{100 * float64(i%3-1), 80*float64(i/3) - 40}), panel)
		sum = sum.Plus(1.0/6, v)
	}
	whole, _ := e.Dispersion(box(), panel)
	agree(t, m, sum, whole, "six blocks")
}

// discretised returns the mid-points of n slices along each edge of a cell.
func discretised(n int, centre vec, edges ...vec) Support {
	if len(edges) == 0 {
		return Point(centre)
	}
	layers := make([]Support, n)
	for i := range layers {
		layers[i] = discretised(n, centre.Add(edges[0].Scale((float64(i)+0.5)/float64(n)-0.5)), edges[1:]...)
	}
	return Union(layers, nil)
}

func TestAgreesWithFineDiscretisation(t *testing.T) {
	e := New(parse(t, nestedModel))
	upright, oblique := []vec{{300}, {0, 200}, {0, 0, 90}}, []vec{{100, 60}, {-70, 120, 10}, {20, 0, 60}}
	for _, c := range []struct{ a, b []vec }{
		{nil, oblique}, {oblique[:1], upright}, {oblique[:2], upright[:2]}, {upright, upright}, {oblique, upright},
	} {
		lag := vec{171, 43, 29}
		coarse := mean(t, e, discretised(5, lag, c.a...), discretised(5, vec{}, c.b...)).Gamma
		fine := mean(t, e, discretised(10, lag, c.a...), discretised(10, vec{}, c.b...)).Gamma
		want := fine + (fine-coarse)/3 // Richardson's extrapolation
		if got := mean(t, e, Cell(lag, c.a...), Cell(vec{}, c.b...)); math.Abs(got.Gamma/want-1) > 1e-4 {
			t.Errorf("%v: got %v, want %v", c, got, want)
		}
	}
}

func TestToCellAgreesWithNestedRules(t *testing.T) {
	forShapes(t, func(t *testing.T, d random, m *model.Model) {
		e, length := New(m), min(d.length(m), 30)
		size := d.size(length)
		cell := Box(vec{}, size).parts[0].edges
		toCell, structure := e.ToCell(cell...), &e.terms[0]
		for _, offset := range []vec{
			{}, size.Scale(0.5), {size[0] / 2},
			d.vec(length), d.vec(2 * length), d.vec(5 * length), d.vec(30 * length), d.vec(1),
		} {
			want := structure.shape.nested(structure.metric.Apply(offset), structure.reduce(nil, cell), 1e-8, nil)
			exact := mean(t, e, Point(offset), Box(vec{}, size))
			agree(t, m, exact, Value{}.Plus(structure.sill, want), "%v at %v", size, offset)
			size := math.Abs(want.Gamma)
			if m.NeedsExtent() {
				size++
			}
			if got := toCell(offset) / structure.sill; !(math.Abs(got-want.Gamma) <= 1e-6*size) {
				t.Errorf("got %v, want %v (%.1e) for %v at %v", got, want, got/want.Gamma-1, cell, offset)
			}
		}
	})
}

func TestToCellDoesNotAllocate(t *testing.T) {
	race := debug.BuildSetting{Key: "-race", Value: "true"}
	if info, ok := debug.ReadBuildInfo(); ok && slices.Contains(info.Settings, race) {
		t.Skip("the race detector makes sync.Pool drop what it is given")
	}
	toCell := New(parse(t, nestedModel)).ToCell(vec{100}, vec{0, 100}, vec{0, 0, 30})
	run := func() { _ = toCell(vec{10, 20, 5}) + toCell(vec{450, 200}) + toCell(vec{9000}) }
	if n := testing.AllocsPerRun(3, run); n > 0 {
		t.Errorf("%v allocations", n)
	}
}
