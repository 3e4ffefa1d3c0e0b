package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
)

// Structure is one of a model's nested variograms.
type Structure struct {
	Shape Shape
	Sill  float64        // the multiplier of the shape: a sill, a slope or an alpha
	Scale geom.Ellipsoid // the radii are scales, not ranges; an infinite one makes the structure zonal
	Axes  int            // how many lengths were given: 1, 2 or 3. The radii left out repeat the last one.
}

// Bounded reports whether the structure has a sill.
func (s Structure) Bounded() bool { return s.Shape.Traits().Bounded }

// Ranges returns the ranges along the three axes, which are NaN for a structure with no sill.
func (s Structure) Ranges() geom.Vec { return s.Scale.Radii.Scale(RangeOverScale(s.Shape)) }

// Isotropic reports whether the structure's three scales are equal.
func (s Structure) Isotropic() bool { return s.Scale.Radii == geom.Sphere(s.Scale.Radii[0]).Radii }

// Span returns the number of independent directions of a space of dim dimensions along which the structure varies.
// It is less than dim for a zonal structure.
func (s Structure) Span(dim int) int {
	finite := mat.NewDense(3, 3, nil)
	for k, axis := range s.Scale.Angles.Axes() {
		if clear(axis[min(dim, 3):]); !math.IsInf(s.Scale.Radii[k], 1) {
			finite.SetRow(k, axis[:])
		}
	}
	var svd mat.SVD
	if !svd.Factorize(finite, mat.SVDNone) {
		return min(dim, 3)
	}
	return floats.Count(func(value float64) bool { return value > 1e-9 }, svd.Values(nil))
}

// CheckDim says why the structure cannot serve in a space of dim dimensions, if it cannot.
func (s Structure) CheckDim(dim int) error {
	if s.Axes == 2 && dim > 2 {
		return fmt.Errorf("has two lengths, which describe a plane, but is used in 3-D: " +
			"add the vertical one, as in [major, semi-major, minor], with .inf if nothing varies vertically")
	}
	t := s.Shape.Traits()
	if t.MaxDim < 1 {
		return errors.New("is valid in no dimension, and could give negative variances: lower its smoothness")
	}
	if s.Span(dim) > t.MaxDim {
		return fmt.Errorf("is valid up to %d-D only, and in %d-D could give negative variances: "+
			"choose another type, or make it zonal with .inf", t.MaxDim, dim)
	}
	return nil
}

// Model is the variogram of one variable, or the cross variogram of two, whose sills may then be negative.
type Model struct {
	Nugget     float64
	Structures []Structure
}

// Gamma returns the variogram between two points h apart: 0 at h = 0, and otherwise the nugget plus the structures.
// For many lags, use Prepare.
func (m *Model) Gamma(h geom.Vec) float64 {
	if h == (geom.Vec{}) {
		return 0
	}
	sum := 0.0
	for _, s := range m.Structures {
		metric := s.Scale.Metric()
		sum += s.Sill * s.Shape.Gamma(metric.Apply(h).Norm())
	}
	return m.Nugget + sum
}

// Bounded reports whether every structure has a sill, so that the model has a covariance.
func (m *Model) Bounded() bool {
	return !slices.ContainsFunc(m.Structures, func(s Structure) bool { return !s.Bounded() })
}

// Sill returns the nugget plus the sills of the bounded structures: the variance of a point, if the model is bounded.
func (m *Model) Sill() float64 {
	sill := m.Nugget
	for _, s := range m.Structures {
		if s.Bounded() {
			sill += s.Sill
		}
	}
	return sill
}

// NeedsExtent reports whether a structure is infinite at the origin, so that points have no variance.
func (m *Model) NeedsExtent() bool {
	return slices.ContainsFunc(m.Structures, func(s Structure) bool { return s.Shape.Traits().NeedsExtent })
}

