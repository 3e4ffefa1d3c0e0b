package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/fit/likelihood"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

// The limits of a fit.
const (
	MaxPoints     = 20000
	MaxStructures = 6
)

// Point is one class of an experimental variogram.
type Point = variogram.Point

// Options say what to fit. The zero value chooses the structures.
type Options struct {
	Structures     []string // nugget and types of structure; none leaves the choice to the fit
	Holds          []Hold
	Support        Support // to fit the model of points to grades that are averages
	Isotropic      bool    // fit one range a structure, whatever the directions
	SeparateAngles bool    // give each structure its own angles
	MaxRange       float64 // 0 takes the bound from the longest lag
	Threads        int
	Progress       func(n int) // if set, Groups calls it with 1 for each group
}

// Result is a fitted model.
type Result struct {
	Model     model.Model       // of the first variable
	Set       *model.Set        // of all of them; one raw variable has no name
	Variogram *variogram.Result // with the points that the fit used
	Fitted    []float64         // the model at each of them
	Objective float64           // the weighted sum of squares
	Misfit    float64           // the root of its ratio to the weighted sum of gamma²
	Assumed   []string          // what the directions cannot determine, and what was assumed for it

	Likelihood *likelihood.Result // if the samples themselves were fitted; there is then no Objective or Misfit

	options         Options
	notes, warnings diag.Log // the model file records the warnings
}

// Variogram fits a model to the variograms of one variable, or a linear model of coregionalisation to those of several.
func Variogram(v *variogram.Result, o Options) (*Result, diag.Log, error) {
	used := *v
	r := &Result{Variogram: &used, options: o}
	if err := cmp.Or(o.check(v), r.selectPoints()); err != nil {
		return nil, nil, err
	}
	if err := r.fit(); err != nil {
		return nil, nil, err
	}
	r.reviewClosePairs()
	if names := v.Names(); len(names) > 1 || !slices.Equal(names, v.Variables) {
		r.Set.Variables = names
	}
	log := r.notes
	for _, assumption := range r.Assumed {
		log.Warnf(Assumption, "%s", assumption)
	}
	return r, append(log, r.warnings...), nil
}

// check refuses what cannot be fitted, whatever the structures.
func (o Options) check(v *variogram.Result) error {
	absurd := func(p Point) bool {
		return !(min(p.Distance, p.Pairs) >= 0 && max(p.Distance, math.Abs(p.Gamma)) <= variogram.MaxValue)
	}
	switch {
	case v.Options.Map != nil:
		return diag.Invalidf("a variogram map cannot be fitted: compute a fan, or some directions")
	case len(v.Variables) > variogram.MaxFitVariables:
		return diag.Invalidf("more variables than the limit of %d", variogram.MaxFitVariables)
	case !(o.MaxRange >= 0 && slices.Min(o.Support.Size[:]) >= 0):
		return diag.Invalidf("the longest range and the sides of the support cannot be negative")
	case len(v.Points) > MaxPoints:
		return fmt.Errorf("%d points pass the limit of %d: compute fewer lags or directions", len(v.Points), MaxPoints)
	case slices.ContainsFunc(v.Points, absurd):
		return fmt.Errorf("a point is missing, negative or over the limit of %g: check the units", variogram.MaxValue)
	}
	return nil
}

// selectPoints keeps the points that a fit can use, and counts the others.
func (r *Result) selectPoints() error {
	all, o := r.Variogram.Points, r.options
	if !o.Support.isPoint() && o.Support.Lags == "" && !slices.ContainsFunc(all, Point.Directional) {
		r.notes.Hintf(LagsAlong, "the lags have no direction, and are taken along the support's longest side, "+
			"as down a hole")
	}
	points := slices.DeleteFunc(slices.Clone(all), func(p Point) bool { return p.Distance == 0 || p.Pairs == 0 })
	if n := len(all) - len(points); n > 0 {
		r.notes.Notef("left out %s at distance 0 or with no pairs", diag.Count(n, "point"))
	}
	if before := len(points); !o.Isotropic && slices.ContainsFunc(points, Point.Directional) {
		if points = slices.DeleteFunc(points, func(p Point) bool { return !p.Directional() }); len(points) < before {
			r.warnings.Warnf(NoDirection, "left out %s with no direction, which an anisotropic model cannot place; "+
				"to use a downhole variogram, fit it alone and hold its nugget here",
				diag.Count(before-len(points), "point"))
		}
	}
	switch r.Variogram.Points = points; {
	case len(points) == 0:
		return errors.New("the variogram has no point at a distance above 0: compute it with a longer lag or more lags")
	case !slices.ContainsFunc(points, func(p Point) bool { return p.Gamma > 0 }):
		return errors.New("gamma is 0 at every lag: the grades are constant, so there is no variogram to fit")
	}
	return nil
}

func (r *Result) fit() error {
	if len(r.Variogram.Variables) > 1 {
		return r.fitJointly()
	}
	best, err := r.best()
	if err == nil {
		r.adopt(best)
		r.Set = model.Single(r.Model)
	}
	return err
}
