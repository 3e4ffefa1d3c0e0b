package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/sample"
)

// readTargetFile fills the list of targets from a table. A dimension of 0 is taken from the table.
func readTargetFile(a *cli.App, ts *targets, path string, samples *input.SampleFlags, sides []float64) error {
	// The flags that say how the samples were saved do not describe this file.
	t, err := input.ReadTable(a, path, &input.TableFlags{})
	if err != nil {
		return err
	}
	if t.Len() == 0 {
		return fmt.Errorf("%s has no rows to estimate at", t.Name)
	}
	if ts.dim == 0 {
		ts.dim = dimensionOf(t)
	}
	var size geom.Vec
	if ts.blocks {
		if size, err = cli.Lengths("size", sides, ts.dim); err != nil {
			return err
		}
	}
	ts.table, ts.list = t, make([]krige.Target, t.Len())
	chosen := []string{samples.Columns.X, samples.Columns.Y, samples.Columns.Z}
	for k, role := range []table.Role{table.X, table.Y, table.Z} {
		if k >= ts.dim && strings.EqualFold(chosen[k], sample.None) {
			break
		}
		if _, ok := t.Find(chosen[k]); !ok {
			chosen[k] = ""
		}
		col, err := t.Optional(role, chosen[k])
		switch {
		case err != nil:
		case col >= 0 && k >= ts.dim:
			err = t.Errorf(-1, col, "the samples are %d-D, with no such coordinate; name it for them with --%s, or ignore it here with --%[2]s none", ts.dim, geom.AxisNames[k])
		case col < 0 && k < ts.dim:
			err = fmt.Errorf("%s has no %s column, and the samples are %d-D; its columns are %s", t.Name, geom.AxisNames[k], ts.dim, strings.Join(t.Header, ", "))
		case col >= 0:
			err = ts.readColumn(col, -geom.MaxLength, func(t *krige.Target, x float64) { t.Centre[k] = x })
		}
		if err != nil {
			return err
		}
	}
	if col, ok := t.Find("fraction"); ok {
		if ts.fractions, err = t.Numbers(col); err != nil {
			return err
		}
		if row := slices.IndexFunc(ts.fractions, func(x float64) bool { return !(x >= 0 && x <= 1) }); row >= 0 {
			return t.Errorf(row, col, "a fraction must be from 0 to 1")
		}
	}
	return readTargetSizes(a, ts, size)
}

// ownFraction returns the fraction that the file gives target i, unless boundaries replace it.
func (ts *targets) ownFraction(i int) float64 {
	if ts.fractions == nil || ts.fraction != nil {
		return 1
	}
	return ts.fractions[i]
}

func readTargetSizes(a *cli.App, ts *targets, size geom.Vec) error {
	var columns []int
	for _, names := range blockSizeNames[:ts.dim] {
		if col, ok := ts.table.Find(names...); ok {
			columns = append(columns, col)
		}
	}
	switch {
	case len(columns) == 0:
		for i := range ts.list {
			ts.list[i].Size = size
		}
		return nil
	case len(columns) < ts.dim:
		return ts.table.Errorf(-1, columns[0], "blocks need all of the columns %s", strings.Join(sizeNames[:ts.dim], ", "))
	}
	ts.blocks = true
	for k, col := range columns {
		if err := ts.readColumn(col, 0, func(t *krige.Target, x float64) { t.Size[k] = x }); err != nil {
			return err
		}
	}
	if size != (geom.Vec{}) && slices.ContainsFunc(ts.list, func(t krige.Target) bool { return t.Size != size }) {
		return a.Refuse("to "+ts.table.Name+", whose blocks have other sizes of their own; take it back with --size=", "size")
	}
	return nil
}

// readColumn gives each target its number from a column, which must have one in every row.
func (ts *targets) readColumn(col int, least float64, set func(*krige.Target, float64)) error {
	values, err := ts.table.Numbers(col)
	if err != nil {
		return err
	}
	for row, x := range values {
		if math.IsNaN(x) {
			return ts.table.Errorf(row, col, "a target needs a value here; fill it in or remove the row")
		}
		if x < least || x > geom.MaxLength {
			return ts.table.Errorf(row, col, "%g is not between %g and %g", x, least, geom.MaxLength)
		}
		set(&ts.list[row], x)
	}
	ts.placed = append(ts.placed, col)
	return nil
}

// carryColumns appends the other columns of a file of targets to a result's, unless the result has their names.
func carryColumns(a *cli.App, ts *targets, columns []string) []string {
	if ts.table == nil {
		return columns
	}
	var replaced []string
	for col, name := range ts.table.Header {
		switch {
		case name == "" || slices.Contains(ts.placed, col):
		case slices.ContainsFunc(columns, func(taken string) bool { return table.Key(taken) == table.Key(name) }):
			replaced = append(replaced, name)
		default:
			columns = append(columns, name)
			ts.carried = append(ts.carried, output.Carry(ts.table, col))
		}
	}
	if replaced != nil {
		a.Notef("%s: the result has its own %s, so the file's is not carried over", ts.table.Name, strings.Join(replaced, ", "))
	}
	return columns
}

// writeCarried ends the row of target i.
func (ts *targets) writeCarried(b *output.Batch, i int) {
	for _, c := range ts.carried {
		b.Add(c.Cell(ts.table, i))
	}
}

// dimensionOf returns the number of coordinates that a table has under their usual names.
func dimensionOf(t *table.Table) int {
	dim := 1
	for k, role := range []table.Role{table.Y, table.Z} {
		if col, _ := t.Optional(role, ""); col >= 0 {
			dim = k + 2
		}
	}
	return dim
}
