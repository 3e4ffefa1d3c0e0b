package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

type selectOptions struct {
	table       input.TableFlags
	columns     sample.Columns
	region      regionFlags
	where       []string
	outside     bool
	flag, label string
}

func NewSelectCommand(a *cli.App) *cobra.Command {
	var o selectOptions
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
	o.region.add(cmd)
	flags.Bool(&o.outside, "outside", "take the rows that are not inside")
	flags.String(&o.flag, "flag", "keep every row, and mark those taken in this `COLUMN`")
	flags.String(&o.label, "label", "the `TEXT` that --flag writes for the rows taken")
	input.AddPlaceFlags(flags, &o.columns, &o.where)
	o.table.AddLayout(cli.NewFlags(cmd))
	return cmd
}

func (o *selectOptions) run(a *cli.App, path string) error {
	if o.region == (regionFlags{}) {
		return cli.Usagef("select needs --solid, --outline or --topography")
	}
	if err := a.Refuse("without --flag", "label"); o.flag == "" && err != nil {
		return err
	}
	t, err := input.ReadTable(a, path, &o.table)
	if err != nil {
		return err
	}
	if t, err = input.FilterRows(a, t, o.where, &o.table); err != nil {
		return err
	}
	taken, err := o.take(a, t)
	if err != nil {
		return err
	}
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
		case o.label != "" && taken[row]:
			cells[flagged] = output.Text(o.label)
		case o.label == "" && taken[row]:
			cells[flagged] = output.Int(1)
		case o.label == "":
			cells[flagged] = output.Int(0)
		}
		return true
	})
}

// take says which rows are chosen. One with no place never is.
func (o *selectOptions) take(a *cli.App, t *table.Table) ([]bool, error) {
	points, dim, err := sample.Locate(t, o.columns)
	if err != nil {
		return nil, err
	}
	r, err := readRegion(a, &o.region, dim)
	if err != nil {
		return nil, err
	}
	var unplaced table.Tally
	taken, placed, inside := make([]bool, len(points)), 0, 0
	for row, p := range points {
		if math.IsNaN(p[0] + p[1] + p[2]) {
			unplaced.Add(t.Line(row))
			continue
		}
		holds := r.holds(p)
		taken[row], placed = holds != o.outside, placed+1
		if holds {
			inside++
		}
	}
	r.warnIfUncovered(a, countedSamples)
	if placed < len(points) {
		a.Warnf("%s: did not take %s with no coordinates", t.Name, unplaced.Of("row"))
	}
	if inside == 0 && placed > 0 {
		a.Warnf("%s: none of %s is inside; are all in the same coordinates?", t.Name, diag.Plural(placed, "row", "rows"))
	} else {
		a.Notef("%s: %d of %s are inside", t.Name, inside, diag.Plural(placed, "row", "rows"))
	}
	return taken, nil
}
