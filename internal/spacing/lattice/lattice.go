package lattice

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// The codes of the errors of Find.
const (
	NoMesh        diag.Code = "no-mesh"          // the samples show no mesh, on a line or in plan
	NoMeshInSpace diag.Code = "no-mesh-in-space" // nor in 3-D
	BadSpacing    diag.Code = "bad-spacing"
)

var errNoMesh = errors.New("the samples are not on a regular mesh")

// maxSteps limits the number of cells that the samples may span along an axis.
const maxSteps = 100_000_000

// The limits of a regular mesh. Offsets are in cells; those of scattered samples have a root mean square of 0.29.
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
	Points []geom.Vec // the samples; with no elevations if the mesh is in plan
	Nodes  [][3]int   // the node of each sample; the least index on each axis is 0

	Misfit float64 // the root mean square offset of the samples from their nodes, in cells
	Strays int     // samples beyond StrayOffset
	Shared int     // samples whose node an earlier sample has
	// Linked is the share of the occupied nodes that have an occupied neighbour, along the basis vector where that
	// is least. It is low if the mesh is finer than the drilling.
	Linked float64
}

// A View says whether points that have elevations are taken in plan or in space.
type View int

// The views. The first two take the plan if its mesh is regular, and otherwise space if that one is.
const (
	EitherElsePlan View = iota
	EitherElseSpace
	InPlan
	InSpace
)

// Find returns the mesh of the points, which have dim coordinates. With no spacing it fails unless the result is
// Regular. Given a spacing, one length a dimension or one for all, it finds only the origin and the rotation about the
// vertical (or the stagger), and returns its best fit however poor: ask Regular. Three lengths imply InSpace.
func Find(points []geom.Vec, dim int, spacing []float64, view View) (*Mesh, diag.Log, error) {
	if dim != 3 || len(spacing) >= 3 || view == InSpace {
		m, err := findIn(points, dim, spacing)
		return m, nil, err
	}
	plan := slices.Clone(points)
	for i := range plan {
		plan[i][2] = 0
	}
	m, err := findIn(plan, 2, spacing)
	if view != InPlan && len(spacing) != 2 && (err != nil || !m.Regular()) {
		if space, err := findIn(points, 3, spacing); view == EitherElseSpace || err == nil && space.Regular() {
			return space, nil, err
		}
	}
	var log diag.Log
	log.Notef("the holes are taken in plan, without their elevations")
	return m, log, err
}

func findIn(points []geom.Vec, dim int, spacing []float64) (*Mesh, error) {
	if len(spacing) == 1 && dim > 1 {
		spacing = slices.Repeat(spacing, dim)
	}
	switch {
	case dim < 1 || dim > 3 || len(points) == 0:
		return nil, NoMesh.Errorf("%w: there are none", errNoMesh)
	case len(spacing) == 0:
		m, err := findFree(points, dim)
		return m, [...]diag.Code{NoMesh, NoMesh, NoMeshInSpace}[dim-1].Wrap(err)
	case len(spacing) != dim:
		return nil, BadSpacing.Invalidf("the mesh has %d spacings, and the samples are %d-D", len(spacing), dim)
	case !(slices.Min(spacing) >= geom.MinLength && slices.Max(spacing) <= geom.MaxLength):
		return nil, BadSpacing.Invalidf("a spacing must be positive, and at most %g", geom.MaxLength)
	}
	if lo, hi := geom.Bounds(points); !(hi.Sub(lo).Norm()/slices.Min(spacing) <= maxSteps) {
		return nil, fmt.Errorf("the samples span more than the limit of %d cells; "+
			"give the mesh in the unit of the coordinates", maxSteps)
	}
	return findSpaced(points, spacing), nil
}

