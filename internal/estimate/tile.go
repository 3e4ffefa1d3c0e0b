package estimate

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
	"geostat/internal/region"
	"geostat/internal/simulate"
)

const maxTile = 1024

// tile is a run of targets on its way from a thread to the output. Its memory is used again.
type tile struct {
	uncovered int // how many targets the topography does not cover
	cutTwice  int // how many have as their own fraction their share inside the region
	noDomain  int // how many are of a domain that has no samples

	source *table.Table // whose rows the targets are, if any

	// These have an element for each target inside the region.
	targets   []krige.Target
	index     []int // among the targets that their layout holds
	fractions []float64
	domains   []int
	values    []float64 // by target, then by column; NaN until computed

	outcomes []outcome
	results  []result // kept by a total, so that their weights add up in one order
	rows     output.Batch

	// Scratch space.
	batch  []krige.Target
	places []int
	draws  []float64
	drawn  []simulate.Outcome
}

func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }

// perThread returns a function that gives each thread a value of its own, made when it is first needed.
func perThread[T any](threads int, create func() *T) func(thread int) *T {
	values := make([]*T, threads)
	return func(thread int) *T {
		if values[thread] == nil {
			values[thread] = create()
		}
		return values[thread]
	}
}

// fill empties the tile and gives it the targets from first to end, each with room for some columns.
func (t *tile) fill(l *layout, thread, first, end, columns int) {
	t.uncovered, t.cutTwice, t.noDomain, t.outcomes, t.results = 0, 0, 0, t.outcomes[:0], t.results[:0]
	t.targets, t.index, t.fractions, t.domains = t.targets[:0], t.index[:0], t.fractions[:0], t.domains[:0]
	t.source = l.Blocks.Table
	for i := first; i < end; i++ {
		target, fraction, domain := l.at(i), 1.0, 0
		if r, centre := l.Region, target.Centre; r != nil {
			if target.Size != (geom.Vec{}) {
				r, centre = l.aligned, l.rotation.ToGrid(centre.Sub(l.origin))
			}
			if !r.Covers(centre, target.Size) {
				t.uncovered++
			}
			if fraction = r.Fraction(centre, target.Size); fraction == 0 {
				continue
			}
		}
		if own := l.Blocks.Fractions; own != nil {
			if region.CutBefore(own[i], fraction) {
				t.cutTwice++
			}
			fraction *= own[i]
		}
		if l.domainAt != nil {
			if domain = l.domainAt(thread, l, i); domain < 0 {
				t.noDomain++
			}
		}
		if l.followed != nil {
			target.Angles = l.turned(thread, target, domain)
		}
		t.targets, t.index = append(t.targets, target), append(t.index, i)
		t.fractions, t.domains = append(t.fractions, fraction), append(t.domains, domain)
	}
	t.values = resize(t.values, columns*len(t.targets))
	for n := range t.values {
		t.values[n] = math.NaN()
	}
}

// keep adds a copy of a result to the tile's, in the memory of one that it had before.
func (t *tile) keep(r result) {
	t.results = slices.Grow(t.results, 1)[:len(t.results)+1]
	kept := &t.results[len(t.results)-1]
	own := kept.Result
	if own == nil {
		own = new(krige.Result)
	}
	own.Set(r.Result)
	*kept, kept.Result = r, own
}

// gather puts the targets of a domain in the batch, with their places in the tile, and reports whether there are any.
func (t *tile) gather(domain int) bool {
	t.batch, t.places = t.batch[:0], t.places[:0]
	for i := range t.targets {
		if t.domains[i] == domain {
			t.batch, t.places = append(t.batch, t.targets[i]), append(t.places, i)
		}
	}
	return len(t.batch) > 0
}

// stream computes the tiles on all the threads, collects them in order, and tallies their outcomes by variable.
// With no compute, it only lays out the targets.
func (r *Rows) stream(
	l *layout, columns int, compute func(thread int, t *tile), collect func(*tile) error,
) ([]tally, error) {
	first, end := l.Shard.of(l.count)
	if l.areParents { // they are those of the shard already
		first, end = 0, l.count
	}
	add, done := r.Progress(r.task, end-first)
	defer done()
	tallies := make([]tally, len(r.data.Names))
	var inside, uncovered, cutTwice, noDomain int
	tiles := 1 << 16
	if l.Batches != nil { // enough that few threads wait for the last, and no more are in memory
		tiles = max(32, 8*r.Threads) * maxTile / r.tileSize
	}
	for round, err := range l.rounds(first, end, r.tileSize, tiles) {
		err = cmp.Or(err, parallel.Ordered(r.Threads, len(round), func(thread, n int, t *tile) error {
			t.fill(round[n].layout, thread, round[n].from, round[n].to, columns)
			if compute != nil {
				compute(thread, t)
			}
			return nil
		}, func(n int, t *tile) error {
			add(round[n].to - round[n].from)
			inside, uncovered, noDomain = inside+len(t.targets), uncovered+t.uncovered, noDomain+t.noDomain
			cutTwice += t.cutTwice
			for _, o := range t.outcomes {
				tallies[o.variable].add(o, t.targets[o.target].Centre)
			}
			return collect(t)
		}))
		if err != nil {
			return tallies, err
		}
	}
	if all := l.counted(end - first); l.Region != nil && inside == 0 && l.Shard.whole() {
		r.log.Warnf(Misplaced, "none of the %s is inside the boundaries; are all in the same coordinates?", all)
	} else if l.Region != nil {
		r.log.Notef("%d of %s are inside the boundaries, wholly or in part", inside, all)
	}
	r.log.Add(l.Region.Uncovered(uncovered, l.noun())...)
	if cutTwice > 0 {
		r.log.Warnf(CutTwice, "the boundaries multiply the targets' own fractions, and in %s the two are equal, "+
			"as if the same boundaries had cut them before", l.counted(cutTwice))
	}
	if noDomain > 0 && l.byNearest {
		r.log.Warnf(LeftEmpty, "%s left empty: the nearest sample's %s is blank, or one that has no values",
			l.counted(noDomain), r.data.DomainName)
	} else if noDomain > 0 {
		r.log.Warnf(LeftEmpty, "%s left empty: no sample is of their domain", l.counted(noDomain))
	}
	for v, t := range tallies {
		if lacking := inside - noDomain - t.total; lacking > 0 && compute != nil {
			r.log.Warnf(LeftEmpty, "%s: %s left empty: their domain has no samples of it, or too few for a model",
				r.data.Names[v], l.counted(lacking))
		}
	}
	return tallies, nil
}
