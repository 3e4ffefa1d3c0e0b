package transitive

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/model/montee"
)

// Result is a transitive variance, with Matheron's expansion of it for fine meshes.
type Result struct {
	Variance      float64
	Error         float64 // an estimate of the numerical error of Variance
	Approximation float64 // the sum of Terms
	Fluctuation   float64 // Variance - Approximation, or 0 where that is within Error
	Terms         []Term  // by rising power
}

// Term is what one irregular term of the covariogram at the origin adds to the variance.
type Term struct {
	Name  string // "nugget", "r", "r^3", "r^2 ln r", "r^0.6" and so on
	Value float64
	Power float64 // the power of r; the term goes as the mesh to this power plus the dimension
}

// Variance returns the transitive variance of the covariogram sill - gamma, on the mesh of 1 to 3 basis vectors.
// Sills may be negative, for a cross covariogram. The nugget counts at the node 0 and has no integral, so it adds
// nugget × |a|: the limit of a structure whose range is far below the mesh.
func Variance(m *model.Model, mesh []geom.Vec) (Result, error) {
	cell, err := cellSize(m, mesh)
	if err != nil {
		return Result{}, err
	}
	var result Result
	if m.Nugget != 0 {
		result.Variance = m.Nugget * cell
		result.add(Term{Name: "nugget", Value: result.Variance})
	}
	for i, s := range m.Structures {
		if s.Sill == 0 {
			continue
		}
		if err := result.addStructure(s, mesh, cell); err != nil {
			return Result{}, fmt.Errorf("structure %d (%s) %w", i+1, s.Shape.Traits().Name, err)
		}
	}
	slices.SortStableFunc(result.Terms, func(a, b Term) int { return cmp.Compare(a.Power, b.Power) })
	if rest := result.Variance - result.Approximation; math.Abs(rest) > result.Error {
		result.Fluctuation = rest
	}
	return result, nil
}

// cellSize checks the mesh, and returns the length, area or volume of its cell.
func cellSize(m *model.Model, mesh []geom.Vec) (float64, error) {
	if len(mesh) < 1 || len(mesh) > 3 {
		return 0, fmt.Errorf("a mesh has 1 to 3 sides, not %d", len(mesh))
	}
	cell, flat := triangulate(mesh)
	if flat {
		return 0, errors.New("the mesh is flat: its sides must be finite, longer than 0, and in independent directions")
	}
	planar := slices.ContainsFunc(m.Structures, func(s model.Structure) bool { return s.Axes == 2 })
	if planar && slices.ContainsFunc(mesh, func(v geom.Vec) bool { return v[2] != 0 }) {
		return 0, m.CheckDim(3)
	}
	return cell.volume(), m.CheckDim(len(mesh))
}

// Scaled returns the result for a covariogram that is multiplied by a factor.
func (r Result) Scaled(factor float64) Result {
	r.Variance, r.Error, r.Terms = r.Variance*factor, r.Error*factor, slices.Clone(r.Terms)
	r.Approximation, r.Fluctuation = r.Approximation*factor, r.Fluctuation*factor
	for i := range r.Terms {
		r.Terms[i].Value *= factor
	}
	return r
}

func (r *Result) add(term Term) {
	r.Approximation += term.Value
	if i := slices.IndexFunc(r.Terms, func(t Term) bool { return t.Name == term.Name }); i >= 0 {
		r.Terms[i].Value += term.Value
	} else {
		r.Terms = append(r.Terms, term)
	}
}

// addStructure works in the space where the structure is isotropic and its scale is 1.
func (r *Result) addStructure(s model.Structure, mesh []geom.Vec, cell float64) error {
	g, err := reducedGrid(s, mesh)
	if err := cmp.Or(checkIntegrable(s.Shape, len(mesh)), err); err != nil {
		return err
	}
	terms := g.expansion(s.Shape)
	variance, err := g.variance(s.Shape, terms)
	if err != nil {
		return err
	}
	weight := s.Sill * cell / g.nodes.volume()
	r.Variance += weight * variance.value
	r.Error += math.Abs(weight) * (variance.err + 1e-12*variance.value)
	for _, term := range terms {
		term.Value *= weight
		r.add(term)
	}
	return nil
}

func checkIntegrable(s model.Shape, dim int) error {
	const slow = "nears its sill too slowly for a covariogram, whose integral is the square of the total: " +
		"in %d-D its %s must be above %g"
	if s == (model.HoleEffect{}) {
		return errors.New("oscillates too widely to be integrated, so it is not the covariogram of a finite total")
	}
	if c, ok := s.(model.Cauchy); ok && c.Decay <= float64(dim)/2 {
		return fmt.Errorf(slow, dim, "decay", float64(dim)/2)
	}
	if b, ok := s.(model.BesselJ); ok && b.Order <= float64(dim)-0.5 {
		return fmt.Errorf(slow, dim, "order", float64(dim)-0.5)
	}
	if !s.Traits().Bounded {
		return errors.New("has no sill, so it is not the covariogram of a finite total: use a type with a sill")
	}
	return nil
}

func reducedGrid(s model.Structure, mesh []geom.Vec) (*grid, error) {
	const maxAspect, maxRatio = 1e6, 1e12 // of the longest side to the shortest, and between a side and the scale
	metric := s.Scale.Metric()
	sides := make([]geom.Vec, len(mesh))
	flat := false
	for i, side := range mesh {
		sides[i] = metric.Apply(side)
		flat = flat || sides[i].Norm() < 1e-14*side.Norm()/slices.Min(s.Scale.Radii[:])
	}
	if _, dependent := triangulate(sides); flat || dependent {
		return nil, errors.New("does not vary along one direction of the mesh, so its integral, " +
			"the square of the total, is infinite: give it a finite range on every axis")
	}
	nodes := newLattice(sides)
	short, long := nodes.rows[0][0], nodes.rows[nodes.dim-1].Norm()
	if long > maxAspect*short || long > maxRatio || short < 1/maxRatio {
		return nil, fmt.Errorf("has mesh sides of %.3g to %.3g times its scale: "+
			"they must lie within a factor of %g of it, and of %g of each other", short, long, maxRatio, maxAspect)
	}
	return &grid{nodes: nodes, dual: nodes.reciprocal()}, nil
}

// grid is a mesh in reduced space, with its reciprocal.
type grid struct{ nodes, dual lattice }

// estimate is a value and an estimate of its error.
type estimate struct{ value, err float64 }

// variance returns the transitive variance of a shape's correlation.
func (g *grid) variance(s model.Shape, terms []Term) (estimate, error) {
	if h, ok := model.AsHypergeometric(s); ok {
		return g.compactVariance(s, h, terms)
	}
	if mixture, ok := model.MixtureOf(s); ok {
		knee := g.logKnee()
		value, err := mixture.Mean(g.gaussian, knee/2, knee-3, knee, knee+3)
		return estimate{value, err}, nil
	}
	// What is left is the Bessel J family, whose spectrum ends at 1/2π.
	const last = 1 / (2 * math.Pi)
	if g.dual.work(last) > maxWaves {
		return estimate{}, errors.New("oscillates too often within so wide a cell for its variance to be summed")
	}
	spectrum, sum := montee.Spectrum(s, g.nodes.dim), 0.0
	g.dual.visit(0, last, func(square, count float64) { sum += count * spectrum(math.Sqrt(square)) })
	return estimate{value: sum}, nil
}
