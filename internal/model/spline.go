package model

import "math"

func init() {
	register(Family{Name: "spline", SillKey: "slope", UnitScale: true, New: fixed(Spline{})})
	register(Family{Name: "spline-cubic", SillKey: "slope", UnitScale: true, New: fixed(SplineCubic{})})
	dimension := []Parameter{{Key: "dimension", Above: 1, From: true, Below: 3, UpTo: true, Whole: true,
		FitLow: 3, FitHigh: 3}}
	register(Family{Name: "spline-local", SillKey: "slope", Parameters: dimension,
		New: func(p []float64) Shape { return SplineLocal{Dimension: int(p[0])} }})
	register(Family{Name: "spline-cubic-local", SillKey: "slope", Parameters: dimension,
		New: func(p []float64) Shape { return SplineCubicLocal{Dimension: int(p[0])} }})
}

// Spline is the generalised covariance r² ln r, of the thin-plate spline. Gamma is its opposite.
type Spline struct{}

func (Spline) Gamma(r float64) float64 {
	if r == 0 {
		return 0
	}
	return -r * r * math.Log(r)
}

func (Spline) Traits() Traits { return Traits{Name: "spline", MaxDim: AnyDim, DriftOrder: 1} }

// SplineCubic is the generalised covariance r³, of the cubic spline. Gamma is its opposite.
type SplineCubic struct{}

func (SplineCubic) Gamma(r float64) float64 { return -r * r * r }

func (SplineCubic) Traits() Traits {
	return Traits{Name: "spline-cubic", MaxDim: AnyDim, DriftOrder: 1}
}

// localReach is the diameter, in scales, of the field in which a locally stationary covariance holds.
const localReach = 2

// SplineLocal is the ordinary covariance c₀ - c₂ r² + r² ln r of the annex of Matheron's Splines et krigeage (1980).
// It holds in a field of radius 1, in up to Dimension dimensions. With a linear drift it kriges exactly as Spline does.
type SplineLocal struct{ Dimension int }

// Variance returns the covariance at the lag 0.
func (s SplineLocal) Variance() float64 { return float64(s.Dimension) / 2 }

func (s SplineLocal) Gamma(r float64) float64 {
	c2 := [...]float64{1.5 - math.Ln2, 1, 11.0/6 - math.Ln2}[s.Dimension-1]
	return localGamma(r, c2, Spline{}.Gamma(r))
}

func (s SplineLocal) Traits() Traits { return localTraits("spline-local", s.Dimension) }

// SplineCubicLocal is to SplineCubic what SplineLocal is to Spline: 2 - 3 r² + r³ on a line (the annex's 1-10),
// and what turning bands make of it in 2-D and 3-D (1-13).
type SplineCubicLocal struct{ Dimension int }

// Variance returns the covariance at the lag 0.
func (s SplineCubicLocal) Variance() float64 { return [...]float64{2, 1.5 * math.Pi, 8}[s.Dimension-1] }

func (s SplineCubicLocal) Gamma(r float64) float64 {
	return localGamma(r, 1.5*s.Variance()/float64(s.Dimension), SplineCubic{}.Gamma(r))
}

func (s SplineCubicLocal) Traits() Traits { return localTraits("spline-cubic-local", s.Dimension) }

func localGamma(r, c2, spline float64) float64 {
	if r > localReach*(1+1e-12) {
		return math.NaN()
	}
	return c2*r*r + spline
}

func localTraits(name string, dimension int) Traits {
	return Traits{Name: name, Parameters: []float64{float64(dimension)}, MaxDim: dimension, Reach: localReach}
}
