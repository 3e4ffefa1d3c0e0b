package blockmodel

import (
	"strings"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/sample"
)

// Reader is the Source of the blocks in a table. It yields a table in memory as one batch. Of one that streams, Table
// has the header and no rows, and each batch has its own.
type Reader struct {
	Table *table.Table
	// Coordinates names the columns of the centres. The names may be those of the samples: where the table lacks one,
	// the usual names serve.
	Coordinates sample.Columns
	Grades      table.GradeOptions
	Rotation    grid.Rotation
	Layout

	known known
}

func (r *Reader) Name() string      { return r.Table.Name }
func (r *Reader) Columns() []string { return r.Table.Header }

func (r *Reader) coordinateNames() []string {
	names := []string{r.Coordinates.X, r.Coordinates.Y, r.Coordinates.Z}
	sides, _ := r.SideColumns()
	for k, name := range names {
		if Find(r, name) == "" && !strings.EqualFold(name, sample.None) {
			names[k] = ""
		}
		if names[k] == "" && sides[k] >= 0 { // the side _EAST goes with the centre EAST, and is no rival to it
			if centre, ok := strings.CutPrefix(r.Table.Header[sides[k]], "_"); ok {
				names[k] = Find(r, centre)
			}
		}
	}
	return names
}

// readAxis fills one axis of a column of vectors, which it makes if need be.
func readAxis(t *table.Table, col, axis int, vectors *[]geom.Vec) error {
	values, err := t.Numbers(col)
	if *vectors == nil {
		*vectors = make([]geom.Vec, t.Len())
	}
	for row, x := range values {
		(*vectors)[row][axis] = x
	}
	return err
}

// Dim returns the number of coordinates that the table has under their usual names.
func (r *Reader) Dim() int {
	dim, names := 1, (&Reader{Table: r.Table, Layout: r.Layout}).coordinateNames()
	for k, role := range []table.Role{table.Y, table.Z} {
		if col, _ := r.Table.Optional(role, names[k+1]); col >= 0 {
			dim = k + 2
		}
	}
	return dim
}
