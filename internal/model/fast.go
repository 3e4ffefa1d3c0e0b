package model

import "math"

// The table cuts each octave of r into equal pieces, so that a piece's index is the leading bits of r.
const (
	tableLow   = 0x1p-24
	tableHigh  = 0x1p10
	pieceShift = 52 - 3 // 8 pieces an octave
	pieceTerms = 10
)

// Fast returns a function equal to s.Gamma within a relative 1e-14, or the rounding of Gamma itself. For a costly
// shape it builds a table of polynomials, from some 3,000 values. The function is safe for concurrent use.
func Fast(s Shape) func(r float64) float64 {
	switch t := s.Traits(); {
	case !t.Costly:
		return s.Gamma
	case !t.Compact:
		return tabulate(s.Gamma, tableHigh)
	}
	// The range is a singular point like the origin, so the pieces shrink toward both.
	inner, outer := tabulate(s.Gamma, 0.5), tabulate(func(gap float64) float64 { return s.Gamma(1 - gap) }, 0.5)
	return func(r float64) float64 {
		switch {
		case r >= 1:
			return 1
		case r > 0.5:
			return outer(1 - r)
		}
		return inner(r)
	}
}

// tabulate returns f, read from a table between tableLow and high.
func tabulate(f func(float64) float64, high float64) func(float64) float64 {
	first := math.Float64bits(tableLow) >> pieceShift
	pieces := make([][pieceTerms]float64, math.Float64bits(high)>>pieceShift-first)
	for i := range pieces {
		index := first + uint64(i)
		pieces[i] = interpolate(f, math.Float64frombits(index<<pieceShift), math.Float64frombits((index+1)<<pieceShift))
	}
	return func(r float64) float64 {
		bits := math.Float64bits(r)
		i := bits>>pieceShift - first
		if i >= uint64(len(pieces)) {
			return f(r)
		}
		c := &pieces[i]
		t := float64(int64(bits&(1<<pieceShift-1)))*(2.0/(1<<pieceShift)) - 1
		u := t * t
		return c[0] + u*(c[2]+u*(c[4]+u*(c[6]+u*c[8]))) + t*(c[1]+u*(c[3]+u*(c[5]+u*(c[7]+u*c[9]))))
	}
}

// interpolate returns the coefficients of the polynomial in t, from -1 at low to 1 at high,
// that equals f at the Chebyshev nodes.
func interpolate(f func(float64) float64, low, high float64) (c [pieceTerms]float64) {
	var nodes [pieceTerms]float64
	middle, half := (low+high)/2, (high-low)/2
	for i := range nodes {
		r := middle + half*math.Cos(math.Pi*(float64(i)+0.5)/pieceTerms)
		nodes[i], c[i] = (r-middle)/half, f(r)
	}
	for k := 1; k < pieceTerms; k++ { // Newton's divided differences
		for i := pieceTerms - 1; i >= k; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-k])
		}
	}
	for k := pieceTerms - 2; k >= 0; k-- { // multiplied out into powers of t
		for i := k; i < pieceTerms-1; i++ {
			c[i] -= nodes[k] * c[i+1]
		}
	}
	return c
}
