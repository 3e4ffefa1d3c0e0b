package table

// Mask marks the rows that a subset of the table has. The subset must keep their order, as Where does.
func (t *Table) Mask(subset *Table) []bool {
	mask, stride, next := make([]bool, t.Len()), len(t.Header)+1, 0
	for row := range mask {
		if mask[row] = next < subset.Len() && t.bounds[row*stride] == subset.bounds[next*stride]; mask[row] {
			next++
		}
	}
	return mask
}
