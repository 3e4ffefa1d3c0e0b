package pattern

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
)

// A row is what samples, or a field, look like along one axis: equal segments at equal steps.
type row struct {
	count        int
	step, length float64 // a length of 0 makes points
	centre       float64
	endExcess    float64 // the first and the last weigh this much more than 1
}

func segment(length float64) row { return row{count: 1, length: length} }

func (r row) weight() doubleDouble { return exactSum(float64(r.count), 2*r.endExcess) }

func (r row) weightOf(i int) float64 {
	switch {
	case r.count == 1:
		return 1 + 2*r.endExcess
	case i == 0 || i == r.count-1:
		return 1 + r.endExcess
	}
	return 1
}

// coincidence returns the chance that two draws from the row fall on one point.
func (r row) coincidence() float64 {
	if r.length > 0 {
		return 0
	}
	return r.overlap(r, 0).hi / (r.weight().hi * r.weight().hi)
}

// overlap returns the sum over i of the weight of i in r times that of i - shift in s.
func (r row) overlap(s row, shift int) doubleDouble {
	first, last := max(0, shift), min(r.count, s.count+shift)-1
	sum := promote(r.weightOf(first)).times(s.weightOf(first - shift))
	if last > first {
		sum = sum.add(promote(r.weightOf(last)).times(s.weightOf(last - shift))).add(promote(float64(last - first - 1)))
	}
	return sum
}

// parts are the three measures that are kept of the lags along an axis. With ss, sv and vv for the distributions of
// the lag between two samples, a sample and the field, and two points of the field, they are vv, sv - vv and
// ss - 2 sv + vv. The last two are small, and no sum ever has to recover them from the large ones.
type parts [3]float64

type exactParts [3]doubleDouble

// How each of the three distributions enters the parts.
var (
	amongSamples  = parts{0, 0, 1}
	sampleToField = parts{0, 1, -2}
	withinField   = parts{1, -1, 1}
	fieldTwice    = parts{1, 0, -1} // vv, where sv equals it
)

// product returns the parts over two sets of axes from those over each, since each distribution is a product.
func product(a, b parts) parts {
	return parts{
		a[0] * b[0],
		a[0]*b[1] + a[1]*(b[0]+b[1]),
		a[2]*(b[0]+2*b[1]+b[2]) + (a[0]+2*a[1])*b[2] + 2*a[1]*b[1],
	}
}

// An event is one change in a distribution of lags: of order 0 an atom, of order 1 a jump of the density, of order 2
// a jump of its slope.
type event struct {
	at    float64
	order int
	size  doubleDouble
	role  parts
}

// lagsBetween lists the events of x - y, for x in r and y in s. Rows of several members must have the same step.
func lagsBetween(r, s row, share float64, role parts) []event {
	events := make([]event, 0, r.count+s.count-1)
	step, scale := max(r.step, s.step), promote(share).div(r.weight().mul(s.weight()))
	for shift := 1 - s.count; shift < r.count; shift++ {
		at := r.centre - s.centre + (float64(shift)-float64(r.count-s.count)/2)*step
		events = append(events, event{at: at, size: r.overlap(s, shift).mul(scale), role: role})
	}
	return spread(spread(events, r.length), s.length)
}

// spread convolves a distribution with the uniform one on a segment.
func spread(events []event, length float64) []event {
	if length == 0 {
		return events
	}
	wider := make([]event, 0, 2*len(events))
	for _, e := range events {
		size := e.size.div(promote(length))
		wider = append(wider, event{e.at - length/2, e.order + 1, size, e.role},
			event{e.at + length/2, e.order + 1, size.times(-1), e.role})
	}
	return wider
}

// An axis is a direction of space and the lags along it, in multiples of its vector.
type axis struct {
	vector             geom.Vec
	forward, backward  *span   // the lags of either sign, as positive numbers; one span if they are symmetric
	samePoint, inField float64 // the chance of a zero lag, for the nugget: in ss, and in vv
}

func evenAxis(vector geom.Vec, samePoint, inField float64, lags ...[]event) axis {
	half := halfLine(slices.Concat(lags...))
	return axis{vector, half, half, samePoint, inField}
}

// extensionAxis is that of samples that estimate a field.
func extensionAxis(vector geom.Vec, samples, field row) axis {
	return evenAxis(vector, samples.coincidence(), field.coincidence(), lagsBetween(samples, samples, 1, amongSamples),
		lagsBetween(samples, field, 1, sampleToField), lagsBetween(field, field, 1, withinField))
}

// dispersionAxis is that of one sample anywhere in a field. If both have one length, the axis only averages.
func dispersionAxis(vector geom.Vec, sample, field float64) axis {
	s, v := segment(sample), segment(field)
	return evenAxis(vector, s.coincidence(), v.coincidence(),
		lagsBetween(s, s, 1, amongSamples), lagsBetween(v, v, 1, fieldTwice))
}

func unusedAxis() axis { return dispersionAxis(geom.Vec{}, 0, 0) }

// pairAxis is that of any two rows. Its lags take the place of ss, so a variance over such axes is minus γ̄.
func pairAxis(vector geom.Vec, r, s row) axis {
	forward, backward := lagsBetween(r, s, 1, amongSamples), lagsBetween(s, r, 1, amongSamples)
	return axis{vector: vector, forward: halfLine(forward), backward: halfLine(backward)}
}

// A knot gathers the events at one lag.
type knot struct {
	at             float64
	atom           exactParts
	density, slope exactParts // just after the knot
}

func (k *knot) densityAt(x float64) (density exactParts) {
	for m := range density {
		density[m] = k.density[m].add(k.slope[m].mul(exactSum(x, -k.at)))
	}
	return density
}

// halfLine returns the span of the lags from 0 up, which holds half of an atom at 0.
func halfLine(events []event) *span {
	events = append(events, event{})
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	var knots []knot
	current := knot{at: events[0].at}
	for _, e := range events {
		if e.at != current.at {
			if current.at >= 0 {
				knots = append(knots, current)
			}
			current = knot{at: e.at, density: current.densityAt(e.at), slope: current.slope}
		}
		changed := [...]*exactParts{&current.atom, &current.density, &current.slope}[e.order]
		for m, factor := range e.role {
			changed[m] = changed[m].add(e.size.times(factor))
		}
	}
	if knots == nil {
		return newSpan(0, 0, []knot{current}, halved(current.atom), exactParts{})
	}
	return newSpan(0, current.at, knots, halved(knots[0].atom), current.atom)
}

func halved(p exactParts) exactParts {
	return exactParts{p[0].times(0.5), p[1].times(0.5), p[2].times(0.5)}
}

// snap rounds a length in cells to 30 binary places, so that the lags made of it are exact.
func snap(cells float64) float64 { return max(math.Round(cells*0x1p30), 1) * 0x1p-30 }
