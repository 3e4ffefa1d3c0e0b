package legacy

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// blockFlags are the flags of every command that reads a block model.
type blockFlags struct {
	input.TableFlags
	where []string
}

func (f *blockFlags) add(cmd *cobra.Command) {
	cli.NewFlags(cmd).Repeated(&f.where, "where", "keep the blocks where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	f.TableFlags.Add(cli.NewFlags(cmd))
}

// readGrades converts a column, and refuses the huge numbers that other programs write in blocks with no estimate.
func (f *blockFlags) readGrades(t *table.Table, col int) (grades []float64, notes diag.Log, err error) {
	if grades, notes, err = t.Grades(col, f.GradeOptions()); err != nil {
		return nil, nil, err
	}
	return grades, notes, sample.CheckMagnitude(t, col, grades)
}

// blockModel is a table of blocks, with one variable read from it.
type blockModel struct {
	table     *table.Table
	grades    []float64 // by row; NaN where a block is not estimated
	estimated []int     // the other rows
}

// readBlockModel reads a block model and one variable of it.
func readBlockModel(a *cli.App, path, variable string, f *blockFlags) (*blockModel, error) {
	t, err := readBlockTable(a, path, f)
	if err != nil {
		return nil, err
	}
	return blockModelOf(a, t, variable, f)
}

// readBlockTable reads the blocks that --where keeps.
func readBlockTable(a *cli.App, path string, f *blockFlags) (*table.Table, error) {
	t, err := input.ReadTable(a, path, &f.TableFlags)
	if err != nil {
		return nil, err
	}
	if t, err = input.FilterRows(a, t, f.where, &f.TableFlags); err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, t.Errorf(-1, -1, "the table has no blocks; check the step that wrote it")
	}
	return t, nil
}

// blockModelOf reads a variable from a table of blocks and counts, in a note, those where it has no value.
func blockModelOf(a *cli.App, t *table.Table, variable string, f *blockFlags) (*blockModel, error) {
	col, err := t.Column(variable)
	if err != nil {
		return nil, err
	}
	grades, notes, err := f.readGrades(t, col)
	if err != nil {
		return nil, err
	}
	a.Print(notes)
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
		a.Notef("left out %d of %d blocks, where %s is not estimated", left, t.Len(), variable)
	}
	return m, nil
}

// realisationColumns returns the columns V_1 ... V_N that stand for a variable V, or nil if V is a column or they are not.
func realisationColumns(t *table.Table, variable string) ([]int, error) {
	if _, ok := t.Find(variable); ok {
		return nil, nil
	}
	byNumber := map[int]int{}
	for col, name := range t.Header {
		suffix, ok := strings.CutPrefix(table.Key(name), table.Key(variable)+"_")
		if n, err := strconv.Atoi(suffix); ok && err == nil && n > 0 {
			if _, taken := byNumber[n]; taken {
				return nil, t.Errorf(-1, col, "realisation %d of %s comes twice; renumber the columns", n, variable)
			}
			byNumber[n] = col
		}
	}
	if _, ok := byNumber[1]; !ok {
		return nil, nil
	}
	cols := make([]int, len(byNumber))
	for i := range cols {
		var ok bool
		if cols[i], ok = byNumber[i+1]; !ok {
			return nil, t.Errorf(-1, -1, "the realisations of %s skip %s_%d; number them from 1 without a gap, or give one column to --var", variable, variable, i+1)
		}
	}
	return cols, nil
}

// realisation reads another column of grades, which must have values in the same blocks as the model's own.
func (m *blockModel) realisation(col int, f *blockFlags) (grades []float64, notes diag.Log, err error) {
	if grades, notes, err = f.readGrades(m.table, col); err != nil {
		return nil, nil, err
	}
	for row, grade := range grades {
		if math.IsNaN(grade) != math.IsNaN(m.grades[row]) {
			return nil, nil, m.table.Errorf(row, col, "the block has a value in some realisations only; give it one in all of them or in none")
		}
	}
	return grades, notes, nil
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
