package extend

import (
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// readEnds reads the second ends of segments whose first ends are the set's points, and moves those to the middles.
func readEnds(t *table.Table, set *sample.Set) ([]geom.Vec, error) {
	reach := make([]geom.Vec, set.Len())
	for k, axis := range geom.AxisNames[:set.Dim] {
		col, err := t.Column(axis + "2")
		if err != nil {
			return nil, err
		}
		ends, err := t.Numbers(col)
		if err != nil {
			return nil, err
		}
		for i, row := range set.Rows {
			if !(ends[row] >= -geom.MaxLength) {
				return nil, t.Errorf(row, col, "a sample needs a number here, of at least %g", -geom.MaxLength)
			}
			reach[i][k] = (ends[row] - set.Points[i][k]) / 2
			set.Points[i][k] += reach[i][k]
		}
	}
	return reach, nil
}
