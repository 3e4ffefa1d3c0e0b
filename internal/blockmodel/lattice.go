package blockmodel

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/grid"
)

// A lattice is the grid of a regular model, whose first block has the cell 0.
type lattice struct {
	rotation     grid.Rotation
	origin, size geom.Vec
}

// cell returns the cell of a block, and whether it fills just that one.
func (l *lattice) cell(centre, size geom.Vec) (c [3]int32, ok bool) {
	if size[0] != l.size[0] || size[1] != l.size[1] || size[2] != l.size[2] {
		return c, false
	}
	for k, x := range l.rotation.ToGrid(centre.Sub(l.origin)) {
		if x == 0 {
			continue
		}
		steps := x / size[k]
		cell := math.RoundToEven(steps)
		if !(math.Abs(steps-cell) < overlapSlack && math.Abs(cell) < 1e6) {
			return c, false
		}
		c[k] = int32(cell)
	}
	return c, true
}

// A tile has a word for each of 16 rows of 32 cells. Its low bits mark the cells with a block, and its high ones those
// with several.
type tile [16]uint64

// occupancy counts the blocks in each cell of a lattice as far as two, while they are regular.
type occupancy struct {
	lattice
	blocks            int
	irregular, shared bool

	tiles     map[uint64]*tile
	key       uint64 // of the last tile
	last      *tile
	low, high [3]int32
}

func (o *occupancy) add(centre, size geom.Vec) {
	const freeTiles = 100_000
	if o.blocks++; o.blocks == 1 {
		o.origin, o.size, o.tiles = centre, size, map[uint64]*tile{}
	} else if o.irregular {
		return
	}
	c, ok := o.cell(centre, size)
	if !ok || len(o.tiles) > freeTiles+o.blocks/64 {
		o.irregular, o.tiles = true, nil
		return
	}
	for k := range c {
		o.low[k], o.high[k] = min(o.low[k], c[k]), max(o.high[k], c[k])
	}
	word, bit := o.find(c)
	if *word&bit != 0 {
		o.shared, bit = true, bit<<32
	}
	*word |= bit
}

func (o *occupancy) find(c [3]int32) (word *uint64, bit uint64) {
	const half = 1 << 20 // more cells than lie on either side of the first
	key := uint64(c[0]+half)>>5 | uint64(c[1]+half)>>4<<21 | uint64(c[2]+half)<<42
	if key != o.key || o.last == nil {
		if o.key, o.last = key, o.tiles[key]; o.last == nil {
			o.last = new(tile)
			o.tiles[key] = o.last
		}
	}
	return &o.last[c[1]&15], 1 << (c[0] & 31)
}

// clear reports whether every block has a cell to itself.
func (o *occupancy) clear() bool { return !o.irregular && !o.shared }

// crowded reports whether a block that was added may overlap another: in a regular model that is not very sparse, only
// one that shares its cell.
func (o *occupancy) crowded(centre, size geom.Vec) bool {
	const sparsest = 200 // cells a block
	cells := int64(o.high[0]-o.low[0]+1) * int64(o.high[1]-o.low[1]+1) * int64(o.high[2]-o.low[2]+1)
	if o.irregular || cells > sparsest*int64(o.blocks) {
		return true
	}
	c, _ := o.cell(centre, size)
	word, bit := o.find(c)
	return *word&(bit<<32) != 0
}
