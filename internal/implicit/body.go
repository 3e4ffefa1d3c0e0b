package implicit

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/krige/dual"
	"geostat/internal/model"
)

// body is the kriged signed distance.
type body struct {
	*Options
	origin   geom.Vec // of the lattice
	metric   geom.Mat
	estimate *dual.Function // of the place in the metric, from the origin
	core     *segmentTree   // that is inside
	contacts []geom.Vec
	seeds    []geom.Vec // inside, or just outside
}

// thinning is the share of its signed distance within which a place adds nothing to the one above it.
const thinning = 0.7

func newBody(holes []hole, origin geom.Vec, o *Options) (*body, error) {
	b := &body{Options: o, origin: origin, metric: stretch(o.Anisotropy), core: newSegmentTree(side(holes, true))}
	sides := map[bool]*segmentTree{}
	for _, inside := range []bool{true, false} {
		core := side(holes, inside)
		for i, s := range core {
			core[i] = segment{b.reduce(s[0]), b.reduce(s[1])}
		}
		sides[inside] = newSegmentTree(core)
	}
	var points []geom.Vec
	var values, lengths []float64
	own := map[bool][2]int32{} // the part of each side that is in the present hole
	add := func(p geom.Vec, inside, always bool) {
		at, last := b.reduce(p), len(points)-1
		// The surface is at the other side's core in this hole, and about halfway to that in another.
		distance := math.Sqrt(sides[!inside].search(0, &at, own[!inside], math.Inf(1))) / 2
		if !always && at.Sub(points[last]).Norm() < thinning*min(distance, math.Abs(values[last])) {
			return
		}
		if inside || b.core.distance(p, 2*o.Resolution) < o.Resolution {
			b.seeds = append(b.seeds, p)
		}
		if !inside {
			distance = -distance
		}
		points, values = append(points, at), append(values, distance)
	}
	for _, h := range holes {
		for inside := range sides {
			own[inside] = [2]int32{own[inside][1], own[inside][1] + int32(len(side([]hole{h}, inside)))}
		}
		for i, p := range h {
			contact := p.joined && p.inside != h[i-1].inside
			if contact {
				b.contacts = append(b.contacts, p.segment[0])
			}
			if contact || !p.joined {
				add(p.segment[0], p.inside, true)
			}
			parts := 2*math.Floor(min(p.length()/o.Resolution, 100)/4) + 1 // odd, so that one has the middle
			for k := range int(parts) {
				add(p.at((float64(k)+0.5)/parts), p.inside, false)
			}
			if lengths = append(lengths, p.length()); i+1 == len(h) || !h[i+1].joined {
				add(p.segment[1], p.inside, false)
			}
		}
	}
	var err error
	b.estimate, err = krige(points, values, twinShare*min(quantile(lengths, 0.5), o.Resolution), false, o.Threads)
	return b, err
}

// stretch returns the map that lengthens an ellipsoid's other axes to its longest.
func stretch(e geom.Ellipsoid) geom.Mat {
	e.Radii = e.Radii.Scale(1 / e.Radii[e.Radii.LongestAxis()])
	return e.Metric()
}

func (b *body) reduce(p geom.Vec) geom.Vec { return b.metric.Apply(p.Sub(b.origin)) }

// krige passes a function through values, of which those within a distance are merged. The variogram is linear, or
// else that of the thin-plate spline.
func krige(points []geom.Vec, values []float64, within float64, spline bool, threads int) (*dual.Function, error) {
	p := dual.Problem{Threads: threads, Tolerance: 1e-5}
	p.Points, p.Values = merge(points, values, within)
	lo, hi := geom.Bounds(points)
	scale := geom.Sphere(hi.Sub(lo).Norm() + within)
	s := model.Structure{Shape: model.Power{Exponent: 1}, Sill: 1, Scale: scale, Axes: 1}
	if spline {
		s.Shape, p.Drift = model.Spline{}, 1
	}
	p.Model = &model.Model{Structures: []model.Structure{s}}
	return dual.Fit(p)
}

// probe spares the kriging where no edge of the lattice could reach the body.
func (b *body) probe(p geom.Vec, resolution float64) probe {
	far := b.Extrapolation + 1.5*resolution
	distance := b.core.distance(p, far)
	if distance >= far {
		return probe{value: -far, room: b.Extrapolation - far}
	}
	return probe{b.estimate.At(b.reduce(p)), b.Extrapolation - distance, b.allows(p)}
}

// vertex returns where the surface cuts an edge. It looks once more between the ends, since a straight line from one
// to the other would shave a thin body.
func (b *body) vertex(in, out probe, way segment) geom.Vec {
	t := zero(in.value, out.value)
	if out.value < 0 {
		if value := b.estimate.At(b.reduce(way.at(t))); value > 0 {
			t += (1 - t) * zero(value, out.value)
		} else {
			t *= zero(in.value, value)
		}
	}
	return way.at(b.exit(in, out, way, t))
}

func (b *body) reach(p geom.Vec) float64 { return b.core.distance(p, geom.MaxLength) }

func (b *body) width() float64 {
	return b.core.nodes[0].Hi.Sub(b.core.nodes[0].Lo).Norm() + 2*b.Extrapolation
}

// probe is what decides whether a place is in the wireframe.
type probe struct {
	value   float64 // the signed distance, or the thickness
	room    float64 // what is left of the distance of extrapolation
	allowed bool    // by the region
}

// state tells what a place is in.
type state int

const (
	beyond state = iota
	cutOff       // the body, but not the region
	within
)

func (p probe) state() state {
	switch {
	case p.value <= 0 || p.room <= 0:
		return beyond
	case !p.allowed:
		return cutOff
	}
	return within
}

func (p probe) inside() bool { return p.state() == within }

// margin is the share of an edge by which a vertex keeps off its ends, so that no two vertices meet.
const margin = 1e-3

// zero returns the share of the way at which a line from a positive value to another reaches 0, or 1 if it does not.
func zero(from, to float64) float64 { return from / (from - min(to, 0)) }

// exit returns the share of the way at which the wireframe ends, from a place that is inside to one that is not. Its
// value alone would end it at t.
func (o *Options) exit(in, out probe, way segment, t float64) float64 {
	t = min(t, zero(in.room, out.room))
	if !out.allowed && !o.allows(way.at(t)) {
		for step := t / 2; step > margin/16; step /= 2 {
			if !o.allows(way.at(t - step)) {
				t -= step
			}
		}
	}
	return min(max(t, margin), 1-margin)
}

func (o *Options) allows(p geom.Vec) bool { return o.Within == nil || o.Within.Contains(p) }
