package legacy

import (
	"cmp"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/report"
	"geostat/internal/sample"
)

// placedBlocks are the estimated blocks of a model that hold some rock, with their places. The slices run in step.
type placedBlocks struct {
	blockmodel.Blocks
	model    *blockModel
	variable string
	dim      int
	rows     []int // in the model's table
	grades   []float64
	mass     report.Blocks // without a density, or for points, only in proportion to tonnes
}

// placeBlocks locates and weighs a model's blocks. It takes the density as 1 if there is none, and so a side that
// the model lacks. The names of columns serve where the model has them.
func placeBlocks(a *cli.App, m *blockModel, variable string, mass massFlags, rotation float64, names sample.Columns) (*placedBlocks, error) {
	for _, name := range []*string{&names.X, &names.Y, &names.Z} {
		if _, ok := m.table.Find(*name); !ok && !strings.EqualFold(*name, sample.None) {
			*name = ""
		}
	}
	centres, dim, err := sample.Locate(m.table, sample.Columns{X: names.X, Y: names.Y, Z: names.Z})
	if err != nil {
		return nil, err
	}
	var sides [3][]float64
	for axis := range sides {
		if sides[axis], err = m.sides(axis, mass.size); err != nil {
			return nil, err
		}
	}
	if mass.density == "" {
		mass.density = "1"
		if sides[0] == nil {
			mass.size = []float64{1, 1}
		}
		if sides[2] == nil {
			mass.thickness = cmp.Or(mass.thickness, "1")
		}
	}
	weights, err := weighBlocks(a, m, &mass)
	if err != nil {
		return nil, err
	}
	b := &placedBlocks{Blocks: blockmodel.Blocks{Rotation: grid.NewRotation(rotation)}, model: m, variable: variable, dim: dim}
	for _, row := range m.estimated {
		var size geom.Vec
		for axis := range dim {
			if sides[axis] != nil {
				size[axis] = sides[axis][row]
			}
		}
		if !(centres[row].Norm()+size.Norm() <= geom.MaxLength) {
			return nil, m.table.Errorf(row, -1, "an estimated block needs all its coordinates, and lengths under %g; correct it or remove the block", geom.MaxLength)
		}
		if !(math.Abs(m.grades[row])+weights.Tonnes[row] < 1e100) {
			return nil, m.table.Errorf(row, -1, "the block's grade or tonnes are too large to hold; is one a code for missing?")
		}
		if weights.Tonnes[row] > 0 {
			b.rows, b.Centres, b.Sizes = append(b.rows, row), append(b.Centres, centres[row]), append(b.Sizes, size)
		}
	}
	if b.rows == nil {
		return nil, m.table.Errorf(-1, -1, "no estimated block holds any rock; check its fraction and thickness")
	}
	b.grades = sample.Pick(m.grades, b.rows)
	b.mass = report.Blocks{Volumes: sample.Pick(weights.Volumes, b.rows), Tonnes: sample.Pick(weights.Tonnes, b.rows)}
	return b, nil
}

// companion returns the grades of a column such as V_nearest, or nil if the model lacks it.
func (b *placedBlocks) companion(suffix string, f *blockFlags) ([]float64, error) {
	t := b.model.table
	col, ok := t.Find(b.variable + suffix)
	if !ok {
		return nil, nil
	}
	grades, _, err := t.Grades(col, f.GradeOptions())
	if err == nil {
		err = b.model.checkColumn(col, grades, "a grade here too", func(x float64) bool { return math.Abs(x) < 1e100 })
	}
	if err != nil {
		return nil, err
	}
	return sample.Pick(grades, b.rows), nil
}

func blockRotationVar(cmd *cobra.Command, p *float64) {
	cli.NewFlags(cmd).Float(p, "rotation", 0, "the `AZIMUTH` of the blocks' y axis, as given to krige")
}
