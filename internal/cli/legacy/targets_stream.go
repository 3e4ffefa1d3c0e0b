package legacy

import (
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
)

// tile is a run of targets on its way from a worker to the output.
type tile[Extra any] struct {
	index     []int // of each target among all
	targets   []krige.Target
	fractions []float64
	domains   []int     // -1 where no sample is of the target's domain
	values    []float64 // by target, then by column; NaN until computed
	extra     Extra     // the job's own
	rows      output.Batch
	span      int // how many targets were looked at, those outside the region too
}

// targetJob is a calculation at every target.
type targetJob[Extra any] struct {
	label     string
	columns   []string // nil for a job that writes no rows
	tileSize  int
	dropEmpty bool
	compute   func(worker int, t *tile[Extra]) // on any thread
	collect   func(t *tile[Extra])             // in order, one tile at a time; may be nil
}

// streamTargets runs a job tile by tile and writes its rows in order, so that memory does not grow with their number.
func streamTargets[Extra any](a *cli.App, ts *targets, job targetJob[Extra]) (err error) {
	var out *output.Writer
	first, end := ts.shard.of(ts.len())
	bar := a.Progress
	if job.columns != nil {
		if out, err = a.RowWriter(targetColumns(a, ts, job.columns)); err != nil {
			return err
		}
		bar = a.RowProgress
	}
	progress, kept, strays := bar(job.label, end-first), 0, 0
	err = parallel.Ordered(a.Threads, (end-first+job.tileSize-1)/job.tileSize, func(worker, n int, t *tile[Extra]) error {
		t.fill(ts, worker, first+n*job.tileSize, min(first+(n+1)*job.tileSize, end), len(job.columns))
		job.compute(worker, t)
		if out != nil {
			out.Reset(&t.rows)
			t.format(ts, len(job.columns), job.dropEmpty)
		}
		return nil
	}, func(_ int, t *tile[Extra]) error {
		progress.Add(t.span)
		if job.collect != nil {
			job.collect(t)
		}
		for _, domain := range t.domains {
			kept++
			if domain < 0 {
				strays++
			}
		}
		if out == nil {
			return nil
		}
		return out.Write(&t.rows)
	})
	progress.Done()
	if err == nil && out != nil {
		err = out.Close()
	}
	if err == nil {
		reportCoverage(a, ts, end-first, kept, strays)
	}
	return err
}

func reportCoverage(a *cli.App, ts *targets, all, kept, strays int) {
	if ts.fraction != nil && kept == 0 && ts.shard.whole() {
		a.Warnf("none of the %s is inside the boundaries; are all in the same coordinates?", ts.counted(all))
	} else if ts.fraction != nil {
		a.Notef("%d of %s are inside the boundaries, wholly or in part", kept, ts.counted(all))
	}
	if ts.region != nil {
		ts.region.warnIfUncovered(a, ts.counted)
	}
	if strays > 0 {
		a.Warnf("%s left empty: no sample is of their domain", ts.counted(strays))
	}
}

func (t *tile[Extra]) fill(ts *targets, worker, first, end, columns int) {
	t.index, t.targets, t.fractions, t.domains, t.span = t.index[:0], t.targets[:0], t.fractions[:0], t.domains[:0], end-first
	for i := first; i < end; i++ {
		t.targets = append(t.targets, ts.at(i))
		target, fraction, domain := &t.targets[len(t.targets)-1], 1.0, 0
		if ts.fraction != nil {
			fraction = ts.fraction(target)
		}
		if fraction == 0 {
			t.targets = t.targets[:len(t.targets)-1]
			continue
		}
		if ts.domain != nil {
			domain = ts.domain(worker, i, target)
		}
		t.index, t.fractions, t.domains = append(t.index, i), append(t.fractions, fraction), append(t.domains, domain)
	}
	t.values = slices.Grow(t.values[:0], columns*len(t.targets))[:columns*len(t.targets)]
	for n := range t.values {
		t.values[n] = math.NaN()
	}
}

func (t *tile[Extra]) format(ts *targets, columns int, dropEmpty bool) {
	for i := range t.targets {
		values := t.values[i*columns : (i+1)*columns]
		if dropEmpty && !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }) {
			continue
		}
		ts.writePlace(&t.rows, &t.targets[i])
		for _, x := range values {
			t.rows.Num(x)
		}
		if ts.fraction != nil && ts.blocks {
			t.rows.Num(t.fractions[i])
		}
		if ts.domainColumn != "" {
			t.rows.Text(ts.domainLabels[t.domains[i]])
		}
		ts.writeCarried(&t.rows, t.index[i])
	}
}
