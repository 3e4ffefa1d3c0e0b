// Package lattice finds the mesh on which samples stand, in one to three dimensions. The mesh may be rotated or
// staggered, the samples a little off their nodes, and some nodes empty.
package lattice

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
)

// ErrNoMesh is wrapped by the errors of Find for samples that show no mesh.
var ErrNoMesh = errors.New("the samples are not on a regular mesh")

// MaxSteps limits the number of cells that the samples may span along an axis.
const MaxSteps = 100_000_000

// What passes for a mesh. Offsets are in cells; those of scattered samples have a root mean square of 0.29.
const (
	StrayOffset = 0.3 // a sample farther than this from its node, along any basis vector, is a stray
	mostMisfit  = 0.2
	mostStrays  = 0.25 // as a share of the samples; the same for those that share a node
	leastLinked = 0.3
)

// Mesh is a lattice, and the place of each sample on it.
type Mesh struct {
	Origin geom.Vec   // the node 0,0,0
	Basis  []geom.Vec // one a dimension, in the order of the axes x, y, z that they follow best
	Nodes  [][3]int   // the node of each sample; the least index on each axis is 0

	Misfit float64 // the root mean square offset of the samples from their nodes, in cells
	Strays int     // samples beyond StrayOffset
	Shared int     // samples whose node an earlier sample has
	// Linked is the share of the occupied nodes that have an occupied neighbour, along the basis vector where that
	// is least. It is low if the mesh is finer than the drilling.
	Linked float64
}

// Find returns the mesh of the points, which have dim coordinates. With no spacing it fails unless the result is
// Regular. Given a spacing, one length a dimension, it finds only the origin and the rotation about the vertical
// (or the stagger), and returns its best fit however poor: ask Regular.
func Find(points []geom.Vec, dim int, spacing []float64) (*Mesh, error) {
	switch {
	case dim < 1 || dim > 3 || len(points) == 0:
		return nil, fmt.Errorf("%w: there are none", ErrNoMesh)
	case spacing == nil:
		return findFree(points, dim)
	case len(spacing) != dim || !(slices.Min(spacing) > 0):
		return nil, fmt.Errorf("a mesh in %d-D takes %d positive spacings", dim, dim)
	}
	if lo, hi := geom.Bounds(points); !(hi.Sub(lo).Norm()/slices.Min(spacing) <= MaxSteps) {
		return nil, fmt.Errorf("the samples span more than the limit of %d cells; give the mesh in the unit of the coordinates", MaxSteps)
	}
	return findSpaced(points, spacing), nil
}

func findFree(points []geom.Vec, dim int) (*Mesh, error) {
	var basis []geom.Vec
	for len(basis) < dim {
		step, ok := commonStep(points, basis)
		if !ok {
			return nil, fmt.Errorf("%w in %d-D: they all lie %s", ErrNoMesh, dim, []string{"at one place", "on one line", "in one plane"}[len(basis)])
		}
		basis = append(basis, step)
	}
	if lo, hi := geom.Bounds(points); !(hi.Sub(lo).Norm()/basis[0].Norm() <= MaxSteps) {
		return nil, ErrNoMesh
	}
	m := grow(points, alongAxes(basis), refitFree)
	if !m.Regular() {
		return nil, fmt.Errorf("%w: on the likeliest one, %s", ErrNoMesh, m.Faults())
	}
	return m, nil
}

// Regular tells whether the samples are close enough to one a node for the formulas of a mesh to hold.
func (m *Mesh) Regular() bool {
	most := mostStrays * float64(len(m.Nodes))
	return m.Misfit <= mostMisfit && float64(m.Strays) <= most && float64(m.Shared) <= most && m.Linked >= leastLinked
}

// Faults words the figures that Regular judges.
func (m *Mesh) Faults() string {
	return fmt.Sprintf("%d of %d samples are over %g of a cell off their node, %d share a node, and %.0f%% of the occupied nodes have a neighbour in line",
		m.Strays, len(m.Nodes), StrayOffset, m.Shared, 100*m.Linked)
}

