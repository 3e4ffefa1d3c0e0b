package extension

import (
	"math"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// This file writes out the two series of Matheron and Formery's note 52 (1964). It shares nothing with the engine:
// even its Bessel functions come from their integral.

const seriesTerms = 16 // each is under a fifth of the last, at the sizes tested

// besselP is P_μ(x) = x^μ K_μ(x), with K_μ(x) the integral of exp(-x cosh t) cosh(μt) over t > 0.
func besselP(mu, x float64) float64 {
	step, sum := min(0.15, 0.5/math.Sqrt(x)), math.Exp(-x)/2
	for t := step; x*(math.Cosh(t)-1) < 40+math.Abs(mu)*t; t += step {
		sum += math.Exp(-x*math.Cosh(t)) * math.Cosh(mu*t)
	}
	return math.Pow(x, mu) * sum * step
}

// besselQ is the integral of P_μ from x to infinity, taken over u = x + e^s.
func besselQ(mu, x float64) float64 {
	if x == 0 {
		return math.Pow(2, mu-1) * math.SqrtPi * math.Gamma(mu+0.5)
	}
	sum := 0.0
	for s := -30.0; s < 4.3; s += 0.25 {
		sum += besselP(mu, x+math.Exp(s)) * math.Exp(s) * 0.25
	}
	return sum
}

// besselR is the integral of Q_μ from x to infinity.
func besselR(mu, x float64) float64 {
	if x == 0 {
		return math.Pow(2, mu) * math.Gamma(mu+1)
	}
	return besselP(mu+1, x) - x*besselQ(mu, x)
}

// series sums (-x²/2)^n / n! × term(n).
func series(x float64, term func(n float64) float64) float64 {
	sum, factor := 0.0, 1.0
	for n := 0.0; n < seriesTerms; n++ {
		sum += factor * term(n)
		factor *= -x * x / 2 / (n + 1)
	}
	return sum
}

// shortSeries gives A less each function, in Bessel functions of b, for a < b.
func shortSeries(l, a, b float64) Functions {
	once := func(mu float64) float64 { return (besselQ(mu, 0) - besselQ(mu, a)) / a }
	twice := func(mu float64) float64 { return 2*besselQ(mu, 0)/a - 2*(besselR(mu, 0)-besselR(mu, a))/(a*a) }
	montee1, montee2 := math.Sqrt(2*math.Pi)/b, 2/(b*b)
	gamma := series(a, func(n float64) float64 { return besselR(l-n, b) })
	chi := series(a, func(n float64) float64 { return besselR(l-n, b) / (2*n + 1) })
	f := series(a, func(n float64) float64 { return besselR(l-n, b) / (2*n + 1) / (n + 1) })
	return Functions{
		Gamma: montee1*besselP(l+0.5, a) - montee2*(besselP(l+1, a)-gamma),
		Chi:   montee1*once(l+0.5) - montee2*(once(l+1)-chi),
		F:     montee1*twice(l+0.5) - montee2*(twice(l+1)-f),
		K:     montee1/2*once(l+0.5) - series(a, func(n float64) float64 { return besselQ(l-n, b) / (2*n + 1) })/b,
	}
}

// longSeries gives A less each function, in Bessel functions of a, for b < a. F and K are symmetric.
func longSeries(l, a, b float64) Functions {
	f := shortSeries(l, b, a)
	f.Gamma = series(b, func(n float64) float64 { return besselP(l-n, a) / (2*n + 1) / (n + 1) })
	f.Chi = math.Sqrt(2*math.Pi)/a*(besselQ(l+0.5, 0)/b+(besselR(l+0.5, b)-besselR(l+0.5, 0))/(b*b)) -
		series(b, func(n float64) float64 { return besselQ(l-n, a) / (2*n + 1) / (n + 1) })/a
	return f
}

// note52 returns the functions of a Matérn model of unit sill and scale, or of -K₀ if the smoothness is 0.
func note52(smoothness, a, b float64) Functions {
	sum := shortSeries
	if a > b {
		sum = longSeries
	}
	f := sum(smoothness, a, b)
	sill, origin := 0.0, 1.0
	if smoothness > 0 {
		sill, origin = 1, math.Pow(2, smoothness-1)*math.Gamma(smoothness)
	}
	return Functions{sill - f.Gamma/origin, sill - f.Chi/origin, sill - f.F/origin, sill - f.K/origin}
}

func TestAuxiliaryMatchesBothSeries(t *testing.T) {
	for _, smoothness := range []float64{0, 0.3, 0.5, 1, 2.5} {
		var shape model.Shape = model.Matern{Smoothness: smoothness}
		if smoothness == 0 {
			shape = model.BesselK0{}
		}
		for _, size := range []geom.Vec{{0.8, 2}, {0.2, 0.6}, {1.5, 6}, {2, 0.8}, {0.5, 0.1}, {6, 1.5}} {
			got, err := Auxiliary(single(shape, 0, 1), box(size))
			if err != nil {
				t.Fatal(err)
			}
			want := note52(smoothness, size[0], size[1])
			for name, pair := range map[string][2]float64{
				"gamma": {got.Gamma, want.Gamma}, "chi": {got.Chi, want.Chi},
				"F": {got.F, want.F}, "K": {got.K, want.K},
			} {
				if !(math.Abs(pair[0]/pair[1]-1) < 1e-7) {
					t.Errorf("smoothness %g, %v: %s is %.10g, want %.10g", smoothness, size, name, pair[0], pair[1])
				}
			}
		}
	}
}

func TestChartMatchesTheSeries(t *testing.T) {
	const l, h = 3, 0.8
	chart, err := Chart(single(model.Exponential{}, 0, 1), NewFrame(geom.Angles{}), []float64{l, h}, 2)
	if err != nil {
		t.Fatal(err)
	}
	within := note52(0.5, h, l).F
	alongDrive := 1 - 2.0/l + 2*(1-math.Exp(-l))/(l*l)
	near(t, "F", chart.F[0][1], within, 1e-7)
	near(t, "median drive", chart.MedianDrive[0][1], 2*note52(0.5, h/2, l).Chi-within-alongDrive, 1e-6)
	near(t, "central hole", chart.CentralHole[0][1], 2*note52(0.5, h/2, l/2.0).K-within, 1e-7)
}
