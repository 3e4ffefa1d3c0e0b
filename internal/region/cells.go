package region

import (
	"sync/atomic"

	"geostat/internal/geom"
)

// cells is a coarse grid over a body that caches the placement of each cell, once asked. It spares most blocks a
// search among the triangles.
type cells struct {
	lo, hi, size, perUnit geom.Vec
	count                 [3]int
	known                 []atomic.Uint32 // placements
}

// mostCells is the number of cells beyond which a search among the triangles is quicker.
const mostCells = 200

func newCells(lo, hi geom.Vec, count [3]int) cells {
	c := cells{lo: lo, hi: hi, count: count, known: make([]atomic.Uint32, count[0]*count[1]*count[2])}
	for axis, n := range count {
		c.size[axis] = (hi[axis] - lo[axis]) / float64(n)
		c.perUnit[axis] = 1 / c.size[axis]
	}
	return c
}

// index returns the cell that holds a coordinate, or the nearest.
func (c *cells) index(axis int, x float64) int {
	cell := (x - c.lo[axis]) * c.perUnit[axis]
	if cell >= float64(c.count[axis]) {
		return c.count[axis] - 1
	} else if cell > 0 {
		return int(cell)
	}
	return 0
}

// lookUp places a box by the cells that it meets, and returns cut if they do not settle it. Below the cells, the
// ground is as in their lowest layer.
func (b *body) lookUp(lo, hi geom.Vec) placement {
	c := &b.cells
	var first, last [3]int
	met, protrudes := 1, false
	for axis := range 3 {
		floor := !b.ground || axis < 2
		if !(lo[axis] <= c.hi[axis]) || (floor && hi[axis] < c.lo[axis]) {
			return outside
		}
		protrudes = protrudes || hi[axis] > c.hi[axis] || (floor && lo[axis] < c.lo[axis])
		first[axis], last[axis] = c.index(axis, lo[axis]), c.index(axis, hi[axis])
		met *= last[axis] - first[axis] + 1
	}
	if met > mostCells {
		return cut
	}
	// Cells that touch, and that no triangle reaches, have the same placement.
	found := cut
	for z := first[2]; z <= last[2]; z++ {
		for y := first[1]; y <= last[1]; y++ {
			for x := first[0]; x <= last[0]; x++ {
				if found = b.cell(x, y, z); found == cut {
					return cut
				}
			}
		}
	}
	if found == inside && protrudes {
		return cut
	}
	return found
}

func (b *body) cell(x, y, z int) placement {
	c := &b.cells
	slot := &c.known[(z*c.count[1]+y)*c.count[0]+x]
	if known := placement(slot.Load()); known != unknown {
		return known
	}
	k := block{half: c.size.Scale(0.501)} // a little over, for rounding
	for axis, i := range [3]int{x, y, z} {
		k.centre[axis] = c.lo[axis] + (float64(i)+0.5)*c.size[axis]
	}
	found := b.examine(k)
	slot.Store(uint32(found))
	return found
}