// DriftOrder returns the least degree of drift that kriging with the model must filter.
func (m *Model) DriftOrder() int {
	order := 0
	for _, s := range m.Structures {
		order = max(order, s.Shape.Traits().DriftOrder)
	}
	return order
}

// CheckDim says why the model cannot serve in a space of dim dimensions, if it cannot.
func (m *Model) CheckDim(dim int) error {
	for i, s := range m.Structures {
		if err := s.CheckDim(dim); err != nil {
			return fmt.Errorf("structure %d (%s) %w", i+1, s.Shape.Traits().Name, err)
		}
	}
	return nil
}

// CheckReach says why the model cannot serve at the lag h, if a structure is defined for shorter lags only.
// The diagonals of a box that holds the samples and the targets are the lags to try.
func (m *Model) CheckReach(h geom.Vec) error {
	for i, s := range m.Structures {
		t, metric := s.Shape.Traits(), s.Scale.Metric()
		if r := metric.Apply(h).Norm(); t.Reach > 0 && r > t.Reach {
			return fmt.Errorf("structure %d (%s) holds for lags up to %g times its scale, and a lag of %.6g is "+
				"%.6g times it: raise the scale to the radius of the field", i+1, t.Name, t.Reach, h.Norm(), r)
		}
	}
	return nil
}

// Prepared is a model made ready for many lags: rotations and tables are computed once. It is safe for concurrent use.
type Prepared struct {
	Nugget float64
	Terms  []Term
}

// Term is a prepared structure. Its variogram at h is Sill × Gamma(|Metric h|).
type Term struct {
	Sill   float64
	Metric geom.Mat
	Gamma  func(r float64) float64
}

// Prepare returns the model's prepared form.
func (m *Model) Prepare() *Prepared {
	p := &Prepared{Nugget: m.Nugget}
	for _, s := range m.Structures {
		p.Terms = append(p.Terms, Term{Sill: s.Sill, Metric: s.Scale.Metric(), Gamma: Fast(s.Shape)})
	}
	return p
}

// Gamma is Model.Gamma.
func (p *Prepared) Gamma(h geom.Vec) float64 {
	if h == (geom.Vec{}) {
		return 0
	}
	return p.Nugget + p.Structured(h)
}

// Structured returns the variogram without its nugget.
func (p *Prepared) Structured(h geom.Vec) float64 {
	sum := 0.0
	for i := range p.Terms {
		t := &p.Terms[i]
		sum += t.Sill * t.Gamma(t.Metric.Apply(h).Norm())
	}
	return sum
}

// levelSlack is the component under which a unit axis counts as having none: rounding, not geology.
const levelSlack = 1e-12

// Downward returns the end of a unit axis by which it is quoted: the lower one, or for a level axis the one whose
// azimuth is under 180.
func Downward(axis geom.Vec) geom.Vec {
	for _, deciding := range []float64{-axis[2], axis[0], axis[1]} {
		if math.Abs(deciding) > levelSlack {
			axis = axis.Scale(math.Copysign(1, deciding))
			break
		}
	}
	for k, c := range axis {
		if math.Abs(c) <= levelSlack {
			axis[k] = 0
		}
	}
	return axis
}

// AnglesOf returns the angles of an ellipsoid from its unit major and semi-major axes.
// The major axis is taken Downward, and the rake is above -90 and at most 90.
func AnglesOf(major, semiMajor geom.Vec) geom.Angles {
	azimuth, dip := geom.AzimuthDip(Downward(major))
	unraked := geom.Angles{azimuth, dip, 0}.Axes()
	rake := math.Atan2(semiMajor.Dot(unraked[2]), semiMajor.Dot(unraked[1])) * 180 / math.Pi
	return geom.Angles{azimuth, dip, rake - 180*math.Ceil(rake/180-0.5-levelSlack)}
}

// AxisNames returns the names of the axes of a structure that has 1, 2 or 3 lengths.
func AxisNames(lengths int) []string {
	return [][]string{{"all"}, {"major", "minor"}, {"major", "semi-major", "minor"}}[lengths-1]
}
