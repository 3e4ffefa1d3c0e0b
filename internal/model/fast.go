package model

import "math"

// The table cuts each octave of r into equal pieces, so that a piece's index is the leading bits of r.
const (
	tableLow   = 0x1p-24
	tableHigh  = 0x1p10
	pieceShift = 52 - 3 // 8 pieces an octave
	pieceTerms = 10
)

// Fast returns a function equal to s.Gamma within a relative 1e-14. For a costly shape it builds a table of
// polynomials, which takes a few milliseconds. The function is safe for concurrent use.
func Fast(s Shape) func(r float64) float64 {
	if !s.Traits().Costly {
		return s.Gamma
	}
	first := math.Float64bits(tableLow) >> pieceShift
	pieces := make([][pieceTerms]float64, math.Float64bits(tableHigh)>>pieceShift-first)
	for i := range pieces {
		index := first + uint64(i)
		pieces[i] = interpolate(s, math.Float64frombits(index<<pieceShift), math.Float64frombits((index+1)<<pieceShift))
	}
	return func(r float64) float64 {
		bits := math.Float64bits(r)
		i := bits>>pieceShift - first
		if i >= uint64(len(pieces)) {
			return s.Gamma(r)
		}
		c := &pieces[i]
		t := float64(int64(bits&(1<<pieceShift-1)))*(2.0/(1<<pieceShift)) - 1
		u := t * t
		return c[0] + u*(c[2]+u*(c[4]+u*(c[6]+u*c[8]))) + t*(c[1]+u*(c[3]+u*(c[5]+u*(c[7]+u*c[9]))))
	}
}

// interpolate returns the coefficients of the polynomial in t, from -1 at low to 1 at high,
// that equals Gamma at the Chebyshev nodes.
func interpolate(s Shape, low, high float64) (c [pieceTerms]float64) {
	var nodes [pieceTerms]float64
	middle, half := (low+high)/2, (high-low)/2
	for i := range nodes {
		r := middle + half*math.Cos(math.Pi*(float64(i)+0.5)/pieceTerms)
		nodes[i], c[i] = (r-middle)/half, s.Gamma(r)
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
