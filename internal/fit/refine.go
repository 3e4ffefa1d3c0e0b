package fit

import (
	"math"
	"slices"
)

// reach returns the longest range of structure i, and the longest that it has along one of the directions.
// Both are 0 if its ranges were not all fitted.
func (s *solution) reach(i int) (longest, seen float64) {
	if pt := s.parts[i]; s.axes == 1 || pt.axes > 0 || pt.byScale || s.sills[i+1] == 0 {
		return 0, 0
	}
	e := s.ellipsoid(i, s.x)
	metric := e.Metric()
	for _, u := range s.directions {
		seen = max(seen, 1/metric.Apply(u).Norm())
	}
	return slices.Max(e.Radii[:]), seen
}

// extrapolates reports whether a structure is much longer between the directions than along any of them.
func (s *solution) extrapolates() bool {
	for i := range s.parts {
		if longest, seen := s.reach(i); longest > unseenRatio*seen {
			return true
		}
	}
	return false
}

// temperCost is the factor by which tempering may raise the sum of squares.
const temperCost = 1.15

// temper strengthens the pull toward round ellipsoids until the solution no longer extrapolates. Noise can put a long
// axis where no direction looks, at a small gain. If the cost is not small, the axis is real, and s comes back.
func (s *solution) temper() *solution {
	p, rounder := *s.problem, s
	for pull := max(10*roundingPull, 2*p.pull); rounder.extrapolates(); pull *= 2 {
		p.rounding = pull * s.squares
		rounder = &solution{&p, p.descend(rounder.x, fine)}
		if pull > 1 || rounder.squares > temperCost*s.squares {
			return s
		}
	}
	return rounder
}

const (
	releasedBy   = 30 // how many times further the bound on ranges is moved
	releaseGain  = 10 // if that divides the sum of squares by this much
	roundingPull = 1e-4
	// fanPull is the pull for the points of a fan. Below the spacing of the holes, drilling samples one
	// direction only, and a needle or a blade that lies along the holes would fit as well as the true ellipsoid.
	fanPull = 1e-2
)

// release moves the upper bound of the ranges out if the points clearly ask for it, as those with little noise can.
func (p *problem) release(best *trial) *trial {
	atBound := false
	for i, pt := range p.parts {
		for _, j := range pt.unknowns {
			u := p.unknowns[j]
			atBound = atBound || u.kind == rangeUnknown && best.sills[i+1] > 0 && u.side(best.x[j]) > 0
		}
	}
	if !atBound {
		return best
	}
	bounds := slices.Clone(p.unknowns)
	for j, u := range p.unknowns {
		if u.kind == rangeUnknown {
			p.unknowns[j].high += math.Log(releasedBy)
		}
	}
	if t := p.descend(best.x, fine); t.cost < best.cost/releaseGain {
		return t
	}
	p.unknowns = bounds
	return best
}

// prune holds at 0 the sill of each structure that the others can replace at no cost.
func (p *problem) prune(best *trial) *trial {
	for i, pt := range slices.Backward(p.parts) {
		sill := &p.givenSills[i+1]
		if held(*sill) || pt.targeted || best.sills[i+1] == 0 || p.freeSills() == 1 {
			continue
		}
		*sill = 0
		if t := p.descend(best.x, medium); t.cost <= best.cost*(1+1e-6)+100*exact {
			best = t
		} else {
			*sill = free
		}
	}
	return best
}
