package estimate

import (
	"iter"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// Rows is a prepared job that gives a row of numbers at each target.
type Rows struct {
	job
	task    string                    // names the work for Progress
	results []string                  // the columns that compute fills
	compute func(thread int, t *tile) // on any thread
	report  func(*layout, []tally) error

	// later are done before the rows. Each returns what completes a tile of them, on any thread.
	later []func() (func(*tile), error)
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
// A row holds the place, the results, the angles from a surface, the fraction, the domain, and the other columns of
// the targets' table.
func (r *Rows) Write(open func(columns []string) (*output.Writer, error)) (diag.Log, error) {
	l, sides := &r.targets, 0
	if l.AreBlocks() {
		sides = l.dim
	}
	columns := slices.Concat(geom.AxisNames[:l.dim], []string{"dx", "dy", "dz"}[:sides], r.results)
	if r.Follow != nil {
		columns = append(columns, angleColumns...)
	}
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
	format := func(t *tile) {
		out.Reset(&t.rows)
		for i, values := range r.rows(t) {
			t.rows.Nums(t.targets[i].Centre[:l.dim])
			t.rows.Nums(t.targets[i].Size[:sides])
			t.rows.Nums(values)
			for k := 0; r.Follow != nil && k < len(angleColumns); k++ {
				t.rows.Num(t.targets[i].Angles[k])
			}
			if withFraction {
				t.rows.Num(t.fractions[i])
			}
			if l.byNearest {
				t.rows.Text(r.data.label(t.domains[i]))
			}
			for _, c := range carried {
				t.rows.Add(c.Cell(t.source, t.index[i]))
			}
		}
	}
	if err = r.run(format, func(t *tile) error { return out.Write(&t.rows) }); err == nil {
		err = out.Close()
	}
	return append(log, r.flush()...), err
}

// BlockModel computes the rows into memory. Its Values are the results and the angles from a surface, and it keeps
// the targets' Values and Labels.
func (r *Rows) BlockModel() (*blockmodel.Blocks, diag.Log, error) {
	l := &r.targets
	b := &blockmodel.Blocks{Dim: l.dim, Rotation: l.rotation}
	b.Values, b.Labels = map[string][]float64{}, map[string][]string{}
	names := r.results
	if r.Follow != nil {
		names = slices.Concat(names, angleColumns)
	}
	results := make([][]float64, len(names))
	var index, numbers []int
	err := r.run(func(*tile) {}, func(t *tile) error {
		for i, values := range r.rows(t) {
			for n, x := range values {
				results[n] = append(results[n], x)
			}
			for k, column := range results[len(values):] {
				results[len(values)+k] = append(column, t.targets[i].Angles[k])
			}
			b.Centres = append(b.Centres, t.targets[i].Centre)
			index, numbers = append(index, t.index[i]), append(numbers, t.domains[i])
			if l.AreBlocks() {
				b.Sizes, b.Fractions = append(b.Sizes, t.targets[i].Size), append(b.Fractions, t.fractions[i])
			}
		}
		return nil
	})
	if err != nil {
		return nil, r.flush(), err
	}
	for name, values := range l.Blocks.Values {
		b.Values[name] = sample.Pick(values, index)
	}
	for name, labels := range l.Blocks.Labels {
		b.Labels[name] = sample.Pick(labels, index)
	}
	for n, name := range names {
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

// run computes the tiles and finishes them on all the threads, collects them in order, and reports.
func (r *Rows) run(finish func(*tile), collect func(*tile) error) error {
	for _, prepare := range r.later {
		complete, err := prepare()
		if err != nil {
			return err
		}
		rest := finish
		finish = func(t *tile) {
			complete(t)
			rest(t)
		}
	}
	if r.targets.Parents != nil {
		return r.runParents(finish, collect)
	}
	compute := func(thread int, t *tile) {
		r.compute(thread, t)
		finish(t)
	}
	tallies, err := r.stream(&r.targets, len(r.results), compute, collect)
	if err != nil {
		return err
	}
	return r.report(&r.targets, tallies)
}
