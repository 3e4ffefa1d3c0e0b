package legacy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/model/montee"
)

type modelMonteeOptions struct {
	modelValueFlags
	order    float64
	vertical []float64
}

func NewModelMonteeCommand(a *cli.App) *cobra.Command {
	var o modelMonteeOptions
	cmd := &cobra.Command{
		Use:   "montee --model FILE --order K [--at R...]",
		Short: "Integrate a covariance along K dimensions, as from grades to accumulations",
		Long: `Take the montée of a model's covariance, sill - gamma: its integral along K dimensions.
The order 1 goes from grades in 3-D to accumulations in 2-D, and gives their covariance for
each unit of thickness, when the thickness is well above the vertical range. A negative
order is the descente, which goes back. The nugget has no extent, and is left out.

An isotropic model takes any order, whole or not. An anisotropic one is integrated along z,
then along y; its descente from 2-D needs --vertical-scale.

With --at, the columns are x, y, z, distance and value. A model of several variables adds
variable and variable2, and gives every pair. Without --at, the result is a model file,
where each structure becomes a known type again.`,
		Example: `  geostat model montee --model model.yaml --order 1 --at 0 --at 50 --at 0,50
  geostat model montee --model model.yaml --order 1 -o accumulation.yaml`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	o.add(cmd)
	cli.NewFlags(cmd).Float(&o.order, "order", math.NaN(), "the order `K`; below 0 for the descente")
	cli.NewFlags(cmd).Floats(&o.vertical, "vertical-scale", "with --order -1, each structure's vertical scale, `S1,S2,...`")
	return cmd
}

func (o *modelMonteeOptions) run(a *cli.App) error {
	if err := o.check(a); err != nil {
		return err
	}
	if !a.Given("at") {
		return o.writeModel(a)
	}
	return o.tabulate(a, func(m *model.Model, dim int) (func(geom.Vec) (float64, error), error) {
		result, err := o.raise(a, m)
		if err != nil {
			return nil, err
		}
		if dim > result.Dim {
			return nil, cli.Usagef("the result is %d-D, so --at cannot have a %c component", result.Dim, "xyz"[dim-1])
		}
		return result.At, nil
	})
}

func (o *modelMonteeOptions) check(a *cli.App) error {
	if err := a.Require("model", "order"); err != nil {
		return err
	}
	switch {
	case math.Abs(o.order) > montee.MaxOrder:
		return cli.Usagef("--order must lie between -%d and %d", montee.MaxOrder, montee.MaxOrder)
	case o.order != -1:
		return a.Refuse("unless --order is -1", "vertical-scale")
	case len(o.vertical) > 0 && slices.Min(o.vertical) <= 0:
		return cli.Usagef("--vertical-scale takes lengths above 0")
	}
	return nil
}

func (o *modelMonteeOptions) raise(a *cli.App, m *model.Model) (*montee.Result, error) {
	if len(o.vertical) > 0 && len(o.vertical) != len(m.Structures) {
		return nil, cli.Usagef("--vertical-scale takes one length a structure: %d, not %d", len(m.Structures), len(o.vertical))
	}
	result, err := montee.Of(m, o.order, o.vertical)
	if errors.Is(err, montee.ErrVertical) {
		return nil, cli.Usagef("%w: give --vertical-scale", err)
	}
	if err == nil && m.Nugget != 0 && o.order != 0 {
		a.Notef("the nugget, %g, has no extent to integrate over, and is left out", m.Nugget)
	}
	return result, err
}

// writeModel writes the montée of every variable and pair of them, or of the one named, as a model file.
func (o *modelMonteeOptions) writeModel(a *cli.App) error {
	if err := a.Refuse("without --at, since the result is then a model file", "format"); err != nil {
		return err
	}
	set, err := input.ReadModelSet(a, o.model)
	if err != nil {
		return err
	}
	if o.variable != "" {
		i, err := input.ModelIndex(a, set, o.model, o.variable)
		if err != nil {
			return err
		}
		set = &model.Set{Variables: []string{o.variable}, Pairs: [][]model.Model{{set.Pairs[i][i]}}}
	}
	for _, pair := range input.VariablePairs(len(set.Pairs)) {
		i, j := pair[0], pair[1]
		result, err := o.raise(a, &set.Pairs[i][j])
		if err != nil {
			return fmt.Errorf("%s: %w", cli.DisplayName(o.model), err)
		}
		if set.Pairs[i][j], err = result.Model(); err != nil {
			return fmt.Errorf("%s: %w: ask for its values with --at", cli.DisplayName(o.model), err)
		}
		set.Pairs[j][i] = set.Pairs[i][j]
	}
	text := set.Marshal()
	if _, err := model.Parse(text, "the result"); err != nil {
		return fmt.Errorf("%s has no montée that a model file can hold: %w", cli.DisplayName(o.model), err)
	}
	out, err := a.Result()
	if err != nil {
		return err
	}
	_, err = out.Write(text)
	return err
}

// modelValueFlags are the flags of the commands that tabulate a function derived from a model.
type modelValueFlags struct{ modelEvalOptions }

func (o *modelValueFlags) add(cmd *cobra.Command) {
	cli.NewFlags(cmd).Path(&o.model, "model", "the model `FILE`")
	cli.NewFlags(cmd).FloatLists(&o.at, "at", "a lag, `R` along x or X,Y[,Z]; repeat the flag for more")
	cli.NewFlags(cmd).String(&o.variable, "var", "take only this `VARIABLE` of a model of several")
}

// tabulate writes the function that derive makes of each model, given the dimension that the lags need.
func (o *modelValueFlags) tabulate(a *cli.App, derive func(m *model.Model, dim int) (func(geom.Vec) (float64, error), error)) error {
	lags, dim, err := o.lags()
	if err != nil {
		return err
	}
	return input.TabulateModel(a, o.model, o.variable, []string{"x", "y", "z", "distance", "value"}, func(m *model.Model) ([][]output.Cell, error) {
		function, err := derive(m, dim)
		if err != nil {
			return nil, err
		}
		var rows [][]output.Cell
		for i, h := range lags {
			value, err := function(h)
			if err != nil {
				return nil, err
			}
			if math.IsNaN(value) || math.IsInf(value, 0) || math.IsInf(h.Norm(), 0) {
				return nil, fmt.Errorf("the value at the lag %s is beyond what can be computed", output.JoinNumbers(o.at[i]...))
			}
			rows = append(rows, output.Nums(h[0], h[1], h[2], h.Norm(), value))
		}
		return rows, nil
	})
}
