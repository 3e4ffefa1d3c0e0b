package report

import (
	"cmp"
	"math"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
)

// A span is where some blocks lie along an axis, and how long they are along it.
type span struct{ low, high, shortest, longest float64 }

func spansOf(e *blockmodel.Estimate, axes []Axis) []span {
	spans := make([]span, len(axes))
	for k := range spans {
		spans[k] = span{low: math.Inf(1), high: math.Inf(-1), shortest: math.Inf(1)}
	}
	for b := range e.InBatches() {
		for k, s := range spans {
			for i, reach := range reachesOf(&b.Blocks, axes[k].Direction) {
				at := b.Centres[i].Dot(axes[k].Direction)
				s = span{min(s.low, at-reach/2), max(s.high, at+reach/2), min(s.shortest, reach), max(s.longest, reach)}
			}
			spans[k] = s
		}
	}
	return spans
}

// reachesOf returns the lengths of blocks along a direction.
func reachesOf(b *blockmodel.Blocks, direction geom.Vec) []float64 {
	along, reaches := b.Rotation.ToGrid(direction), make([]float64, len(b.Centres))
	for i := range reaches {
		for k, length := range b.Sizes[i] {
			reaches[i] += math.Abs(along[k]) * length
		}
	}
	return reaches
}

// newSwaths covers the blocks and some more points with slices that start on a face of the first block.
func newSwaths(blocks span, axis Axis, points []geom.Vec) (Swaths, error) {
	direction, low, high, side := axis.Direction, blocks.low, blocks.high, blocks.longest
	first := low
	for _, p := range points {
		low, high = min(low, p.Dot(direction)), max(high, p.Dot(direction))
	}
	switch {
	case axis.Width > 0:
	case side > 0:
		axis.Width = side * max(1, math.Ceil((high-low)/side/usualSlices-blockmodel.FaceSlack))
	default:
		axis.Width = cmp.Or((high-low)/usualSlices, 1)
	}
	start := first - axis.Width*max(0, math.Ceil((first-low)/axis.Width-blockmodel.FaceSlack))
	count := max(1, math.Ceil((high-start)/axis.Width-blockmodel.FaceSlack))
	if !(count <= maxSlices) {
		return Swaths{}, TooManySlices.Invalidf("along %s, a width of %g gives more than the limit of %d slices",
			axis.Name, axis.Width, maxSlices)
	}
	return Swaths{Axis: axis, Start: start, Count: int(count)}, nil
}

// Face returns the position of the lower face of slice i.
func (s Swaths) Face(i int) float64 { return s.Start + float64(i)*s.Width }

// Mean is a running weighted mean.
type Mean struct {
	Count       int
	Weight, Sum float64
}

// Value is NaN where there is no weight.
func (m Mean) Value() float64 { return m.Sum / m.Weight }

func (m *Mean) add(weight, grade float64) {
	m.Count, m.Weight, m.Sum = m.Count+1, m.Weight+weight, m.Sum+weight*grade
}

// add gives grades to the means of the slices. With reaches, each is shared among those that it reaches into.
func (s Swaths) add(means []Mean, points []geom.Vec, reaches, grades, weights []float64) {
	for i, grade := range grades {
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		at, half := (points[i].Dot(s.Direction)-s.Start)/s.Width, 0.0 // in slices
		first := max(0, min(s.Count-1, int(at+blockmodel.FaceSlack)))
		last := first
		if reaches != nil {
			half = reaches[i] / 2 / s.Width
			first = min(first, max(0, int(at-half+blockmodel.FaceSlack)))
			last = max(last, min(s.Count-1, int(at+half-blockmodel.FaceSlack)))
		}
		for slice := first; slice <= last; slice++ {
			share := weight
			if first < last {
				share *= (min(at+half, float64(slice+1)) - max(at-half, float64(slice))) / (2 * half)
			}
			means[slice].add(share, grade)
		}
	}
}
