package variogram

import (
	"math"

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
	s := &sweep{
		tree:  t,
		slack: slack,
		rule:  simd.PairRule{Scale: (1 + roundoff) / opts.Lag, Offset: 0.5 + slack/opts.Lag, Discard: int32(opts.Lags + 1)},
		reach: (float64(opts.Lags) + 0.5) * opts.Lag,
	}
	if opts.Map != nil { // the classes only bound the reach, which is the far corner of the map
		s.reach = math.Hypot(math.Sqrt2*s.reach, opts.Map.Bandwidth) * 1.001
		s.rule = simd.PairRule{Scale: 1 / s.reach, Discard: 1}
	}
	for _, d := range opts.Directions {
		s.cones = append(s.cones, newCone(d, slack))
	}
	return s
}

// tally holds sums by direction and class.
type tally [][]simd.PairSums

func (s *sweep) newTally() tally {
	sums := make(tally, max(1, len(s.cones)))
	for d := range sums {
		sums[d] = make([]simd.PairSums, s.rule.Discard)
	}
	return sums
}

// scratch is a worker's own space.
type scratch struct {
	distances    simd.PairDistances
	labels, kept simd.PairLabels
	tables       []simd.PairTable // by direction
}

func (s *sweep) newScratch() *scratch {
	w := &scratch{tables: make([]simd.PairTable, max(1, len(s.cones)))}
	for d := range w.tables {
		w.tables[d] = make(simd.PairTable, s.rule.Discard+1)
	}
	return w
}

// drain moves the worker's sums into a tally.
func (w *scratch) drain(into tally) {
	for d, classes := range into {
		for k := range classes {
			classes[k] = w.tables[d].Drain(k)
		}
	}
}

// run sums all the pairs within reach.
func (s *sweep) run(threads int, progress func(share float64)) tally {
	groups := len(s.tree.groups)
	jobs := (groups + groupsPerJob - 1) / groupsPerJob
	workers := make([]*scratch, max(1, min(threads, jobs)))
	total := s.newTally()
	produce := func(worker, job int, sums *tally) error {
		if workers[worker] == nil {
			workers[worker] = s.newScratch()
		}
		if *sums == nil {
			*sums = s.newTally()
		}
		for a := job * groupsPerJob; a < min(groups, (job+1)*groupsPerJob); a++ {
			s.tree.neighbours(a, s.reach, func(b int) { s.addPairs(workers[worker], a, b) })
		}
		workers[worker].drain(*sums)
		return nil
	}
	consume := func(job int, sums *tally) error {
		for d, classes := range *sums {
			for k, class := range classes {
				total[d][k].Add(class)
			}
		}
		progress(float64(job+1) / float64(jobs))
		return nil
	}
	_ = parallel.Ordered(threads, jobs, produce, consume) // neither step can fail
	return total
}

// addPairs adds the pairs between groups a and b to every direction that holds them.
func (s *sweep) addPairs(w *scratch, a, b int) {
	s.label(w, a, b, func(d int, labels *simd.PairLabels) {
		w.tables[d].Add(&s.tree.groups[a], &s.tree.groups[b], &w.distances, labels)
	})
}

// label gives use the classes of the pairs between groups a and b, for every direction that may hold some.
func (s *sweep) label(w *scratch, a, b int, use func(direction int, labels *simd.PairLabels)) {
	if len(s.cones) == 0 {
		s.classify(w, a, b)
		use(0, &w.labels)
		return
	}
	centre, radius := s.tree.boxes[a].separation(&s.tree.boxes[b])
	classified := false
	for d := range s.cones {
		if s.cones[d].misses(centre, radius) {
			continue
		}
		if !classified {
			s.classify(w, a, b)
			classified = true
		}
		simd.PairsInCone(&s.tree.groups[a], &s.tree.groups[b], &s.cones[d].PairCone, &w.distances, &w.labels, &w.kept, s.rule.Discard)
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
