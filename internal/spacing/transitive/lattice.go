package transitive

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
)

// lattice is a mesh rotated so that its basis, in rows, is lower triangular. Unused rows are those of the identity.
type lattice struct {
	dim  int
	rows geom.Mat
}

// triangulate rotates a basis by Gram-Schmidt, and reports whether its vectors are dependent. gonum's QR rounds
// differently, and the fluctuating term, a small difference, would then not match recorded manifests.
func triangulate(basis []geom.Vec) (l lattice, flat bool) {
	l = lattice{dim: len(basis), rows: geom.Mat{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	var axes geom.Mat
	for i, v := range basis {
		length := v.Norm()
		for k := range i {
			if along := v.Dot(axes[k]); math.Abs(along) > 1e-15*length {
				l.rows[i][k], v = along, v.Sub(axes[k].Scale(along))
			}
		}
		l.rows[i][i] = v.Norm()
		if !(l.rows[i][i] > 1e-12*length) {
			return l, true
		}
		axes[i] = v.Scale(1 / l.rows[i][i])
	}
	return l, false
}

// newLattice finds a basis of shortest vectors for a mesh, shortest first.
func newLattice(sides []geom.Vec) lattice {
	basis := slices.Clone(sides)
	for changed := true; changed; {
		slices.SortStableFunc(basis, func(a, b geom.Vec) int { return cmp.Compare(a.Dot(a), b.Dot(b)) })
		changed = false
		for i := 1; i < len(basis); i++ {
			steps := slices.Clone(basis[:i])
			if i == 2 {
				steps = append(steps, basis[0].Add(basis[1]), basis[0].Sub(basis[1]))
			}
			for _, step := range steps {
				if times := basis[i].Dot(step) / step.Dot(step); math.Abs(times) > 0.5+1e-6 {
					basis[i], changed = basis[i].Sub(step.Scale(math.Round(times))), true
				}
			}
		}
	}
	l, _ := triangulate(basis)
	return l
}

func (l *lattice) volume() float64 { return l.rows[0][0] * l.rows[1][1] * l.rows[2][2] }

// shortest returns the distance between the nearest nodes.
func (l *lattice) shortest() float64 { return l.rows[0][0] }

// reciprocal returns the lattice of the frequencies whose waves have the same phase at every node.
func (l *lattice) reciprocal() lattice {
	sides := make([]geom.Vec, l.dim)
	for i := range sides {
		sides[i] = l.rows[(i+1)%3].Cross(l.rows[(i+2)%3]).Scale(1 / l.volume())
	}
	return newLattice(sides)
}

func (l *lattice) rectangular() bool {
	return l.rows[1][0] == 0 && l.rows[2][0] == 0 && l.rows[2][1] == 0
}

// work estimates the number of calls that visit makes from 0 to a radius.
func (l *lattice) work(radius float64) float64 {
	calls := [...]float64{1, math.Pi / 4, math.Pi / 6}[l.dim-1]
	for i := range l.dim {
		steps := math.Floor(radius / l.rows[i][i])
		if i > 0 && !l.rectangular() {
			steps *= 2
		}
		calls *= 1 + steps
	}
	return calls
}

// visit calls f with the squared length of the nodes, other than 0, that lie between two radii. Nodes that mirror each
// other come in one call, with their count.
func (l *lattice) visit(inner, outer float64, f func(square, count float64)) {
	u, mirrored := &l.rows, l.rectangular()
	// span returns the indices along an axis that lie within the outer radius.
	span := func(axis int, offset, square float64, half bool) (first, last float64) {
		if axis >= l.dim {
			return 0, 0
		}
		reach := math.Sqrt(max(0, outer*outer-square))
		if !half {
			first = math.Ceil((-reach - offset) / u[axis][axis])
		}
		return first, math.Floor((reach - offset) / u[axis][axis])
	}
	for k, lastK := span(2, 0, 0, true); k <= lastK; k++ {
		z := k * u[2][2]
		for j, lastJ := span(1, k*u[2][1], z*z, mirrored || k == 0); j <= lastJ; j++ {
			y, offset := k*u[2][1]+j*u[1][1], k*u[2][0]+j*u[1][0]
			across := y*y + z*z
			hole := math.Sqrt(max(0, inner*inner-across))
			for i, lastI := span(0, offset, across, mirrored || k == 0 && j == 0); i <= lastI; i++ {
				x := offset + i*u[0][0]
				count := 2.0
				switch {
				case math.Abs(x) < hole:
					i = max(i, math.Ceil((hole-offset)/u[0][0])-1)
					continue
				case i == 0 && j == 0 && k == 0:
					continue
				case mirrored:
					count = min(i+1, 2) * min(j+1, 2) * min(k+1, 2)
				}
				f(x*x+across, count)
			}
		}
	}
}
