package variogram

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// pairAccumulator takes the pairs of a sweep one at a time, for all that needs more than the classical sums.
type pairAccumulator struct {
	*sweep
	curves, classes int // a bin is curve × classes + class
	fan             *fan
	plane           *plane
}

// pair is two samples of two groups, and their bin.
type pair struct {
	h        [3]float64 // from the sample of the first group to that of the second
	distance float64
	bin      int32
	i, j     uint8
	backward bool // h points against its direction
}

func newPairAccumulator(s *sweep, dim int) *pairAccumulator {
	c := &pairAccumulator{sweep: s, curves: max(1, len(s.cones)), classes: s.opts.Lags + 1}
	switch opts := s.opts; {
	case opts.Fan:
		c.fan = newFan(dim, opts.Lags)
		c.curves, c.classes = max(1, len(fanDirections(dim))), len(c.fan.centres)
		groups := min(len(s.tree.groups), markedGroups)
		c.fan.marks = marks{c.curves * c.classes, groups, make([][][2]uint32, opts.Threads)}
	case opts.Map != nil:
		slack := s.slack + roundoff*opts.Lag*float64(opts.Lags+1)
		c.plane = &plane{opts.Map.Angles.Axes(), opts.Lags, opts.Lag, opts.Map.Bandwidth + slack, slack}
		c.classes = 2*opts.Lags*(opts.Lags+1) + 1
	}
	return c
}

// directional reports whether pairs have a tail and a head.
func (c *pairAccumulator) directional() bool { return len(c.cones) > 0 || c.curves > 1 }

// list appends the pairs between groups a and b, once for each bin that holds them.
func (c *pairAccumulator) list(w *scratch, a, b int, pairs []pair) []pair {
	from, to := &c.tree.groups[a], &c.tree.groups[b]
	c.label(w, a, b, func(d int, labels *simd.PairLabels) {
		for i := range labels {
			for j, class := range &labels[i] {
				if class == c.rule.Discard {
					continue
				}
				x, y, z, distance := to.X[j]-from.X[i], to.Y[j]-from.Y[i], to.Z[j]-from.Z[i], w.distances[i][j]
				curve, backward := d, false
				switch {
				case c.fan != nil:
					class = c.fan.merged[class]
					curve, backward = c.fan.sector(x, y, z, distance)
				case c.plane != nil:
					class = c.plane.cell(x, y, z)
				case len(c.cones) > 0:
					axis := &c.cones[d].axes[0]
					backward = x*axis[0]+y*axis[1]+z*axis[2] < 0
				}
				if class < 0 || curve < 0 {
					continue
				}
				pairs = append(pairs, pair{})
				p := &pairs[len(pairs)-1]
				p.h[0], p.h[1], p.h[2], p.distance = x, y, z, distance
				p.bin, p.i, p.j, p.backward = int32(curve*c.classes)+class, uint8(i), uint8(j), backward
			}
		}
	})
	return pairs
}

// points returns the points of each curve.
func (c *pairAccumulator) points(e *estimator, progress func(share float64)) [][]Point {
	curves := make([][]Point, c.curves)
	bins := sumJobs(c.sweep, c.curves*c.classes, progress, (*sums).add, func(worker, first, end int, bins []sums) {
		w, pairs := &scratch{}, make([]pair, 0, simd.GroupSize*simd.GroupSize)
		c.tree.neighbours(first, end, c.reach, func(a, b int) {
			pairs = c.list(w, a, b, pairs[:0])
			if c.fan != nil {
				c.fan.mark(worker, a, b, pairs)
			}
			e.add(bins, &c.tree.groups[a], &c.tree.groups[b], pairs)
		})
	})
	for bin := range bins {
		s, class := &bins[bin], bin%c.classes
		gamma, ok := e.gamma(s, c.directional())
		if !ok {
			continue
		}
		p := Point{Lag: float64(class) * c.opts.Lag, Distance: s.distance / s.count, Pairs: s.count, Gamma: gamma}
		p.Codispersion = s.uv / math.Sqrt(s.uu) / math.Sqrt(s.vv) // NaN if either variable is constant
		if m := s.moments; c.fan != nil {
			p.Lag, p.Samples = c.fan.centres[class]*c.opts.Lag, c.fan.marked(bin)
			p.FitWeight = fitWeight(p, c.opts.Lag)
			for k, row := range []geom.Vec{{m[0], m[3], m[4]}, {m[3], m[1], m[5]}, {m[4], m[5], m[2]}} {
				p.Moments[k] = row.Scale(1 / s.count)
			}
		}
		if c.plane != nil {
			p.Lag, p.Cell = 0, c.plane.place(class)
		}
		curves[bin/c.classes] = append(curves[bin/c.classes], p)
	}
	if c.plane != nil {
		curves[0] = mirror(curves[0])
	}
	return curves
}
