package zone

import (
	"math/bits"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
	"geostat/internal/varcalc"
)

// member is a block of the leaf that a walk has reached.
type member struct {
	*Block
	shape   *shape    // nil until it is needed
	reduced *geom.Vec // its centre
	radius  float64
}

// addLeaf adds the blocks and the samples of a leaf to each probe.
func (w *walk) addLeaf(entries []geom.Entry, probes []*probe) {
	w.members, w.points = w.members[:0], Cloud{groups: w.points.groups[:0], weights: w.points.weights[:0]}
	for i := range entries {
		switch b, s := w.member(&entries[i]); {
		case b != nil:
			w.members = append(w.members, member{Block: b, reduced: &entries[i].At})
		case s.Reach == geom.Vec{}:
			w.points.Add(entries[i].At, -s.Weight)
		default:
			w.addSample(s, probes)
		}
	}
	w.setRadii()
	if w.points.count > 0 {
		points := slices.DeleteFunc(append(w.far[:0], probes...), func(s *probe) bool { return len(s.along) > 1 })
		w.addCloud(&w.points, &geom.Vec{}, points)
		w.addPointsToSegments(entries, probes)
	}
	if !w.signed {
		for i := range w.members {
			for _, s := range probes {
				s.sum += w.members[i].Weight * w.withBlock(&w.members[i], s)
			}
		}
		return
	}
	for members := range slices.Chunk(w.members, len(w.groups)) {
		w.addBlocks(members, probes)
	}
}

// setRadii sets those of the members.
func (w *walk) setRadii() {
	for i := range w.members {
		b := &w.members[i]
		if s := &w.last.size; b.Size[0] != s[0] || b.Size[1] != s[1] || b.Size[2] != s[2] {
			w.last.size, w.last.radius = b.Size, w.radius(b.Size)
		}
		b.radius = w.last.radius
	}
}

// addPointsToSegments adds the samples that are points to the probes that are not.
func (w *walk) addPointsToSegments(entries []geom.Entry, probes []*probe) {
	for n, s := range probes {
		for i := 0; len(s.along) > 1 && i < len(entries); i++ {
			if _, own := w.member(&entries[i]); own != nil && own.Reach == (geom.Vec{}) {
				w.addSample(own, probes[n:n+1])
			}
		}
	}
}

// addSample takes a sample's share from each probe, where one of the two is a segment.
func (w *walk) addSample(sample *Sample, probes []*probe) {
	own, support := w.newProbe(sample), w.support(geom.Vec{}, sample.Reach)
	var cloud Cloud
	for _, at := range own.along {
		cloud.Add(own.half.Scale(at.X), at.W)
	}
	for _, s := range probes {
		switch distance, radii := s.distance(&own.reduced), own.radius+s.radius; {
		case distance-radii >= w.Reach:
		case w.smoothBetween(distance, radii):
			s.sum -= sample.Weight * w.withCloud(&cloud, &own.reduced, s)
		default:
			s.sum -= sample.Weight * w.Between(support, w.support(s.middle.Sub(own.middle), s.reach))
		}
	}
}

// support returns a segment or a point, for true averages.
func (c *Covariance) support(middle, reach geom.Vec) varcalc.Support {
	return varcalc.Segment(c.Rotation.ToWorld(middle.Sub(reach)), c.Rotation.ToWorld(middle.Add(reach)))
}

// addBlocks adds blocks to each probe. Eight points represent a block, unless the probe is close to it.
func (w *walk) addBlocks(members []member, probes []*probe) {
	count, widest := len(members), 0.0
	for _, s := range probes {
		widest = max(widest, s.radius)
	}
	// By block: its centre, and the squared distance from which the eight points serve every probe.
	var balls [len(w.groups)][4]float64
	for i := range members {
		b := &members[i]
		w.setEight(&w.groups[i], b)
		for lane := range w.shares[i] {
			w.shares[i][lane] = b.Weight / simd.Width
		}
		radii := b.radius + widest
		distance := w.apart * radii
		if radii >= w.widest && !w.Gentle || w.Reach == 1 && radii >= w.across {
			distance = w.Reach + radii
		}
		ball := &balls[i]
		ball[0], ball[1], ball[2], ball[3] = b.reduced[0], b.reduced[1], b.reduced[2], distance*distance
	}
	w.addCloud(&Cloud{groups: w.groups[:count], weights: w.shares[:count]}, &geom.Vec{}, probes)
	for _, s := range probes {
		for near := within(balls[:count], &s.reduced); near != 0; near &= near - 1 {
			i := bits.TrailingZeros32(near)
			b := &members[i]
			if w.smoothBetween(s.distance(b.reduced), b.radius+s.radius) {
				continue
			}
			w.nearby = append(w.nearby, b)
			s.sum -= w.withCloud(&Cloud{groups: w.groups[i : i+1], weights: w.shares[i : i+1]}, &geom.Vec{}, s)
		}
		for _, b := range w.nearby {
			s.sum += b.Weight * w.withBlock(b, s)
		}
		w.nearby = w.nearby[:0]
	}
}

// within returns a bit for each of up to 32 balls that holds a place.
func within(balls [][4]float64, p *geom.Vec) (set uint32) {
	px, py, pz := p[0], p[1], p[2]
	for i := range balls {
		b := &balls[i]
		x, y, z := b[0]-px, b[1]-py, b[2]-pz
		set |= uint32(simd.OneIf(x*x+y*y+z*z <= b[3])) << (uint(i) % 32)
	}
	return set
}

// setEight sets the eight points that have a block's moments up to the third.
func (w *walk) setEight(points *simd.Points, b *member) {
	dx, dy, dz := w.pairs[0][1].X*b.Size[0], w.pairs[1][1].X*b.Size[1], w.pairs[2][1].X*b.Size[2]
	for k := range points {
		c, x, y, z := b.reduced[k], dx*w.axes[0][k], dy*w.axes[1][k], dz*w.axes[2][k]
		p := &points[k]
		p[0], p[1], p[2], p[3] = c-x-y-z, c-x-y+z, c-x+y-z, c-x+y+z
		p[4], p[5], p[6], p[7] = c+x-y-z, c+x-y+z, c+x+y-z, c+x+y+z
	}
}

func (w *walk) withBlock(b *member, s *probe) float64 {
	distance, radii, isPoint := s.distance(b.reduced), b.radius+s.radius, len(s.along) == 1
	if distance-radii >= w.Reach {
		return 0
	}
	if b.shape == nil {
		b.shape = w.shape(b.Size)
	}
	switch {
	case isPoint && w.body.cells != Exact || distance > 4*radii && w.smoothBetween(distance, radii):
		return w.withCloud(b.shape.points, b.reduced, s)
	case isPoint:
		return b.shape.exact()(w.Rotation.ToWorld(s.middle.Sub(b.Centre)))
	}
	segment := w.support(s.middle.Sub(b.Centre), s.reach)
	if w.body.cells == Exact {
		return w.Between(segment, w.cell(geom.Vec{}, b.Size))
	}
	return w.Between(segment, Discretized(b.Size, w.body.cells, w.Rotation))
}
