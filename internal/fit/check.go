package fit

import (
	"errors"
	"math"
	"slices"
)

// checkHolds says why a structure's holds do not suit the directions, if they do not.
func (p *problem) checkHolds(s *structureSpec) error {
	switch {
	case p.axes == 1 && (s.axes > 1 || slices.ContainsFunc(s.angles[:], held)):
		return errors.New("an isotropic fit, which is all that variograms with no direction allow, has one length and no angles to hold")
	case p.axes == 2 && (s.axes == 3 || math.Abs(s.angles[1]) > 0 || math.Abs(s.angles[2]) > 0):
		return errors.New("the variograms are 2-D, so there is no third length, dip or rake to hold")
	case p.axes == 3 && s.axes == 2:
		return errors.New("the variograms are 3-D, so hold one length or three; write free for one to be fitted, as in 500,350,free")
	case s.axes > 0 && !slices.ContainsFunc(s.lengths[:s.axes], func(x float64) bool { return !math.IsInf(x, 1) }):
		return errors.New("at least one length must be finite")
	}
	return nil
}

// checkShapes refuses the families that points cannot be fitted with.
func (p *problem) checkShapes() error {
	x := p.middle()
	for i := range p.parts {
		s := p.structure(i, x)
		t := s.Shape.Traits()
		if t.NeedsExtent && p.blur == nil {
			return optionErrorf("%s is not the variogram of points: give the support of the samples, such as the length of the cores", t.Name)
		}
		if t.DriftOrder > 0 || t.Reach > 0 {
			return optionErrorf("%s is not the variogram of points, and cannot be fitted to one", t.Name)
		}
		if s.Span(3) == 0 {
			return optionErrorf("the directions cannot determine the one finite length of the %s structure: hold it", t.Name)
		}
		if err := s.CheckDim(p.axes); err != nil {
			return optionErrorf("%s %w", t.Name, err)
		}
	}
	return nil
}

// checkMaxRange refuses a bound that leaves nothing to fit, or bounds nothing.
func (p *problem) checkMaxRange() error {
	switch limit := p.options.MaxRange; {
	case limit == 0:
	case limit <= p.shortest:
		return optionErrorf("the longest range allowed, %g, must be beyond the first lag, %.6g", limit, p.shortest)
	case len(p.options.Structures) > 0 && !slices.ContainsFunc(p.unknowns, func(u unknown) bool { return u.kind == rangeUnknown }):
		return optionErrorf("a longest range cannot apply, since no range is being fitted")
	}
	return nil
}
