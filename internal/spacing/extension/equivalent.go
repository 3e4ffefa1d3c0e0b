package extension

import (
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

// LinearEquivalent returns the length of the segment that has the variance of a shape under De Wijs's model:
// exp(mean of ln r + 3/2) (Matheron, 1965, XIV,1,6).
func LinearEquivalent(s Shape) (float64, error) {
	unit := s.Size().Norm()
	if s.IsPoint() {
		return 0, diag.Invalidf("a support of size 0 has no linear equivalent: give it a side")
	} else if len(s.sides()) == 1 {
		return unit, nil
	}
	logarithm := model.Structure{Shape: model.DeWijs{}, Sill: 1.0 / 3, Scale: geom.Sphere(unit), Axes: 1}
	support := s.support()
	v, err := varcalc.New(&model.Model{Structures: []model.Structure{logarithm}}).Mean(support, support)
	return unit * math.Exp(v.Gamma+1.5), err
}

// EquivalentTable returns the linear equivalent of each shape, beside the two approximations.
func EquivalentTable(shapes []Shape) (*output.Table, error) {
	t := output.NewTable("a", "b", "c", "linear_equivalent", "sum_of_sides", "sum_error", "root_formula", "root_error")
	for _, s := range shapes {
		exact, err := LinearEquivalent(s)
		if err != nil {
			return nil, err
		}
		size := s.Size()
		if s.Outline != nil {
			size = noSides
		}
		sum, root := SumOfSides(size), RootFormula(s)
		t.Add(output.Nums(size[0], size[1], size[2], exact, sum, sum/exact-1, root, root/exact-1)...)
	}
	return t, nil
}

// SumOfSides returns the book's quick rule for the linear equivalent of a box, a + b + c/2 with c the shortest side.
func SumOfSides(size geom.Vec) float64 {
	slices.Sort(size[:])
	return size[2] + size[1] + size[0]/2
}

// RootFormula returns the book's other approximation of a linear equivalent (chapter XIV, §1). For a box it is
// √(R² + 2S + V²R²/S³), where R² and S² sum the squares of three edges and of three faces, and V is the volume.
// Its formulas for the parallelogram, the triangle and the trapezoid are all √(R² + 2S), where S is the area and R² is
// 12 times the mean squared distance to the centroid; in that form they serve any outline.
func RootFormula(s Shape) float64 {
	if s.Outline != nil {
		centroid, area, moment := s.Outline.Centroid(), s.Outline.Area(), 0.0
		for a, b := range s.Outline.Edges() {
			a, b = a.Sub(centroid), b.Sub(centroid)
			moment += a.Cross(b)[2] * (a.Dot(a) + a.Dot(b) + b.Dot(b)) / 12
		}
		return math.Sqrt(12*(moment/area) + 2*area)
	}
	size := s.Size()
	r2, faces := size.Dot(size), geom.Vec{size[1] * size[2], size[0] * size[2], size[0] * size[1]}.Norm()
	if faces == 0 {
		return size.Norm()
	}
	depth := size[0] * size[1] * size[2] / faces
	return math.Sqrt(r2 + 2*faces + depth*depth*r2/faces)
}