// Cell returns the length, area or volume of a cell.
func (m *Mesh) Cell() float64 {
	b := completed(m.Basis)
	return math.Abs(b[0].Dot(b[1].Cross(b[2])))
}

// At returns the place of a point given in cells from the origin.
func (m *Mesh) At(cells geom.Vec) geom.Vec {
	var offset geom.Vec
	for k, b := range m.Basis {
		offset = offset.Add(b.Scale(cells[k]))
	}
	return m.Origin.Add(offset)
}

// Place returns the place of a node.
func (m *Mesh) Place(node [3]int) geom.Vec {
	return m.At(geom.Vec{float64(node[0]), float64(node[1]), float64(node[2])})
}

// completed fills a basis up to three vectors with those of the unused axes.
func completed(basis []geom.Vec) geom.Mat {
	b := geom.Mat{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	copy(b[:], basis)
	return b
}

// Dual returns the matrix that takes a displacement to its coordinates in a basis of one to three vectors.
func Dual(basis []geom.Vec) geom.Mat {
	b := completed(basis)
	k := 1 / b[0].Dot(b[1].Cross(b[2]))
	return geom.Mat{b[1].Cross(b[2]).Scale(k), b[2].Cross(b[0]).Scale(k), b[0].Cross(b[1]).Scale(k)}
}

// alongAxes orders a basis, and turns its vectors round, to follow x, y and z.
func alongAxes(basis []geom.Vec) []geom.Vec {
	for axis := range basis {
		for k := axis + 1; k < len(basis); k++ {
			if math.Abs(basis[k][axis])/basis[k].Norm() > math.Abs(basis[axis][axis])/basis[axis].Norm() {
				basis[axis], basis[k] = basis[k], basis[axis]
			}
		}
		if basis[axis][axis] < 0 {
			basis[axis] = basis[axis].Scale(-1)
		}
	}
	return basis
}

// nearest returns the node nearest a point, in cells, and the point's largest and squared offsets from it.
func (m *Mesh) nearest(dual *geom.Mat, p geom.Vec) (node geom.Vec, largest, squared float64) {
	cells := dual.Apply(p.Sub(m.Origin))
	for k := range m.Basis {
		node[k] = math.Floor(cells[k] + 0.5)
		offset := math.Abs(cells[k] - node[k])
		largest, squared = max(largest, offset), squared+offset*offset
	}
	return node, largest, squared
}

// assign gives each point its node, and measures the fit.
func (m *Mesh) assign(points []geom.Vec) {
	dual, nodes, sum := Dual(m.Basis), make([]geom.Vec, len(points)), 0.0
	for i, p := range points {
		node, largest, squared := m.nearest(&dual, p)
		if nodes[i], sum = node, sum+squared; largest > StrayOffset {
			m.Strays++
		}
	}
	m.Misfit = math.Sqrt(sum / float64(len(points)*len(m.Basis)))
	first, _ := geom.Bounds(nodes)
	m.Origin, m.Nodes = m.At(first), make([][3]int, len(points))
	occupied := make(map[[3]int]bool, len(points))
	for i, node := range nodes {
		node = node.Sub(first)
		m.Nodes[i] = [3]int{int(node[0]), int(node[1]), int(node[2])}
		occupied[m.Nodes[i]] = true
	}
	m.Shared, m.Linked = len(points)-len(occupied), 1
	for axis := range m.Basis {
		m.Linked = min(m.Linked, linkedShare(occupied, axis))
	}
}

// linkedShare is 1 along an axis where the mesh has a single row.
func linkedShare(occupied map[[3]int]bool, axis int) float64 {
	linked, span := 0, 0
	for node := range occupied {
		before, after := node, node
		before[axis]--
		after[axis]++
		if span = max(span, node[axis]); occupied[before] || occupied[after] {
			linked++
		}
	}
	if span == 0 {
		return 1
	}
	return float64(linked) / float64(len(occupied))
}
