package implicit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
)

// Composite is a length of a hole.
type Composite struct {
	Hole     string
	From, To float64
	Middle   geom.Vec
	Ends     *[2]geom.Vec // its top and its bottom; if nil, they are found from its neighbours
	Inside   bool         // it meets the condition
	Unknown  bool         // the condition cannot be tested, so it only shows where its hole goes
	Grade    float64      // NaN if it has none
}

// piece is a composite in its place.
type piece struct {
	*Composite
	segment
	inside bool // as it is modelled, once short runs have changed sides
	joined bool // it follows the piece before it with no gap to speak of
}

func (p *piece) length() float64 { return p.To - p.From }

// hole is the pieces of one hole that have a side, from the top down.
type hole []piece

// runs returns the unbroken stretches of one side.
func (h hole) runs() (runs []hole) {
	for first, i := 0, 1; i <= len(h); i++ {
		if i == len(h) || !h[i].joined || h[i].inside != h[first].inside {
			runs, first = append(runs, h[first:i]), i
		}
	}
	return runs
}

func (h hole) length() float64 { return h[len(h)-1].To - h[0].From }

// newHoles puts the composites in order, by name and depth.
func newHoles(composites []Composite) (holes []hole, err error) {
	all, lengths := make(hole, len(composites)), make([]float64, len(composites))
	for i := range composites {
		c := &composites[i]
		if all[i], lengths[i] = (piece{Composite: c, inside: c.Inside}), c.To-c.From; !(c.To > c.From) {
			return nil, BadInterval.Errorf("hole %s: the composite from %g to %g has no length", c.Hole, c.From, c.To)
		}
	}
	slices.SortStableFunc(all, func(a, b piece) int {
		return cmp.Or(cmp.Compare(a.Hole, b.Hole), cmp.Compare(a.From, b.From))
	})
	gap := quantile(lengths, 0.5) / 2 // what the dropping of a short last composite leaves
	for first, i := 0, 1; i <= len(all); i++ {
		if i < len(all) && all[i].Hole == all[first].Hole {
			if all[i].From < all[i-1].To-1e-3*gap {
				return nil, BadInterval.Errorf("hole %s: two composites overlap at %g", all[i].Hole, all[i].From)
			}
			continue
		}
		h := all[first:i]
		h.findEnds()
		if h, first = slices.DeleteFunc(h, func(p piece) bool { return p.Unknown }), i; len(h) > 0 {
			holes = append(holes, h)
		}
		for k := 1; k < len(h); k++ {
			if h[k].joined = h[k].From-h[k-1].To <= gap*(1+1e-9); h[k].joined {
				h[k-1].segment[1] = h[k].segment[0] // composites are cut downward from each contact
			}
		}
	}
	return holes, nil
}

// findEnds takes a hole as straight from each middle to the next. A hole of one composite is taken as vertical.
func (h hole) findEnds() {
	for i := range h {
		if h[i].Ends != nil {
			h[i].segment = *h[i].Ends
			continue
		}
		for end, sign := range [2]int{-1, 1} {
			down, other := geom.Vec{0, 0, -1}, i+sign
			if other < 0 || other >= len(h) {
				other = i - sign
			}
			if len(h) > 1 {
				down = h[other].Middle.Sub(h[i].Middle).Scale(2 / (h[other].From + h[other].To - h[i].From - h[i].To))
			}
			h[i].segment[end] = h[i].Middle.Add(down.Scale(float64(sign) * h[i].length() / 2))
		}
	}
}

// absorb gives the other side to the runs of one side that are shorter than a length, and counts them. Waste must have
// a run of the body at both ends.
func absorb(holes []hole, inside bool, shorter float64) (count int) {
	for _, h := range holes {
		runs := h.runs()
		for i, run := range runs {
			internal := run[0].joined && i+1 < len(runs) && runs[i+1][0].joined
			if run[0].inside == inside && run.length() < shorter*(1-1e-9) && (inside || internal) {
				for k := range run {
					run[k].inside = !inside
				}
				count++
			}
		}
	}
	return count
}