func findFree(points []geom.Vec, dim int) (*Mesh, error) {
	var basis []geom.Vec
	for len(basis) < dim {
		step := commonStep(points, basis)
		if step == (geom.Vec{}) {
			where := []string{"at one place", "on one line", "in one plane"}[len(basis)]
			return nil, fmt.Errorf("%w in %d-D: they all lie %s", errNoMesh, dim, where)
		}
		basis = append(basis, step)
	}
	if lo, hi := geom.Bounds(points); !(hi.Sub(lo).Norm()/basis[0].Norm() <= maxSteps) {
		return nil, errNoMesh
	}
	m := grow(points, alongAxes(basis), refitFree)
	if !m.Regular() {
		return nil, fmt.Errorf("%w: on the likeliest one, %s", errNoMesh, m.Faults())
	}
	return m, nil
}

// Regular reports whether the samples are close enough to one a node for the formulas of a mesh to hold.
func (m *Mesh) Regular() bool {
	most := mostStrays * float64(len(m.Nodes))
	return m.Misfit <= mostMisfit && float64(m.Strays) <= most && float64(m.Shared) <= most && m.Linked >= leastLinked
}

// Faults describes the figures that Regular judges.
func (m *Mesh) Faults() string {
	return fmt.Sprintf("%d of %d samples are over %g of a cell off their node, %d share a node, "+
		"and %.0f%% of the occupied nodes have a neighbour in line",
		m.Strays, len(m.Nodes), StrayOffset, m.Shared, 100*m.Linked)
}

// Cell returns the length, area or volume of a cell.
func (m *Mesh) Cell() float64 { return math.Abs(determinant(completed(m.Basis))) }

func determinant(b geom.Mat) float64 { return b[0].Dot(b[1].Cross(b[2])) }

// Spacings returns the lengths of the basis vectors.
func (m *Mesh) Spacings() (spacings []float64) {
	for _, b := range m.Basis {
		spacings = append(spacings, b.Norm())
	}
	return spacings
}

// At returns the place of a point given in cells from the origin.
func (m *Mesh) At(cells geom.Vec) geom.Vec { return m.Origin.Add(m.offset(cells)) }

func (m *Mesh) offset(cells geom.Vec) (offset geom.Vec) {
	for k, b := range m.Basis {
		offset = offset.Add(b.Scale(cells[k]))
	}
	return offset
}

func (m *Mesh) Place(node [3]int) geom.Vec { return m.Origin.Add(m.Lag(node)) }

// Lag returns the vector of so many steps along each basis vector.
func (m *Mesh) Lag(steps [3]int) geom.Vec {
	return m.offset(geom.Vec{float64(steps[0]), float64(steps[1]), float64(steps[2])})
}

// Moved returns the node so many steps on along an axis.
func Moved(node [3]int, axis, by int) [3]int {
	node[axis] += by
	return node
}

// Azimuth returns that of a step, to so many decimals. Unrounded, the noise of a fit would make north 359.999999999.
func Azimuth(step geom.Vec, decimals int) float64 {
	azimuth, _ := geom.AzimuthDip(step)
	return math.Mod(math.Round(azimuth*math.Pow10(decimals))/math.Pow10(decimals), 360)
}

// completed fills a basis up to three vectors with those of the unused axes.
func completed(basis []geom.Vec) geom.Mat {
	b := geom.Mat{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	copy(b[:], basis)
	return b
}

// Dual returns the matrix that takes a displacement to its coordinates in a basis of one to three vectors.
// gonum's inverse rounds differently, and variances on fine meshes would then not match recorded manifests.
func Dual(basis []geom.Vec) geom.Mat {
	b := completed(basis)
	k := 1 / determinant(b)
	return geom.Mat{b[1].Cross(b[2]).Scale(k), b[2].Cross(b[0]).Scale(k), b[0].Cross(b[1]).Scale(k)}
}

// alongAxes orders a basis, and reverses its vectors, to follow x, y and z.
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
	m.Origin, m.Points, m.Nodes = m.At(first), points, make([][3]int, len(points))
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
		span = max(span, node[axis])
		if occupied[Moved(node, axis, -1)] || occupied[Moved(node, axis, 1)] {
			linked++
		}
	}
	if span == 0 {
		return 1
	}
	return float64(linked) / float64(len(occupied))
}
