// Package selectcmd is the command that keeps or flags the rows inside boundaries.
package selectcmd

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

type options struct {
	file        input.BlockFlags
	columns     sample.Columns
	region      input.RegionFlags
	outside     bool
	flag, label string

	partial, byCentre bool
	size              []float64
}

func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "select FILE (--solid FILE | --outline FILE | --topography FILE)",
		Short: "Keep or flag the samples inside a wireframe, a polygon or the ground",
		Long: `Keep the rows of FILE whose point is inside all the boundaries given, with all their columns.

--flag COLUMN keeps every row instead, and writes 1 there for those inside and 0 for the rest.
With --label, those inside get that text, and the rest keep what the column held: a pipe of
several such commands codes several domains, the later over the earlier.

Blocks need --partial or --by-centre. --partial multiplies each block's fraction by its share
inside, or with --outside by the rest, which depletes a model. Blocks with no share are left out.
That takes the same share from each domain in a block, so deplete narrow bodies in sub-blocks.`,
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
	blocks := flags.Group("Blocks")
	blocks.Bool(&o.partial, "partial", "multiply each block's fraction by the share of it that is taken")
	blocks.Bool(&o.byCentre, "by-centre", "take or leave each block whole, by its centre")
	input.AddSize(blocks, &o.size, &o.file.Layout, "for --partial, the blocks' sides `DX,DY,DZ`, or their columns")
	input.AddFraction(blocks, &o.file.Layout)
	blocks.Rotation(", for --partial")
	input.AddPlaceFlags(flags.Group(input.SampleGroup), &o.columns, &o.file.Where)
	o.file.AddLayout(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(input.SampleRemedies)
	if err := cmp.Or(
		cli.UsageIf(!o.region.Given(), "select needs --solid, --outline or --topography"),
		a.RefuseIf(o.flag == "", "without --flag", "label"),
		a.RefuseIf(o.partial, "with --partial", "by-centre", "flag"),
	); err != nil {
		return err
	}
	if o.partial {
		return o.runPartial(a, path)
	}
	t, err := input.OpenTable(a, path, &o.file.TableFlags)
	if err != nil {
		return err
	}
	defer t.Close()
	if t, err = input.FilterRows(a, t, o.file.Where, &o.file.TableFlags); err != nil {
		return err
	}
	points, lines, dim, err := locate(t, o.columns)
	if err != nil {
		return err
	}
	r, err := input.ReadRegion(a, &o.region, &o.file.TableFlags, dim)
	if err != nil {
		return err
	}
	if !o.byCentre && holdsBlocks(&blockmodel.Reader{Table: t}) {
		a.Warnf("%s holds blocks, and each is taken or left whole, by its centre, which misstates the tonnes at a "+
			"boundary; give --partial to take their shares, or --by-centre", t.Name)
	}
	taken, log := r.Select(points, o.outside, t.Name, func(i int) int { return int(lines[i]) })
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

// locate is sample.Locate for a table that may stream, with the line of each row.
func locate(t *table.Table, columns sample.Columns) (points []geom.Vec, lines []uint32, dim int, err error) {
	rows, err := t.Count()
	if err != nil {
		return nil, nil, 0, err
	}
	points, lines = make([]geom.Vec, 0, rows), make([]uint32, 0, rows)
	for batch, err := range t.Batches(table.Scan{Brief: true}) {
		var own []geom.Vec
		if err == nil {
			own, dim, err = sample.Locate(batch, columns)
		}
		if err != nil {
			return nil, nil, 0, err
		}
		points = append(points, own...)
		for row := range own {
			lines = append(lines, uint32(batch.Line(row)))
		}
	}
	return points, lines, dim, nil
}
