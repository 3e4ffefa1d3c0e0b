package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/stereology"
)

const (
	maxStereologyClasses      = 10_000
	maxStereologyMeasurements = 20_000_000 // in all, when --count multiplies the rows
	stereologyFewMeasurements = 100
	stereologyImplausible     = 1e-4
)

// stereologyFlags are the flags that the three stereology commands share.
type stereologyFlags struct {
	input.TableFlags
	where          []string
	variable, plot string
	classWidth     float64
	summary        bool
}

func (f *stereologyFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Float(&f.classWidth, "class-width", math.NaN(), "the `WIDTH` of the size classes, which does not change the estimate (default: a round one)")
	flags.Bool(&f.summary, "summary", "give one row for the whole population, and no classes")
	flags.Plot(&f.plot)
	flags.Repeated(&f.where, "where", "keep the rows where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	flags.Strings(&f.Missing, "missing", "more `CODES` for a missing value, beside empty, NA, NS and the like")
	f.AddLayout(cli.NewFlags(cmd))
}

func (f *stereologyFlags) check(a *cli.App) error {
	if err := a.Require("var"); err != nil {
		return err
	}
	if f.classWidth <= 0 {
		return cli.Usagef("--class-width must be positive")
	}
	if f.summary && f.plot == "" {
		return a.Refuse("with --summary, which has no classes", "class-width")
	}
	return nil
}

// stereologyColumn names a column and says what it must hold.
type stereologyColumn struct {
	name, wanted string
	valid        func(float64) bool
}

// read returns the numbers of --var and of more columns. Rows where --var is missing are left out and counted.
func (f *stereologyFlags) read(a *cli.App, path string, more ...stereologyColumn) (*table.Table, [][]float64, error) {
	t, err := input.ReadTable(a, path, &f.TableFlags)
	if err != nil {
		return nil, nil, err
	}
	if t, err = input.FilterRows(a, t, f.where, &f.TableFlags); err != nil {
		return nil, nil, err
	}
	sizes := stereologyColumn{f.variable, "a positive size", func(x float64) bool { return x > 0 }}
	var columns [][]float64
	var rows []int
	for i, c := range slices.Insert(more, 0, sizes) {
		col, err := t.Column(c.name)
		if err != nil {
			return nil, nil, err
		}
		values, notes, err := t.Grades(col, f.GradeOptions())
		if err != nil {
			return nil, nil, err
		}
		a.Print(notes)
		var kept []float64
		for row, x := range values {
			if i == 0 && !math.IsNaN(x) {
				rows = append(rows, row)
			}
		}
		for _, row := range rows {
			if !c.valid(values[row]) {
				return nil, nil, t.Errorf(row, col, "%q is not %s; correct it or remove the row", t.Text(row, col), c.wanted)
			}
			kept = append(kept, values[row])
		}
		columns = append(columns, kept)
	}
	if len(rows) == 0 {
		return nil, nil, t.Errorf(-1, -1, "no row has a value of %s; check --var", f.variable)
	} else if left := t.Len() - len(rows); left > 0 {
		a.Notef("left out %d of %d rows, where %s is missing", left, t.Len(), f.variable)
	}
	return t.Subset(rows), columns, nil
}

// unfold reads the measurements, each as many times as the column count says, and has solve find their population.
func (f *stereologyFlags) unfold(a *cli.App, path, count string, solve func([]float64) (*stereology.Estimate, error)) (*stereology.Estimate, int, error) {
	var more []stereologyColumn
	if count != "" {
		more = append(more, stereologyColumn{count, "a whole number of 0 or more", func(x float64) bool { return x >= 0 && x == math.Trunc(x) }})
	}
	t, columns, err := f.read(a, path, more...)
	if err != nil {
		return nil, 0, err
	}
	sizes := columns[0]
	if count != "" {
		sizes = nil
		for row, n := range columns[1] {
			if float64(len(sizes))+n > maxStereologyMeasurements {
				return nil, 0, t.Errorf(row, -1, "the counts add up to over the limit of %d; check --count", maxStereologyMeasurements)
			}
			sizes = append(sizes, slices.Repeat(columns[0][row:row+1], int(n))...)
		}
	}
	e, err := solve(sizes)
	if err != nil {
		return nil, 0, t.Errorf(-1, -1, "%w", err)
	}
	if len(sizes) < stereologyFewMeasurements {
		a.Warnf("%d measurements are few: the result is rough, and its limits may be too close", len(sizes))
	}
	e.Resample(a.Threads)
	return e, len(sizes), nil
}

// classes returns the edges of even classes from 0 to past the largest size.
func (f *stereologyFlags) classes(largest float64) ([]float64, error) {
	width := f.classWidth
	if math.IsNaN(width) {
		decade := math.Pow10(int(math.Floor(math.Log10(largest / 20))))
		steps := []float64{1, 2, 2.5, 5, 10, 20}
		width = decade * steps[slices.IndexFunc(steps, func(step float64) bool { return step*decade >= largest/20 })]
	}
	count := math.Floor(largest/width) + 1
	if count > maxStereologyClasses {
		return nil, cli.Usagef("--class-width gives %g classes, over the limit of %d; widen them", count, maxStereologyClasses)
	}
	edges := make([]float64, int(count)+1)
	for i := range edges {
		// The edge is taken as it is printed, so that a size of 0.3 is not below 3 × 0.1.
		edges[i], _ = cli.ParseNumber(string(output.AppendNumber(nil, width*float64(i))))
	}
	if edges[len(edges)-1] <= largest {
		edges = append(edges, edges[len(edges)-1]+width)
	}
	return edges, nil
}

// stereologyBounded returns a figure of the population with its lower and upper limits.
func stereologyBounded(e *stereology.Estimate, level float64, figure func(stereology.Population) float64) []float64 {
	low, high := e.Limits(level, figure)
	return []float64{figure(e.Population), low, high}
}

func stereologyMedian(p stereology.Population) float64 { return p.Quantile(0.5) }

// stereologyTidy returns 0 for what is under a billionth of its whole: the law is positive everywhere, but such a tail means nothing.
func stereologyTidy(whole float64, parts ...float64) []float64 {
	for i, part := range parts {
		if part < 1e-9*whole {
			parts[i] = 0
		}
	}
	return parts
}
