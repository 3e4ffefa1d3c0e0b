package variogram

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

const (
	// groupsPerJob is fixed, so that the order of the sums does not depend on the number of threads.
	groupsPerJob = 8
	// roundoff bounds the relative error of the few operations that lead to a distance.
	roundoff = 0x1p-49
)

// sweep is one pass over the pairs of a tree.
type sweep struct {
	tree  *tree
	opts  Options
	rule  simd.PairRule
	cones []cone  // none for all directions
	reach float64 // no pair that counts is longer
	slack float64 // by which every edge is moved
}

// newSweep sets the edges of the classes. Decimal coordinates such as 0.1 have no exact binary form, so the pairs
// of a mesh that lie on an edge would fall on either side of it by chance. Every edge is therefore moved by a slack
// just above that error, which puts them all where exact arithmetic would.
func newSweep(t *tree, opts Options) *sweep {
	slack := min(0x1p-51*t.magnitude(), 1e-6*opts.Lag)
	s := &sweep{tree: t, opts: opts, slack: slack, reach: (float64(opts.Lags) + 0.5) * opts.Lag}
	s.rule.Scale, s.rule.Offset, s.rule.Discard = (1+roundoff)/opts.Lag, 0.5+slack/opts.Lag, int32(opts.Lags+1)
	if opts.Map != nil { // the classes only bound the reach, which is the far corner of the map
		s.reach = math.Hypot(math.Sqrt2*s.reach, opts.Map.Bandwidth) * 1.001
		s.rule = simd.PairRule{Scale: 1 / s.reach, Discard: 1}
	}
	for _, d := range opts.Directions {
		s.cones = append(s.cones, newCone(d, slack))
	}
	return s
}

// scratch is a worker's own space.
type scratch struct {
	distances    simd.PairDistances
	labels, kept simd.PairLabels
	tables       []simd.PairTable // by direction
	pairs        []pair
	sorter       sorter
	values       pairValues
}

// sumJobs shares the groups among threads, and returns the totals of some bins. fill adds to empty bins the pairs of
// the groups from first up to end. The order of the sums does not depend on the number of threads.
func sumJobs[T any](s *sweep, size int, progress func(share float64), add func(total, more *T),
	fill func(worker, first, end int, bins []T),
) []T {
	groups := len(s.tree.groups)
	jobs, total := (groups+groupsPerJob-1)/groupsPerJob, make([]T, size)
	produce := func(worker, job int, bins *[]T) error {
		if clear(*bins); *bins == nil {
			*bins = make([]T, size)
		}
		fill(worker, job*groupsPerJob, min(groups, (job+1)*groupsPerJob), *bins)
		return nil
	}
	consume := func(job int, bins *[]T) error {
		for k := range total {
			add(&total[k], &(*bins)[k])
		}
		progress(float64(job+1) / float64(jobs))
		return nil
	}
	_ = parallel.Ordered(s.opts.Threads, jobs, produce, consume) // neither step can fail
	return total
}

// points returns the classical variogram in each direction.
func (s *sweep) points(progress func(share float64)) [][]Point {
	curves, classes := make([][]Point, max(1, len(s.cones))), s.opts.Lags+1
	workers := make([]*scratch, s.opts.Threads)
	add := func(total, more *simd.PairSums) { total.Add(*more) }
	bins := sumJobs(s, len(curves)*classes, progress, add, func(worker, first, end int, bins []simd.PairSums) {
		if workers[worker] == nil {
			workers[worker] = &scratch{}
			for range curves {
				workers[worker].tables = append(workers[worker].tables, make(simd.PairTable, classes+1))
			}
		}
		w := workers[worker]
		s.tree.neighbours(first, end, s.reach, func(a, b int) {
			if len(s.cones) == 0 && a != b && s.tree.holes == nil {
				w.tables[0].AddAll(&s.tree.groups[a], &s.tree.groups[b], &s.rule, &w.distances, &w.labels)
				return
			}
			s.label(w, a, b, func(d int, labels *simd.PairLabels) {
				w.tables[d].Add(&s.tree.groups[a], &s.tree.groups[b], &w.distances, labels)
			})
		})
		for bin := range bins {
			bins[bin] = w.tables[bin/classes].Drain(bin % classes)
		}
	})
	for bin, b := range bins {
		if b.Count > 0 {
			curves[bin/classes] = append(curves[bin/classes], Point{
				Lag:      float64(bin%classes) * s.opts.Lag,
				Distance: b.Distance / b.Count, Pairs: b.Count, Gamma: b.Product / (2 * b.Count),
			})
		}
	}
	return curves
}

// label gives use the classes of the pairs between groups a and b, for every direction that may hold some.
func (s *sweep) label(w *scratch, a, b int, use func(direction int, labels *simd.PairLabels)) {
	if len(s.cones) == 0 {
		s.classify(w, a, b)
		use(0, &w.labels)
		return
	}
	centre, radius := s.tree.separation(a, b)
	from, to, classified := &s.tree.groups[a], &s.tree.groups[b], false
	for d := range s.cones {
		if s.cones[d].misses(centre, radius) {
			continue
		}
		if !classified {
			s.classify(w, a, b)
			classified = true
		}
		simd.PairsInCone(from, to, &s.cones[d].PairCone, &w.distances, &w.labels, &w.kept, s.rule.Discard)
		use(d, &w.kept)
	}
}

// classify labels the pairs between groups a and b, and discards those that would count twice or join two holes.
func (s *sweep) classify(w *scratch, a, b int) {
	simd.PairClasses(&s.tree.groups[a], &s.tree.groups[b], &s.rule, &w.distances, &w.labels)
	if a == b {
		for i := range w.labels {
			for j := range i + 1 {
				w.labels[i][j] = s.rule.Discard
			}
		}
	}
	if holes := s.tree.holes; holes != nil {
		for i, hole := range &holes[a] {
			for j, other := range &holes[b] {
				if hole != other {
					w.labels[i][j] = s.rule.Discard
				}
			}
		}
	}
}

// cone is a Direction made ready for testing pairs.
type cone struct {
	simd.PairCone
	axes   geom.Mat // along, then across
	cosine float64
}

// newCone widens a direction by slack, and by what the arithmetic may round off, so that its surface is inside.
func newCone(d Direction, slack float64) cone {
	sine, cosine := geom.SinCos(d.Tolerance)
	c := cone{axes: geom.Angles{d.Azimuth, d.Dip, 0}.Axes(), cosine: cosine}
	c.Across = [2][3]float64{c.axes[1], c.axes[2]}
	c.Sine, c.Slack, c.Band = sine+roundoff, slack, math.Inf(1)
	if d.Bandwidth > 0 {
		c.Band = d.Bandwidth*(1+roundoff) + slack
	}
	return c
}

// misses reports that no separation within radius of h lies in the cone.
func (c *cone) misses(h geom.Vec, radius float64) bool {
	local := c.axes.Apply(h)
	along, across := math.Abs(local[0]), math.Sqrt(local[1]*local[1]+local[2]*local[2])
	radius += 4*c.Slack + 1e-6*(radius+along+across)
	return across-c.Band > radius || across*c.cosine-along*c.Sine > radius
}
