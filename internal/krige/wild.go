package krige

import "math"

// wild reports whether weights of opposite signs have thrown an estimate outside the data, through the fault of
// the system. A very smooth model gives such weights to close samples long before rounding spoils them.
func (k *Kriger) wild(y *system, r *Result, v int) bool {
	if math.IsNaN(r.Value) || math.IsInf(r.Value, 0) {
		return true
	}
	return r.NegativeWeights < -1 && k.couldBeWild(y, r.Value, v)
}

// couldBeWild is wild as far as it can be told without the weights.
func (k *Kriger) couldBeWild(y *system, value float64, v int) bool {
	// A model with no sill extrapolates by design, and its systems are delicate in ordinary use.
	if !k.bounded || k.Excess(v, value) <= 0.1 {
		return false
	}
	// So does a drift. Segments and noisy samples can have large weights in a sound system too.
	noisy := k.Models[v][v].Nugget >= delicatePivot*k.Models[v][v].Sill() || k.Samples[v].Errors != nil
	return y.delicate || y.drift.perVariable <= 1 && !k.segments && !noisy
}

// Excess returns how far a value lies outside the range of a variable's samples, as a multiple of that range.
func (k *Kriger) Excess(v int, value float64) float64 {
	if beyond := max(k.lo[v]-value, value-k.hi[v]); beyond > 0 && k.hi[v] > k.lo[v] {
		return beyond / (k.hi[v] - k.lo[v])
	}
	return 0
}
