package likelihood

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// Options say what to fit. The zero value chooses everything.
type Options struct {
	Structures []string // types with a sill and no shape parameter; a nugget is always fitted
	Isotropic  bool
	Angles     *geom.Angles // to hold
	Decluster  geom.Vec     // the cell, on top of the samples' own weights; zero takes sample.Set.DeclusteringCell
	Threads    int
}

// Check refuses options that no samples of that dimension could be fitted with.
func (o Options) Check(dim int) error {
	_, err := o.kinds(dim)
	return cmp.Or(err, o.checkAngles(dim))
}

func (o Options) checkAngles(dim int) error {
	switch a := o.Angles; {
	case a == nil:
	case dim == 1 || o.Isotropic:
		return diag.Invalidf("an isotropic fit, as of 1-D samples, has no angles to hold")
	case !(max(math.Abs(a[0]), math.Abs(a[1]), math.Abs(a[2])) <= 360):
		return diag.Invalidf("a fit to samples holds all the angles or none, each from -360 to 360")
	case dim == 2 && (a[1] != 0 || a[2] != 0):
		return diag.Invalidf("the samples are 2-D, so there is no dip or rake to hold")
	}
	return nil
}

// kinds returns the structures asked for, or nil.
func (o Options) kinds(dim int) (kinds []kind, err error) {
	for _, name := range o.Structures {
		if name == "nugget" {
			continue
		}
		names := []string{"exponential", "spherical", "pentaspherical", "cubic", "gaussian", "circular", "triangular"}
		if !slices.Contains(names, name) {
			return nil, diag.Invalidf("%.40q cannot be fitted to samples: %s", name, model.Suggest(name, names))
		}
		shape := model.FamilyNamed(name).New(nil)
		if most := shape.Traits().MaxDim; most < dim {
			return nil, diag.Invalidf("%s is valid up to %d-D only: choose another type", name, most)
		}
		kinds = append(kinds, newKind(shape))
	}
	if len(o.Structures) > 0 && (kinds == nil || len(kinds) > MaxStructures) {
		return nil, diag.Invalidf("a fit to samples takes 1 to %d structures beside the nugget", MaxStructures)
	}
	return kinds, nil
}
