// Package fit fits variogram models to experimental variograms by weighted least squares.
//
// It minimises Σ pairs / distance² × (gamma - model)². The model is linear in its sills, which are solved for, non-negative,
// at every trial of the ranges, angles and shape parameters (variable projection: Golub and Pereyra, 1973). Those are
// searched by Levenberg-Marquardt descents from a fixed sequence of starts, so no starting values are needed and the
// result never varies.
package fit

import (
	"errors"
	"fmt"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// The limits of a fit.
const (
	MaxPoints     = 20000
	MaxStructures = 6
)

// Point is one class of an experimental variogram.
type Point struct {
	Direction              geom.Vec // a unit vector, or zero for a class of all directions
	Distance, Pairs, Gamma float64
	First, Second          int     // the variables, numbered from 0; the same in a direct variogram
	Class                  float64 // any number that the variables' points of one class of distance share
	// Moments is the mean of h hᵀ over the separations h of the pairs. If it is zero, they are taken to lie along Direction.
	Moments   geom.Mat
	OwnWeight float64 // if above 0, it stands for pairs / distance²
	Support   Support // the same for all the points of a fit
}

// Weight is the point's weight in the sum of squares.
func (p Point) Weight() float64 {
	if p.OwnWeight > 0 {
		return p.OwnWeight
	}
	return p.Pairs / (p.Distance * p.Distance)
}

func (p Point) directional() bool { return p.Direction != geom.Vec{} }

// lag returns the point's lag, which is taken along x if it has no direction.
func (p Point) lag() geom.Vec {
	if p.directional() {
		return p.Direction.Scale(p.Distance)
	}
	return geom.Vec{p.Distance}
}

// Options say what to fit. The zero value chooses the structures.
type Options struct {
	Structures     []string // nugget and types of structure; none leaves the choice to the fit
	Holds          []Hold
	Variables      []string // their names; needed if there are several
	ThreeD         bool     // the directions are those of 3-D data
	Isotropic      bool     // fit one range a structure, whatever the directions
	SeparateAngles bool     // give each structure its own angles
	MaxRange       float64  // 0 takes the bound from the longest lag
	Threads        int
}

// Result is a fitted model, with what its user should know about it.
type Result struct {
	Model     model.Model // of the first variable
	Set       *model.Set  // of all of them
	Points    []Point     // those that the fit used
	Fitted    []float64   // the model at each of them
	Objective float64     // the weighted sum of squares
	Misfit    float64     // the root of its ratio to the weighted sum of gamma²
	Notes     []string    // what was chosen or left out
	Assumed   []string    // what the directions cannot determine, and what stands for it
	Warnings  []string    // reasons to doubt the model
}

// OptionError reports options that make no sense, in themselves or for the directions given.
type OptionError struct{ error }

func optionErrorf(format string, args ...any) error { return OptionError{fmt.Errorf(format, args...)} }

// Fit fits a model to the points of one variable, or a linear model of coregionalisation to those of several.
func Fit(points []Point, o Options) (*Result, error) {
	r := &Result{}
	if err := r.selectPoints(points, o); err != nil {
		return nil, err
	}
	if len(o.Variables) > 1 {
		return r, r.fitJointly(o)
	}
	best, err := r.best(o)
	if err != nil {
		return nil, err
	}
	r.adopt(best)
	r.Set = model.Single(r.Model)
	return r, nil
}

// best fits the structures that are named, or else chooses them.
func (r *Result) best(o Options) (*solution, error) {
	if len(o.Structures) == 0 {
		return choose(r, o)
	}
	return solve(r.Points, o.Structures, o, wide)
}

// selectPoints keeps the points that a fit can use, and counts the others.
func (r *Result) selectPoints(points []Point, o Options) error {
	if len(points) > MaxPoints {
		return fmt.Errorf("%d points are over the limit of %d: compute fewer lags or directions", len(points), MaxPoints)
	}
	r.Points = slices.DeleteFunc(slices.Clone(points), func(p Point) bool { return p.Distance == 0 || p.Pairs == 0 })
	if n := len(points) - len(r.Points); n > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("left out %s at distance 0 or with no pairs", count(n, "point")))
	}
	if !o.Isotropic && slices.ContainsFunc(r.Points, Point.directional) {
		before := len(r.Points)
		r.Points = slices.DeleteFunc(r.Points, func(p Point) bool { return !p.directional() })
		if n := before - len(r.Points); n > 0 {
			r.Warnings = append(r.Warnings, fmt.Sprintf("left out %s with no direction, which an anisotropic model cannot place; "+
				"to use a downhole variogram, fit it alone and hold its nugget here", count(n, "point")))
		}
	}
	switch {
	case len(r.Points) == 0:
		return errors.New("the variogram has no point at a distance above 0: compute it with a longer lag or more lags")
	case !slices.ContainsFunc(r.Points, func(p Point) bool { return p.Gamma > 0 }):
		return errors.New("gamma is 0 at every lag: the grades are constant, so there is no variogram to fit")
	}
	return nil
}

// solution is the best fit of one list of structures.
type solution struct {
	*problem
	*trial
}

// solve fits one list of structures.
func solve(points []Point, names []string, o Options, breadth int) (*solution, error) {
	spec, err := newSpec(names, o.Holds)
	if err != nil {
		return nil, err
	}
	p, err := newProblem(points, spec, o)
	if err != nil {
		return nil, err
	}
	if p.pull = roundingPull; points[0].Moments != (geom.Mat{}) && p.axes > 1 {
		p.pull = fanPull
		p.rounding = p.pull * p.descend(p.middle(), pursue).squares
	}
	best, err := p.settle(p.search(breadth))
	if err != nil {
		return nil, err
	}
	if o.MaxRange == 0 {
		best = p.release(best)
	}
	best, err = p.settle(p.roundOff(p.prune(best)))
	return &solution{p, best}, err
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
