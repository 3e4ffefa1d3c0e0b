package legacy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/model/montee"
)

var modelShowColumns = []string{"structure", "type", "sill", "shape", "dimensions", "axis", "azimuth", "dip", "range", "scale"}

func NewModelShowCommand(a *cli.App) *cobra.Command {
	var variable string
	cmd := &cobra.Command{
		Use:   "show FILE",
		Short: "Check a model file and list its axes, ranges and sills",
		Long: `Check a model file and list the nugget, each axis of each structure, and the total.

Columns:
  structure     nugget, the structure's number, or total
  type, shape   the family and its shape parameters
  sill          the structure's own contribution, on its first row; the slope if it has no
                sill, and the total is then empty
  dimensions    the dimensions of data in which it is valid; where its spectrum turns
                negative, which is what rules a dimension out, a note says so
  axis          major, semi-major or minor; all if the structure is the same every way
  azimuth, dip  where the axis points, taken downward
  range         the practical range; "infinite" along the axis of a zonal structure
  scale         the length that divides the lag in the family's formula

A model of several variables adds variable and variable2, and lists every pair.`,
		Example: "  geostat model show model.yaml",
		Args:    cli.OneFile("model file"),
		RunE: func(_ *cobra.Command, args []string) error {
			noted := false
			return input.TabulateModel(a, args[0], variable, modelShowColumns, func(m *model.Model) ([][]output.Cell, error) {
				if !noted {
					modelShowSpectra(a, m)
				}
				noted = true
				return describeModel(m), nil
			})
		},
	}
	cli.NewFlags(cmd).String(&variable, "var", "show only this `VARIABLE` of a model of several")
	return cmd
}

// modelShowSpectra notes the first dimension in which each structure's spectrum is negative somewhere.
func modelShowSpectra(a *cli.App, m *model.Model) {
	for i, s := range m.Structures {
		for dim := 1; dim <= 3; dim++ {
			frequency, found := montee.NegativeFrequency(s.Shape, s.Span(dim))
			if !found {
				continue
			}
			where := "at short wavelengths"
			if !math.IsInf(frequency, 1) {
				where = fmt.Sprintf("at a wavelength of %.3g times its scale", 1/frequency)
			}
			a.Notef("structure %d (%s) is not valid in %d-D: its spectrum there is negative %s", i+1, s.Shape.Traits().Name, dim, where)
			break
		}
	}
}

// describeModel returns the rows of modelShowColumns.
func describeModel(m *model.Model) [][]output.Cell {
	blank := output.Num(math.NaN())
	summary := func(name string, sill float64, check func(int) error) []output.Cell {
		return []output.Cell{output.Text(name), blank, output.Num(sill), blank, validDimensions(check), blank, blank, blank, blank, blank}
	}
	rows := [][]output.Cell{summary("nugget", m.Nugget, func(int) error { return nil })}
	for i, s := range m.Structures {
		head := []output.Cell{output.Text(strconv.Itoa(i + 1)), output.Text(s.Shape.Traits().Name), output.Num(s.Sill),
			output.Text(shapeParameters(s.Shape)), validDimensions(s.CheckDim)}
		for _, axis := range describeAxes(s) {
			rows = append(rows, slices.Concat(head, axis))
			head[2], head[3], head[4] = blank, blank, blank
		}
	}
	total := math.NaN()
	if m.Bounded() {
		total = m.Sill()
	}
	return append(rows, summary("total", total, m.CheckDim))
}

// describeAxes returns the name, azimuth, dip, range and scale of each of a structure's axes.
func describeAxes(s model.Structure) [][]output.Cell {
	axes, ranges := s.Scale.Angles.Axes(), s.Ranges()
	var rows [][]output.Cell
	for k, name := range model.AxisNames(s.Axes) {
		azimuth, dip := math.NaN(), math.NaN()
		if s.Axes > 1 {
			azimuth, dip = geom.AzimuthDip(model.Downward(axes[k]))
		}
		rows = append(rows, []output.Cell{output.Text(name), output.Num(azimuth), output.Num(dip), lengthCell(ranges[k]), lengthCell(s.Scale.Radii[k])})
	}
	return rows
}

func lengthCell(length float64) output.Cell {
	if math.IsInf(length, 1) {
		return output.Text("infinite")
	}
	return output.Num(length)
}

func shapeParameters(s model.Shape) string {
	var texts []string
	for i, value := range s.Traits().Parameters {
		texts = append(texts, fmt.Sprintf("%s %g", model.FamilyOf(s).Parameters[i].Key, value))
	}
	return strings.Join(texts, "; ")
}

func validDimensions(check func(dim int) error) output.Cell {
	var dims []string
	for dim := 1; dim <= 3; dim++ {
		if check(dim) == nil {
			dims = append(dims, strconv.Itoa(dim))
		}
	}
	return output.Text(strings.Join(dims, " "))
}
