package region

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
)

// This file measures a block that several boundaries enter. The planes of their triangles cut it into convex pieces
// that no boundary enters, so one point tells whether a piece is in the region. The block is scaled to ±1.

// plane is where normal·p is level, give or take the slack.
type plane struct {
	normal       geom.Vec
	level, slack float64
}

// shard is the part of a boundary's triangle in a piece.
type shard struct {
	plane   plane
	corners []geom.Vec
}

// piece is a convex body, as the corners of each face.
type piece [][]geom.Vec

var wholeBlock = piece{
	{{-1, -1, -1}, {-1, 1, -1}, {-1, 1, 1}, {-1, -1, 1}}, {{1, -1, -1}, {1, 1, -1}, {1, 1, 1}, {1, -1, 1}},
	{{-1, -1, -1}, {1, -1, -1}, {1, -1, 1}, {-1, -1, 1}}, {{-1, 1, -1}, {1, 1, -1}, {1, 1, 1}, {-1, 1, 1}},
	{{-1, -1, -1}, {1, -1, -1}, {1, 1, -1}, {-1, 1, -1}}, {{-1, -1, 1}, {1, -1, 1}, {1, 1, 1}, {-1, 1, 1}},
}

// gather returns the shards of the bodies in a block. It gives up, and reports false, if they are many and the block
// may be halved depth more times.
func gather(bodies []*body, k block, depth int) (shards []shard, all bool) {
	unit := block{half: geom.Vec{1, 1, 1}}
	var f facet
	add := func(t geom.Triangle) {
		n := t.Normal()
		if n.Norm() == 0 || !f.enters(&t, &unit) {
			return
		}
		p := plane{normal: n.Scale(1 / n.Norm()), slack: 1e-10}
		p.level = p.normal.Dot(t[0])
		for axis, half := range k.half {
			p.slack += 1e-15 * math.Abs(p.normal[axis]*k.centre[axis]) / half
		}
		shards = append(shards, shard{p, slices.Clone(f.corners[:f.count])})
	}
	for _, b := range bodies {
		lo, hi := b.own(k).bounds()
		if !b.tree.Near(lo, hi, func(t *geom.Triangle) bool {
			if !b.upright {
				add(geom.Triangle{k.scaled(t[0]), k.scaled(t[1]), k.scaled(t[2])})
			} else if t[0][1] == t[1][1] { // the first of the two triangles of an outline's edge
				from, to := k.scaled(geom.Vec{t[0][0], t[0][2]}), k.scaled(geom.Vec{t[1][0], t[1][2]})
				from[2], to[2] = 1, 1
				for _, face := range wall(from, to, 2, -1) {
					add(face)
				}
			}
			return len(shards) <= fewShards || depth == 0
		}) {
			return nil, false
		}
	}
	return shards, true
}

// scaled measures a point from the block's centre, in half sides.
func (k block) scaled(p geom.Vec) geom.Vec {
	p = p.Sub(k.centre)
	return geom.Vec{p[0] / k.half[0], p[1] / k.half[1], p[2] / k.half[2]}
}

// volumeIn cuts a piece of a block along the shards, and returns the scaled volume of the parts that count. counts
// gets a point within each part, and its scaled volume.
func (c piece) volumeIn(k block, shards []shard, counts func(probe geom.Vec, volume float64) bool) float64 {
	for len(shards) > 0 {
		knife := shards[len(shards)/2].plane
		var lower, upper []shard
		for i, s := range shards {
			if i == len(shards)/2 {
				continue
			}
			below, above := knife.split(s.corners, nil)
			if below != nil {
				lower = append(lower, shard{s.plane, below})
			}
			if above != nil {
				upper = append(upper, shard{s.plane, above})
			}
		}
		switch below, above := c.split(knife); {
		case below == nil:
			shards = upper
		case above == nil:
			shards = lower
		default:
			return below.volumeIn(k, lower, counts) + above.volumeIn(k, upper, counts)
		}
	}
	middle := mean(slices.Concat(c...))
	probe := k.centre.Add(geom.Vec{middle[0] * k.half[0], middle[1] * k.half[1], middle[2] * k.half[2]})
	volume := 0.0
	for _, face := range c {
		for i := 2; i < len(face); i++ {
			volume += math.Abs((&geom.Triangle{face[0], face[i-1], face[i]}).Normal().Dot(face[0].Sub(middle)))
		}
	}
	if !counts(probe, volume/3) {
		return 0
	}
	return volume / 3
}

// split returns the parts of a piece on the two sides of a plane; one is nil if the plane misses it.
func (c piece) split(p plane) (below, above piece) {
	var cut []geom.Vec
	for _, face := range c {
		lower, upper := p.split(face, &cut)
		if lower != nil {
			below = append(below, lower)
		}
		if upper != nil {
			above = append(above, upper)
		}
	}
	if below == nil || above == nil || len(cut) < 3 {
		return below, above
	}
	middle := mean(cut)
	u := cut[0].Sub(middle)
	v := p.normal.Cross(u)
	angle := func(q geom.Vec) float64 { return math.Atan2(q.Sub(middle).Dot(v), q.Sub(middle).Dot(u)) }
	slices.SortFunc(cut, func(a, b geom.Vec) int { return cmp.Compare(angle(a), angle(b)) })
	return append(below, cut), append(above, cut)
}

// height returns how far a point is above the plane, or 0 within the slack.
func (p plane) height(q geom.Vec) float64 {
	if h := p.normal.Dot(q) - p.level; math.Abs(h) > p.slack {
		return h
	}
	return 0
}

// split returns the parts of a convex polygon on the two sides of the plane, and none of one that lies in it.
// Unless cut is nil, the points where the rim meets the plane are added to it, once each.
func (p plane) split(corners []geom.Vec, cut *[]geom.Vec) (below, above []geom.Vec) {
	meet := func(q geom.Vec) {
		if cut != nil && !slices.Contains(*cut, q) {
			*cut = append(*cut, q)
		}
	}
	lowest, highest := 0.0, 0.0
	for _, q := range corners {
		h := p.height(q)
		if lowest, highest = min(lowest, h), max(highest, h); h == 0 {
			meet(q)
		}
	}
	switch {
	case lowest == highest:
		return nil, nil
	case highest == 0:
		return corners, nil
	case lowest == 0:
		return nil, corners
	}
	for i, a := range corners {
		b := corners[(i+1)%len(corners)]
		overA, overB := p.height(a), p.height(b)
		if overA <= 0 {
			below = append(below, a)
		}
		if overA >= 0 {
			above = append(above, a)
		}
		if overA*overB < 0 {
			if overA > 0 { // both faces along an edge must find the very same point
				a, b, overA, overB = b, a, overB, overA
			}
			q := a.Add(b.Sub(a).Scale(overA / (overA - overB)))
			below, above = append(below, q), append(above, q)
			meet(q)
		}
	}
	return below, above
}

func mean(points []geom.Vec) (sum geom.Vec) {
	for _, p := range points {
		sum = sum.Add(p)
	}
	return sum.Scale(1 / float64(len(points)))
}
