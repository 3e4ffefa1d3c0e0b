package variogram

import (
	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

// census takes the pairs of a sweep one at a time, for all that needs more of them than the classical sums.
type census struct {
	*sweep
	opts            Options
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

func newCensus(s *sweep, dim int, opts Options) *census {
	c := &census{sweep: s, opts: opts, curves: max(1, len(s.cones)), classes: opts.Lags + 1}
	switch {
	case opts.Fan:
		c.fan = newFan(dim, opts.Lags)
		c.curves, c.classes = max(1, len(FanDirections(dim))), len(c.fan.centres)
		c.fan.prepareMarks(max(1, opts.Threads), c.curves*c.classes, len(s.tree.groups))
	case opts.Map != nil:
		c.plane = newPlane(opts, s.slack)
		c.classes = c.plane.cells()
	}
	return c
}

// directional reports whether pairs have a tail and a head.
func (c *census) directional() bool { return len(c.cones) > 0 || c.curves > 1 }

// list appends the pairs between groups a and b, once for each bin that holds them.
func (c *census) list(w *scratch, a, b int, pairs []pair) []pair {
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

// sum returns the sums of every bin. Their order does not depend on the number of threads.
func (c *census) sum(g *gauge, progress func(share float64)) []sums {
	groups := len(c.tree.groups)
	jobs := (groups + groupsPerJob - 1) / groupsPerJob
	total := make([]sums, c.curves*c.classes)
	produce := func(worker, job int, bins *[]sums) error {
		if clear(*bins); *bins == nil {
			*bins = make([]sums, len(total))
		}
		w, pairs := &scratch{}, make([]pair, 0, simd.GroupSize*simd.GroupSize)
		for a := job * groupsPerJob; a < min(groups, (job+1)*groupsPerJob); a++ {
			c.tree.neighbours(a, c.reach, func(b int) {
				pairs = c.list(w, a, b, pairs[:0])
				if c.fan != nil {
					c.fan.mark(worker, a, b, pairs)
				}
				g.add(*bins, &c.tree.groups[a], &c.tree.groups[b], pairs)
			})
		}
		return nil
	}
	consume := func(job int, bins *[]sums) error {
		for k := range total {
			total[k].add(&(*bins)[k])
		}
		progress(float64(job+1) / float64(jobs))
		return nil
	}
	_ = parallel.Ordered(c.opts.Threads, jobs, produce, consume) // neither step can fail
	return total
}

// points returns the points of each curve.
func (c *census) points(g *gauge, progress func(share float64)) [][]Point {
	curves := make([][]Point, c.curves)
	bins := c.sum(g, progress)
	for bin := range bins {
		s, class := &bins[bin], bin%c.classes
		gamma, ok := g.gamma(s, c.directional())
		if !ok {
			continue
		}
		p := Point{Lag: c.lag(class), Distance: s.distance / s.count, Pairs: int(s.count), Gamma: gamma, Codispersion: s.codispersion()}
		if m := s.moments; c.fan != nil {
			p.Samples = c.fan.marked(bin)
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

// lag returns the centre of a class.
func (c *census) lag(class int) float64 {
	if c.fan != nil {
		return c.fan.centres[class] * c.opts.Lag
	}
	return float64(class) * c.opts.Lag
}