// side returns the core that is inside, or that which is outside.
func side(holes []hole, inside bool) (core []segment) {
	for _, h := range holes {
		for _, p := range h {
			if p.inside == inside {
				core = append(core, p.segment)
			}
		}
	}
	return core
}

// twinShare of a composite's length is the distance within which two holes are at one place.
const twinShare = 0.02

// warnOfTwins tells of the composites at whose middle another hole has the other side.
func warnOfTwins(holes []hole, log *diag.Log) {
	sides := map[bool]*segmentTree{true: newSegmentTree(side(holes, true)), false: newSegmentTree(side(holes, false))}
	count, first := 0, ""
	for _, h := range holes {
		for _, p := range h {
			if near := twinShare * p.length(); sides[!p.inside].distance(p.Middle, near) < near {
				count, first = count+1, cmp.Or(first, fmt.Sprintf("hole %s, from %g to %g", p.Hole, p.From, p.To))
			}
		}
	}
	if count > 0 {
		log.Warnf(Twins, "another hole has the other side at the very place of %s (the first: %s); no surface can "+
			"honour both, so it goes by their mean", diag.Count(count, "composite"), first)
	}
}

// drilling is the mesh of the holes about the body.
type drilling struct {
	axes          geom.Mat // toward the nearest hole, across that, and along the holes
	along, across float64  // the median spacings; 0 if there is one hole
	wide          float64  // the spacing across that four composites in five are within
}

// Spacing returns the median distances from the composites inside to the nearest other hole, and to the nearest across
// the line to that one; and the distance across that four in five are within. All are 0 if there is one hole.
func Spacing(composites []Composite) (along, across, wide float64, err error) {
	holes, err := newHoles(composites)
	d := measureDrilling(holes)
	return d.along, d.across, d.wide, err
}

// measureDrilling looks from some of the composites inside for the nearest other hole, and for the nearest that is
// well off the line to that one. So the holes of a fence do not hide the distance between fences.
func measureDrilling(holes []hole) (d drilling) {
	const most = 500
	var along, across []float64
	var downs, towards []geom.Vec
	step, seen := len(side(holes, true))/most+1, 0
	for own, h := range holes {
		for _, p := range h {
			if !p.inside {
				continue
			}
			if seen++; (seen-1)%step != 0 {
				continue
			}
			if lags := lagsToHoles(holes, own, &p); len(lags) > 0 {
				toward := unit(lags[0])
				off := slices.IndexFunc(lags, func(h geom.Vec) bool { return math.Abs(unit(h).Dot(toward)) < 0.5 })
				along, across = append(along, lags[0].Norm()), append(across, lags[max(off, 0)].Norm())
				downs, towards = append(downs, unit(p.segment[1].Sub(p.segment[0]))), append(towards, toward)
			}
		}
	}
	if along == nil {
		return d
	}
	axes, _ := PrincipalAxes(downs)
	d.axes[2] = axes[0]
	for i, v := range towards {
		towards[i] = v.Sub(axes[0].Scale(v.Dot(axes[0])))
	}
	axes, _ = PrincipalAxes(towards)
	d.axes[0], d.axes[1] = axes[0], d.axes[2].Cross(axes[0])
	d.along, d.across, d.wide = quantile(along, 0.5), quantile(across, 0.5), quantile(across, 0.8)
	return d
}

// lagsToHoles returns the lag from a piece to each other hole but its twins, the shortest first.
func lagsToHoles(holes []hole, own int, from *piece) (lags []geom.Vec) {
	for other, h := range holes {
		nearest, least := 0, math.Inf(1)
		for i := range h {
			if square := geom.SquaredDistance(&h[i].Middle, &from.Middle); square < least {
				nearest, least = i, square
			}
		}
		x, y, z := h[nearest].lag(&from.Middle)
		if lag := (geom.Vec{x, y, z}); other != own && lag.Norm() > twinShare*from.length() {
			lags = append(lags, lag)
		}
	}
	slices.SortFunc(lags, func(a, b geom.Vec) int { return cmp.Compare(a.Dot(a), b.Dot(b)) })
	return lags
}
