package omf

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/geom"
)

// Kind is what an element is, in the words of a message.
type Kind string

// The kinds of element.
const (
	Points  Kind = "points"
	Lines   Kind = "lines"
	Surface Kind = "a surface"
	Blocks  Kind = "a block model"
)

// classes gives each kind's names in a file: of its class, its subtype, and its parts that are not vertices.
var classes = map[Kind]struct{ class, subtype, parts string }{
	Points:  {"PointSet", "point", ""},
	Lines:   {"LineSet", "line", "segments"},
	Surface: {"Surface", "surface", "faces"},
	Blocks:  {"Volume", "volume", "cells"},
}

// Descriptions by which geostat marks what the format has no place for.
const (
	// InPlan describes an element whose elevations are 0 only because its rows had none.
	InPlan = "In plan: the rows have no elevation."
	// Presence describes the attribute of a grid that tells its blocks from the cells that only fill it.
	Presence = "1 for a block of the model, and 0 for a cell that only fills the grid."
)

// Element is one object of a file. Its coordinates are the mine's: the project's origin and its own are added.
type Element struct {
	Name, Description string
	Kind              Kind
	Units             string // of length, as the project words them

	Vertices  []geom.Vec // of all but Blocks
	Segments  [][2]int32
	Triangles [][3]int32
	Gridded   bool // the surface is a grid; each of its cells has two triangles, and one value of an attribute
	Grid      Grid // of Blocks

	Attributes []Attribute
}

// InFeet tells whether the project's unit of length is the foot.
func (e *Element) InFeet() bool {
	return slices.Contains([]string{"ft", "feet", "foot"}, strings.ToLower(strings.TrimSpace(e.Units)))
}

// FeetNote says so of an element whose reader has no place for a unit.
const FeetNote = "its lengths are in feet, and are read as they are"

// Attribute has a value for each vertex of an element, or else for each of its segments, faces or blocks.
type Attribute struct {
	Name, Description string
	OnVertices        bool
	Values            []float64 // NaN is missing
	Labels            []string  // if not nil, the Values are places in it, from 0
}

// Grid is the geometry of a block model.
type Grid struct {
	Origin geom.Vec     // a corner
	Axes   geom.Mat     // a unit vector in each row
	Sides  [3][]float64 // of the blocks along each axis
}

// Len returns the number of blocks.
func (g *Grid) Len() int { return len(g.Sides[0]) * len(g.Sides[1]) * len(g.Sides[2]) }

// Index returns the place of a block's value in an attribute.
func (g *Grid) Index(at [3]int) int { return (at[0]*len(g.Sides[1])+at[1])*len(g.Sides[2]) + at[2] }

// Place returns the point at these distances from the origin along the axes.
func (g *Grid) Place(along geom.Vec) geom.Vec {
	return g.Origin.Add(g.Axes[0].Scale(along[0]).Add(g.Axes[1].Scale(along[1])).Add(g.Axes[2].Scale(along[2])))
}

// Edges returns the distances from the origin of the faces between blocks along an axis, the two outer ones included.
// Runs of equal sides are multiplied, so that rounding does not add up.
func (g *Grid) Edges(axis int) []float64 {
	sides, start := g.Sides[axis], 0
	edges := make([]float64, len(sides)+1)
	for i, side := range sides {
		if side != sides[start] {
			start = i
		}
		edges[i+1] = edges[start] + float64(i+1-start)*side
	}
	return edges
}

// count returns the number of values that an attribute must have.
func (e *Element) count(onVertices bool) int {
	switch sides := e.Grid.Sides; {
	case e.Kind == Blocks && onVertices:
		return (len(sides[0]) + 1) * (len(sides[1]) + 1) * (len(sides[2]) + 1)
	case e.Kind == Blocks:
		return e.Grid.Len()
	case onVertices:
		return len(e.Vertices)
	case e.Gridded:
		return len(e.Triangles) / 2
	}
	return len(e.Segments) + len(e.Triangles)
}

func within(v geom.Vec) bool {
	return max(math.Abs(v[0]), math.Abs(v[1]), math.Abs(v[2])) <= maxCoordinate
}
