package fit

import (
	"math"
	"slices"
)

// atBound reports whether a range of a structure that has a sill is as long as it may be.
func (p *problem) atBound(t *trial) bool {
	for i := range p.parts {
		for _, j := range p.parts[i].unknowns {
			if u := p.unknowns[j]; u.kind == rangeUnknown && t.sills[i+1] > 0 && t.x[j] > u.high-boundSlack {
				return true
			}
		}
	}
	return false
}

const (
	boundSlack   = 1e-3
	releasedBy   = 30 // how many times further the bound on ranges is moved
	releaseGain  = 10 // if that divides the sum of squares by this much
	roundingPull = 1e-4
)

// release moves the upper bound of the ranges out if the points clearly ask for it, as those with little noise can.
func (p *problem) release(best *trial) *trial {
	if !p.atBound(best) {
		return best
	}
	bounds := slices.Clone(p.unknowns)
	for j, u := range p.unknowns {
		if u.kind == rangeUnknown {
			p.unknowns[j].high += math.Log(releasedBy)
		}
	}
	if t := p.descend(best.x, finish); t.cost < best.cost/releaseGain {
		return t
	}
	p.unknowns = bounds
	return best
}

// roundOff breaks ties. Where the points barely tell one length from another, as for a range shorter than the first lag
// of its direction, it takes the rounder ellipsoid. The pull is in proportion to the misfit, so exact points feel none.
func (p *problem) roundOff(best *trial) *trial {
	p.rounding = roundingPull * best.squares
	return p.descend(best.x, finish)
}

// prune holds at 0 the sill of each structure that the others can stand in for at no cost.
func (p *problem) prune(best *trial) *trial {
	for i := len(p.parts) - 1; i >= 0; i-- {
		pt := &p.parts[i]
		if held(pt.sill) || pt.targeted || best.sills[i+1] == 0 {
			continue
		}
		pt.sill = 0
		if _, anyFree := p.spec.heldSill(); anyFree {
			if t := p.descend(best.x, pursue); t.cost <= best.cost*(1+1e-6)+100*exact {
				best = t
				continue
			}
		}
		pt.sill = free
	}
	return best
}
