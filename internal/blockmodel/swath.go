package blockmodel

import (
	"fmt"
	"math"

	"geostat/internal/geom"
)

const (
	// MaxSlices is the most slices along one direction.
	MaxSlices   = 100_000
	usualSlices = 30
)

// Slices are Count slabs of one Width, square to a unit Direction. Each holds its lower face, and the last both.
type Slices struct {
	Direction    geom.Vec
	Start, Width float64
	Count        int
}

// Slice covers the blocks and some more points with slices that start on a face of the first block.
// A width of 0 chooses a whole number of blocks that gives at most 30 slices.
func (b *Blocks) Slice(direction geom.Vec, width float64, points []geom.Vec) (Slices, error) {
	low, high, side, along := math.Inf(1), math.Inf(-1), 0.0, b.Rotation.ToGrid(direction)
	for i, centre := range b.Centres {
		reach := 0.0
		for k, length := range b.Sizes[i] {
			reach += math.Abs(along[k]) * length
		}
		at := centre.Dot(direction)
		low, high, side = min(low, at-reach/2), max(high, at+reach/2), max(side, reach)
	}
	first := low
	for _, p := range points {
		low, high = min(low, p.Dot(direction)), max(high, p.Dot(direction))
	}
	switch {
	case width > 0:
	case side > 0:
		width = side * max(1, math.Ceil((high-low)/side/usualSlices-FaceSlack))
	case high > low:
		width = (high - low) / usualSlices
	default:
		width = 1
	}
	start := first - width*max(0, math.Ceil((first-low)/width-FaceSlack))
	count := max(1, math.Ceil((high-start)/width-FaceSlack))
	if !(count <= MaxSlices) {
		return Slices{}, fmt.Errorf("a width of %g gives more than the limit of %d slices", width, MaxSlices)
	}
	return Slices{direction, start, width, int(count)}, nil
}

// Face returns the place of the lower face of slice i.
func (s Slices) Face(i int) float64 { return s.Start + float64(i)*s.Width }

// Mean is a weighted mean in the making.
type Mean struct {
	Count       int
	Weight, Sum float64
}

// Value is NaN where there is no weight.
func (m Mean) Value() float64 { return m.Sum / m.Weight }

// Means averages the values that are not NaN, slice by slice. Nil weights are equal.
func (s Slices) Means(points []geom.Vec, values, weights []float64) []Mean {
	means := make([]Mean, s.Count)
	for i, value := range values {
		if math.IsNaN(value) {
			continue
		}
		weight := 1.0
		if weights != nil {
			weight = weights[i]
		}
		m := &means[max(0, min(s.Count-1, int((points[i].Dot(s.Direction)-s.Start)/s.Width+FaceSlack)))]
		m.Count, m.Weight, m.Sum = m.Count+1, m.Weight+weight, m.Sum+weight*value
	}
	return means
}
