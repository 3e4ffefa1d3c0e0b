package legacy

import (
	"strconv"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/model/montee"
)

type modelBandsOptions struct {
	modelValueFlags
	dim string
}

func NewModelBandsCommand(a *cli.App) *cobra.Command {
	var o modelBandsOptions
	cmd := &cobra.Command{
		Use:   "bands --model FILE --dim N --at R...",
		Short: "Give the line covariance whose turning bands make a model",
		Long: `Give the covariance on a line which, averaged over all directions of the plane or of space,
is the model's covariance, sill - gamma. It is what the turning bands method simulates.

An anisotropic structure is turned in the space where it is isotropic, so a lag counts in
the structure's scales along it. The nugget stays a nugget: it counts at the lag 0 alone.

Columns: x, y, z, distance, value. A model of several variables adds variable and variable2,
and gives every pair.`,
		Example: "  geostat model bands --model model.yaml --dim 3 --at 0 --at 25 --at 50",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.run(a) },
	}
	o.add(cmd)
	cli.NewFlags(cmd).Choice(&o.dim, "dim", "", "the dimension in which the bands turn", "1", "2", "3")
	return cmd
}

func (o *modelBandsOptions) run(a *cli.App) error {
	if err := a.Require("model", "dim", "at"); err != nil {
		return err
	}
	dim, err := strconv.Atoi(o.dim)
	if err != nil {
		return err
	}
	return o.tabulate(a, func(m *model.Model, lagDim int) (func(geom.Vec) (float64, error), error) {
		if lagDim > dim {
			return nil, cli.Usagef("with --dim %d, --at cannot have a %c component", dim, "xyz"[lagDim-1])
		}
		return func(h geom.Vec) (float64, error) { return montee.Bands(m, dim, h) }, nil
	})
}
