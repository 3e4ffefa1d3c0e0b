package blockmodel

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/grid"
)

// A lattice is the grid of a regular model, whose first block has the cell 0.
type lattice struct {
	rotation     grid.Rotation
	axes         geom.Mat // of that
	origin, size geom.Vec
}

func newLattice(rotation grid.Rotation, origin, size geom.Vec) lattice {
	return lattice{rotation, rotation.Axes(), origin, size}
}

type cell struct{ x, y, z int32 }

// cell returns the cell of a block, and whether it fills just that one.
func (l *lattice) cell(centre, size *geom.Vec) (c cell, ok bool) {
	x, y, z := centre[0]-l.origin[0], centre[1]-l.origin[1], centre[2]-l.origin[2]
	ok = size[0] == l.size[0] && size[1] == l.size[1] && size[2] == l.size[2]
	along := func(axis *geom.Vec, side float64) int32 {
		offset := axis[0]*x + axis[1]*y + axis[2]*z
		if offset == 0 {
			return 0
		}
		steps := offset / side
		whole := math.RoundToEven(steps)
		ok = ok && math.Abs(steps-whole) < overlapSlack && math.Abs(whole) < 1e6
		return int32(whole)
	}
	c = cell{along(&l.axes[0], size[0]), along(&l.axes[1], size[1]), along(&l.axes[2], size[2])}
	return c, ok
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
	low, high cell
}

func (o *occupancy) add(centre, size *geom.Vec) {
	const freeTiles = 100_000
	if o.blocks++; o.blocks == 1 {
		o.lattice, o.tiles = newLattice(o.rotation, *centre, *size), map[uint64]*tile{}
	} else if o.irregular {
		return
	}
	c, ok := o.cell(centre, size)
	if !ok || len(o.tiles) > freeTiles+o.blocks/64 {
		o.irregular, o.tiles = true, nil
		return
	}
	o.low = cell{min(o.low.x, c.x), min(o.low.y, c.y), min(o.low.z, c.z)}
	o.high = cell{max(o.high.x, c.x), max(o.high.y, c.y), max(o.high.z, c.z)}
	word, bit := o.find(c)
	if *word&bit != 0 {
		o.shared, bit = true, bit<<32
	}
	*word |= bit
}

func (o *occupancy) find(c cell) (word *uint64, bit uint64) {
	const half = 1 << 20 // more cells than lie on either side of the first
	key := uint64(c.x+half)>>5 | uint64(c.y+half)>>4<<21 | uint64(c.z+half)<<42
	if key != o.key || o.last == nil {
		if o.key, o.last = key, o.tiles[key]; o.last == nil {
			o.last = new(tile)
			o.tiles[key] = o.last
		}
	}
	return &o.last[c.y&15], 1 << (c.x & 31)
}

// clear reports whether every block has a cell to itself.
func (o *occupancy) clear() bool { return !o.irregular && !o.shared }

// crowded reports whether a block that was added may overlap another: in a regular model that is not very sparse, only
// one that shares its cell.
func (o *occupancy) crowded(centre, size *geom.Vec) bool {
	const sparsest = 200 // cells a block
	cells := int64(o.high.x-o.low.x+1) * int64(o.high.y-o.low.y+1) * int64(o.high.z-o.low.z+1)
	if o.irregular || cells > sparsest*int64(o.blocks) {
		return true
	}
	c, _ := o.cell(centre, size)
	word, bit := o.find(c)
	return *word&(bit<<32) != 0
}
