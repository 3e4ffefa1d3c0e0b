package composite

import (
	"errors"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli/input"
	"geostat/internal/drillhole"
	"geostat/internal/format/table"
)

func (o *options) filters() bool { return strings.Join(o.Where, "") != "" }

// filterPieces applies --where to a table of the pieces into which the tables cut each other.
func (in *reader) filterPieces() error {
	pieces, err := in.Cut(in.job.Sliver)
	if err != nil {
		return err
	}
	joined, err := in.join(pieces)
	if err != nil {
		return err
	}
	kept, err := input.FilterRows(in.a, joined.Table, in.Where, &in.TableFlags)
	if err != nil {
		if message, ok := joined.Relocate(in.a.Explain(err)); ok {
			return errors.New(message)
		}
		return err
	}
	in.Select(pieces, joined.Mask(kept))
	for _, f := range in.assays {
		var rows []int
		f.selected = in.Assays.Selected[f.first:][:f.Len()]
		for row, selected := range f.selected {
			if selected {
				rows = append(rows, row)
			}
		}
		f.kept = f.Subset(rows)
	}
	in.BadCells = slices.DeleteFunc(in.BadCells, func(p drillhole.Problem) bool {
		return p.Source == drillhole.AssayTable && !in.Assays.Selected[p.Row]
	})
	return nil
}

// joinedColumn is a column of the table of pieces.
type joinedColumn struct {
	log   int
	cols  map[*file]int                   // in the tables that have it
	depth func(p drillhole.Piece) float64 // for from and to
	hole  bool
}

// join returns a row for each piece, with the columns of every table. From and to are those of its assay, so that a
// condition on them means what it does without --intervals; where there is none, they are its own.
func (in *reader) join(pieces []drillhole.Piece) (*table.Joined, error) {
	header, columns := in.joinedColumns()
	names := make([]string, len(in.assays))
	for i, f := range in.assays {
		names[i] = f.Name
	}
	name := strings.Join(names[:len(in.assayPaths)], ", ") + " cut by " + strings.Join(names[len(in.assayPaths):], ", ")
	return table.Join(name, header, len(pieces), func(i, col int) table.Cell {
		p, c := pieces[i], columns[col]
		row := int(p.Rows[c.log])
		if row < 0 && c.hole {
			row = int(slices.Max(p.Rows))
		} else if row < 0 && c.depth != nil {
			return table.Cell{Number: c.depth(p)}
		}
		for _, f := range in.assays {
			if col, ok := c.cols[f]; ok && row >= f.first && row < f.first+f.Len() {
				return table.Cell{From: f.Table, Row: row - f.first, Col: col}
			}
		}
		return table.Cell{Number: math.NaN()}
	})
}

// joinedColumns gives hole, from and to under the names that they have in any table, and then the other columns, as
// TABLE.COLUMN where several logs have the name.
func (in *reader) joinedColumns() (header []string, columns []joinedColumn) {
	places := []joinedColumn{
		{cols: map[*file]int{}, hole: true},
		{cols: map[*file]int{}, depth: func(p drillhole.Piece) float64 { return p.From }},
		{cols: map[*file]int{}, depth: func(p drillhole.Piece) float64 { return p.To }},
	}
	for _, f := range in.assays {
		for i, col := range append([]int{f.hole}, f.places...) {
			places[i].cols[f] = col
			if !slices.ContainsFunc(header, func(name string) bool { return strings.EqualFold(name, f.Header[col]) }) {
				header, columns = append(header, f.Header[col]), append(columns, places[i])
			}
		}
	}
	for _, f := range in.assays {
		for _, col := range f.dataColumns() {
			name := f.Header[col]
			if holders := in.holdersOf(name); len(holders) > 1 {
				own := slices.IndexFunc(holders, func(h *file) bool { return h.log == f.log })
				name = holders[own].short + "." + name
			}
			at := -1 // the column of a table stacked above; the exact spelling comes first, to tell Co from CO
			for i, c := range columns {
				_, taken := c.cols[f]
				if !taken && c.log == f.log && (header[i] == name || at < 0 && strings.EqualFold(header[i], name)) {
					at = i
				}
			}
			if at < 0 {
				at = len(header)
				header, columns = append(header, name), append(columns, joinedColumn{log: f.log, cols: map[*file]int{}})
			}
			columns[at].cols[f] = col
		}
	}
	return header, columns
}
