package geometric

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

func checkMeasure(flag, text string) error {
	x, err := cli.ParseNumber(text)
	return cli.UsageIf(err == nil && (x < geom.MinLength || x > sample.MaxMagnitude),
		"--%s must be a positive number or the name of a column, not %s", flag, text)
}

// barrenHoles returns the places of the rows that have no grade because the hole missed the body.
func (o *options) barrenHoles(a *cli.App, t *table.Table, set *sample.Set) (barren []geom.Vec, err error) {
	col, ok := t.Find(cmp.Or(o.thickness, "thickness"), "thickness")
	if !ok {
		return nil, nil
	}
	points, _, err := sample.Locate(t, o.samples.Columns)
	for row, p := range points {
		_, assayed := slices.BinarySearch(set.Rows, row)
		if thickness, ok := t.Number(row, col); ok && thickness == 0 && !assayed && !math.IsNaN(p.Norm()) {
			barren = append(barren, p)
		}
	}
	if barren != nil {
		a.Notef("%s: of the rows with no %s, %d have a thickness of 0, and count as negative holes",
			t.Name, set.Names[0], len(barren))
	}
	return barren, err
}

// measure returns for each row a flag's number, or that of the column it names: NaN if the cell holds none.
func measure(t *table.Table, rows []int, flag string) ([]float64, error) {
	if flag == "" {
		return nil, nil
	} else if x, err := cli.ParseNumber(flag); err == nil {
		return slices.Repeat([]float64{x}, len(rows)), nil
	}
	col, err := t.Column(flag)
	if err != nil {
		return nil, err
	}
	values := slices.Repeat([]float64{math.NaN()}, len(rows))
	for i, row := range rows {
		if x, ok := t.Number(row, col); ok {
			values[i] = x
		}
	}
	return values, nil
}
