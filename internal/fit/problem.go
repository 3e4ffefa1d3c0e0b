package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

// Bounds on what is fitted.
const (
	longestRange  = 3   // times the longest lag
	shortestRange = 0.5 // times the shortest lag
	widestRatio   = 100 // between the scales of a structure that has no range
)

// problem is a fit made ready: the weighted points, and the map from a vector of unknowns to structures.
// The unknowns are logarithms of lengths and shape parameters, and angles in radians, so a step of 1 is large in each.
type problem struct {
	*spec
	options Options

	axes              int // how many lengths a structure has
	frame             geom.Mat
	directions        []geom.Vec   // in the frame
	lags              []form       // the monomials of the lags, in the frame
	weights, target   []float64    // roots of the weights, and gamma times them; scaled so that the target has norm 1
	shortest, longest float64      // lags
	regulariser       *regulariser // nil if the grades are those of points

	unknowns []unknown
	tables   map[model.Shape]curve
	pull     float64 // rounding, as a share of the sum of squares
	rounding float64 // the weight of the pull toward round ellipsoids
}

type unknownKind int

const (
	rangeUnknown unknownKind = iota
	ratioUnknown
	angleUnknown
	shapeUnknown
)

type unknown struct {
	kind      unknownKind
	low, high float64
}

// side returns 1 or -1 if x is at the upper or lower bound, and otherwise 0.
func (u unknown) side(x float64) int {
	const slack = 1e-3
	switch {
	case x > u.high-slack:
		return 1
	case x < u.low+slack:
		return -1
	}
	return 0
}

// slot is a value of a structure: the unknown of that index, or one of the two kinds below.
type slot struct {
	index int
	value float64
}

const (
	constant = -1 // the slot's own value
	tied     = -2 // a length that follows the others
)

func newProblem(v *variogram.Result, s *spec, o Options) (*problem, error) {
	p, points := &problem{spec: s, options: o, axes: 1, frame: mineFrame}, v.Points
	if directions := distinctDirections(points); len(directions) > 0 && !o.Isotropic {
		p.axes = max(2, v.Dim)
		if !slices.ContainsFunc(s.parts, part.holdsAngle) {
			p.frame = naturalFrame(directions)
		}
		for _, u := range directions {
			p.directions = append(p.directions, p.frame.Apply(u))
		}
	}
	if o.SeparateAngles && (p.axes == 1 || len(s.parts) < 2 && len(o.Structures) > 0) {
		return nil, diag.Invalidf("separate angles need directional variograms and two or more structures")
	}
	p.weigh(points)
	p.setLags(points)
	shared := [3]int{constant, constant, constant}
	for i := range s.parts {
		if o.SeparateAngles {
			shared = [3]int{constant, constant, constant}
		}
		if err := p.checkHolds(&s.parts[i]); err != nil {
			return nil, diag.Invalidf("structure %d (%s): %w", i+1, s.parts[i].family.Name, err)
		}
		p.place(&s.parts[i], &shared)
	}
	return p, p.check()
}

func (p *problem) weigh(points []Point) {
	p.shortest = math.Inf(1)
	total := 0.0
	for _, point := range points {
		total += point.Weight() * point.Gamma * point.Gamma
		p.shortest, p.longest = min(p.shortest, point.Distance), max(p.longest, point.Distance)
	}
	for _, point := range points {
		weight := math.Sqrt(point.Weight() / total)
		p.weights, p.target = append(p.weights, weight), append(p.target, weight*point.Gamma)
	}
}

func (p *problem) setLags(points []Point) {
	p.lags = make([]form, len(points))
	for n, point := range points {
		p.lags[n] = meanMonomials(point, p.frame)
	}
	if !p.options.Support.isPoint() {
		p.regulariser = p.newRegulariser(points)
	}
}

// place fills a part's slots, and adds its unknowns.
func (p *problem) place(pt *part, sharedAngles *[3]int) {
	seenLengths, seenAngles, fixed := determine(p.directions, pt.angles)
	p.placeLengths(pt, seenLengths)
	for k := range pt.angleSlots {
		pt.angleSlots[k] = slot{constant, fixed[k]}
		if !seenAngles[k] || pt.axes == 1 {
			continue
		}
		if sharedAngles[k] == constant {
			sharedAngles[k] = p.addUnknown(angleUnknown, 0, math.Inf(1)) // unbounded
		}
		pt.angleSlots[k].index = sharedAngles[k]
	}
	for k, parameter := range pt.family.Parameters {
		pt.shapeSlots = append(pt.shapeSlots, slot{constant, pt.shape[k]})
		if !held(pt.shape[k]) {
			pt.shapeSlots[k].index = p.addUnknown(shapeUnknown, parameter.FitLow, parameter.FitHigh)
		}
	}
	for _, slot := range slices.Concat(pt.lengthSlots[:], pt.angleSlots[:], pt.shapeSlots) {
		if slot.index >= 0 {
			pt.unknowns = append(pt.unknowns, slot.index)
		}
	}
}

