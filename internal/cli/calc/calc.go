// Package calc is the command that adds calculated columns to a table.
package calc

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/expression"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

var remedies = cli.Remedies{expression.Negative: "say what it is with --missing or --negative"}

type options struct {
	set, where []string
	table      input.TableFlags
}

func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "calc FILE --set 'NAME = EXPRESSION'...",
		Short: "Calculated columns: an equivalent grade, a density by rock, a block's value",
		Long: `Copy a table, and add or replace a column for each --set, in order. An expression has:
  numbers       + - * / ^  min max abs sqrt log log10 exp round floor ceil
  conditions    == != < <= > >=  and or not  x in [a, b]  missing(x); written as 1 or 0
  choices       condition ? a : b  and coalesce(a, b), the first that is not missing
  labels        in quotes, as in rock == "OX", in any letter case; "" is a missing value
  columns       by name; in backquotes if it has spaces or signs, as in ` + "`Cu %`" + `

A missing operand gives a missing result. So does a division by zero, with a warning.
The same conditions serve --where and the rules of classify.`,
		Example: `  geostat calc kriged.csv --set 'sg = z > 300 ? 2.4 : 2.8' --set 'net = (CU - 0.3) * sg' -o net.csv
  geostat calc kriged.csv --set 'ore = CU >= 0.5 ? "HIGH" : "LOW"' --where 'not missing(CU)' -o ore_types.csv`,
		Args: cli.OneFile("table"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Repeated(&o.set, "set", "a column, as `'NAME = EXPRESSION'`; may be repeated")
	flags.Repeated(&o.where, "where", "first keep only the rows where this `CONDITION` holds; may be repeated")
	o.table.Add(flags)
	o.table.AddNegative(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(remedies)
	if err := cli.UsageIf(!a.Given("set") && !a.Given("where"), "calc needs --set"); err != nil {
		return err
	}
	w := writer{a: a, grades: o.table.GradeOptions()}
	for _, text := range o.set {
		if text == "" {
			continue // takes back a setting
		}
		assignment, err := expression.ParseAssignment(text)
		if err != nil {
			return fmt.Errorf("--set: %w", err)
		}
		w.assignments = append(w.assignments, assignment)
	}
	format := cmp.Or(output.Format(a.Format), output.FormatOf(cli.FormatExtension(a.Output)), output.CSV)
	w.csv = format == output.CSV && !a.ToTerminal()
	if err := o.read(a, path, &w); err != nil {
		return err
	}
	a.Print(w.calculator.Messages())
	if w.csv {
		return w.out.Close()
	}
	return nil
}

// read passes on the table in batches, unless all its rows are needed at once, to tell numbers from texts in a format
// that has types. --where reads it several times, to tell a label from a column's name.
func (o *options) read(a *cli.App, path string, w *writer) error {
	open := input.OpenTable
	if !w.csv {
		open = input.ReadTable
	} else if !a.Given("where") {
		return input.ReadBatches(a, path, &o.table, w.write)
	}
	t, err := open(a, path, &o.table)
	if err != nil {
		return err
	}
	defer t.Close()
	if t, err = input.FilterRows(a, t, o.where, &o.table); err != nil {
		return err
	}
	if err := w.start(t); err != nil {
		return err
	}
	for batch, err := range t.Batches(table.Scan{}) {
		if err == nil {
			err = w.write(batch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A writer writes batches of rows with their calculated columns.
type writer struct {
	a           *cli.App
	assignments []expression.Assignment
	grades      table.GradeOptions
	csv         bool

	calculator *expression.Calculator
	out        *output.Writer
}

// start prepares the assignments for the table, or else for its first batch.
func (w *writer) start(t *table.Table) (err error) {
	if w.calculator == nil {
		if w.calculator, err = expression.NewCalculator(t, w.assignments, w.grades); err != nil {
			return fmt.Errorf("--set: %w", err)
		}
	}
	return nil
}

func (w *writer) write(t *table.Table) error {
	if err := w.start(t); err != nil {
		return err
	}
	c := w.calculator
	if err := c.Calculate(t); err != nil {
		return err
	}
	if w.csv {
		return w.writeCSV(t)
	}
	return w.a.CopyRows(t, c.Header, func(row int, cells []output.Cell) bool {
		for col := range cells {
			if c.Sets(col) {
				cells[col] = c.Cell(row, col)
			}
		}
		return true
	})
}

func (w *writer) writeCSV(t *table.Table) (err error) {
	c := w.calculator
	if w.out == nil {
		if w.out, err = w.a.RowWriter(cli.NameBlanks(c.Header)); err != nil {
			return err
		}
	}
	return w.out.WriteRuns(w.a.Threads, t.Len(), func(batch *output.Batch, first, end int) {
		for row := first; row < end; row++ {
			for col := range c.Header {
				if c.Sets(col) {
					batch.Add(c.Cell(row, col))
				} else {
					batch.Copy(t, row, col)
				}
			}
		}
	})
}
