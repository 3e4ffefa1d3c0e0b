package table

import (
	"iter"
	"math"
	"slices"
	"strings"
)

// Rows yields each row of a table with the batch that holds it, for a question about some columns. If the table
// Streams, an error ends it early, and is left for the next Batches.
func (t *Table) Rows(cols ...int) iter.Seq2[*Table, int] {
	return func(yield func(*Table, int) bool) {
		for batch, err := range t.Batches(Scan{Columns: cols}) {
			if err != nil {
				t.file.err = err
				return
			}
			for row := range batch.Len() {
				if !yield(batch, row) {
					return
				}
			}
		}
	}
}

// Count returns the number of rows, which for a table that Streams means reading them once.
func (t *Table) Count() (int, error) {
	switch {
	case t.file == nil:
		return t.Len(), nil
	case t.kept != nil:
		return t.kept.count, t.file.err
	}
	err := t.file.settle()
	return t.file.rows, err
}

// keptLines marks rows of a file by their lines.
type keptLines struct {
	bits  []uint64
	count int
}

// of returns the marked rows of a batch, which it takes over.
func (k *keptLines) of(t *Table) *Table {
	if k == nil {
		return t
	}
	own, stride, n := *t, len(t.Header)+1, 0
	for row, line := range t.lines {
		if int(line/64) < len(k.bits) && k.bits[line/64]>>(line%64)&1 != 0 {
			copy(t.bounds[n*stride:], t.bounds[row*stride:][:stride])
			t.lines[n], n = line, n+1
		}
	}
	own.bounds, own.lines = t.bounds[:n*stride], t.lines[:n]
	return &own
}

// Filter returns the table of the rows that a function marks, batch after batch, from their cells in some columns.
func (t *Table) Filter(cols []int, mark func(batch *Table) ([]bool, error)) (*Table, error) {
	kept := *t
	kept.kept, kept.spellings = &keptLines{}, map[int]spelling{}
	for batch, err := range t.Batches(Scan{Columns: cols}) {
		var marked []bool
		if err == nil {
			marked, err = mark(batch)
		}
		if err != nil {
			return nil, err
		} else if t.file == nil {
			return t.Keep(marked), nil
		}
		for row, line := range batch.lines {
			if k := kept.kept; marked[row] {
				k.bits = append(k.bits, make([]uint64, int(line/64)+1-len(k.bits))...)
				k.bits[line/64] |= 1 << (line % 64)
				k.count++
			}
		}
	}
	return &kept, nil
}

// spelling is what a column holds, as far as its first word.
type spelling struct {
	numbers, words bool // it has a number or a detection limit; it has a cell that is neither that nor missing
	fewest         int  // decimals of a number
	padded         int  // the most decimals of a number that has several, and ends in a zero
}

func (s spelling) isNumeric() bool { return s.numbers && !s.words }

func (s *spelling) add(more spelling) {
	s.numbers, s.words = s.numbers || more.numbers, s.words || more.words
	s.fewest, s.padded = min(s.fewest, more.fewest), max(s.padded, more.padded)
}

func (t *Table) spelling(col int) spelling {
	if t.file != nil {
		t.Survey(col)
		return t.spellings[col]
	}
	s := spelling{fewest: math.MaxInt}
	for row := 0; row < t.Len() && !s.words; row++ {
		cell := t.cell(row, col)
		if !looksNumeric(cell) {
			s.words = !t.isMissing(cell)
		} else if s.numbers = true; isDigit(cell[0]) {
			decimals := 0
			if point := strings.IndexByte(cell, '.'); point >= 0 {
				decimals = len(cell) - point - 1
			}
			if s.fewest = min(s.fewest, decimals); decimals > 1 && cell[len(cell)-1] == '0' {
				s.padded = max(s.padded, decimals)
			}
		}
	}
	return s
}

// AllColumns returns the number of every column.
func (t *Table) AllColumns() []int {
	cols := make([]int, len(t.Header))
	for col := range cols {
		cols[col] = col
	}
	return cols
}

// Survey lets a table that Streams answer IsNumeric and UnevenZeros for some columns from one reading.
func (t *Table) Survey(cols ...int) {
	cols = slices.DeleteFunc(slices.Clone(cols), func(col int) bool { _, known := t.spellings[col]; return known })
	if t.file == nil || len(cols) == 0 {
		return
	}
	all := slices.Repeat([]spelling{{fewest: math.MaxInt}}, len(cols))
	for own, err := range Convert(t, Scan{Columns: cols, Brief: true}, func(batch *Table) (own []spelling, _ error) {
		for _, col := range cols {
			own = append(own, batch.spelling(col))
		}
		return own, nil
	}) {
		for n := range own {
			all[n].add(own[n])
		}
		if t.file.err = err; !slices.ContainsFunc(all, func(s spelling) bool { return !s.words }) {
			break
		}
	}
	for n, col := range cols {
		t.spellings[col] = all[n]
	}
}
