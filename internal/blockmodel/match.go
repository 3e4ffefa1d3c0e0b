package blockmodel

import (
	"iter"
	"math"

	"geostat/internal/geom"
)

const (
	// FaceSlack is the share of a width by which a point may miss a face, so that rounding does not move it across.
	FaceSlack  = 1e-6
	matchSlack = 1e-3 // of a side: other packages round their centres
)

type cellKey [3]int64

// cellOf numbers the cell of a lattice that holds a point. A side of 0 has one cell.
func cellOf(p, sides geom.Vec) (key cellKey) {
	for k, side := range sides {
		if side > 0 {
			key[k] = int64(math.Floor(p[k] / side))
		}
	}
	return key
}

// Holds marks those of some points that lie in a block or on its faces. It returns nil if the model holds points.
// An axis without sides does not count: the blocks of a seam hold the samples above and below them.
func (e *Estimate) Holds(points []geom.Vec) map[geom.Vec]bool {
	var origin []geom.Vec
	var sides geom.Vec
	for b := range e.InBatches() {
		_, sides = geom.Bounds([]geom.Vec{sides, b.Blocks.Largest().Scale(2)})
		if origin == nil {
			origin = b.Centres[:1]
		}
	}
	if sides == (geom.Vec{}) {
		return nil
	}
	local, cells := make([]geom.Vec, len(points)), map[cellKey][]int{}
	for i, p := range points {
		local[i] = e.Rotation.ToGrid(p.Sub(origin[0]))
		key := cellOf(local[i], sides)
		cells[key] = append(cells[key], i)
	}
	held := map[geom.Vec]bool{}
	for b := range e.InBatches() {
		for n, centre := range b.Centres {
			centre, half := e.Rotation.ToGrid(centre.Sub(origin[0])), b.Sizes[n].Scale(0.5+FaceSlack)
			for k, side := range sides {
				if side == 0 {
					half[k] = math.Inf(1)
				}
			}
			for key := range cellsAround(centre, half, sides) {
				for _, i := range cells[key] {
					if within(local[i].Sub(centre), half) {
						held[points[i]] = true
					}
				}
			}
		}
	}
	return held
}

func within(offset, half geom.Vec) bool {
	return math.Abs(offset[0]) <= half[0] && math.Abs(offset[1]) <= half[1] && math.Abs(offset[2]) <= half[2]
}

// cellsAround yields the cells that a box touches.
func cellsAround(centre, half, sides geom.Vec) iter.Seq[cellKey] {
	return func(yield func(cellKey) bool) {
		low, high := cellOf(centre.Sub(half), sides), cellOf(centre.Add(half), sides)
		for x := range high[0] - low[0] + 1 {
			for y := range high[1] - low[1] + 1 {
				for z := range high[2] - low[2] + 1 {
					if !yield(cellKey{low[0] + x, low[1] + y, low[2] + z}) {
						return
					}
				}
			}
		}
	}
}
