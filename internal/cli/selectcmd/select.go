// Package selectcmd is the command that keeps or flags the rows inside boundaries.
package selectcmd

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/sample"
)

type options struct {
	table       input.TableFlags
	columns     sample.Columns
	region      input.RegionFlags
	where       []string
	outside     bool
	flag, label string
}

func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "select FILE (--solid FILE | --outline FILE | --topography FILE)",
		Short: "Keep or flag the samples inside a wireframe, a polygon or the ground",
		Long: `Keep the rows of FILE whose point is inside all the boundaries given, with all their columns.

--flag COLUMN keeps every row instead, and writes 1 there for those inside and 0 for the rest.
With --label, those inside get that text, and the rest keep what the column held: a pipe of
several such commands codes several domains, the later over the earlier.`,
		Example: `  geostat select composites.csv --solid lens.stl -o inside.csv
  printf 'x,y\n512200,7145100\n512500,7145100\n512500,7145400\n' > lease.csv
  geostat select composites.csv --outline lease.csv --flag LEASE -o flagged.csv`,
		Args: cli.OneFile("table of points"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.region.Add(flags)
	flags.Bool(&o.outside, "outside", "take the rows that are not inside")
	flags.String(&o.flag, "flag", "keep every row, and mark those taken in this `COLUMN`")
	flags.String(&o.label, "label", "the `TEXT` that --flag writes for the rows taken")
	input.AddPlaceFlags(flags.Group(input.SampleGroup), &o.columns, &o.where)
	o.table.AddLayout(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(input.SampleRemedies)
	if err := cmp.Or(
		cli.UsageIf(!o.region.Given(), "select needs --solid, --outline or --topography"),
		a.RefuseIf(o.flag == "", "without --flag", "label"),
	); err != nil {
		return err
	}
	t, err := input.ReadTable(a, path, &o.table)
	if err != nil {
		return err
	}
	if t, err = input.FilterRows(a, t, o.where, &o.table); err != nil {
		return err
	}
	points, dim, err := sample.Locate(t, o.columns)
	if err != nil {
		return err
	}
	r, err := input.ReadRegion(a, &o.region, dim)
	if err != nil {
		return err
	}
	taken, log := r.Select(points, o.outside, t.Name, t.Line)
	a.Print(log)
	columns, flagged := slices.Clone(t.Header), -1
	if o.flag != "" {
		var ok bool
		if flagged, ok = t.Find(o.flag); !ok {
			columns, flagged = append(columns, o.flag), len(columns)
		} else if o.label == "" {
			a.Warnf("%s already has a column %s, which the flags replace", t.Name, t.Header[flagged])
		}
	}
	return a.CopyRows(t, columns, func(row int, cells []output.Cell) bool {
		switch {
		case flagged < 0:
			return taken[row]
		case taken[row]:
			cells[flagged] = cmp.Or(output.Text(o.label), output.Int(1))
		case o.label == "":
			cells[flagged] = output.Int(0)
		}
		return true
	})
}
