package stereology

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %g, want %g to %g", what, got, want, tolerance)
	}
}

func must(t testing.TB) func(*estimate, error) *estimate {
	return func(e *estimate, err error) *estimate {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
}

// The montée of a Gaussian is the same Gaussian, so sections leave Rayleigh's distribution as it is.
func TestRayleighDistributionIsItsOwnSection(t *testing.T) {
	p := Population{Edges: floats.Span(make([]float64, 3001), 0, 6)}
	for j, edge := range p.Edges[1:] {
		p.Numbers = append(p.Numbers, math.Exp(-p.Edges[j]*p.Edges[j])-math.Exp(-edge*edge))
	}
	xs := []float64{0, 0.3331, 1, 2}
	for i, above := range kernel(section{0.5}.above).apply(xs, p) {
		near(t, "number above", above, (0.5+math.SqrtPi/2)*math.Exp(-xs[i]*xs[i]), 1e-5)
	}
	near(t, "mean", p.Mean(), math.SqrtPi/2, 1e-6)
	near(t, "deviation", p.Deviation(), math.Sqrt(1-math.Pi/4), 1e-5)
	near(t, "median", p.Quantile(0.5), math.Sqrt(math.Ln2), 1e-5)
	near(t, "surface", p.Surface(), math.Pi, 1e-5)
	near(t, "volume", p.VolumeFraction(), math.Pi*math.SqrtPi/8, 1e-5)
}

func TestBallsOfKnownPopulations(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, l := range distributions() {
		for _, thickness := range []float64{0, 0.5} {
			e := must(t)(cutBalls(r, l, thickness, 0, 5000))
			near(t, l.name+": mean", e.Mean(), l.mean, 0.05)
			near(t, l.name+": number", e.Total(), 1, 0.06)
			if e.pValue() < 1e-4 {
				t.Errorf("%s: p-value %g", l.name, e.pValue())
			}
			if l.name == "two kinds" {
				near(t, "large balls", e.Between(2.2, 9), 0.4, 0.08)
				near(t, "small balls", e.Between(0.7, 1.3), 0.6, 0.1)
			}
		}
	}
}

func TestBallsAreStableOnFewNoisyRoundedProfiles(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, l := range distributions() {
		const trials = 10
		squares := 0.0
		for range trials {
			profiles, area := slice(r, l, 0, 0.03, 300)
			for i, d := range profiles {
				profiles[i] = max(0.1, math.Round(d*10)/10)
			}
			e := must(t)(section{}.unfold(profiles, nil, area))
			if !(slices.Min(e.Numbers) >= 0) {
				t.Fatalf("%s: numbers %v", l.name, e.Numbers)
			}
			squares += math.Pow(e.Mean()/l.mean-1, 2)
		}
		if rms := math.Sqrt(squares / trials); rms > 0.1 {
			t.Errorf("%s: the mean is off by %g", l.name, rms)
		}
	}
}

func TestProfilesTooSmallToSeeDoNoHarm(t *testing.T) {
	profiles, area := slice(rand.New(rand.NewPCG(5, 6)), distributions()[1], 0, 0, 4000)
	e := must(t)(section{}.unfold(slices.DeleteFunc(profiles, func(d float64) bool { return d < 0.9 }), nil, area))
	near(t, "number", e.Total(), 1, 0.05)
}

func TestProfilesThatBallsCannotGiveAreImplausible(t *testing.T) {
	profiles := append(floats.Span(make([]float64, 300), 1, 1.1), floats.Span(make([]float64, 300), 3, 3.3)...)
	if e := must(t)(section{}.unfold(profiles, nil, 1000)); e.pValue() > 1e-6 {
		t.Errorf("p-value %g", e.pValue())
	}
}

// The Poisson distribution alone gives the number a relative error of 1 / √n, and unfolding adds to it.
func TestLimitsHaveTheRightWidthOnAnyThreads(t *testing.T) {
	e := must(t)(cutBalls(rand.New(rand.NewPCG(7, 8)), distributions()[1], 0.5, 0, 400))
	e.resample(1)
	v := e.limits(0.9, Population.Total)
	low, high := v.Low, v.High
	if ratio := (high - low) / (2 * 1.645 / 20); ratio < 0.9 || ratio > 1.8 || low > 1 || high < 1 {
		t.Errorf("limits %g to %g", low, high)
	}
	e.resample(3)
	if again := e.limits(0.9, Population.Total).Low; again != low {
		t.Errorf("%g on three threads, %g on one", again, low)
	}
}

func TestTheUnitOfLengthDoesNotMatter(t *testing.T) {
	profiles, area := slice(rand.New(rand.NewPCG(9, 10)), distributions()[2], 0.2, 0, 300)
	e := must(t)(section{0.2}.unfold(profiles, nil, area))
	floats.Scale(1e-6, profiles)
	small := must(t)(section{0.2e-6}.unfold(profiles, nil, area*1e-12))
	near(t, "mean", small.Mean(), e.Mean()*1e-6, 1e-6)
	near(t, "number", small.Total(), e.Total()*1e18, 1e-6)
}

func TestDoubletsOfKnownPopulations(t *testing.T) {
	r := rand.New(rand.NewPCG(11, 12))
	for _, l := range distributions() {
		for _, d := range []View{{}, {OnLine: true}, {Crossed: true}, {OnLine: true, Crossed: true}} {
			e := must(t)(d.unfold(look(r, l, d, 3000), nil))
			near(t, l.name+": mean", e.Mean(), l.mean, 0.08)
			if l.name == "two kinds" {
				near(t, "close pairs", e.Between(0, 2)/e.Total(), 0.6, 0.08)
			}
		}
	}
}

func TestSegmentsAmongLines(t *testing.T) {
	r, diameters := rand.New(rand.NewPCG(13, 14)), floats.Span(make([]float64, 30), 0.2, 6)
	for _, l := range distributions()[:3] {
		segments, _, err := Segments(diameters, probe(r, l, 0.05, diameters, 40000), Options{})
		if err != nil {
			t.Fatal(err)
		}
		near(t, l.name+": mean", segments.Mean(), l.mean, 0.12)
		near(t, l.name+": number", segments.Total(), 0.05, 0.1)
	}
}

// Formula 6-2 gives φ = θ r³ / (3 L) for lengths even from 0 to L, while r ≤ L; beyond, the integral stops at L.
func TestSegmentsFromTheExactCurve(t *testing.T) {
	diameters := floats.Span(make([]float64, 40), 0.1, 4)
	var phi []float64
	for _, r := range diameters {
		l := min(r, 2)
		w := math.Sqrt(r*r - l*l)
		phi = append(phi, 3*(math.Pi*r*r/4-(l*w+r*r*math.Asin(l/r))/2+(r*r*r-w*w*w)/6))
	}
	segments, _, err := Segments(diameters, phi, Options{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "mean", segments.Mean(), 1, 0.01)
	near(t, "number", segments.Total(), 3, 0.01)
	near(t, "curve", kernel(inside).apply(diameters, segments.Population)[9], 0.5, 0.01)
}

// Whatever few and odd sizes come in, the answer is an error or a finite population.
func TestOddMeasurements(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 16))
	for trial := range 150 {
		sizes := make([]float64, 3+r.IntN(30))
		for i := range sizes {
			sizes[i] = math.Pow([]float64{1.0001, 2, 1000}[trial%3], float64(r.IntN(2+trial%4)*r.IntN(2)))
		}
		balls, errBalls := section{float64(trial % 2)}.unfold(sizes, nil, 1)
		pairs, errPairs := View{OnLine: trial%2 == 0}.unfold(sizes, nil)
		refused := len(sizes) < minMeasurements || slices.Min(sizes) == slices.Max(sizes)
		if refused != (errBalls != nil) || refused != (errPairs != nil) {
			t.Fatalf("%v: %v, %v", sizes, errBalls, errPairs)
		} else if !refused && !(balls.Mean() < 2*slices.Max(sizes) && pairs.Mean() < 2*slices.Max(sizes)) {
			t.Fatalf("%v: means %g and %g", sizes, balls.Mean(), pairs.Mean())
		}
	}
}

func BenchmarkBalls(b *testing.B) {
	profiles, area := slice(rand.New(rand.NewPCG(1, 2)), distributions()[2], 0, 0, 4000)
	for b.Loop() {
		e, _ := section{}.unfold(profiles, nil, area)
		e.resample(1)
	}
}
