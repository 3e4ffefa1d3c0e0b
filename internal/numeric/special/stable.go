package special

import (
	"math"

	"geostat/internal/numeric/quadrature"
)

// LogStableDensity returns the density at y of ln S, where S has the one-sided stable distribution whose Laplace
// transform is exp(-x^ρ), for an index ρ between 0 and 1.
//
// The upper tail is the series Σ (-1)^(k+1) Γ(kρ+1) / k! sin(πkρ) exp(-kρy) / π. Elsewhere, Kanter (1975) writes S as
// (A(θ)/E)^((1-ρ)/ρ), with θ uniform on (0, π) and E exponential, which leaves one integral of a positive function.
func LogStableDensity(rho, y float64) float64 {
	rest := 1 - rho
	if rho*y > 0.25 {
		sum := 0.0
		for k := 1.0; (k-1)*rho*y < 42; k++ {
			sum += math.Exp(LogGamma(k*rho+1)-LogGamma(k+1)-k*rho*y) * math.Sin(math.Pi*k*rest)
		}
		return sum / math.Pi
	}
	// logZ is ln A(θ) - ρy/(1-ρ) at θ = π - φ. It falls as φ grows.
	logZ := func(phi float64) float64 {
		theta := math.Pi - phi
		sin, half := math.Sin(min(phi, theta)), math.Sin(rest*theta/2)
		ratio := math.Sin(rest*theta) / sin
		excess := ratio*math.Cos(phi) - 2*half*half // sin ρθ / sin θ - 1
		return rho/rest*(math.Log1p(excess)-y) + math.Log(ratio)
	}
	const end = math.Pi - 1e-9
	lowest := logZ(end)
	if lowest > 6.6 {
		return 0
	}
	breaks := []float64{math.Pi}
	for _, level := range []float64{math.Log(45 + math.Exp(lowest)), 0, -4, -30} {
		if level > lowest {
			breaks = append(breaks, crossing(logZ, level, end))
		}
	}
	value, _ := quadrature.Integrate(func(phi float64) float64 {
		w := logZ(min(phi, end))
		return math.Exp(w - math.Exp(w))
	}, 1e-10+1e-15/rest, 1e-305, breaks...)
	return value * rho / rest / math.Pi
}

// crossing returns where a falling function of x passes a level, between 0 and high.
func crossing(f func(float64) float64, level, high float64) float64 {
	low := 1e-20
	for range 40 {
		if middle := math.Sqrt(low * high); f(middle) > level {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
