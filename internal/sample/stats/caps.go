package stats

import (
	"math"
	"slices"
	"strconv"
)

// TopCut is what is left when the values above Cap are lowered to it.
type TopCut struct {
	Moments
	Cap       float64
	Capped    int     // the number of samples lowered
	Below     float64 // the share of the weight at or under the cap
	MetalLost float64 // Σ w max(z - Cap, 0) / Σ w z; NaN unless the mean is positive
}

// Cut applies a top-cut.
func (d *Distribution) Cut(top float64) TopCut {
	cut := TopCut{Moments: d.momentsUnder(top), Cap: top, MetalLost: math.NaN()}
	above, lost := 0.0, 0.0
	for i := len(d.values) - 1; i >= 0 && d.values[i] > top; i-- {
		cut.Capped++
		above, lost = above+d.weights[i], lost+d.weights[i]*(d.values[i]-top)
	}
	if cut.Capped < d.Count() {
		cut.Below = 1 - above
	}
	if mean := d.Moments().Mean; mean > 0 {
		cut.MetalLost = lost / mean
	}
	return cut
}

// UsualCaps returns the percentiles 90, 95, 97.5, 98, 99, 99.5 and 99.9 to three digits, without repeats.
func (d *Distribution) UsualCaps() []float64 {
	var caps []float64
	for _, share := range []float64{0.9, 0.95, 0.975, 0.98, 0.99, 0.995, 0.999} {
		caps = append(caps, threeDigits(d.Quantile(share)))
	}
	return slices.Compact(caps)
}

func threeDigits(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 2, 64), 64) // it reads what was just written
	return rounded
}
