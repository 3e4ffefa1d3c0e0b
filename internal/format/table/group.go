package table

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
)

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

// CompareLabels puts numbers first, in their order, then text in any letter case, then the empty label.
func CompareLabels(a, b string) int {
	if a == "" || b == "" {
		return len(b) - len(a)
	}
	number := func(label string) float64 {
		if x, err := strconv.ParseFloat(label, 64); err == nil && !math.IsNaN(x) {
			return x
		}
		return math.Inf(1)
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), strings.Compare(Key(a), Key(b)))
}
