package quadrature

import (
	"math"
	"testing"
)

func exact(f func(float64) float64) func(float64) (float64, float64) {
	return func(x float64) (float64, float64) { return f(x), 0 }
}

// integrals run from 0 to 1.
var integrals = []struct {
	name string
	f    func(float64) float64
	want float64
}{
	{"smooth", func(x float64) float64 { return math.Exp(-400 * (x - 0.5) * (x - 0.5)) }, math.SqrtPi / 20},
	{"wave", func(x float64) float64 { return math.Cos(40 * x) }, math.Sin(40) / 40},
	{"roots", func(x float64) float64 { return math.Sqrt(x * (1 - x)) }, math.Pi / 8},
	{"logarithm", func(x float64) float64 { return x * math.Log(x) }, -0.25},
}

func TestErrorsAreWithinTheirBounds(t *testing.T) {
	for _, c := range integrals {
		value, err := Integrate(c.f, 1e-10, 0, 1, 0, 1) // the breaks need no order
		if !(math.Abs(value-c.want) <= err+1e-15 && err < 1e-10) {
			t.Errorf("%s: Integrate gives %.17g ± %g, want %.17g", c.name, value, err, c.want)
		}
		value, err = IntegrateSingular(exact(c.f), 1e-10, []float64{0, 1})
		if !(math.Abs(value-c.want) <= err+1e-15 && err < 2e-10) {
			t.Errorf("%s: IntegrateSingular gives %.17g ± %g, want %.17g", c.name, value, err, c.want)
		}
	}
}

func TestErrorsOfTheIntegrandAreCarried(t *testing.T) {
	calls := 0
	value, err := IntegrateSingular(func(x float64) (float64, float64) {
		calls++
		return 1 + 1e-5*math.Sin(1e9*x), 1e-4
	}, 1e-12, []float64{0, 2})
	if math.Abs(value-2) > err || err < 2e-4 || err > 3e-4 || calls != 15 {
		t.Errorf("%g ± %g in %d calls, want 2 ± 2e-4 from one panel", value, err, calls)
	}
}

func TestHopelessIntegralsEnd(t *testing.T) {
	if value, _ := Integrate(math.Log, 1e-10, 0, -1, 1); !math.IsNaN(value) {
		t.Errorf("the logarithm of negative numbers gives %g", value)
	}
	if _, err := Integrate(func(x float64) float64 { return math.Sin(1e9 * x) }, 1e-10, 0, 0, 1); !(err > 1e-6) {
		t.Errorf("an unresolved wave has an error bound of %g", err)
	}
}

func TestIntegrateLineFollowsSlowTails(t *testing.T) {
	for _, rate := range []float64{1e-3, 1, 30} {
		value, _ := IntegrateLine(func(y float64) float64 { return 1 / math.Cosh(rate*(y-5)) }, 5, 1)
		if want := math.Pi / rate; !(math.Abs(value/want-1) < 1e-10) {
			t.Errorf("rate %g: got %.17g, want %.17g", rate, value, want)
		}
	}
}

func BenchmarkRules(b *testing.B) {
	for _, c := range integrals {
		calls := 0.0
		f := func(x float64) float64 {
			calls++
			return c.f(x)
		}
		run := func(rule string, integrate func()) {
			b.Run(c.name+"/"+rule, func(b *testing.B) {
				calls = 0
				for b.Loop() {
					integrate()
				}
				b.ReportMetric(calls/float64(b.N), "evaluations")
			})
		}
		run("Integrate", func() { Integrate(f, 1e-10, 0, 0, 1) })
		run("IntegrateSingular", func() { IntegrateSingular(exact(f), 1e-10, []float64{0, 1}) })
	}
}
