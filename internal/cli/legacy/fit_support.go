package legacy

import (
	"slices"

	"geostat/internal/cli"
	"geostat/internal/fit"
	"geostat/internal/format/output"
	"geostat/internal/geom"
)

// fitSupportFlags say what the grades of a variogram are averages over.
type fitSupportFlags struct {
	sides []float64
	lags  string
}

func (f *fitSupportFlags) add(flags cli.Flags) {
	flags.Floats(&f.sides, "support", "fit a point model to grades averaged over a box of the sides `DX[,DY,DZ]`")
	flags.Choice(&f.lags, "support-lags", "along", "how lags with no direction lie against the support's longest side", "along", "across")
}

// apply gives the points their support, and says how it was understood.
func (f *fitSupportFlags) apply(a *cli.App, v *experimental) error {
	size, _, err := supportSides(f.sides)
	switch {
	case err != nil:
		return err
	case size == geom.Vec{}:
		return a.Refuse("without a --support that has some extent", "support-lags")
	}
	for i := range v.points {
		v.points[i].Support = fit.Support{Size: size, Across: f.lags == "across"}
	}
	v.support = size
	if slices.ContainsFunc(v.points, func(p fit.Point) bool { return p.Direction != geom.Vec{} }) {
		if len(f.sides) == 1 {
			a.Notef("the support is a segment along x; for vertical cores give --support 0,0,%s", output.JoinNumbers(f.sides...))
		}
		if !slices.ContainsFunc(v.points, func(p fit.Point) bool { return p.Direction == geom.Vec{} }) {
			return a.Refuse("when every lag has a direction", "support-lags")
		}
	} else if !a.Given("support-lags") {
		a.Notef("the lags have no direction, and are taken along the support's longest side, as down a hole; for lags between holes give --support-lags across")
	}
	return nil
}
