package dual

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
)

const (
	linear = "structures: [{type: power, slope: 1, exponent: 1}]"
	nested = `{nugget: 0.2, structures: [{type: spherical, sill: 0.4, range: [90, 50, 20], angles: [30, 10, 0]},
		{type: exponential, sill: 0.4, range: [300, 500, 100], angles: [100, -20, 15]}]}`
)

func parse(t testing.TB, text string) *model.Model {
	t.Helper()
	set, err := model.Parse([]byte(text), "model")
	if err != nil {
		t.Fatal(err)
	}
	return &set.Pairs[0][0]
}

// drilled returns noisy samples every 2 m along synthetic holes about 40 m apart, at UTM coordinates.
func drilled(n, perHole, dim int) Problem {
	r, p := rand.New(rand.NewPCG(1, 2)), Problem{Dim: dim, Threads: runtime.GOMAXPROCS(0)}
	side := 40 * math.Sqrt(float64(n/perHole))
	var collar, down geom.Vec
	for i := range n {
		if i%perHole == 0 {
			collar = geom.Vec{side * r.Float64(), side * r.Float64()}
			down = geom.Direction(360*r.Float64(), -60-30*r.Float64())
		}
		q := collar.Add(down.Scale(2 * float64(i%perHole)))
		q = [...]geom.Vec{1: {float64(i) + r.Float64()/2}, 2: {q[0], q[2] + q[1]}, 3: q}[dim]
		p.Values = append(p.Values, math.Sin(q[0]/70)*math.Cos(q[1]/50+q[2]/90)+0.3*r.NormFloat64())
		q = q.Add(geom.Vec{5e5, 7e6, 300})
		clear(q[dim:])
		p.Points = append(p.Points, q)
	}
	return p
}

// terms returns the covariances of a place with the samples, then its drift functions, by the plainest means.
func terms(p *Problem, m *model.Prepared, at geom.Vec, external []float64) (row []float64) {
	top := p.Model.Sill() - p.Model.Nugget
	for _, point := range p.Points {
		row = append(row, top-m.Structured(point.Sub(at)))
	}
	if p.Mean != nil {
		return row
	}
	row = append(append(row, 1), external...)
	h := at.Sub(p.Points[0]).Scale(0.01)
	for a := 0; a < p.Dim && p.Drift > 0; a++ {
		row = append(row, h[a])
		for b := 0; b <= a && p.Drift > 1; b++ {
			row = append(row, h[a]*h[b])
		}
	}
	return row
}

func externalAt(p *Problem, i int) (values []float64) {
	for _, external := range p.External {
		values = append(values, external[i])
	}
	return values
}

// byElimination solves the bordered system by LU.
func byElimination(t *testing.T, p *Problem) func(at geom.Vec, external []float64) float64 {
	t.Helper()
	m, mean := p.Model.Prepare(), 0.0
	if p.Mean != nil {
		mean = *p.Mean
	}
	size := len(terms(p, m, p.Points[0], externalAt(p, 0)))
	a, b := mat.NewDense(size, size, nil), mat.NewVecDense(size, nil)
	for i, point := range p.Points {
		row := terms(p, m, point, externalAt(p, i))
		if row[i] += p.Model.Nugget; p.Errors != nil {
			row[i] += p.Errors[i]
		}
		a.SetRow(i, row)
		a.SetCol(i, row)
		b.SetVec(i, p.Values[i]-mean)
	}
	var x mat.VecDense
	if err := x.SolveVec(a, b); err != nil && !errors.As(err, new(mat.Condition)) {
		t.Fatal(err)
	}
	return func(at geom.Vec, external []float64) float64 {
		return mean + floats.Dot(x.RawVector().Data, terms(p, m, at, external))
	}
}

func TestAgreesWithElimination(t *testing.T) {
	for _, c := range []struct {
		name, model string
		dim, drift  int
	}{
		{"linear", linear, 3, 0},
		{"linear, with errors and an external drift", linear, 3, 2},
		{"power", "structures: [{type: power, slope: 1, exponent: 1.5, scale: [3, 2, 1]}]", 3, 1},
		{"nested, with a known mean", nested, 3, 0},
		{"zonal", "{nugget: 0.1, structures: [{type: spherical, sill: 1, range: [.inf, .inf, 30]}]}", 3, 0},
		{"hole effect", "{nugget: 0.1, structures: [{type: hole-effect, sill: 1, scale: 9}]}", 2, 0},
		{"thin plate", "structures: [{type: spline, slope: 1}]", 2, 1},
		{"cubic spline, with errors", "structures: [{type: spline-cubic, slope: 1e-4}]", 1, 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := drilled(1400, 50, c.dim)
			p.Model, p.Drift = parse(t, c.model), c.drift
			if strings.Contains(c.name, "mean") {
				p.Mean = new(0.4)
			}
			if strings.Contains(c.name, "external") {
				p.External = [][]float64{nil}
			}
			for i := range p.Points {
				if strings.Contains(c.name, "errors") {
					p.Errors = append(p.Errors, float64(1+i%3))
				}
				if p.External != nil {
					p.External[0] = append(p.External[0], 100+math.Sin(float64(i)))
				}
			}
			f, err := Fit(p)
			if err != nil {
				t.Fatal(err)
			}
			want := byElimination(t, &p)
			for i := 0; i+60 < len(p.Points); i += 13 {
				at := p.Points[i].Add(p.Points[i+60].Sub(p.Points[i]).Scale(float64(i%3) / 4))
				got, determined := f.Average(at, []geom.Vec{{}}, externalAt(&p, i))
				if want := want(at, externalAt(&p, i)); !determined || !(math.Abs(got-want) < 20*f.Allowed) {
					t.Fatalf("at %v: %g, want %g", at, got, want)
				}
			}
		})
	}
}

