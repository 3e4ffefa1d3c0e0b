package stereology

import (
	"math"
	"slices"
)

// Doublets says how pairs of parallel planes are seen. Their normals point anywhere with equal chance, whatever their
// spacing. A pair at spacing r shows the spacing r / v, where v is the length of the unit normal's projection on the
// plane or line of observation (note 120, §6-1).
type Doublets struct {
	// OnLine is for spacings along a line, such as a drill core, rather than between traces on a plane.
	OnLine bool
	// Crossed is for pairs that were measured because the plane or line met them, which it does in proportion to v.
	// Otherwise, as in the note, every pair has the same chance of being measured.
	Crossed bool
}

// Above returns the probability that a pair shows a spacing of x or more, which is that of v ≤ spacing / x.
func (d Doublets) Above(x, spacing float64) float64 {
	if spacing >= x {
		return 1
	}
	v := spacing / x
	w := math.Sqrt((1 - v) * (1 + v))
	switch {
	case d.OnLine && d.Crossed:
		return v * v
	case d.OnLine:
		return v
	case d.Crossed:
		return 2 / math.Pi * (math.Asin(v) - v*w)
	}
	return v * v / (1 + w)
}

// Spacings returns the true spacings of the pairs that show these apparent ones.
func (d Doublets) Spacings(apparent []float64) (*Estimate, error) {
	measured, err := prepare(apparent)
	if err != nil {
		return nil, err
	}
	n := len(measured)
	// The widest are pairs met at a grazing angle, and say next to nothing of their spacing: they share an open bin.
	grazing := extremes(n) / 2
	if d.OnLine && !d.Crossed {
		grazing = n / 7 // one pair in k shows over k times its spacing
	}
	edges := cellEdges(measured, measured[0]/(1+0.5/float64(n)), measured[n-1-grazing])
	return unfold(measured, edges, slices.Concat(halve(edges), []float64{math.Inf(1)}), d.Above, 1)
}
