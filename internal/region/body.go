package region

import (
	"math"
	"slices"
	"sync/atomic"

	"geostat/internal/geom"
)

// body is one shape of a region, as the triangles that bound it.
type body struct {
	tree     *geom.TriangleTree
	cells    cells
	overlaps bool // volumes under its triangles count some of it twice
	// upright marks an outline. It is stood on edge, with northings as heights, and drawn out across its plane,
	// so that its edges are faces like any other.
	upright bool
	ground  bool // it has no bottom
}

// placement is where a block lies relative to a body.
type placement uint32

const (
	unknown placement = iota
	outside
	inside
	cut
)

func newSolid(s *geom.Solid, overlaps bool) *body {
	lo, hi := s.Bounds()
	cells := newCells(lo, hi, [3]int{96, 96, 64})
	overlaps = overlaps || s.Overlap > geom.SlightOverlap
	return &body{tree: geom.NewTriangleTree(s.Triangles), cells: cells, overlaps: overlaps}
}

func newPrism(p geom.Polygon, overlaps bool) *body {
	var faces []geom.Triangle
	for a, b := range p.Edges() {
		faces = append(faces, wall(geom.Vec{a[0], 1, a[1]}, geom.Vec{b[0], 1, b[1]}, 1, -2)...)
	}
	lo, hi := p.Bounds()
	cells := newCells(geom.Vec{lo[0], -0.1, lo[1]}, geom.Vec{hi[0], 0.1, hi[1]}, [3]int{256, 1, 256})
	return &body{tree: geom.NewTriangleTree(faces), cells: cells, overlaps: overlaps, upright: true}
}

// newGround hangs a wall from the surface's rim, far down, so that blocks across the rim are seen to be cut.
func newGround(s *geom.Surface) *body {
	const depth = 1e4 // in widths of the surface
	lo, hi := geom.TriangleBounds(s.Triangles)
	width := hi.Sub(lo).Norm()
	faces := slices.Clone(s.Triangles)
	for _, edge := range s.Rim {
		faces = append(faces, wall(edge[0], edge[1], 2, lo[2]-depth*width)...)
	}
	lo[2] -= 0.1*(hi[2]-lo[2]) + 1e-4*width
	return &body{tree: geom.NewTriangleTree(faces), cells: newCells(lo, hi, [3]int{128, 128, 32}), ground: true}
}

// wall returns the two triangles that an edge sweeps on its way to a level on an axis.
func wall(a, b geom.Vec, axis int, level float64) []geom.Triangle {
	c, d := b, a
	c[axis], d[axis] = level, level
	return []geom.Triangle{{a, b, c}, {a, c, d}}
}

// own returns a block in the body's frame.
func (b *body) own(k block) block {
	if b.upright {
		return block{geom.Vec{k.centre[0], 0, k.centre[1]}, geom.Vec{k.half[0], 0.05, k.half[1]}}
	}
	return k
}

func (b *body) contains(p geom.Vec) bool {
	if b.ground {
		p[2] -= 1e-9 * b.cells.size[0]
	}
	p = b.own(block{centre: p}).centre
	if known := b.lookUp(p, p); known != cut {
		return known == inside
	}
	return b.tree.Winding(p) > 0
}

func (b *body) place(k block) placement {
	k = b.own(k)
	if known := b.lookUp(k.bounds()); known != cut {
		return known
	}
	return b.examine(k.core())
}

// examine places a block, given in the body's frame, by the triangles.
func (b *body) examine(k block) placement {
	var f facet
	lo, hi := k.bounds()
	switch {
	case !b.tree.Near(lo, hi, func(t *geom.Triangle) bool { return !f.enters(t, &k) }):
		return cut
	case b.tree.Winding(k.centre) > 0:
		return inside
	}
	return outside
}

// fraction adds up, over the triangles in a block's column, the part of the block that lies under each: positive
// under those that face up, and negative under the others.
func (b *body) fraction(k block) float64 {
	k = b.own(k)
	lo, hi := k.bounds()
	hi[2] = math.Inf(1)
	var f facet
	volume := 0.0
	b.tree.Near(lo, hi, func(t *geom.Triangle) bool {
		if f.reset(t, &k) {
			volume += f.volumeWithin(k.half[2])
		}
		return true
	})
	return snapped(volume / (8 * k.half[0] * k.half[1] * k.half[2]))
}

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
	if cell := (x - c.lo[axis]) * c.perUnit[axis]; cell > 0 {
		return int(min(cell, float64(c.count[axis]-1)))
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
