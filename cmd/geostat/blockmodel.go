package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/table"
)

// blockFlags are the flags of every command that reads a block model.
type blockFlags struct {
	tableFlags
	where []string
}

func (f *blockFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.where, "where", nil, "keep the blocks where `COL=VALUE` (or != < <= > >=); may be repeated")
	f.tableFlags.add(cmd)
}

// blockModel is a table of blocks, with one variable read from it.
type blockModel struct {
	table     *table.Table
	grades    []float64 // by row; NaN where a block is not estimated
	estimated []int     // the other rows
}

// readBlockModel reads a block model and counts, in a note, the blocks where the variable has no value.
func (a *app) readBlockModel(path, variable string, f *blockFlags) (*blockModel, error) {
	t, err := a.readTable(path, &f.tableFlags)
	if err != nil {
		return nil, err
	}
	if t, err = a.filterRows(t, f.where, &f.tableFlags); err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, t.Errorf(-1, -1, "the table has no blocks; check the step that wrote it")
	}
	col, err := t.Column(variable)
	if err != nil {
		return nil, err
	}
	grades, notes, err := t.Grades(col, f.gradeOptions())
	if err != nil {
		return nil, err
	}
	a.noteAll(notes)
	m := &blockModel{table: t, grades: grades}
	for row, grade := range grades {
		if !math.IsNaN(grade) {
			m.estimated = append(m.estimated, row)
		}
	}
	if len(m.estimated) == 0 {
		return nil, t.Errorf(-1, col, "no block is estimated; krige with a wider search")
	}
	if left := t.Len() - len(m.estimated); left > 0 {
		a.notef("left out %d of %d blocks, where %s is not estimated", left, t.Len(), variable)
	}
	return m, nil
}

// blockGroup lists the estimated blocks that share a label.
type blockGroup struct {
	label  string
	number float64 // the label's value; +Inf if it is text
	rows   []int
}

// groupBy sorts the estimated blocks by a column: numbers in their order, then text, then the blocks with no label.
// Labels match in any letter case, and the first spelling stands.
func (m *blockModel) groupBy(col int) []blockGroup {
	rows := map[string][]int{}
	for _, row := range m.estimated {
		key := table.Key(m.table.Text(row, col))
		rows[key] = append(rows[key], row)
	}
	var groups []blockGroup
	for key, members := range rows {
		label := m.table.Text(members[0], col)
		number, err := strconv.ParseFloat(label, 64)
		if err != nil || math.IsNaN(number) {
			number = math.Inf(1)
		}
		if key != "" {
			groups = append(groups, blockGroup{label, number, members})
		}
	}
	slices.SortFunc(groups, func(g, h blockGroup) int {
		return cmp.Or(cmp.Compare(g.number, h.number), strings.Compare(table.Key(g.label), table.Key(h.label)))
	})
	if unlabelled := rows[""]; unlabelled != nil {
		groups = append(groups, blockGroup{"", math.Inf(1), unlabelled})
	}
	return groups
}
