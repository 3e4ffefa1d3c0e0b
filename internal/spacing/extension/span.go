package extension

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// flatness is the thickness, over the length, below which a set of supports counts as a plane or a line.
// It allows for coordinates that were rounded, and is too thin for a model to give a negative variance across it.
const flatness = 1e-6

// Check says why a model cannot serve for these shapes, if it cannot. What counts is the line, plane or space that they
// span together: the circular model serves a vertical panel and its drives, but not a level one pierced by a core.
func Check(m *model.Model, shapes ...Shape) error {
	if m.DriftOrder() > 0 {
		return errors.New("a spline's generalised covariance is no variogram, and gives no mean variograms: use it with krige --drift linear")
	}
	var vectors []geom.Vec
	for _, s := range shapes {
		vectors = append(append(vectors, s.Centre.Sub(shapes[0].Centre)), s.sides()...)
	}
	space := basis(vectors, flatness)
	level := !slices.ContainsFunc(space, func(v geom.Vec) bool { return math.Abs(v[2]) > flatness })
	for i, s := range m.Structures {
		traits := s.Shape.Traits()
		if s.Axes == 2 && !level {
			return fmt.Errorf("structure %d (%s) %w", i+1, traits.Name, s.CheckDim(3))
		}
		if dim := varyingDim(s, space); dim > traits.MaxDim {
			return fmt.Errorf("structure %d (%s) is valid up to %d-D only, and these supports span %d-D, where it could give negative variances: "+
				"choose another type, or make it zonal with .inf", i+1, traits.Name, traits.MaxDim, dim)
		}
	}
	return nil
}

// varyingDim returns the number of independent directions of a space along which a structure varies.
func varyingDim(s model.Structure, space []geom.Vec) int {
	axes := s.Scale.Angles.Axes()
	var images []geom.Vec
	for _, v := range space {
		image := axes.Apply(v)
		for k, radius := range s.Scale.Radii {
			if math.IsInf(radius, 1) {
				image[k] = 0
			}
		}
		images = append(images, image)
	}
	return len(basis(images, flatness))
}

// basis returns orthonormal vectors that span the given ones, to within a share of the longest. It overwrites them.
func basis(vectors []geom.Vec, share float64) (found []geom.Vec) {
	var floor float64
	for len(found) < 3 {
		var longest geom.Vec
		for _, v := range vectors {
			if v.Dot(v) > longest.Dot(longest) {
				longest = v
			}
		}
		if longest.Norm() <= floor {
			break
		}
		floor = max(floor, share*longest.Norm())
		unit := longest.Scale(1 / longest.Norm())
		for i, v := range vectors {
			vectors[i] = v.Sub(unit.Scale(v.Dot(unit)))
		}
		found = append(found, unit)
	}
	return found
}
