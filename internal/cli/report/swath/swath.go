// Package swath is the command report swath.
package swath

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	shared "geostat/internal/cli/report"
	"geostat/internal/geom"
	"geostat/internal/report"
)

const maxAxes = 36

type options struct {
	shared.Flags
	along  []string
	widths []float64
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{Several: true, Gathers: true}}
	cmd := &cobra.Command{
		Use:   "swath BLOCKS --var V[,V...] [--domain COL] [--samples FILE]",
		Short: "Swath plots: compare estimates and samples slice by slice",
		Long: `Cut a block model into slices, and give the mean grade of each beside that of its samples.
A sound estimate follows them, more smoothly, and does not stay above or below. Blocks
are weighted by volume times their fraction, and count in the slice of their centre; blocks of
several sizes are shared among the slices that they reach into. Samples count if they lie in an
estimated block; with --domain, each counts for its own domain.

Columns, after that of --domain and, for several variables, one named variable:
  axis              x, y, z, the azimuth, or AZIMUTH/DIP, in which a negative dip points down
  from, to          the slice's faces; on an azimuth A, the values of x sin A + y cos A
  blocks            how many estimated blocks it holds
  share             their share of the model's volume
  estimate          the mean of V
  nearest, idw      the means of V_nearest and V_idw, if krige --checks wrote them
  samples           with --samples, how many the slice holds
  sample_mean       their plain mean
  declustered_mean  with --decluster, their mean weighted by cells, and by length (to - from) within one`,
		Example: `  geostat report swath blocks.csv --var CU --samples ore.csv --plot swath.svg
  geostat report swath blocks.csv --var CU --samples ore.csv --along 30,z --width 60,20`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.AddVariable(flags)
	o.AddDomain(flags, "check each value of this `COLUMN` on its own, against its own samples")
	flags.Strings(&o.along, "along",
		"the `AXES` to step along: x, y, z, azimuths or AZIMUTH/DIP (default: the model's axes)")
	flags.Floats(&o.widths, "width",
		"the slices' `WIDTHS`: one, or one an axis (default: whole blocks, in up to 30 slices)")
	flags.Plot()
	o.AddSamples(flags)
	o.AddBlocks(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	narrow := len(o.widths) > 0 && slices.Min(o.widths) < geom.MinLength
	if err := cmp.Or(o.Check(a), cli.UsageIf(narrow, "--width must be positive")); err != nil {
		return err
	}
	parts, err := o.ReadParts(a, path, report.Nearest, report.IDW)
	if err != nil {
		parts.Close() // those that were read before the error
		return err
	}
	defer parts.Close()
	axes, err := o.axes(parts.List[0].Estimate)
	if err != nil {
		return err
	}
	return a.Finish(report.SwathParts(parts, axes))
}

// axes reads --along and --width.
func (o *options) axes(e *blockmodel.Estimate) (axes []report.Axis, err error) {
	if len(o.along) > maxAxes {
		return nil, cli.Usagef("--along has %d axes, over the limit of %d", len(o.along), maxAxes)
	}
	coordinates := geom.AxisNames[:e.Dim]
	for _, text := range o.along {
		axis := report.Axis{Name: strings.ToLower(strings.TrimSpace(text))}
		if k := slices.Index(coordinates, axis.Name); k >= 0 {
			axis.Direction[k] = 1
		} else if azimuth, err := cli.ParseNumber(text); err == nil {
			axis.Direction = geom.Direction(azimuth, 0)
		} else if angles, _ := cli.ParseNumbers(strings.Replace(text, "/", ",", 1)); len(angles) == 2 && e.Dim == 3 {
			axis.Direction = geom.Direction(angles[0], angles[1])
		} else {
			return nil, cli.Usagef("--along takes %s or azimuths for this %d-D model, not %q",
				strings.Join(coordinates, ", "), e.Dim, axis.Name)
		}
		axes = append(axes, axis)
	}
	if axes == nil {
		axes = report.ModelAxes(e)
	}
	var names []string
	for i := range axes {
		if names = append(names, axes[i].Name); len(o.widths) > 0 {
			axes[i].Width = o.widths[i%len(o.widths)]
		}
	}
	return axes, cli.UsageIf(len(o.widths) > 1 && len(o.widths) != len(axes),
		"--width has %d numbers for the axes %s; give one, or one an axis", len(o.widths), strings.Join(names, ","))
}
