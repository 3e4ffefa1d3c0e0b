package variogram

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

var linear = &model.Model{Structures: []model.Structure{
	{Shape: model.Power{Exponent: 1}, Sill: 1, Scale: geom.Sphere(1), Axes: 1},
}}

// walk returns a brownian motion at n points of a line, whose variogram is h, plus a slope.
func walk(n int, slope float64, random *rand.Rand) *sample.Set {
	s, value := &sample.Set{Dim: 2, Names: []string{"u"}, Values: make([][]float64, 1)}, 0.0
	for i := range n {
		value += slope + math.Sqrt2*random.NormFloat64()
		s.Points, s.Values[0] = append(s.Points, geom.Vec{float64(i)}), append(s.Values[0], value)
	}
	return s
}

func mustCompare(t *testing.T, s *sample.Set, opts Options) ([]Fluctuation, driftTest) {
	t.Helper()
	opts.Lag, opts.Threads, opts.Directions = 1, 1, []Direction{{Azimuth: 90, Tolerance: 1}}
	c, test, err := compare(s, 0, linear, opts)
	if err != nil {
		t.Fatal(err)
	}
	return c, test
}

// Formulas (XIII,3,8) and (XIII,2,5) of the 1965 book, for a linear variogram on a segment of length l + h.
func TestFluctuationsOfALinearVariogram(t *testing.T) {
	const n = 120
	curve, _ := mustCompare(t, walk(n, 0, rand.New(rand.NewPCG(1, 1))), Options{Lags: n / 2})
	for _, h := range []float64{15, 40, 60} {
		f, l := curve[int(h)-1], n-h
		if want := 4*h*h*h/(3*l) - h*h*h*h/(3*l*l); !within(f.Expected, h, 1e-12) || !within(f.Variance, want, 0.01) {
			t.Errorf("at %g: %+v, want a variance of %g", h, f, want)
		}
		if want := 2*h*h/l - 2*h*h*h/(3*l*l); !within(f.DriftVariance, want, 0.01) {
			t.Errorf("at %g: the drift has a variance of %g, want %g", h, f.DriftVariance, want)
		}
	}
}

func TestDrawnPairsRepresentTheirClass(t *testing.T) {
	const n, h = 2000, 200.0
	s := walk(n, 0, rand.New(rand.NewPCG(1, 1)))
	c, _, err := compare(s, 0, linear, Options{Lag: h, Lags: 1, Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	// The mean of the variograms from h/2 to 3h/2 fluctuates about as the one at h does.
	if got, want := c[1].Variance, 4*h*h*h/(3*(n-h)); !within(got, want, 0.15) {
		t.Errorf("the variance is %g, want about %g", got, want)
	}
}

func TestTheBandAndTheDriftTestHoldTheirLevel(t *testing.T) {
	const trials = 400
	random := rand.New(rand.NewPCG(2, 2))
	var outside, alarms, found float64
	for range trials {
		s := walk(40, 0, random)
		c, test := mustCompare(t, s, Options{Lags: 4})
		lower, upper := c[3].Band(0.9)
		gamma := mustCompute(t, s, Options{Lag: 1, Lags: 4})[0].Points[3].Gamma
		outside += float64(simd.OneIf(gamma < lower || gamma > upper)) / trials
		alarms += float64(simd.OneIf(test.p < 0.1)) / trials
		steep, test := mustCompare(t, walk(40, 1, random), Options{Lags: 1})
		found += float64(simd.OneIf(test.p < 0.1 && steep[0].Drift > 0)) / trials
	}
	if math.Abs(outside-0.1) > 0.045 || math.Abs(alarms-0.1) > 0.045 || found < 0.95 {
		t.Errorf("%.3f outside the band, %.3f false drifts, %.3f true ones found", outside, alarms, found)
	}
}
