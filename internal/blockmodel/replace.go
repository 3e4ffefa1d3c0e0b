package blockmodel

import "geostat/internal/format/table"

// Replace keeps Carry from the centres, the sides and one column of grades of a batch that r has read, for a result
// that has its own.
func (r *Reader) Replace(b *Blocks, variable string) {
	b.placed = append(b.placed, b.col(variable))
	sides, _ := r.SideColumns() // the batch was read without an error
	for k, name := range r.coordinateNames()[:b.Dim] {
		centre, _ := r.Table.Optional([]table.Role{table.X, table.Y, table.Z}[k], name)
		b.placed = append(b.placed, centre, sides[k])
	}
}