func (p *problem) placeLengths(pt *part, seen [3]bool) {
	lengths := pt.lengths
	// A slope and a common factor of the scales do the same thing, so one scale must stay fixed.
	anchor := slices.IndexFunc(lengths[:], func(x float64) bool { return held(x) && !math.IsInf(x, 1) })
	if pt.family.UnitScale && anchor < 0 {
		anchor = slices.IndexFunc(lengths[:], math.IsNaN)
		lengths[anchor] = 1
	}
	high := cmp.Or(p.options.MaxRange, longestRange*p.longest)
	for k, length := range lengths {
		switch {
		case held(length):
			pt.lengthSlots[k] = slot{constant, length}
		case k > 0 && (!seen[k] || pt.axes == 1):
			pt.lengthSlots[k].index = tied
		case pt.family.UnitScale:
			unit := lengths[anchor]
			pt.lengthSlots[k].index = p.addUnknown(ratioUnknown, unit/widestRatio, unit*widestRatio)
		default:
			pt.lengthSlots[k].index = p.addUnknown(rangeUnknown, shortestRange*p.shortest, high)
		}
	}
}

// addUnknown adds an unknown that lies between the logarithms of low and high, and returns its index.
func (p *problem) addUnknown(kind unknownKind, low, high float64) int {
	p.unknowns = append(p.unknowns, unknown{kind, math.Log(low), math.Log(high)})
	return len(p.unknowns) - 1
}

// parameters counts all that is fitted, sills included.
func (p *problem) parameters() int {
	n := len(p.unknowns) + p.freeSills()
	if held(p.totalSill) {
		n--
	}
	return n
}

// middle returns a valid vector of unknowns.
func (p *problem) middle() []float64 {
	x := make([]float64, len(p.unknowns))
	for j, u := range p.unknowns {
		if u.kind != angleUnknown {
			x[j] = (u.low + u.high) / 2
		}
	}
	return x
}

// checkHolds says why a structure's holds do not suit the directions, if they do not.
func (p *problem) checkHolds(s *part) error {
	switch {
	case p.axes == 1 && (s.axes > 1 || s.holdsAngle()):
		return errors.New("an isotropic fit, as of variograms with no direction, has one length and no angles to hold")
	case p.axes == 2 && (s.axes == 3 || math.Abs(s.angles[1]) > 0 || math.Abs(s.angles[2]) > 0):
		return errors.New("the variograms are 2-D, so there is no third length, dip or rake to hold")
	case p.axes == 3 && s.axes == 2:
		return errors.New("the variograms are 3-D, so hold one length or three; one may be free, as in 500,350,free")
	case s.axes > 0 && !slices.ContainsFunc(s.lengths[:s.axes], func(x float64) bool { return !math.IsInf(x, 1) }):
		return errors.New("at least one length must be finite")
	}
	return nil
}

// check refuses a longest range that cannot apply, too few points, and the families that points cannot be fitted with.
func (p *problem) check() error {
	isRange := func(u unknown) bool { return u.kind == rangeUnknown }
	switch limit := p.options.MaxRange; {
	case limit > 0 && limit <= p.shortest:
		return diag.Invalidf("the longest range allowed, %g, must be beyond the first lag, %.6g", limit, p.shortest)
	case limit > 0 && len(p.options.Structures) > 0 && !slices.ContainsFunc(p.unknowns, isRange):
		return diag.Invalidf("a longest range cannot apply, since no range is being fitted")
	case len(p.lags) < p.parameters():
		return fmt.Errorf("%s cannot determine %d parameters: compute more lags, fit fewer structures, "+
			"or hold some parameters", diag.Count(len(p.lags), "point"), p.parameters())
	}
	for i := range p.parts {
		s := p.structure(i, p.middle())
		switch t, err := s.Shape.Traits(), s.CheckDim(p.axes); {
		case t.NeedsExtent && p.regulariser == nil:
			return diag.Invalidf("%s is not a variogram of points: give the support, such as core length", t.Name)
		case t.DriftOrder > 0 || t.Reach > 0:
			return diag.Invalidf("%s is not a variogram of points, and cannot be fitted to one", t.Name)
		case s.Span(3) == 0:
			return diag.Invalidf("the directions cannot determine the %s structure's finite length: hold it", t.Name)
		case err != nil:
			return diag.Invalidf("%s %w", t.Name, err)
		}
	}
	return nil
}
