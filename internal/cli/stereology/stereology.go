// Package stereology holds the commands stereology balls, doublets and segments.
package stereology

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
	"geostat/internal/stereology"
)

var remedies = cli.Remedies{
	stereology.TooManyMeasurements: "check --count-column",
	stereology.TooManyClasses:      "raise --class-width",
	stereology.BallsOverlap:        "is --area in the diameters' unit, squared?",
	stereology.EqualChances:        "see --crossed",
}

// options are those of the three commands.
type options struct {
	job                                stereology.Options
	table                              input.TableFlags
	where                              []string
	variable, count, circle, disc, phi string // columns
	seenOn                             string
	forward, summary                   bool
}

func (o *options) add(flags cli.Flags) {
	out := flags.Group("Output")
	out.Float(&o.job.ClassWidth, "class-width", math.NaN(),
		"the `WIDTH` of the size classes, which does not change the estimate (default: a round one)")
	out.Bool(&o.summary, "summary", "give one row for the whole population, and no classes")
	out.Plot()
	rows := flags.Group("Measurements")
	rows.Repeated(&o.where, "where", "keep the rows where a `CONDITION` holds: COLUMN=VALUE, or as in calc; repeatable")
	rows.Strings(&o.table.Missing, "missing", "more `CODES` for a missing value, beside empty, NA, NS and the like")
	o.table.AddLayout(flags)
}

// addCounts defines the flags of the commands that count measurements.
func (o *options) addCounts(flags cli.Flags) {
	flags.Group("Measurements").String(&o.count, "count-column", "the `COLUMN` of each row's count (default: one)")
	flags.Alias("count", "count-column")
	flags.Group("Output").Confidence(&o.job.Confidence)
}

type job func(sizes, values []float64, o stereology.Options) (*stereology.Result, diag.Log, error)

// run gives a job the sizes, and the values of no more columns, of one, or of those of circles and discs.
func (o *options) run(a *cli.App, path string, job job, more ...column) error {
	if err := cmp.Or(
		a.Require("var"),
		cli.UsageIf(o.job.ClassWidth <= 0, "--class-width must be positive"),
		a.RefuseIf(o.summary && !a.Given("plot"), "with --summary, which has no classes", "class-width"),
	); err != nil {
		return err
	}
	a.Advise(remedies)
	t, err := input.ReadTable(a, path, &o.table)
	if err != nil {
		return err
	}
	if t, err = input.FilterRows(a, t, o.where, &o.table); err != nil {
		return err
	}
	rows, columns, err := o.read(a, t, more)
	if err != nil {
		return err
	}
	if len(more) == 2 {
		columns[1] = stereology.Phi(columns[1], columns[2])
	}
	o.job.Threads = a.Threads
	result, log, err := job(columns[0], columns[1], o.job)
	if over, ok := errors.AsType[stereology.CountLimitError](err); ok {
		err = t.Errorf(rows[over.Index], -1, "%w", err)
	} else if err != nil {
		err = t.Errorf(-1, -1, "%w", err)
	}
	return a.Finish(result, log, err)
}

// column names a column and says what it must hold.
type column struct {
	name, wanted string
	valid        func(float64) bool
}

func isNumber(x float64) bool   { return !math.IsNaN(x) }
func isCount(x float64) bool    { return x >= 0 && x == math.Trunc(x) }
func isPositive(x float64) bool { return x > 0 }

func (o *options) countColumn() []column {
	switch {
	case o.count == "":
		return nil
	case o.forward:
		return []column{{o.count, "a number of 0 or more", func(x float64) bool { return x >= 0 }}}
	}
	return []column{{o.count, "a whole number of 0 or more", isCount}}
}

// read returns the rows that have a value of --var, and their numbers in that column and in more.
func (o *options) read(a *cli.App, t *table.Table, more []column) (rows []int, columns [3][]float64, err error) {
	for i, c := range append([]column{{o.variable, "a positive size", isPositive}}, more...) {
		col, err := t.Column(c.name)
		if err != nil {
			return nil, columns, err
		}
		values, notes, err := t.Grades(col, o.table.GradeOptions())
		if err != nil {
			return nil, columns, err
		}
		a.Print(notes)
		for row, x := range values {
			if i == 0 && isNumber(x) {
				rows = append(rows, row)
			}
		}
		columns[i] = sample.Pick(values, rows)
		if bad := slices.IndexFunc(columns[i], func(x float64) bool { return !c.valid(x) }); bad >= 0 {
			text := t.Text(rows[bad], col)
			return nil, columns, t.Errorf(rows[bad], col, "%q is not %s; correct it or remove the row", text, c.wanted)
		}
	}
	if rows == nil {
		return nil, columns, t.Errorf(-1, -1, "no row has a value of %s; check --var", o.variable)
	} else if left := t.Len() - len(rows); left > 0 {
		a.Notef("left out %d of %d rows, where %s is missing", left, t.Len(), o.variable)
	}
	return rows, columns, nil
}
