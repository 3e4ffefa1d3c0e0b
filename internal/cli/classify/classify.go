// Package classify is the command that gives blocks their resource classes.
package classify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel/classify"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

var remedies = cli.Remedies{
	classify.PanelsOnly:     "add a distance, such as distance_3<=50",
	classify.NeedsSamples:   "give --samples",
	classify.UnknownName:    fmt.Sprintf("--samples adds spacing and distance_1 to %v", classify.MaxDistance),
	classify.OtherDimension: "--z none measures in plan",
}

type options struct {
	job                           classify.Options
	blocks                        input.BlockFlags
	samples                       input.SampleFlags
	column, samplePath, sampleVar string
	rules                         []string
}

func NewCommand(a *cli.App) *cobra.Command {
	o := options{column: "class"}
	cmd := &cobra.Command{
		Use:   "classify BLOCKS --var V --rule 'CLASS: CONDITION, ...'...",
		Short: "Resource classification: Measured, Indicated and Inferred, by your own rules",
		Long: `Copy a block model and add the column class. A block takes the class of the first rule whose
conditions it all meets. One that meets no rule is Unclassified; one with no estimate has no class.
JORC and NI 43-101 set no thresholds: the rules are yours.

A condition is NAME<=NUMBER, or the same with <, >=, >, = or !=. After = and != you may give a text,
or a list such as OX|FRESH. It may also be an expression, as in calc: 'slope >= 0.8 or spacing < 30'.
A missing value meets no condition. The names are:
  pass, slope, efficiency, ...   the columns V_pass, V_slope, V_efficiency, ...: the search pass,
                                 the slope of regression, the kriging efficiency
  any other column               such as z, fraction or a domain
  spacing                        with --samples, the drillhole spacing: √2 times the mean distance
                                 to the three nearest holes, which is the side of a square pattern
  distance_1 ... distance_9      with --samples, the distance to the nearest hole, ... the ninth

--samples also adds the column spacing, and the distances that the rules name.`,
		Example: `  geostat classify kriged.csv --var CU --samples ore.csv -o classes.csv \
      --rule 'Measured: pass<=1, slope>=0.9, spacing<=50' \
      --rule 'Indicated: slope>=0.7, spacing<=65' \
      --rule 'Inferred: distance_1<=100'`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.job.Variable, "var", "the `COLUMN` of the estimate")
	flags.Repeated(&o.rules, "rule", "a `RULE`, such as 'Measured: pass<=1, spacing<=35'; repeat it, strictest first")
	flags.Path(&o.samplePath, "samples", "the `FILE` of the samples, for the drillhole spacing")
	flags = flags.Group(input.SampleGroup)
	flags.String(&o.sampleVar, "sample-var", "count the samples with a grade in this `COLUMN` (default: that of --var)")
	flags.Repeated(&o.samples.Where, "sample-where", "keep the samples where `COLUMN=VALUE`, as --where does blocks")
	columns := &o.samples.Columns
	flags.String(&columns.Hole, "hole", "the `COLUMN` of hole IDs, if unusually named; none makes each sample a hole")
	flags.String(&columns.X, "x", "the `COLUMN` of eastings, if its name is unusual")
	flags.String(&columns.Y, "y", "the `COLUMN` of northings, if its name is unusual")
	flags.String(&columns.Z, "z", "the `COLUMN` of elevations, if its name is unusual; none measures distances in plan")
	flags = flags.Group("Blocks")
	flags.String(&o.column, "class-column", "the `NAME` of the column of classes")
	o.blocks.Add(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(input.SampleRemedies)
	a.Advise(remedies)
	if err := cmp.Or(
		a.Require("var", "rule"),
		a.RefuseIf(o.samplePath == "", "without --samples", "sample-var", "sample-where", "hole", "x", "y", "z"),
		o.parseRules(),
	); err != nil {
		return err
	}
	blocks, err := input.OpenBlocks(a, path, &o.blocks)
	if err != nil {
		return err
	}
	t := blocks.Table
	defer t.Close()
	t.Survey(t.AllColumns()...) // for the rules, and to copy the columns
	if _, err := t.Count(); err != nil {
		return err
	}
	col, taken := t.Find(o.column)
	if strings.TrimSpace(o.column) == "" || taken && t.IsNumeric(col) && !strings.EqualFold(o.column, "class") {
		return cli.Usagef("--class-column needs a name, and not that of a column of numbers")
	}
	if err := o.readSamples(a); err != nil {
		return err
	}
	blocks.Coordinates, o.job.Threads = o.samples.Columns, a.Threads
	w := writer{a: a, column: o.column}
	log, err := classify.Classify(blocks, o.job, w.write)
	if a.Print(append(log, w.log...)); diag.IsInvalid(err) && !w.started {
		return fmt.Errorf("--rule: %w", err)
	} else if err != nil {
		return err
	}
	return w.out.Close()
}

func (o *options) parseRules() error {
	for n, text := range o.rules {
		rule, err := classify.ParseRule(text)
		if err != nil {
			return cli.Usagef("--rule %q: %w", text, err)
		}
		if n > 0 && o.job.Rules[n-1].Conditions == nil {
			return cli.Usagef("--rule %q cannot apply after %q, which takes every block", text, o.rules[n-1])
		}
		o.job.Rules = append(o.job.Rules, rule)
	}
	return nil
}

func (o *options) readSamples(a *cli.App) error {
	if o.samplePath == "" {
		return nil
	}
	columns := &o.samples.Columns
	o.samples.TableFlags, columns.Variables = o.blocks.TableFlags, []string{cmp.Or(o.sampleVar, o.job.Variable)}
	set, t, err := input.ReadSamples(a, o.samplePath, &o.samples)
	named := err != nil || set.Holes != nil || strings.EqualFold(columns.Hole, sample.None)
	if !named && (set.Dim == 3 || columns.Z != "") {
		return t.Errorf(-1, -1, "there is no column of hole names; "+
			"name it with --hole, or give --hole none if each sample is a hole")
	}
	o.job.Samples = set
	return err
}

// A writer copies batches of blocks with their measures and classes.
type writer struct {
	a       *cli.App
	column  string
	started bool
	log     diag.Log

	out         *cli.Copier
	measureCols []int
	classCol    int
}

func (w *writer) start(t *table.Table, measures []classify.Measure) (err error) {
	w.started = true
	columns := slices.Clone(t.Header)
	place := func(name string) int {
		if col, ok := t.Find(name); ok {
			w.log.Notef("%s: replaced the column %s", t.Name, columns[col])
			return col
		}
		columns = append(columns, name)
		return len(columns) - 1
	}
	for _, measure := range measures {
		if strings.EqualFold(w.column, measure.String()) {
			return cli.Usagef("--class-column cannot be %s, which --samples adds", w.column)
		}
		w.measureCols = append(w.measureCols, place(measure.String()))
	}
	w.classCol = place(w.column)
	w.out, err = w.a.NewCopier(t, columns)
	return err
}

func (w *writer) write(r *classify.Result) error {
	if !w.started {
		if err := w.start(r.Whole(), r.Measures); err != nil {
			return err
		}
	}
	return w.out.Copy(r.Table, func(row int, cells []output.Cell) bool {
		for k, col := range w.measureCols {
			cells[col] = output.Num(r.Measured[k][row])
		}
		cells[w.classCol] = output.Text(r.Classes[row])
		return true
	})
}
