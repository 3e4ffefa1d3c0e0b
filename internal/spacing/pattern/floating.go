package pattern

import (
	"math"

	"geostat/internal/geom"
)

// floating fills in -E(K γ) / V², where K is the geometric covariogram of the field and E(g) = |a| Σ g(k a) - ∫ g,
// and the border term σ²(0|V) E(K) / V² (XII,4,5 and 6).
func (e *Engine) floating(p Plan, r *Result) (err error) {
	if p.Outline != nil {
		err = e.floatingInOutline(p, r)
	} else {
		err = e.floatingInBox(p, r)
	}
	if p.UnknownOutline {
		r.Variance += r.Border
	}
	return err
}

// floats reports whether the mesh floats along an axis. Cores are laid evenly through the field.
func (p Plan) floats(k int) bool { return k < p.Dim && p.support()[k] == 0 }

func (e *Engine) floatingInBox(p Plan, r *Result) error {
	frame, cells := p.frame(), p.Cells()
	geometric := 0.0 // E(K) / V²
	axes := eachAxis(func(k int) axis {
		if !p.floats(k) {
			return extensionAxis(frame[k], p.row(k), segment(cells[k]))
		}
		side, one := cells[k], widen(1)
		var nodes []event
		for i := -math.Floor(side); i <= side; i++ {
			nodes = append(nodes, event{at: i, size: widen(side - math.Abs(i)).div(widen(side).times(side)), role: amongSamples()})
		}
		a := evenAxis(frame[k], nodes, lagsBetween(segment(side), segment(side), one, fieldTwice()))
		part := side - math.Floor(side)
		a.samePoint, geometric = 1/side, geometric+(1+geometric)*part*(1-part)/(side*side)
		return a
	})
	variance, rounding, err := e.variance(axes)
	if err != nil {
		return err
	}
	if p.Core == 0 {
		variance -= e.model.Nugget * geometric
	}
	inField, err := e.fieldVariance(p)
	r.Variance, r.Rounding, r.Border = variance, rounding, inField*geometric
	return err
}

// floatingMean returns the variance of the mean of the samples in a box, over all origins of the mesh. A side of
// n + f cells holds n + 1 samples for a share f of the origins and n for the rest; in either case the middle of
// the samples is uniform over a length of that share. It is NaN if the box may hold no sample.
func (e *Engine) floatingMean(p Plan) (float64, error) {
	frame, cells := p.frame(), p.Cells()
	for k, side := range cells {
		if p.floats(k) && side < 1 {
			return math.NaN(), nil
		}
	}
	variance, _, err := e.variance(eachAxis(func(k int) axis {
		if !p.floats(k) {
			return extensionAxis(frame[k], p.row(k), segment(cells[k]))
		}
		return floatingAxis(frame[k], cells[k])
	}))
	return variance, err
}

func floatingAxis(vector geom.Vec, side float64) axis {
	field, whole := segment(side), math.Floor(side)
	laws, samePoint := [][]event{lagsBetween(field, field, widen(1), withinField())}, 0.0
	for extra, share := range []float64{1 - (side - whole), side - whole} {
		if share == 0 {
			continue
		}
		samples := row{count: int(whole) + extra, step: 1}
		laws = append(laws, lagsBetween(samples, samples, widen(share), amongSamples()),
			spread(lagsBetween(samples, field, widen(share), sampleToField()), share))
		samePoint += share * samples.coincidence()
	}
	a := evenAxis(vector, laws...)
	a.samePoint = samePoint
	return a
}
