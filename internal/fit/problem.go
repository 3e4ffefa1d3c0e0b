package fit

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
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
	spec    *spec
	options Options

	axes              int // how many lengths a structure has
	frame             geom.Mat
	directions        []geom.Vec // in the frame
	lags              []form     // the monomials of the lags, in the frame
	weights, target   []float64  // roots of the weights, and gamma times them; scaled so that the target has norm 1
	shortest, longest float64    // lags
	blur              *blur      // nil if the grades are those of points

	parts    []part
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

// slot is a value of a structure: the unknown of that index, or one of the two kinds below.
type slot struct {
	index int
	value float64
}

const (
	constant = -1 // the slot's own value
	tied     = -2 // a length that follows the others
)

// part is a structure's place among the unknowns.
type part struct {
	*structureSpec
	sight
	lengthSlots, angleSlots [3]slot
	shapeSlots              []slot
	unknowns                []int // those that it depends on
}

func newProblem(points []Point, s *spec, o Options) (*problem, error) {
	p := &problem{spec: s, options: o, axes: 1, frame: mineFrame}
	if directions := distinctDirections(points); len(directions) > 0 && !o.Isotropic {
		if p.axes = 2; o.ThreeD {
			p.axes = 3
		}
		if !slices.ContainsFunc(s.structures, func(st structureSpec) bool { return slices.ContainsFunc(st.angles[:], held) }) {
			p.frame = naturalFrame(directions)
		}
		for _, u := range directions {
			p.directions = append(p.directions, p.frame.Apply(u))
		}
	}
	if o.SeparateAngles && (p.axes == 1 || len(s.structures) < 2 && len(o.Structures) > 0) {
		return nil, optionErrorf("separate angles need directional variograms and two or more structures")
	}
	p.weigh(points)
	p.blur = newBlur(points, p.frame)
	shared := [3]int{constant, constant, constant}
	for i := range s.structures {
		if o.SeparateAngles {
			shared = [3]int{constant, constant, constant}
		}
		if err := p.checkHolds(&s.structures[i]); err != nil {
			return nil, optionErrorf("structure %d (%s): %w", i+1, s.structures[i].family.Name, err)
		}
		p.addPart(&s.structures[i], &shared)
	}
	if err := p.checkMaxRange(); err != nil {
		return nil, err
	}
	if len(points) < p.parameters() {
		return nil, fmt.Errorf("%s cannot determine %d parameters: compute more lags, fit fewer structures, or hold some parameters",
			count(len(points), "point"), p.parameters())
	}
	p.tabulate()
	return p, p.checkShapes()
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
		p.lags, p.weights, p.target = append(p.lags, point.monomials(p.frame)), append(p.weights, weight), append(p.target, weight*point.Gamma)
	}
}

func (p *problem) addPart(s *structureSpec, sharedAngles *[3]int) {
	pt := part{structureSpec: s, sight: look(p.directions, s.angles)}
	p.placeLengths(&pt)
	for k := range pt.angleSlots {
		pt.angleSlots[k] = slot{constant, pt.resting[k]}
		if !pt.sight.angles[k] || s.axes == 1 {
			continue
		}
		if sharedAngles[k] == constant {
			sharedAngles[k] = p.addUnknown(angleUnknown, math.Inf(-1), math.Inf(1))
		}
		pt.angleSlots[k].index = sharedAngles[k]
	}
	for k, parameter := range s.family.Parameters {
		pt.shapeSlots = append(pt.shapeSlots, slot{constant, s.shape[k]})
		if !held(s.shape[k]) {
			pt.shapeSlots[k].index = p.addUnknown(shapeUnknown, math.Log(parameter.FitLow), math.Log(parameter.FitHigh))
		}
	}
	for _, slot := range slices.Concat(pt.lengthSlots[:], pt.angleSlots[:], pt.shapeSlots) {
		if slot.index >= 0 {
			pt.unknowns = append(pt.unknowns, slot.index)
		}
	}
	p.parts = append(p.parts, pt)
}

func (p *problem) placeLengths(pt *part) {
	lengths := pt.structureSpec.lengths
	// A slope and a common factor of the scales do the same thing, so one scale must stay put.
	anchor := slices.IndexFunc(lengths[:], func(x float64) bool { return held(x) && !math.IsInf(x, 1) })
	if pt.family.UnitScale && anchor < 0 {
		anchor = slices.IndexFunc(lengths[:], math.IsNaN)
		lengths[anchor] = 1
	}
	high := p.options.MaxRange
	if high == 0 {
		high = longestRange * p.longest
	}
	for k, length := range lengths {
		switch {
		case held(length):
			pt.lengthSlots[k] = slot{constant, length}
		case k > 0 && (!pt.sight.lengths[k] || pt.axes == 1):
			pt.lengthSlots[k].index = tied
		case pt.family.UnitScale:
			pt.lengthSlots[k].index = p.addUnknown(ratioUnknown, math.Log(lengths[anchor]/widestRatio), math.Log(lengths[anchor]*widestRatio))
		default:
			pt.lengthSlots[k].index = p.addUnknown(rangeUnknown, math.Log(shortestRange*p.shortest), math.Log(high))
		}
	}
}

func (p *problem) addUnknown(kind unknownKind, low, high float64) int {
	p.unknowns = append(p.unknowns, unknown{kind, low, high})
	return len(p.unknowns) - 1
}

// parameters counts all that is fitted, sills included.
func (p *problem) parameters() int {
	n := len(p.unknowns)
	for _, sill := range p.spec.sills() {
		if !held(sill) {
			n++
		}
	}
	if held(p.spec.totalSill) {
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