// The coefficients must solve the equations by a sum that is not the package's, where the tree is deep.
func TestMeetsItsToleranceOnAnyThreads(t *testing.T) {
	for dim, text := range map[int]string{2: nested, 3: linear} {
		p := drilled(12_000, 100, dim)
		p.Model, p.Threads = parse(t, text), 3
		f, err := Fit(p)
		if err != nil {
			t.Fatal(err)
		}
		if f.Iterations > 30 || math.Abs(floats.Sum(f.Coefficients)) > 1e-9 {
			t.Errorf("%d iterations, and the coefficients add up to %g", f.Iterations, floats.Sum(f.Coefficients))
		}
		var means []float64
		for i, m := 0, p.Model.Prepare(); i < len(p.Points); i += 97 {
			value := p.Values[i] - p.Model.Nugget*f.Coefficients[i]
			means = append(means, value-dot(f.Coefficients, terms(&p, m, p.Points[i], nil)))
			if got := f.At(p.Points[i]); !(math.Abs(got-value) <= f.Allowed) {
				t.Fatalf("sample %d: %g, want %g", i, got, value)
			}
		}
		if spread := slices.Max(means) - slices.Min(means); !(spread <= 4*f.Allowed) {
			t.Errorf("the equations give means that differ by %g", spread)
		}
		p.Threads = 1
		if alone, _ := Fit(p); !slices.Equal(alone.Coefficients, f.Coefficients) {
			t.Error("the coefficients depend on the threads")
		}
	}
}

func TestLinearModelJoinsSamplesOnALine(t *testing.T) {
	f, err := Fit(Problem{Points: []geom.Vec{{0}, {4}, {6}}, Values: []float64{1, 3, 0}, Model: parse(t, linear)})
	if err != nil {
		t.Fatal(err)
	}
	got := make([]float64, 4)
	f.Evaluate(got, []geom.Vec{{-5}, {1}, {5}, {9}})
	if want := []float64{1, 1.5, 1.5, 0}; !floats.EqualApprox(got, want, 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestEqualValuesNeedNoIterations(t *testing.T) {
	for _, n := range []int{1, 2, 1500} {
		p := drilled(n, 1, 3)
		p.Model, p.Values = parse(t, linear), slices.Repeat([]float64{0.1}, n)
		if f, err := Fit(p); err != nil || f.Iterations > 0 || f.At(geom.Vec{}) != 0.1 {
			t.Errorf("%d samples: %v", n, err)
		}
	}
}

func TestFlatSamplesFixTheDriftInTheirPlaneOnly(t *testing.T) {
	p := drilled(300, 10, 2)
	p.Model, p.Dim, p.Drift = parse(t, linear), 3, 1
	f, err := Fit(p)
	if err != nil {
		t.Fatal(err)
	}
	_, in := f.Average(p.Points[0], []geom.Vec{{5, 5, 0}}, nil)
	_, off := f.Average(p.Points[0], []geom.Vec{{0, 0, 5}}, nil)
	if !in || off {
		t.Errorf("determined in the plane: %t; off it: %t", in, off)
	}
}

func TestOnlyTheDefaultToleranceIsLoosened(t *testing.T) {
	p := drilled(1500, 50, 1)
	p.Model, p.Drift = parse(t, "structures: [{type: spline-cubic, slope: 1}]"), 1
	f, err := Fit(p)
	if want := LooseTolerance * (slices.Max(p.Values) - slices.Min(p.Values)); err != nil || f.Allowed != want {
		t.Fatalf("got %+v, %v", f, err)
	}
	p.Tolerance = DefaultTolerance
	if _, err := Fit(p); !errors.Is(err, ErrNotConverged) {
		t.Errorf("got %v", err)
	}
}

func TestSingularSystemsAreRefused(t *testing.T) {
	smooth, twins := drilled(1500, 50, 3), drilled(1500, 50, 3)
	smooth.Model, twins.Model = parse(t, "structures: [{type: gaussian, sill: 1, range: 300}]"), parse(t, linear)
	twins.Points[7] = twins.Points[900]
	for _, p := range []Problem{smooth, twins} {
		if f, err := Fit(p); f != nil || !errors.Is(err, ErrNotConverged) {
			t.Errorf("got %v", err)
		}
	}
}

// BenchmarkFit solves for noisy samples in synthetic drillholes, under the linear model.
func BenchmarkFit(b *testing.B) {
	for _, n := range []int{25_000, 100_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			p := drilled(n, 200, 3)
			p.Model = parse(b, linear)
			for b.Loop() {
				f, err := Fit(p)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(float64(f.Iterations), "iterations")
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}
