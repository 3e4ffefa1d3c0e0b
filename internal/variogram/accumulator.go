package variogram

import (
	"math"
	"math/bits"
	"sync/atomic"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// pairAccumulator takes the pairs of a sweep for all that needs more than the classical sums: those of a fan a bin at a
// time, and others one by one.
type pairAccumulator struct {
	*sweep
	curves, classes int // a bin is curve × classes + class
	fan             *fan
	plane           *plane
}

// pair is two samples of two groups, and their bin.
type pair struct {
	distance float64
	bin      int32
	i, j     uint8
	backward bool // from i to j is against its direction
}

func newPairAccumulator(s *sweep, dim int) *pairAccumulator {
	c := &pairAccumulator{sweep: s, curves: max(1, len(s.cones)), classes: s.opts.Lags + 1}
	switch opts := s.opts; {
	case opts.Fan:
		c.fan = newFan(dim, s.rule)
		c.curves, c.classes = max(1, len(fanDirections(dim))), len(c.fan.centres)
		groups := min(len(s.tree.groups), markedGroups)
		c.fan.marks = marks{groups, make([][2]atomic.Uint32, groups*c.curves*c.classes)}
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
	if c.fan != nil {
		return c.listFan(w, a, b, pairs)
	}
	from, to := &c.tree.groups[a], &c.tree.groups[b]
	c.label(w, a, b, func(d int, labels *simd.PairLabels) {
		for i := range labels {
			for j, class := range &labels[i] {
				if class == c.rule.Discard {
					continue
				}
				x, y, z := to.X[j]-from.X[i], to.Y[j]-from.Y[i], to.Z[j]-from.Z[i]
				backward := false
				switch {
				case c.plane != nil:
					class = c.plane.cell(x, y, z)
				case len(c.cones) > 0:
					axis := &c.cones[d].axes[0]
					backward = x*axis[0]+y*axis[1]+z*axis[2] < 0
				}
				if class < 0 {
					continue
				}
				pairs = append(pairs, pair{})
				p := &pairs[len(pairs)-1]
				p.distance = w.distances[i][j]
				p.bin, p.i, p.j, p.backward = int32(d*c.classes)+class, uint8(i), uint8(j), backward
			}
		}
	})
	return pairs
}

// listFan is list for a fan. The pairs come in the same order.
func (c *pairAccumulator) listFan(w *scratch, a, b int, pairs []pair) []pair {
	w.kept = simd.PairLabels{} // twice the bin, and 1 if forward or 2 if backward
	c.fan.sort(c.sweep, w, a, b, func(bin int, backward bool, set *simd.PairSet) {
		for i, row := range set {
			for ; row != 0; row &= row - 1 {
				w.kept[i][bits.TrailingZeros32(row)] = int32(2*bin + 1 + simd.OneIf(backward))
			}
		}
	})
	for i := range w.kept {
		for j, label := range &w.kept[i] {
			if label > 0 {
				pairs = append(pairs, pair{w.distances[i][j], (label - 1) / 2, uint8(i), uint8(j), label%2 == 0})
			}
		}
	}
	return pairs
}

// addFan adds the pairs between groups a and b to the bins of a fan, a bin at a time.
func (c *pairAccumulator) addFan(w *scratch, e *estimator, a, b int, bins []sums) {
	e.prepare(&w.values, &c.tree.groups[a], &c.tree.groups[b])
	c.fan.sort(c.sweep, w, a, b, func(bin int, backward bool, set *simd.PairSet) {
		first, second, count := set.Members()
		c.fan.mark(a, bin, simd.OneIf(backward), first)
		c.fan.mark(b, bin, simd.OneIf(!backward), second)
		var h simd.PairMoments
		set.Moments(&h, first, (*[3]simd.PairTerm)(w.sorter.terms[:]), &w.distances)
		s := &bins[bin]
		m := &s.moments
		s.count, s.distance = s.count+float64(count), s.distance+h.Matrix
		m[0], m[1], m[2], m[3], m[4], m[5] = m[0]+h.XX, m[1]+h.YY, m[2]+h.ZZ, m[3]+h.XY, m[4]+h.XZ, m[5]+h.YZ
		e.addSet(s, &w.values, set, first, backward)
	})
}

// points returns the points of each curve.
func (c *pairAccumulator) points(e *estimator, progress func(share float64)) [][]Point {
	curves := make([][]Point, c.curves)
	workers := make([]*scratch, c.opts.Threads)
	bins := sumJobs(c.sweep, c.curves*c.classes, progress, (*sums).add, func(worker, first, end int, bins []sums) {
		if workers[worker] == nil {
			workers[worker] = &scratch{}
		}
		w := workers[worker]
		c.tree.neighbours(first, end, c.reach, func(a, b int) {
			if c.fan != nil {
				c.addFan(w, e, a, b, bins)
				return
			}
			w.pairs = c.list(w, a, b, w.pairs[:0])
			e.add(bins, &c.tree.groups[a], &c.tree.groups[b], w.pairs)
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
