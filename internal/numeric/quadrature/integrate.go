package quadrature

import (
	"math"
	"slices"
)

// maxPanels bounds the work of one integral.
const maxPanels = 2000

// kronrod holds the positive nodes of the 21-point Kronrod rule, their weights, and those of the 10-point Gauss rule within it.
var kronrod = [10][3]float64{
	{0.995657163025808081, 0.011694638867371874, 0},
	{0.973906528517171720, 0.032558162307964727, 0.066671344308688138},
	{0.930157491355708226, 0.054755896574351996, 0},
	{0.865063366688984511, 0.075039674810919953, 0.149451349150580593},
	{0.780817726586416897, 0.093125454583697606, 0},
	{0.679409568299024406, 0.109387158802297642, 0.219086362515982044},
	{0.562757134668604683, 0.123491976262065851, 0},
	{0.433395394129247191, 0.134709217311473326, 0.269266719309996355},
	{0.294392862701460198, 0.142775938577060081, 0},
	{0.148874338981631211, 0.147739104901338491, 0.295524224714752870},
}

const kronrodMiddle = 0.149445554002916906

type panel struct{ low, high, value, err float64 }

func newPanel(f func(float64) float64, low, high float64) panel {
	middle, half := (low+high)/2, (high-low)/2
	fine, coarse := kronrodMiddle*f(middle), 0.0
	for _, node := range kronrod {
		pair := f(middle-half*node[0]) + f(middle+half*node[0])
		fine += node[1] * pair
		coarse += node[2] * pair
	}
	return panel{low, high, half * fine, half * math.Abs(fine-coarse)}
}

// Integrate returns the integral of f from the least of the breaks to the greatest, and a bound on its error. It halves
// the worst panel until the bound is below absolute + relative × ∫|f|. On a smooth f the true error is far smaller.
func Integrate(f func(float64) float64, relative, absolute float64, breaks ...float64) (value, err float64) {
	breaks = slices.Compact(slices.Sorted(slices.Values(breaks)))
	panels := make([]panel, 0, 2*len(breaks))
	for i := 1; i < len(breaks); i++ {
		panels = append(panels, newPanel(f, breaks[i-1], breaks[i]))
	}
	for {
		value, err = 0, 0
		size, worst := 0.0, 0
		for i, p := range panels {
			value, err, size = value+p.value, err+p.err, size+math.Abs(p.value)
			if p.err > panels[worst].err {
				worst = i
			}
		}
		if err <= absolute+relative*size || math.IsNaN(err) || len(panels) >= maxPanels {
			return value, err
		}
		p := panels[worst]
		middle := (p.low + p.high) / 2
		panels[worst] = newPanel(f, p.low, middle)
		panels = append(panels, newPanel(f, middle, p.high))
	}
}

// IntegrateLine integrates over the whole line, to a relative 1e-10 at worst, an f whose tails fall exponentially, however
// slowly. Its features are about width wide at the centre; the marks say where it has others.
func IntegrateLine(f func(float64) float64, centre, width float64, marks ...float64) (value, err float64) {
	breaks := []float64{-40, -6, -3, 0, 3, 6, 40}
	for _, y := range marks {
		if u := math.Asinh((y - centre) / width); math.Abs(u) < 40 {
			breaks = append(breaks, u)
		}
	}
	return Integrate(func(u float64) float64 {
		e := math.Exp(u)
		return f(centre+width*(e-1/e)/2) * width * (e + 1/e) / 2
	}, 1e-10, 1e-305, breaks...)
}
