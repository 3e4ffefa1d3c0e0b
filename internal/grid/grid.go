// Package grid lays out block models, and the discretisation points of a block.
package grid

import (
	"math"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

const maxBlocks = 1_000_000_000

// Grid is a regular block model. Blocks are numbered x fastest, then y, then z.
// Beyond the dimension of the space, sizes are 0 and counts 1.
type Grid struct {
	Origin   geom.Vec // the corner of the first block
	Size     geom.Vec
	Count    [3]int
	Rotation Rotation // about the origin
}

// New returns the grid of count blocks a side.
func New(origin, size, count geom.Vec, rotation Rotation) (*Grid, error) {
	g := &Grid{Origin: origin, Size: size, Rotation: rotation}
	total := 1.0
	for k, n := range count {
		if size[k] == 0 {
			n = 1
		}
		if n < 1 || n != math.Floor(n) {
			return nil, diag.Invalidf("the numbers of blocks must be whole and at least 1")
		}
		g.Count[k], total = int(min(n, maxBlocks)), total*n
	}
	if total > maxBlocks {
		return nil, diag.Invalidf("the grid has %.3g blocks, and the limit is %d; use larger blocks or fewer",
			total, maxBlocks)
	}
	return g, nil
}

// CornerBelow returns the nearest corner below all the points that is at multiples of the size along the grid's axes.
func CornerBelow(points []geom.Vec, size geom.Vec, rotation Rotation) geom.Vec {
	corner, _ := rotation.Bounds(points, geom.Vec{})
	for k, side := range size {
		if side > 0 {
			corner[k] = side * math.Floor(corner[k]/side)
		}
	}
	return rotation.ToWorld(corner)
}

// Reaching returns the smallest grid from the origin that reaches all the points beyond it.
func Reaching(origin, size geom.Vec, rotation Rotation, points []geom.Vec) (*Grid, error) {
	_, count := rotation.Bounds(points, origin)
	for k, side := range size {
		if side > 0 {
			count[k] = max(1, math.Ceil(count[k]/side))
		}
	}
	return New(origin, size, count, rotation)
}

// Dim returns the number of axes along which the blocks have a size.
func (g *Grid) Dim() int { return len(g.Rotation.Edges(g.Size)) }

func (g *Grid) Len() int { return g.Count[0] * g.Count[1] * g.Count[2] }

func (g *Grid) Centre(i int) geom.Vec {
	along := func(k int) float64 {
		step := i % g.Count[k]
		i /= g.Count[k]
		return float64((float64(step) + 0.5) * g.Size[k])
	}
	x, y, z := along(0), along(1), along(2)
	if g.Rotation.tilt == nil && g.Rotation.Azimuth == 0 { // the copies of vectors would take longer than the rest
		return geom.Vec{g.Origin[0] + x, g.Origin[1] + y, g.Origin[2] + z}
	}
	return g.Origin.Add(g.Rotation.ToWorld(geom.Vec{x, y, z}))
}

// Corners returns the eight corners of the whole grid.
func (g *Grid) Corners() []geom.Vec {
	corners := make([]geom.Vec, 8)
	for i := range corners {
		var along geom.Vec
		for k, n := range g.Count {
			along[k] = float64(i>>k&1*n) * g.Size[k]
		}
		corners[i] = g.Origin.Add(g.Rotation.ToWorld(along))
	}
	return corners
}

// Locate returns the block that holds a point. A face between two blocks belongs to the later one.
func (g *Grid) Locate(p geom.Vec) (block int, inside bool) {
	p = g.Rotation.ToGrid(p.Sub(g.Origin))
	for k := 2; k >= 0; k-- {
		if g.Size[k] == 0 {
			continue
		}
		place := p[k] / g.Size[k]
		if place < 0 || place > float64(g.Count[k]) {
			return 0, false
		}
		block = block*g.Count[k] + min(int(place), g.Count[k]-1)
	}
	return block, true
}

// Discretize returns the mid-points of the cells of a block, from its centre. A side of length 0 has one cell.
func Discretize(size geom.Vec, cells [3]int) []geom.Vec {
	inner := Grid{Origin: size.Scale(-0.5), Count: Cells(size, cells)}
	for k, n := range inner.Count {
		inner.Size[k] = size[k] / float64(n)
	}
	points := make([]geom.Vec, inner.Len())
	for i := range points {
		points[i] = inner.Centre(i)
	}
	return points
}

// Cells returns the numbers of cells that Discretize uses.
func Cells(size geom.Vec, cells [3]int) [3]int {
	for k := range cells {
		if size[k] == 0 || cells[k] < 1 {
			cells[k] = 1
		}
	}
	return cells
}

// MeanWithin returns the mean of f(x - y) over all pairs of Discretize's points, summed by lag.
func MeanWithin(size geom.Vec, cells [3]int, f func(h geom.Vec) float64) float64 {
	n := Cells(size, cells)
	lag := func(k, i int) (h, share float64) {
		return float64(i) * size[k] / float64(n[k]), float64(n[k]-max(i, -i)) / float64(n[k]*n[k])
	}
	sum := 0.0
	for i := 1 - n[0]; i < n[0]; i++ {
		hx, wx := lag(0, i)
		for j := 1 - n[1]; j < n[1]; j++ {
			hy, wy := lag(1, j)
			for k := 1 - n[2]; k < n[2]; k++ {
				hz, wz := lag(2, k)
				sum += wx * wy * wz * f(geom.Vec{hx, hy, hz})
			}
		}
	}
	return sum
}
