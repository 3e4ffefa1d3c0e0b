// Package merge is the command that puts tables together.
package merge

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/merge"
)

var remedies = cli.Remedies{
	merge.RepeatedKey: "add to --on a column that tells them apart",
	merge.Conflict:    "rename one of the columns, or give --keep-first",
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var job merge.Options
	var tables input.TableFlags
	cmd := &cobra.Command{
		Use:   "merge FILE... [--on COLUMNS]",
		Short: "Put tables one under another, or side by side: metals and domains that were estimated apart",
		Long: `Write one table with every column and every row of the files. Columns match by name, and a
cell that no file has is empty.

Without --on, the files are stacked. With it, rows that agree in those columns become one row.
Coordinates agree as numbers, and labels as text in any letter case.`,
		Example: `  geostat krige ore.csv --config run.yaml --var NI -o nickel.csv
  geostat merge kriged.csv nickel.csv --on x,y,z -o both.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			return cli.UsageIf(len(args) == 0, "merge takes the files of the tables")
		},
		RunE: func(_ *cobra.Command, args []string) error { return run(a, args, job, &tables) },
	}
	flags := cli.NewFlags(cmd)
	flags.Strings(&job.On, "on", "the `COLUMNS` that identify a row, such as x,y,z,domain")
	flags.Bool(&job.KeepFirst, "keep-first",
		"where two files differ in a cell, keep the first; otherwise it is an error")
	tables.AddLayout(flags)
	return cmd
}

func run(a *cli.App, paths []string, job merge.Options, reading *input.TableFlags) error {
	a.Advise(remedies)
	tables := make([]*table.Table, len(paths))
	for i, path := range paths {
		var err error
		if tables[i], err = input.ReadTable(a, path, reading); err != nil {
			return err
		}
		a.CarryAxes(tables[i])
	}
	r, log, err := merge.Tables(tables, job)
	if a.Print(log); err != nil {
		return err
	}
	out, err := a.RowWriter(r.Columns)
	if err == nil {
		err = out.WriteCells(1, r.Len, func(row int, cells []output.Cell) bool {
			r.Row(row, cells)
			return true
		})
	}
	if err != nil {
		return err
	}
	return out.Close()
}
