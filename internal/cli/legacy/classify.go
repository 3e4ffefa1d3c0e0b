package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel/classify"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// classifyRest is the class of the estimated blocks that meet no rule.
const classifyRest = "Unclassified"

type classifyOptions struct {
	blocks                 blockFlags
	samples                input.SampleFlags
	variable, column       string
	samplePath, sampleName string
	rules                  []string
}

func NewClassifyCommand(a *cli.App) *cobra.Command {
	var o classifyOptions
	cmd := &cobra.Command{
		Use:   "classify BLOCKS --var V --rule 'CLASS: CONDITION, ...'...",
		Short: "Sort blocks into Measured, Indicated and Inferred by your own rules",
		Long: `Copy a block model and add the column class. A block takes the class of the first rule whose
conditions it all meets. One that meets no rule is Unclassified; one with no estimate has no class.

A condition is NAME<=NUMBER, or the same with <, >=, >, = or !=. After = and != may stand a text,
or a list such as OX|FRESH. A missing value meets no condition. The names are:
  pass, slope, efficiency, ...   the columns V_pass, V_slope, V_efficiency, ... of the variable
  any other column               such as z, fraction or a domain
  spacing                        with --samples: √2 times the mean distance to the three nearest
                                 holes, which is the side of a square pattern of holes
  distance_1 ... distance_9      with --samples: the distance to the nearest hole, ... the ninth

--samples also adds the column spacing, and the distances that the rules name.`,
		Example: `  geostat classify kriged.csv --var CU --samples ore.csv -o classes.csv \
      --rule 'Measured: pass<=1, slope>=0.9, spacing<=50' \
      --rule 'Indicated: slope>=0.7, spacing<=65' \
      --rule 'Inferred: distance_1<=100'`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.String(&o.variable, "var", "the `COLUMN` of the estimate")
	flags.Repeated(&o.rules, "rule", "a `RULE`, such as 'Measured: pass<=1, spacing<=35'; repeat it, the strictest first")
	o.column = "class"
	flags.String(&o.column, "class-column", "the `NAME` of the column of classes")
	flags.Path(&o.samplePath, "samples", "the `FILE` of the samples, for the spacing of the holes")
	flags.String(&o.sampleName, "sample-var", "the `COLUMN` of the samples' grade, if it is not that of --var; samples without one do not count")
	flags.Repeated(&o.samples.Where, "sample-where", "keep the samples where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	columns := &o.samples.Columns
	flags.String(&columns.Hole, "hole", "the `COLUMN` of hole names, if its name is unusual; none makes each sample a hole")
	flags.String(&columns.X, "x", "the `COLUMN` of eastings, if its name is unusual")
	flags.String(&columns.Y, "y", "the `COLUMN` of northings, if its name is unusual")
	flags.String(&columns.Z, "z", "the `COLUMN` of elevations, if its name is unusual; none measures distances in plan")
	o.blocks.add(cmd)
	return cmd
}

func (o *classifyOptions) parseRules(a *cli.App) (rules []classify.Rule, err error) {
	if err := a.Require("var", "rule"); err != nil {
		return nil, err
	}
	if err := a.Refuse("without --samples", "sample-var", "sample-where", "hole", "x", "y", "z"); o.samplePath == "" && err != nil {
		return nil, err
	}
	for _, text := range o.rules {
		rule, err := classify.ParseRule(text)
		if err != nil {
			return nil, cli.Usagef("--rule %q: %w", text, err)
		}
		if n := len(rules); n > 0 && rules[n-1].Conditions == nil {
			return nil, cli.Usagef("--rule %q cannot apply after %q, which has no condition and takes every block", text, o.rules[n-1])
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

func (o *classifyOptions) run(a *cli.App, path string) error {
	rules, err := o.parseRules(a)
	if err != nil {
		return err
	}
	m, err := o.readBlocks(a, path)
	if err != nil {
		return err
	}
	t := m.table
	if col, ok := t.Find(o.column); strings.TrimSpace(o.column) == "" || ok && t.IsNumeric(col) && !strings.EqualFold(o.column, "class") {
		return cli.Usagef("--class-column needs a name, and not that of a column of numbers")
	}
	names := &classifyNames{table: t, variable: o.variable, options: o.blocks.GradeOptions(), numbers: map[int][]float64{}}
	if o.samplePath != "" {
		names.addMeasures(rules)
	}
	if err := names.check(rules); err != nil {
		return err
	}
	if o.samplePath != "" {
		if names.measured, err = o.measure(a, m, names.measures); err != nil {
			return err
		}
	}
	tests, err := names.compile(a, rules, m.estimated)
	if err != nil {
		return err
	}
	return o.write(a, m, names, append(rules, classify.Rule{Class: classifyRest}), tests)
}

// readBlocks is readBlockModel without its note, since the blocks with no estimate keep their rows here.
func (o *classifyOptions) readBlocks(a *cli.App, path string) (*blockModel, error) {
	t, err := readBlockTable(a, path, &o.blocks)
	if err != nil {
		return nil, err
	}
	col, err := t.Column(o.variable)
	if err != nil {
		return nil, fmt.Errorf("%w; check --var", err)
	}
	m := &blockModel{table: t}
	var notes diag.Log
	m.grades, notes, err = t.Grades(col, o.blocks.GradeOptions())
	a.Print(notes)
	for row, grade := range m.grades {
		if !math.IsNaN(grade) {
			m.estimated = append(m.estimated, row)
		}
	}
	return m, err
}

// write copies the blocks with their classes. The last rule stands for those that meet no other.
func (o *classifyOptions) write(a *cli.App, m *blockModel, names *classifyNames, rules []classify.Rule, tests [][]classify.Test) error {
	columns := slices.Clone(m.table.Header)
	place := func(name string) int {
		if col, ok := m.table.Find(name); ok {
			a.Notef("%s: replaced the column %s", m.table.Name, columns[col])
			return col
		}
		columns = append(columns, name)
		return len(columns) - 1
	}
	var measureCols []int
	for _, measure := range names.measures {
		if strings.EqualFold(o.column, classifyMeasureName(measure)) {
			return cli.Usagef("--class-column cannot be %s, which --samples adds", o.column)
		}
		measureCols = append(measureCols, place(classifyMeasureName(measure)))
	}
	classCol, counts := place(o.column), make([]int, len(rules))
	err := a.CopyRows(m.table, columns, func(row int, cells []output.Cell) bool {
		for k, col := range measureCols {
			cells[col] = output.Num(names.measured[k][row])
		}
		if cells[classCol] = (output.Cell{}); !math.IsNaN(m.grades[row]) {
			r := classify.First(tests, row)
			cells[classCol] = output.Text(rules[r].Class)
			counts[r]++
		}
		return true
	})
	if err == nil {
		a.Notef("of %s: %s, %d with no estimate", diag.Plural(m.table.Len(), "block", "blocks"), classifyTally(rules, counts), m.table.Len()-len(m.estimated))
	}
	return err
}

// classifyTally words the number of blocks in each class, which several rules may share.
func classifyTally(rules []classify.Rule, counts []int) string {
	totals := map[string]int{}
	for r, rule := range rules {
		totals[table.Key(rule.Class)] += counts[r]
	}
	var parts []string
	for _, rule := range rules {
		if total, ok := totals[table.Key(rule.Class)]; ok {
			parts = append(parts, fmt.Sprintf("%d %s", total, rule.Class))
			delete(totals, table.Key(rule.Class))
		}
	}
	return strings.Join(parts, ", ")
}
