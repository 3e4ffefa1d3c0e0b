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

// GroupBy groups the given rows by their labels in a column, which match in any letter case. Numbers come first, in
// their order, then text, then the rows with no label.
func (t *Table) GroupBy(col int, rows []int) []Group {
	members := map[string][]int{}
	for _, row := range rows {
		key := Key(t.Text(row, col))
		members[key] = append(members[key], row)
	}
	var groups []Group
	for key, rows := range members {
		if key != "" {
			groups = append(groups, Group{t.Text(rows[0], col), rows})
		}
	}
	number := func(g Group) float64 {
		if x, err := strconv.ParseFloat(g.Label, 64); err == nil && !math.IsNaN(x) {
			return x
		}
		return math.Inf(1)
	}
	slices.SortFunc(groups, func(g, h Group) int {
		return cmp.Or(cmp.Compare(number(g), number(h)), strings.Compare(Key(g.Label), Key(h.Label)))
	})
	if unlabelled := members[""]; unlabelled != nil {
		groups = append(groups, Group{"", unlabelled})
	}
	return groups
}
