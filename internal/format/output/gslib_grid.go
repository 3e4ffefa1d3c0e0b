package output

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/grid"
)

// filledGrid is a regular grid, with the row of a result that each of its blocks has.
type filledGrid struct {
	*grid.Grid
	places *places
	rows   []int32 // -1 for none
}

// fillGrid lays the rows on the command's grid, or else on the least one that holds them. Its error says why they lie on none.
func fillGrid(p *places, rows int, layout Layout, mostBlocks int) (*filledGrid, error) {
	size, first := p.size(0), p.centre(0)
	var lo, hi geom.Vec
	for row := range rows {
		if !p.placed(row) || p.size(row) != size || slices.Contains(size[:len(p.sizes)], 0) {
			return nil, errors.New("the blocks are not all of one size, each with a place")
		}
		for k, x := range p.turn.ToGrid(p.centre(row).Sub(first)) {
			lo[k], hi[k] = min(lo[k], x), max(hi[k], x)
		}
	}
	origin := first.Add(p.turn.ToWorld(lo.Sub(size.Scale(0.5))))
	if len(layout.Origin) == len(p.sizes) {
		copy(origin[:], layout.Origin)
	}
	reach := p.turn.ToGrid(first.Sub(origin)).Add(hi)
	var count geom.Vec
	for k := range p.sizes {
		count[k] = math.Ceil(reach[k] / size[k])
	}
	if len(layout.Count) == len(p.sizes) {
		copy(count[:], layout.Count)
	}
	g, err := grid.New(origin, size, count, p.turn)
	if err != nil || g.Len() > mostBlocks {
		return nil, fmt.Errorf("the whole grid would have more than %d fields", MaxHeldCells)
	}
	filled := &filledGrid{g, p, slices.Repeat([]int32{-1}, g.Len())}
	tolerance := 1e-3 * slices.Min(size[:len(p.sizes)])
	for row := range rows {
		block, inside := g.Locate(p.centre(row))
		if !inside || g.Centre(block).Sub(p.centre(row)).Norm() > tolerance || filled.rows[block] >= 0 {
			return nil, errors.New("the blocks do not each have a place of their own on a regular grid")
		}
		filled.rows[block] = int32(row)
	}
	return filled, nil
}

// value returns a column's value in a block. One with no row has only its place and size.
func (g *filledGrid) value(c *heldColumn, block int) float64 {
	if row := g.rows[block]; row >= 0 {
		return c.values[row]
	}
	if k := slices.Index(g.places.centres, c); k >= 0 {
		return g.Centre(block)[k]
	}
	if k := slices.Index(g.places.sizes, c); k >= 0 {
		return g.Size[k]
	}
	return math.NaN()
}

// definition words the grid as a GSLIB parameter file wants it, from the centre of the first block.
func (g *filledGrid) definition() string {
	var axes []string
	for k := range g.places.sizes {
		axes = append(axes, fmt.Sprintf("n%c=%d %[1]cmn=%[3]s %[1]csiz=%[4]s", "xyz"[k], g.Count[k], Num(g.Centre(0)[k]).exact(), Num(g.Size[k]).exact()))
	}
	if g.places.rotation != 0 {
		axes = append(axes, "rotation="+Num(g.places.rotation).exact())
	}
	return strings.Join(axes, " ")
}
