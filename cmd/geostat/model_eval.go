package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/report"
)

func init() { register("model", newModelEvalCommand) }

type modelEvalOptions struct {
	model, variable string
	at              [][]float64
}

func newModelEvalCommand(a *app) *cobra.Command {
	var o modelEvalOptions
	cmd := &cobra.Command{
		Use:   "eval --model FILE --at X[,Y,Z]...",
		Short: "Evaluate a model's variogram at given lags",
		Long: `Evaluate a model's variogram at lags given as east, north and up. Components left out are 0.
Gamma is 0 at the lag 0, and holds the whole nugget at any other.

Columns: x, y, z, distance, gamma. A model of several variables adds variable and variable2,
and gives every pair.`,
		Example: "  geostat model eval --model model.yaml --at 50,0,0 --at 0,50,0 --at 0,0,-10",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.run(a) },
	}
	pathVar(cmd.Flags(), &o.model, "model", "the model `FILE`")
	floatListsVar(cmd.Flags(), &o.at, "at", "a lag, `X[,Y,Z]`; repeat the flag for more")
	cmd.Flags().StringVar(&o.variable, "var", "", "evaluate only this `VARIABLE` of a model of several")
	return cmd
}

func (o *modelEvalOptions) run(a *app) error {
	if err := a.require("model", "at"); err != nil {
		return err
	}
	lags, dim, err := o.lags()
	if err != nil {
		return err
	}
	return a.tabulateModel(o.model, o.variable, []string{"x", "y", "z", "distance", "gamma"}, func(m *model.Model) ([][]report.Cell, error) {
		if err := m.CheckDim(dim); err != nil {
			return nil, err
		}
		var rows [][]report.Cell
		for i, h := range lags {
			distance, gamma := h.Norm(), m.Gamma(h)
			if math.IsNaN(gamma) || math.IsInf(gamma, 0) || math.IsInf(distance, 0) {
				return nil, fmt.Errorf("the lag %s is too long for the variogram to be computed", joinNumbers(o.at[i]))
			}
			rows = append(rows, report.Nums(h[0], h[1], h[2], distance, gamma))
		}
		return rows, nil
	})
}

// lags returns the lags of --at, and the dimension of the space that they need.
func (o *modelEvalOptions) lags() (lags []geom.Vec, dim int, err error) {
	lags, dim = make([]geom.Vec, len(o.at)), 1
	for i, at := range o.at {
		if len(at) > 3 {
			return nil, 0, usagef("--at %s has %d numbers, and a lag is X[,Y,Z]: repeat --at for each lag", joinNumbers(at), len(at))
		}
		for k, c := range at {
			if lags[i][k] = c; c != 0 {
				dim = max(dim, k+1)
			}
		}
	}
	return lags, dim, nil
}
