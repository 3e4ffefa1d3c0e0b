package pattern

import "math"

// doubleDouble is a number of about 32 digits, held as the sum of two (Dekker, 1971). Unlike math/big, it does not
// allocate.
type doubleDouble struct{ hi, lo float64 }

func promote(x float64) doubleDouble { return doubleDouble{hi: x} }

// exactSum returns a + b without rounding.
func exactSum(a, b float64) doubleDouble {
	s := a + b
	v := s - a
	return doubleDouble{s, (a - (s - v)) + (b - v)}
}

func (a doubleDouble) add(b doubleDouble) doubleDouble {
	s := exactSum(a.hi, b.hi)
	return exactSum(s.hi, s.lo+a.lo+b.lo)
}

func (a doubleDouble) sub(b doubleDouble) doubleDouble { return a.add(doubleDouble{-b.hi, -b.lo}) }

func (a doubleDouble) mul(b doubleDouble) doubleDouble {
	p := float64(a.hi * b.hi)
	return exactSum(p, math.FMA(a.hi, b.hi, -p)+a.hi*b.lo+a.lo*b.hi)
}

func (a doubleDouble) times(x float64) doubleDouble { return a.mul(promote(x)) }

func (a doubleDouble) div(b doubleDouble) doubleDouble {
	q := a.hi / b.hi
	return exactSum(q, a.add(b.times(-q)).hi/b.hi)
}
