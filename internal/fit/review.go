package fit

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
)

const (
	nearlyAllNugget = 0.8  // the share of the model's highest value that it has already at its lowest
	leastNugget     = 1e-4 // of the sill, under which a gaussian structure makes kriging ill-conditioned
	unseenRatio     = 2    // of a range to the longest that lies along a direction, beyond which it is an extrapolation
	poorMisfit      = 0.3
)

const poorFitRemedy = "look for outliers, mixed domains or classes with few pairs"

// adopt makes a solution the result, and reviews it.
func (r *Result) adopt(s *solution) {
	sills := s.shortSills()
	kept := s.structures(sills, &r.notes)
	r.Model.Nugget = sills[0]
	for _, f := range kept {
		r.Model.Structures = append(r.Model.Structures, f.Structure)
	}
	total := 0.0
	for _, p := range r.Variogram.Points {
		value := r.options.Support.value(p, &r.Model)
		r.Fitted = append(r.Fitted, value)
		r.Objective += p.Weight() * (p.Gamma - value) * (p.Gamma - value)
		total += p.Weight() * p.Gamma * p.Gamma
	}
	r.Misfit = math.Sqrt(r.Objective / total)
	for i, f := range kept {
		for _, assumption := range s.assumptions(f.part) {
			if !slices.Contains(r.Assumed, assumption) {
				r.Assumed = append(r.Assumed, assumption)
			}
		}
		r.reviewStructure(s, f, fmt.Sprintf("structure %d (%s)", i+1, f.part.family.Name))
	}
	if flatness := slices.Min(r.Fitted) / slices.Max(r.Fitted); flatness >= nearlyAllNugget {
		r.warnings.Warnf(MostlyNugget, "the fit is nearly all nugget (%.0f%% of the variance is there at the first "+
			"lag), so kriging will give little more than local means: try shorter lags, a downhole variogram, "+
			"a top cut or separate domains", 100*flatness)
	}
	r.reviewAnisotropy(s.axes)
	if r.Misfit > poorMisfit {
		r.warnings.Warnf(PoorFit, "the model misses the points by %.0f%% on weighted average: %s",
			100*r.Misfit, poorFitRemedy)
	}
}

// reviewStructure warns of parameters that stopped at a bound, and of a shape that suits kriging badly.
func (r *Result) reviewStructure(s *solution, f fitted, name string) {
	warnf := func(code diag.Code, format string, args ...any) { r.warnings.Warnf(code, name+format, args...) }
	for k, axis := range model.AxisNames(f.Axes) {
		j := f.part.lengthSlots[f.order[k]].index
		if j < 0 {
			continue
		}
		if axis += " "; f.Axes == 1 {
			axis = ""
		}
		switch u, side := s.unknowns[j], s.unknowns[j].side(s.x[j]); {
		case side == 0:
		case u.kind == ratioUnknown:
			warnf(AtBound, ": the %sscale is at its bound, %d to 1 against another: "+
				"the variograms hardly rise in one direction", axis, widestRatio)
		case side > 0:
			warnf(AtBound, ": the %srange is at its upper bound, %.6g: the variogram does not level off there within "+
				"its lags, which points to a trend, a zonal anisotropy or too few lags", axis, math.Exp(u.high))
		default:
			warnf(AtBound, ": the %srange is at its lower bound, %.6g, short of the first lag, "+
				"so it cannot be told from a nugget", axis, math.Exp(u.low))
		}
	}
	for k, slot := range f.part.shapeSlots {
		if j := slot.index; j >= 0 && s.unknowns[j].side(s.x[j]) != 0 {
			warnf(AtBound, ": the %s is at its bound, %.6g; hold it at another value, or try another type",
				f.part.family.Parameters[k].Key, slot.positive(s.x))
		}
	}
	if longest, seen := s.reach(f.index); longest > unseenRatio*seen {
		warnf(Unresolved, ": its longest range, %.6g, falls between the directions given, and along them it has "+
			"%.6g at most: check it with a variogram along that axis", longest, seen)
	}
	bothFitted := f.part.lengthSlots[0].index >= 0 && !held(s.givenSills[0])
	if f.Shape.Traits().Compact && bothFitted && r.pointsWithin(f.Structure) == 1 {
		warnf(Unresolved, ": only one point lies within its range, so that range and the nugget can trade against "+
			"each other: compute shorter lags")
	}
	if err := f.CheckDim(3); err != nil && (s.axes == 1 || f.CheckDim(s.axes) != nil) {
		warnf(UnfitToKrige, " %v", err)
	}
	if f.Shape == (model.Gaussian{}) && len(r.Model.Structures) == 1 && r.Model.Nugget < leastNugget*f.Sill {
		warnf(UnfitToKrige, " with no nugget makes kriging ill-conditioned: hold a small nugget, or fit cubic")
	}
}

// pointsWithin counts the points whose reduced lag is under 1.
func (r *Result) pointsWithin(s model.Structure) int {
	n := 0
	for _, p := range r.Variogram.Points {
		if reducedLag(p, s) < 1 {
			n++
		}
	}
	return n
}

// assumptions says what the directions leave open in a structure, and what was assumed for it.
func (s *solution) assumptions(pt *part) []string {
	if s.axes == 1 || pt.axes == 1 {
		return nil
	}
	open := func(k int) bool { return k < s.axes && pt.lengthSlots[k].index == tied }
	unseen := func(k int) bool { return pt.angleSlots[k].index < 0 && !held(pt.angles[k]) }
	if open(1) && (s.axes == 2 || open(2)) {
		return []string{"the directions cannot show any anisotropy: the ranges are assumed the same every way"}
	}
	level, angles := s.frame == mineFrame, pt.angleSlots
	var said []string
	cannot := func(format string, args ...any) {
		said = append(said, fmt.Sprintf("the directions cannot determine "+format, args...))
	}
	switch {
	case open(1):
		cannot("an anisotropy between the first two axes: their ranges are assumed equal")
	case unseen(0) && level:
		cannot("the azimuth: one axis is assumed to lie at azimuth %.6g, as the first direction does", angles[0].value)
	case unseen(0):
		cannot("the orientation within their plane: one axis is assumed to lie along the first of them")
	}
	if s.axes == 2 {
		return said
	}
	azimuth, dip := geom.AzimuthDip(model.Downward(s.frame[2]))
	normal := fmt.Sprintf("azimuth %.0f, dip %.0f", azimuth, dip)
	switch {
	case open(2) && level && angles[1].value == 0 && angles[2].value == 0:
		cannot("the vertical range: it is assumed equal to the shorter horizontal one")
	case open(2) && level:
		cannot("the minor range: it is assumed equal to the shorter of the other two")
	case open(2) && s.steep():
		cannot("the range across their plane (%s): it is assumed equal to the shorter one in it", normal)
	case open(2):
		cannot("the range across their plane (%s): it is assumed equal to the longer one in it", normal)
	}
	switch {
	case !level:
		cannot("a tilt out of their plane: one axis is assumed square to it, at %s", normal)
	case unseen(1) && unseen(2):
		cannot("dip and rake: both are assumed 0")
	case unseen(1) || unseen(2):
		said = append(said, "the directions determine only one of dip and rake: "+
			"the ellipsoid is assumed not to be turned by the other")
	}
	return said
}
