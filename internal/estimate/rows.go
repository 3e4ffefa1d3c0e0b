package estimate

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

// Rows is a prepared job that gives a row of numbers at each target.
type Rows struct {
	job
	task    string                    // names the work for Progress
	results []string                  // the columns that compute fills
	compute func(thread int, t *tile) // on any thread
	report  func([]tally) error
}

// suffixed returns the columns of each variable.
func suffixed(names []string, suffixes ...string) (columns []string) {
	for _, name := range names {
		for _, suffix := range suffixes {
			columns = append(columns, name+suffix)
		}
	}
	return columns
}

// rows yields the place in a tile and the results of each target whose row is not left out.
func (r *Rows) rows(t *tile) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		for i := range t.targets {
			values := t.values[i*len(r.results):][:len(r.results)]
			keep := !r.targets.DropEmpty || slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) })
			if keep && !yield(i, values) {
				return
			}
		}
	}
}

// Write computes and formats the rows on all the threads, and writes them in order to the writer that open makes.
// A row holds the place, the results, the fraction, the domain, and the other columns of the targets' table.
func (r *Rows) Write(open func(columns []string) (*output.Writer, error)) (diag.Log, error) {
	l, sides := &r.targets, 0
	if l.AreBlocks() {
		sides = l.dim
	}
	columns := slices.Concat(geom.AxisNames[:l.dim], []string{"dx", "dy", "dz"}[:sides], r.results)
	withFraction := sides > 0 && (l.Region != nil || l.Blocks.Fractions != nil && l.Blocks.Table == nil)
	if withFraction {
		columns = append(columns, "fraction")
	}
	if l.byNearest {
		columns = append(columns, r.data.DomainName)
	}
	columns, carried, log := l.Blocks.Carry(columns)
	out, err := open(columns)
	if err != nil {
		return log, err
	}
	format := func(thread int, t *tile) {
		r.compute(thread, t)
		out.Reset(&t.rows)
		for i, values := range r.rows(t) {
			for _, numbers := range [][]float64{t.targets[i].Centre[:l.dim], t.targets[i].Size[:sides], values} {
				for _, x := range numbers {
					t.rows.Num(x)
				}
			}
			if withFraction {
				t.rows.Num(t.fractions[i])
			}
			if l.byNearest {
				t.rows.Text(r.data.label(t.domains[i]))
			}
			for _, c := range carried {
				t.rows.Add(c.Cell(l.Blocks.Table, t.index[i]))
			}
		}
	}
	tallies, err := r.stream(len(r.results), format, func(t *tile) error { return out.Write(&t.rows) })
	if err == nil {
		err = out.Close()
	}
	if err == nil {
		err = r.report(tallies)
	}
	return append(log, r.flush()...), err
}

// BlockModel computes the rows into memory. Its Values are the results, and it keeps the targets' Values and Labels.
func (r *Rows) BlockModel() (*blockmodel.Blocks, diag.Log, error) {
	l := &r.targets
	b := &blockmodel.Blocks{Dim: l.dim, Rotation: l.rotation}
	b.Values, b.Labels = map[string][]float64{}, map[string][]string{}
	results := make([][]float64, len(r.results))
	var index, numbers []int
	tallies, err := r.stream(len(r.results), r.compute, func(t *tile) error {
		for i, values := range r.rows(t) {
			for n, x := range values {
				results[n] = append(results[n], x)
			}
			b.Centres = append(b.Centres, t.targets[i].Centre)
			index, numbers = append(index, t.index[i]), append(numbers, t.domains[i])
			if l.AreBlocks() {
				b.Sizes, b.Fractions = append(b.Sizes, t.targets[i].Size), append(b.Fractions, t.fractions[i])
			}
		}
		return nil
	})
	if err := cmp.Or(err, r.report(tallies)); err != nil {
		return nil, r.flush(), err
	}
	for name, values := range l.Blocks.Values {
		b.Values[name] = sample.Pick(values, index)
	}
	for name, labels := range l.Blocks.Labels {
		b.Labels[name] = sample.Pick(labels, index)
	}
	for n, name := range r.results {
		b.Values[name] = results[n]
	}
	if l.byNearest {
		labels := make([]string, len(numbers))
		for i, domain := range numbers {
			labels[i] = r.data.label(domain)
		}
		b.Labels[r.data.DomainName] = labels
	}
	return b, r.flush(), nil
}

// tile is a run of targets on its way from a thread to the output. Its memory is used again.
type tile struct {
	uncovered int // how many targets the topography does not cover
	cutTwice  int // how many have as their own fraction their share inside the region
	noDomain  int // how many are of a domain that has no samples

	// These have an element for each target inside the region.
	targets   []krige.Target
	index     []int // among all the targets
	fractions []float64
	domains   []int
	values    []float64 // by target, then by column; NaN until computed

	outcomes []outcome
	results  []result // kept by a total, so that their weights add up in one order
	rows     output.Batch

	// Scratch space.
	batch    []krige.Target
	places   []int
	draws    []float64
	statuses []krige.Status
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

// sameFraction is the difference under which two fractions are one, as a file rounds them.
const sameFraction = 1e-6

// fill empties the tile and gives it the targets from first to end, each with room for some columns.
func (t *tile) fill(l *layout, thread, first, end, columns int) {
	t.uncovered, t.cutTwice, t.noDomain, t.outcomes, t.results = 0, 0, 0, t.outcomes[:0], t.results[:0]
	t.targets, t.index, t.fractions, t.domains = t.targets[:0], t.index[:0], t.fractions[:0], t.domains[:0]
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
			if fraction < 1-sameFraction && fraction > sameFraction && math.Abs(fraction-own[i]) < sameFraction {
				t.cutTwice++
			}
			fraction *= own[i]
		}
		if l.domainAt != nil {
			if domain = l.domainAt(thread, i, target.Centre); domain < 0 {
				t.noDomain++
			}
		}
		t.targets, t.index = append(t.targets, target), append(t.index, i)
		t.fractions, t.domains = append(t.fractions, fraction), append(t.domains, domain)
	}
	t.values = resize(t.values, columns*len(t.targets))
	for n := range t.values {
		t.values[n] = math.NaN()
	}
}

// stream computes the tiles on all the threads, collects them in order, and tallies their outcomes by variable.
func (r *Rows) stream(columns int, compute func(thread int, t *tile), collect func(*tile) error) ([]tally, error) {
	l, size := &r.targets, r.tileSize
	first, end := l.Shard.of(l.count)
	add, done := r.Progress(r.task, end-first)
	defer done()
	tallies := make([]tally, len(r.data.Names))
	var inside, uncovered, cutTwice, noDomain int
	err := parallel.Ordered(r.Threads, (end-first+size-1)/size, func(thread, n int, t *tile) error {
		t.fill(l, thread, first+n*size, min(first+(n+1)*size, end), columns)
		compute(thread, t)
		return nil
	}, func(n int, t *tile) error {
		add(min(size, end-first-n*size))
		inside, uncovered, noDomain = inside+len(t.targets), uncovered+t.uncovered, noDomain+t.noDomain
		cutTwice += t.cutTwice
		for _, o := range t.outcomes {
			tallies[o.variable].add(o, t.targets[o.target].Centre)
		}
		return collect(t)
	})
	if err != nil {
		return tallies, err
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
	return tallies, nil
}
