package table

import "slices"

// Group lists the rows that share a label.
type Group struct {
	Label string // as its first row spells it; "" for the rows with no label
	Rows  []int
}

// GroupBy groups the given rows by their labels in a column, which match in any letter case, in the order of
// CompareLabels.
func (t *Table) GroupBy(col int, rows []int) []Group {
	members := map[string][]int{}
	for _, row := range rows {
		key := Key(t.Text(row, col))
		members[key] = append(members[key], row)
	}
	var groups []Group
	for _, rows := range members {
		groups = append(groups, Group{t.Text(rows[0], col), rows})
	}
	slices.SortFunc(groups, func(g, h Group) int { return CompareLabels(g.Label, h.Label) })
	return groups
}
