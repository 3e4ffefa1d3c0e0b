package main

import (
	"slices"

	"github.com/spf13/pflag"

	"geostat/internal/fit"
	"geostat/internal/geom"
)

// fitSupportFlags say what the grades of a variogram are averages over.
type fitSupportFlags struct {
	sides []float64
	lags  string
}

func (f *fitSupportFlags) add(flags *pflag.FlagSet) {
	floatsVar(flags, &f.sides, "support", "fit a point model to grades averaged over a box of the sides `DX[,DY,DZ]`")
	choiceVar(flags, &f.lags, "support-lags", "along", "how lags with no direction lie against the support's longest side", "along", "across")
}

// apply gives the points their support, and says how it was understood.
func (f *fitSupportFlags) apply(a *app, v *experimental) error {
	size, _, err := supportSides(f.sides)
	switch {
	case err != nil:
		return err
	case size == geom.Vec{}:
		return a.refuse("without a --support that has some extent", "support-lags")
	}
	for i := range v.points {
		v.points[i].Support = fit.Support{Size: size, Across: f.lags == "across"}
	}
	v.support = size
	if slices.ContainsFunc(v.points, func(p fit.Point) bool { return p.Direction != geom.Vec{} }) {
		if len(f.sides) == 1 {
			a.notef("the support is a segment along x; for vertical cores give --support 0,0,%s", joinNumbers(f.sides))
		}
		if !slices.ContainsFunc(v.points, func(p fit.Point) bool { return p.Direction == geom.Vec{} }) {
			return a.refuse("when every lag has a direction", "support-lags")
		}
	} else if !a.given("support-lags") {
		a.notef("the lags have no direction, and are taken along the support's longest side, as down a hole; for lags between holes give --support-lags across")
	}
	return nil
}
