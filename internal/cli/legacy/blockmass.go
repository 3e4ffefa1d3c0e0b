package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/report"
)

// maxPlausibleDensity, in t/m³, is above that of any metal.
const maxPlausibleDensity = 23

// blockSizeNames are the usual names of the columns that hold a block's sides.
var blockSizeNames = [3][]string{{"dx", "xinc"}, {"dy", "yinc"}, {"dz", "zinc"}}

// massFlags say how to turn the rows of a block model into volumes and tonnes.
type massFlags struct {
	density, thickness string
	size               []float64
	lengthUnit         string
}

func (f *massFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.String(&f.density, "density", "the density in t/m³: a `NUMBER|COLUMN`")
	flags.String(&f.thickness, "thickness", "the thickness of the blocks of a 2-D model: a `NUMBER|COLUMN`")
	flags.Floats(&f.size, "size", "the blocks' sides `DX,DY[,DZ]`, for a file with no dx, dy and dz columns")
	flags.Choice(&f.lengthUnit, "length-unit", string(report.Metre), "the unit of sizes and thickness", string(report.Metre), string(report.Foot))
}

// check refuses flags that are wrong whatever the file holds.
func (f *massFlags) check(a *cli.App) error {
	if len(f.size) > 0 && (len(f.size) < 2 || len(f.size) > 3 || slices.Min(f.size) <= 0) {
		return cli.Usagef("--size takes two or three positive lengths, not %s", output.JoinNumbers(f.size...))
	}
	for _, flag := range [][2]string{{"density", f.density}, {"thickness", f.thickness}} {
		if x, err := cli.ParseNumber(flag[1]); err == nil && x <= 0 {
			return cli.Usagef("--%s must be a positive number or the name of a column, not %s", flag[0], flag[1])
		}
	}
	if len(f.size) == 3 {
		return a.Refuse("when --size gives the blocks' height", "thickness")
	}
	return nil
}

// weighBlocks finds the volume and the tonnes of each estimated block, times its fraction if the model has one.
func weighBlocks(a *cli.App, m *blockModel, f *massFlags) (report.Blocks, error) {
	volumes, err := m.volumes(f)
	if err != nil {
		return report.Blocks{}, err
	}
	if col, ok := m.table.Find("fraction"); ok {
		fractions, err := m.column(col, "a fraction from 0 to 1", func(x float64) bool { return x >= 0 && x <= 1+1e-9 })
		if err != nil {
			return report.Blocks{}, err
		}
		m.multiply(volumes, fractions)
		a.Notef("each block counts for its share in column %s", m.table.Header[col])
	}
	tonnes, err := m.numberOrColumn(f.density, "a positive density", func(x float64) bool { return x > 0 })
	if err != nil {
		return report.Blocks{}, err
	}
	if i := slices.IndexFunc(m.estimated, func(row int) bool { return tonnes[row] > maxPlausibleDensity }); i >= 0 {
		a.Warnf("a density of %g t/m³ is above that of any metal; is it in kg/m³ or lb/ft³?", tonnes[m.estimated[i]])
	}
	m.multiply(tonnes, volumes)
	return report.Blocks{Volumes: volumes, Tonnes: tonnes}, nil
}

// volumes returns the whole volume of each block, in m³.
func (m *blockModel) volumes(f *massFlags) ([]float64, error) {
	volumes := slices.Repeat([]float64{report.LengthUnit(f.lengthUnit).CubicMetres(1)}, m.table.Len())
	for axis := range blockSizeNames {
		sides, err := m.sides(axis, f.size)
		switch {
		case err != nil:
		case axis == 2 && f.thickness != "" && sides != nil:
			err = cli.Usagef("--thickness cannot apply: the blocks of %s have a height already", m.table.Name)
		case axis == 2 && f.thickness != "":
			sides, err = m.numberOrColumn(f.thickness, "a thickness of 0 or more", func(x float64) bool { return x >= 0 })
		case axis == 2 && sides == nil:
			err = m.table.Errorf(-1, -1, "the blocks have no dz, so the model is 2-D; give --thickness, as a number or a column")
		case sides == nil:
			err = m.table.Errorf(-1, -1, "the blocks have no %s, so they have no volume; give their sides with --size", blockSizeNames[axis][0])
		}
		if err != nil {
			return nil, err
		}
		m.multiply(volumes, sides)
	}
	return volumes, nil
}

// sides returns the blocks' lengths on an axis, from the file or else from --size, and nil if neither has them.
// A column with only zeros and empty fields gives no lengths.
func (m *blockModel) sides(axis int, size []float64) ([]float64, error) {
	var sides []float64
	col, ok := m.sizeColumn(axis)
	if ok {
		var err error
		if sides, err = m.table.Numbers(col); err != nil {
			return nil, err
		}
	}
	if !slices.ContainsFunc(sides, func(x float64) bool { return math.Abs(x) > 0 }) {
		if axis < len(size) {
			return slices.Repeat(size[axis:axis+1], m.table.Len()), nil
		}
		return nil, nil
	}
	if axis < len(size) && slices.ContainsFunc(m.estimated, func(row int) bool { return !(math.Abs(sides[row]/size[axis]-1) < 1e-9) }) {
		return nil, cli.Usagef("--size cannot apply: %s gives other sizes in column %s", m.table.Name, m.table.Header[col])
	}
	return sides, m.checkColumn(col, sides, "a positive size", func(x float64) bool { return x > 0 })
}

// sizeColumn finds the column of the sides on an axis. The three must be of one family: zinc alone is a metal.
func (m *blockModel) sizeColumn(axis int) (col int, ok bool) {
	for family, name := range blockSizeNames[0] {
		if _, ok := m.table.Find(name); ok {
			return m.table.Find(blockSizeNames[axis][family])
		}
	}
	return m.table.Find(blockSizeNames[axis][0])
}

// numberOrColumn returns a value for each row from a flag that holds a number or names a column.
func (m *blockModel) numberOrColumn(flag, wanted string, valid func(float64) bool) ([]float64, error) {
	if x, err := cli.ParseNumber(flag); err == nil {
		return slices.Repeat([]float64{x}, m.table.Len()), nil
	}
	col, err := m.table.Column(flag)
	if err != nil {
		return nil, err
	}
	return m.column(col, wanted, valid)
}

// column returns the numbers of a column, which must be valid wherever a block is estimated.
func (m *blockModel) column(col int, wanted string, valid func(float64) bool) ([]float64, error) {
	values, err := m.table.Numbers(col)
	if err != nil {
		return nil, err
	}
	return values, m.checkColumn(col, values, wanted, valid)
}

func (m *blockModel) checkColumn(col int, values []float64, wanted string, valid func(float64) bool) error {
	for _, row := range m.estimated {
		if !valid(values[row]) {
			return m.table.Errorf(row, col, "an estimated block needs %s, not %q; correct it or remove the block", wanted, m.table.Text(row, col))
		}
	}
	return nil
}

func (m *blockModel) multiply(values, factors []float64) {
	for _, row := range m.estimated {
		values[row] *= factors[row]
	}
}
