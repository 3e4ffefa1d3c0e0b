package varcalc

import "math"

// kronrod is the 15-point rule of Kronrod (1965) on [-1, 1], from the end to the middle, with the weights
// of the 7-point Gauss rule that it extends.
var kronrod = [8]struct{ x, w, gauss float64 }{
	{0.991455371120812639206854697526329, 0.022935322010529224963732008058970, 0},
	{0.949107912342758524526189684047851, 0.063092092629978553290700663189204, 0.129484966168869693270611432679082},
	{0.864864423359769072789712788640926, 0.104790010322250183839876322541518, 0},
	{0.741531185599394439863864773280788, 0.140653259715525918745189590510238, 0.279705391489276667901467771423780},
	{0.586087235467691130294144838258730, 0.169004726639267902826583426598550, 0},
	{0.405845151377397166906606412076961, 0.190350578064785409913256402421014, 0.381830050505118944950369775488975},
	{0.207784955007898467600689403773245, 0.204432940075298892414161999234649, 0},
	{0, 0.209482141084727828012999174891714, 0.417959183673469387755102040816327},
}

// maxPanels bounds the work of one adaptive integral. The error estimate tells if it was not enough.
const maxPanels = 2000

// ends tells which ends of a panel are breaks, where the integrand may be singular.
type ends uint8

const (
	neitherEnd ends = iota
	firstEnd        // the nodes crowd towards it as u², which makes a square root smooth
	bothEnds
)

// panel is an interval, in either order, and what the rule found on it.
type panel struct {
	a, b  float64
	ends  ends
	sum   Value   // its Error is that of the integrand's values
	doubt float64 // how far the two rules differ
	size  float64 // the integral of the absolute value
}

func measure(f func(float64) Value, a, b float64, e ends) panel {
	p, gauss := panel{a: a, b: b, ends: e}, 0.0
	for i := range 15 {
		k := kronrod[min(i, 14-i)]
		u, stretch := (1+math.Copysign(k.x, float64(i-7)))/2, math.Abs(b-a)/2
		if e == firstEnd {
			u, stretch = u*u, 2*u*stretch
		}
		v := f(a + (b-a)*u)
		p.sum = p.sum.plus(k.w*stretch, v)
		p.size += k.w * stretch * math.Abs(v.Gamma)
		gauss += k.gauss * stretch * v.Gamma
	}
	p.doubt = math.Abs(p.sum.Gamma - gauss)
	return p
}

func (p panel) halves(f func(float64) Value) (panel, panel) {
	middle := (p.a + p.b) / 2
	switch p.ends {
	case bothEnds:
		return measure(f, p.a, middle, firstEnd), measure(f, p.b, middle, firstEnd)
	case firstEnd:
		middle = p.a + (p.b-p.a)/5
	}
	return measure(f, p.a, middle, p.ends), measure(f, middle, p.b, neitherEnd)
}

// integrate returns the integral of f from the first of the sorted breaks to the last. It splits the worst panel
// until the rules agree to the tolerance, relative to the integral of |f|, or as well as the values of f allow.
func integrate(f func(float64) Value, breaks []float64, tolerance float64) Value {
	panels := make([]panel, 0, 24)
	for i, b := range breaks[1:] {
		panels = append(panels, measure(f, breaks[i], b, bothEnds))
	}
	for {
		var sum Value
		worst, doubt, size := 0, 0.0, 0.0
		for i := range panels {
			p := &panels[i]
			sum, doubt, size = sum.plus(1, p.sum), doubt+p.doubt, size+p.size
			if p.doubt > panels[worst].doubt {
				worst = i
			}
		}
		if !(doubt > max(tolerance*size, sum.Error/4)) || len(panels) >= maxPanels {
			sum.Error += 2 * doubt
			return sum
		}
		first, second := panels[worst].halves(f)
		panels[worst] = first
		panels = append(panels, second)
	}
}
