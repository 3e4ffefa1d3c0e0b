package simd

import "math"

// Wave is Amplitude cos 2π(Frequency·p + Phase), a function of the point p.
type Wave struct {
	Frequency        [3]float64
	Phase, Amplitude float64
}

// AddWaves adds the waves, in order, at the eight points. The cosine is a polynomial that is off by 1e-6 at most.
func AddWaves(dst *Lanes, at *Points, waves []Wave) {
	if len(waves) > 0 {
		addWaves(dst, at, waves)
	}
}

func addWavesGo(dst *Lanes, at *Points, waves []Wave) {
	for i := range dst {
		x, y, z, sum := at[0][i], at[1][i], at[2][i], dst[i]
		for n := range waves {
			w := &waves[n]
			cycles := w.Phase + w.Frequency[0]*x + w.Frequency[1]*y + w.Frequency[2]*z
			u := cycles - math.RoundToEven(cycles)
			u *= u
			tail := -85.27084362694268 + u*(58.78694076315579-u*21.065429407711612)
			sum += w.Amplitude * (0.9999991998413449 + u*(-19.73897817586144+u*(64.92858783993712+u*tail)))
		}
		dst[i] = sum
	}
}
