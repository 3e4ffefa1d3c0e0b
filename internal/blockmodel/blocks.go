package blockmodel

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
)

// The kinds of warning and error about block models.
const (
	NoSides       diag.Code = "no-sides"
	NoThickness   diag.Code = "no-thickness"
	OwnSides      diag.Code = "own-sides"
	OwnHeight     diag.Code = "own-height"
	HighDensity   diag.Code = "high-density"
	ExtraAxis     diag.Code = "extra-axis" // the Value is the axis
	NoGradeColumn diag.Code = "no-grade-column"

	DroppedCode      diag.Code = "dropped-code" // the Value is the number
	SuspectCode      diag.Code = "suspect-code" // the Value is the number
	Overlap          diag.Code = "overlapping-blocks"
	LooksRotated     diag.Code = "looks-rotated" // the Value is the angles
	NoSideColumn     diag.Code = "no-side-column"
	NoFractionColumn diag.Code = "no-fraction-column"
	FractionIgnored  diag.Code = "fraction-ignored"
	OtherLengthUnit  diag.Code = "other-length-unit" // the Value is the unit
	UnnamedFraction  diag.Code = "unnamed-fraction"  // the Value is the column
	UnnamedPercent   diag.Code = "unnamed-percent"   // the Value is the column
)

// Blocks is a batch of blocks, column by column. Each slice has an element a block, or is nil if the model lacks it
// or it was not asked for.
type Blocks struct {
	Dim       int
	Rotation  grid.Rotation // of every block
	Centres   []geom.Vec
	Sizes     []geom.Vec           // nil for points, and 0 on an axis that the model lacks
	Fractions []float64            // the share of each block that counts
	Values    map[string][]float64 // grades and other numbers, by name; NaN is missing
	Labels    map[string][]string

	// A Source of several batches must set these.
	First int  // the number of blocks in the batches before this one
	More  bool // other batches follow

	// Only a Reader fills these. The last batch has the notes on them all.
	Table          *table.Table        // a row a block, for line numbers and for the columns to carry over
	Notes          map[string]diag.Log // on reading each column of grades
	Log            diag.Log            // on reading the fractions
	whole          *table.Table        // that of the Reader
	sided          [3]bool             // by axis: some block of the model has a side
	badCentre      error               // why the columns of the centres could not be read
	fractionColumn string
	sideColumns    [3]string // the table's own names for the sides
	placed         []int     // the table's columns that gave the centres and sides of targets
}

// Request names the columns that a job needs.
type Request struct {
	Centres bool
	Sizes   bool     // with the fractions, and the centres if the model has them, to find overlaps
	Grades  []string // which may hold detection limits and codes for a missing value
	Numbers []string
	Labels  []string

	// Hasty saves a reading of a file, for a caller that can start again: if a late row changes how earlier ones read,
	// the batches come again from the one whose First is 0.
	Hasty bool
	// OnlyThese says that no other cells of a batch's Table are needed, so that they may be empty.
	OnlyThese bool
	// Brief says that no label or cell of a batch but the last is used after its turn, so that its memory is reused.
	Brief bool
}

// Source is a block model that is read in batches.
type Source interface {
	// Name is what messages call the model.
	Name() string
	// Columns lists the names that a Request may hold.
	Columns() []string
	// Batches yields the blocks in order, with at least the columns asked for, as often as it is called. The caller may
	// keep a batch, but must not change it. A batch may be empty, and a label holds on to all the text of its batch.
	Batches(Request) iter.Seq2[*Blocks, error]
}

// Find returns a source's own spelling of a column's name, or "" if it has no such column.
func Find(source Source, name string) string {
	for _, column := range source.Columns() {
		if table.Key(column) == table.Key(name) {
			return column
		}
	}
	return ""
}

func (b *Blocks) Name() string {
	if b.Table == nil {
		return "the block model"
	}
	return b.Table.Name
}

func (b *Blocks) Columns() []string {
	return append(slices.Sorted(maps.Keys(b.Values)), slices.Sorted(maps.Keys(b.Labels))...)
}

// Batches yields the blocks as one batch, so that blocks in memory are a Source.
func (b *Blocks) Batches(r Request) iter.Seq2[*Blocks, error] {
	var err error
	for n, name := range slices.Concat(r.Labels, r.Grades, r.Numbers) {
		if label := n < len(r.Labels); label && b.Labels[name] == nil || !label && b.Values[name] == nil {
			err = cmp.Or(err, b.Errorf(-1, name, "there is no such column"))
		}
	}
	return func(yield func(*Blocks, error) bool) { yield(b, err) }
}

// Collect reads a whole model into one batch, which has no Table if there were several.
func Collect(source Source, r Request) (*Blocks, error) {
	var batches []*Blocks
	r.Hasty, r.Brief = false, false
	for b, err := range source.Batches(r) {
		if err != nil {
			return nil, err
		}
		batches = append(batches, b)
	}
	if len(batches) == 1 {
		return batches[0], nil
	}
	all := &Blocks{Values: map[string][]float64{}, Labels: map[string][]string{}, Notes: map[string]diag.Log{}}
	for _, b := range batches {
		all.Dim, all.Rotation = b.Dim, b.Rotation
		all.Centres, all.Sizes = append(all.Centres, b.Centres...), append(all.Sizes, b.Sizes...)
		all.Fractions = append(all.Fractions, b.Fractions...)
		all.Log.Add(b.Log...)
		extend(all.Values, b.Values)
		extend(all.Labels, b.Labels)
		extend(all.Notes, b.Notes)
	}
	return all, nil
}

func extend[S ~[]E, E any](columns, more map[string]S) {
	for name, column := range more {
		columns[name] = append(columns[name], column...)
	}
}

// Errorf returns an error that says where block i and a column are. An i of -1 or a column of "" is left out.
func (b *Blocks) Errorf(i int, column, format string, args ...any) error {
	if b.Table != nil {
		return b.Table.Errorf(i, b.col(column), format, args...)
	}
	place := b.Name()
	if i >= 0 {
		place += fmt.Sprintf(": block %d", i+1)
	}
	if column != "" {
		place += ": " + column
	}
	return fmt.Errorf("%s: %w", place, fmt.Errorf(format, args...))
}

// Whole returns the table of the whole model, for questions about its columns, or nil.
func (b *Blocks) Whole() *table.Table { return cmp.Or(b.whole, b.Table) }

// Heading returns a column's name as its table has it, with any unit.
func (b *Blocks) Heading(name string) string {
	if col := b.col(name); col >= 0 {
		return b.Table.Header[col]
	}
	return name
}

// col returns the place of a column in the Table, or -1.
func (b *Blocks) col(name string) int {
	if b.Table == nil || name == "" {
		return -1
	}
	col, _ := b.Table.Column(name)
	return col
}

// refuse returns the error for a value that an estimated block cannot have.
func (b *Blocks) refuse(i int, column, wanted string, value float64) error {
	text := fmt.Sprint(value)
	if col := b.col(column); col >= 0 {
		text = b.Table.Text(i, col)
	}
	return b.Errorf(i, column, "an estimated block needs %s, not %q; correct it or remove the block", wanted, text)
}

// Largest returns the longest side on each axis.
func (b *Blocks) Largest() geom.Vec {
	_, high := geom.Bounds(b.Sizes)
	return high
}
