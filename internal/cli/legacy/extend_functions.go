package legacy

import (
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/spacing/extension"
)

type extendFunctionsOptions struct {
	extendModelFlags
	sizes [][]float64
}

func NewExtendFunctionsCommand(a *cli.App) *cobra.Command {
	var o extendFunctionsOptions
	cmd := &cobra.Command{
		Use:   "functions --model FILE --size A[,B,C]...",
		Short: "Give the auxiliary functions gamma, chi, F and K of a segment, a rectangle or a box",
		Long: `Give the auxiliary functions of a rectangle whose sides a and b run along x and y. Its ends are the two
sides of length b. Those of a segment a are points, and those of a box are the faces b by c.

Columns: a, b, c, then four mean variograms, nugget included:
  gamma   between the two ends, a apart
  chi     between an end and the whole
  F       within the whole
  K       between a corner and the whole
A model of several variables adds variable and variable2, and gives every pair.`,
		Example: "  geostat extend functions --model model.yaml --size 50 --size 50,25 --size 50,25,10",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.run(a) },
	}
	o.add(cmd)
	cli.NewFlags(cmd).FloatLists(&o.sizes, "size", "the sides, `A[,B,C]`; repeat the flag for a row each")
	return cmd
}

func (o *extendFunctionsOptions) run(a *cli.App) error {
	if err := a.Require("model", "size"); err != nil {
		return err
	}
	frame, err := extendFrame(o.angles)
	if err != nil {
		return err
	}
	sizes, err := extendSizes(o.sizes)
	if err != nil {
		return err
	}
	return input.TabulateModel(a, o.model, o.variable, []string{"a", "b", "c", "gamma", "chi", "F", "K"}, func(m *model.Model) (rows [][]output.Cell, err error) {
		for _, size := range sizes {
			f, err := extension.Auxiliary(m, frame.Box(geom.Vec{}, size))
			if err != nil {
				return nil, err
			}
			rows = append(rows, output.Nums(size[0], size[1], size[2], f.Gamma, f.Chi, f.F, f.K))
		}
		return rows, nil
	})
}

// extendSizes reads the uses of --size.
func extendSizes(lists [][]float64) ([]geom.Vec, error) {
	sizes := make([]geom.Vec, len(lists))
	for i, sides := range lists {
		var err error
		if sizes[i], err = extendSize("size", sides); err != nil {
			return nil, err
		}
	}
	return sizes, nil
}

type extendEquivalentOptions struct {
	sizes   [][]float64
	outline string
}

func NewExtendEquivalentCommand(a *cli.App) *cobra.Command {
	var o extendEquivalentOptions
	cmd := &cobra.Command{
		Use:   "equivalent (--size A[,B,C]... | --outline FILE)",
		Short: "Give the linear equivalent of a support under De Wijs's model",
		Long: `Give the length of the segment that has the same variance as a support, under De Wijs's model.
The variance of a support of equivalent l in a field of equivalent L is 3 alpha ln(L / l).

Columns: a, b, c, linear_equivalent, then Matheron's two approximations, each with its relative error:
  sum_of_sides, sum_error    a + b + c/2, where c is the shortest side; not for an outline
  root_formula, root_error   the root of the squared sides plus twice the area, with a third term for a box`,
		Example: "  geostat extend equivalent --size 1,1 --size 1,1,1 --size 50,20,3",
		Args:    cobra.NoArgs,
		RunE:    func(*cobra.Command, []string) error { return o.run(a) },
	}
	cli.NewFlags(cmd).FloatLists(&o.sizes, "size", "the sides, `A[,B,C]`; repeat the flag for a row each")
	cli.NewFlags(cmd).Path(&o.outline, "outline", "a polygon's `FILE`, for a last row")
	return cmd
}

func (o *extendEquivalentOptions) run(a *cli.App) error {
	if o.sizes == nil && o.outline == "" {
		return cli.Usagef("extend equivalent needs --size or --outline")
	}
	sizes, err := extendSizes(o.sizes)
	if err != nil {
		return err
	}
	t := output.NewTable("a", "b", "c", "linear_equivalent", "sum_of_sides", "sum_error", "root_formula", "root_error")
	add := func(shape extension.Shape, size geom.Vec) error {
		exact, err := extension.LinearEquivalent(shape)
		sum, root := extension.SumOfSides(size), extension.RootFormula(shape)
		t.Add(output.Nums(size[0], size[1], size[2], exact, sum, sum/exact-1, root, root/exact-1)...)
		return err
	}
	for _, size := range sizes {
		if size == (geom.Vec{}) {
			return cli.Usagef("--size 0 is a point, which has no linear equivalent; give it a side")
		}
		if err := add(extension.NewFrame(geom.Angles{}).Box(geom.Vec{}, size), size); err != nil {
			return err
		}
	}
	if o.outline != "" {
		polygon, err := input.ReadOutline(a, o.outline)
		if err != nil {
			return err
		}
		if err := add(extension.Outline(polygon), geom.Vec{math.NaN(), math.NaN(), math.NaN()}); err != nil {
			return err
		}
	}
	return a.WriteTable(t)
}
