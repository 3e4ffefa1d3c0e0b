package legacy

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

type modelEvalOptions struct {
	model, variable string
	at              [][]float64
	support         []float64
}

func NewModelEvalCommand(a *cli.App) *cobra.Command {
	var o modelEvalOptions
	cmd := &cobra.Command{
		Use:   "eval --model FILE --at X[,Y,Z]...",
		Short: "Evaluate a model's variogram at given lags",
		Long: `Evaluate a model's variogram at lags given as east, north and up. Components left out are 0.
Gamma is 0 at the lag 0, and holds the whole nugget at any other.

With --support, gamma is regularised: it is the variogram of grades averaged over a box of that
size, which is the mean variogram between two such boxes less the mean within one. Zero sides make
a rectangle or a segment, so 0,0,10 is a vertical core. The nugget belongs to points and drops out.
The logarithmic models, dewijs and bessel-k0, are infinite at the lag 0 unless there is a support.

Columns: x, y, z, distance, gamma. A model of several variables adds variable and variable2,
and gives every pair.`,
		Example: `  geostat model eval --model model.yaml --at 50,0,0 --at 0,50,0 --at 0,0,-10
  geostat model eval --model model.yaml --support 25,25,10 --at 25 --at 50 --at 100`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	cli.NewFlags(cmd).Path(&o.model, "model", "the model `FILE`")
	cli.NewFlags(cmd).FloatLists(&o.at, "at", "a lag, `X[,Y,Z]`; repeat the flag for more")
	cli.NewFlags(cmd).Floats(&o.support, "support", "regularise on a box of the sides `DX[,DY,DZ]`")
	cli.NewFlags(cmd).String(&o.variable, "var", "evaluate only this `VARIABLE` of a model of several")
	return cmd
}

func (o *modelEvalOptions) run(a *cli.App) error {
	if err := a.Require("model", "at"); err != nil {
		return err
	}
	lags, dim, err := o.lags()
	if err != nil {
		return err
	}
	size, sides, err := supportSides(o.support)
	if err != nil {
		return err
	}
	dim = max(dim, sides)
	return input.TabulateModel(a, o.model, o.variable, []string{"x", "y", "z", "distance", "gamma"}, func(m *model.Model) ([][]output.Cell, error) {
		if err := m.CheckDim(dim); err != nil {
			return nil, err
		}
		var rows [][]output.Cell
		for i, h := range lags {
			distance := h.Norm()
			gamma, err := regularisedGamma(m, size, h)
			if err != nil {
				return nil, fmt.Errorf("at the lag %s: %w", output.JoinNumbers(o.at[i]...), err)
			}
			if math.IsNaN(gamma) || math.IsInf(gamma, 0) || math.IsInf(distance, 0) {
				return nil, fmt.Errorf("the lag %s is too long for the variogram to be computed", output.JoinNumbers(o.at[i]...))
			}
			rows = append(rows, output.Nums(h[0], h[1], h[2], distance, gamma))
		}
		return rows, nil
	})
}

// supportSides returns the box of a --support flag, and the dimension of the space that it needs.
func supportSides(values []float64) (size geom.Vec, dim int, err error) {
	if len(values) > 3 {
		return size, 0, cli.Usagef("--support has %d numbers, and a box has the sides DX[,DY,DZ]", len(values))
	}
	for k, side := range values {
		if side != 0 && !(side >= geom.MinLength && side <= geom.MaxLength) {
			return size, 0, cli.Usagef("each side of --support must be 0, or a length from %g to %g", geom.MinLength, geom.MaxLength)
		}
		if size[k] = side; side > 0 {
			dim = k + 1
		}
	}
	return size, dim, nil
}

// regularisedGamma returns the variogram at the lag h of grades averaged over a box, which may be a point.
func regularisedGamma(m *model.Model, size, h geom.Vec) (float64, error) {
	if size == (geom.Vec{}) {
		return m.Gamma(h), nil
	}
	v, err := varcalc.New(m).Regularised(varcalc.Box(geom.Vec{}, size), h)
	return v.Gamma, err
}

// lags returns the lags of --at, and the dimension of the space that they need.
func (o *modelEvalOptions) lags() (lags []geom.Vec, dim int, err error) {
	lags, dim = make([]geom.Vec, len(o.at)), 1
	for i, at := range o.at {
		if len(at) > 3 {
			return nil, 0, cli.Usagef("--at %s has %d numbers, and a lag is X[,Y,Z]: repeat --at for each lag", output.JoinNumbers(at...), len(at))
		}
		for k, c := range at {
			if lags[i][k] = c; c != 0 {
				dim = max(dim, k+1)
			}
		}
	}
	return lags, dim, nil
}
