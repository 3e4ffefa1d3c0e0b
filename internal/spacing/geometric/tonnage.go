package geometric

// Total is the sum over the positive cells of something that each hole measures, such as thickness times density.
type Total struct {
	Value float64
	// Geometric and Inner are the two parts of its relative variance: from where the body ends, and from how the
	// measure varies within it.
	Geometric, Inner float64
}

// Total takes a measure a unit of size, by hole, whose mean over the positive holes is above zero.
//
// The total jumps at the outline by the measure there, so the geometric part is the size's relative variance times
// the mean square of the measure along the outline, over its squared mean. The inner part is that of a variogram
// with a nugget and a slope, by the same line and slice terms.
func (d *Drilling) Total(e Extent, measure []float64) Total {
	n := float64(len(d.Positives))
	var mean, border, sides float64
	for _, node := range d.Positives {
		mean += measure[d.Hole[node]] / n
	}
	for side := range d.Outline() {
		ratio := measure[d.Hole[side.Inner]] / mean
		border, sides = border+ratio*ratio, sides+1
	}
	nugget, slope := d.variogram(measure, mean)
	var rates []float64
	for _, step := range d.Mesh.Basis {
		rates = append(rates, slope*step.Norm())
	}
	return Total{e.Size * mean, e.RelativeVariance * border / sides, (nugget + linearTerms(rates, len(rates)).Sum()) / n}
}

// variogram draws a line through the relative variogram of the positive holes one and two cells apart, with neither
// nugget nor slope below zero. With too few pairs for that, all their variance is nugget.
func (d *Drilling) variogram(measure []float64, mean float64) (nugget, slope float64) {
	const leastPairs = 10
	var gamma, distance, pairs [2]float64
	variance := 0.0
	for _, node := range d.Positives {
		here := measure[d.Hole[node]] / mean
		variance += (here - 1) * (here - 1) / float64(max(len(d.Positives)-1, 1))
		for axis, step := range d.Mesh.Basis {
			for lag := range 2 {
				if other := moved(node, axis, lag+1); d.positive[other] {
					change := measure[d.Hole[other]]/mean - here
					gamma[lag] += change * change / 2
					distance[lag] += float64(lag+1) * step.Norm()
					pairs[lag]++
				}
			}
		}
	}
	if min(pairs[0], pairs[1]) < leastPairs {
		return variance, 0
	}
	near, far := distance[0]/pairs[0], distance[1]/pairs[1]
	first := gamma[0] / pairs[0]
	if far > near {
		slope = min(max((gamma[1]/pairs[1]-first)/(far-near), 0), first/near)
	}
	return max(first-slope*near, 0), slope
}
