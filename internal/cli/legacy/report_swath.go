package legacy

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

type swathOptions struct {
	blocks         blockFlags
	mass           massFlags
	samples        checkSampleFlags
	variable, plot string
	along          []string
	widths         []float64
	rotation       float64
}

func NewSwathCommand(a *cli.App) *cobra.Command {
	var o swathOptions
	cmd := &cobra.Command{
		Use:   "swath BLOCKS --var V [--samples FILE]",
		Short: "Compare estimates and samples slice by slice",
		Long: `Cut a block model into slices, and give the mean grade of each beside that of its samples.
A sound estimate follows them, more smoothly, and does not stay above or below. Blocks
weigh by their volume times their fraction, and count in the slice of their centre. Samples
count if they lie in an estimated block.

Columns:
  axis              x, y, z or the azimuth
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
	flags.String(&o.variable, "var", "the `COLUMN` of the grade")
	flags.Strings(&o.along, "along", "the `AXES` to step along: x, y, z or azimuths (default: the model's axes)")
	flags.Floats(&o.widths, "width", "the slices' `WIDTHS`: one, or one an axis (default: whole blocks, in up to 30 slices)")
	flags.Floats(&o.mass.size, "size", "the blocks' sides `DX,DY[,DZ]`, for a file with no dx, dy and dz columns")
	flags.String(&o.mass.thickness, "thickness", "the thickness of the blocks of a 2-D model: a `NUMBER|COLUMN`")
	blockRotationVar(cmd, &o.rotation)
	flags.Plot(&o.plot)
	o.samples.add(cmd)
	o.blocks.add(cmd)
	return cmd
}

func (o *swathOptions) run(a *cli.App, path string) error {
	if err := cmp.Or(a.Require("var"), o.mass.check(a), o.samples.check(a)); err != nil {
		return err
	}
	if len(o.widths) > 0 && slices.Min(o.widths) < geom.MinLength {
		return cli.Usagef("--width must be positive")
	}
	blocks, samples, err := readBlocksAndSamples(a, path, o.variable, &o.blocks, o.mass, o.rotation, &o.samples)
	if err != nil {
		return err
	}
	study, err := newSwathStudy(blocks, samples, o)
	if err != nil {
		return err
	}
	a.Notef("%s", study.statement())
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return study.figure() }); err != nil {
			return err
		}
	}
	return a.WriteTable(study.table())
}
