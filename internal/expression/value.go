package expression

import (
	"iter"
	"math"
	"strconv"

	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// kind is what is known of a value before any row is read.
type kind int

const (
	cellKind    kind = iota // from a column: numbers or words
	numberKind              // calculated, or written in the expression
	truthKind               // a condition
	textKind                // a label
	blankKind               // "", the missing value
	unknownKind             // a column's, while only the syntax is checked
)

// word is the number of a cell that is neither a number nor missing.
var word = math.Inf(1)

// A Column is what a name stands for. Its values may be filled in after Compile, and for each batch of rows.
type Column struct {
	Name    string
	Numbers []float64            // NaN is missing. If it is nil, Text gives them
	Text    func(row int) string // a cell as it is spelt. If it is nil, the column holds only numbers
	Labels  bool                 // its numbers are labels, so that 1.1 is not 1.10
	// All, if it is set, yields the Text of every row of every batch, in which labels are then looked for.
	All iter.Seq[string]

	kind       kind
	read       bool // Numbers is used
	arithmetic bool // it may hold no word

	// Of a calculated column, as in its value:
	sources []*Column
	rounded bool
}

func (c *Column) needNumbers() {
	if !c.arithmetic {
		c.arithmetic = true
		for _, source := range c.sources {
			source.needNumbers()
		}
	}
}

// Arithmetic tells whether a compiled expression needs a number from every cell.
func (c *Column) Arithmetic() bool { return c.arithmetic }

func (c *Column) number(row int) float64 {
	if c.Numbers != nil {
		return c.Numbers[row]
	}
	text := c.Text(row)
	if x, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(x) < word {
		return x
	}
	return numberOfLabel(text)
}

func numberOfLabel(label string) float64 {
	if table.IsMissing(label) {
		return math.NaN()
	}
	return word
}

// spelling returns a cell as it is written.
func (c *Column) spelling(row int) string {
	if c.Text == nil {
		return format(c.Numbers[row])
	}
	return c.Text(row)
}

// cells yields the spelling of the first rows, or All.
func (c *Column) cells(rows int) iter.Seq[string] {
	if c.All != nil {
		return c.All
	}
	return func(yield func(string) bool) {
		for row := 0; row < rows && yield(c.spelling(row)); row++ {
		}
	}
}

// AllOf returns Column.All for a column of a table that streams, and nil for any other.
func AllOf(t *table.Table, col int, text func(t *table.Table, row, col int) string) iter.Seq[string] {
	if !t.Streams() {
		return nil
	}
	return func(yield func(string) bool) {
		for batch, row := range t.Rows(col) {
			if !yield(text(batch, row, col)) {
				return
			}
		}
	}
}

// text returns a cell as a result has it: as it is spelt, unless it was read as something else, as <0.01 and -99 are.
// A word for a missing value stays, since it may be a label.
func (c *Column) text(row int) string {
	x, text := c.number(row), c.spelling(row)
	if x == word || table.IsMissing(text) || c.Labels && !math.IsNaN(x) {
		return text
	}
	if spelt, err := strconv.ParseFloat(text, 64); err == nil && spelt == x {
		return text
	}
	return format(x)
}

func format(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return string(output.AppendNumber(nil, x))
}

// A value is a compiled part of an expression.
type value struct {
	kind    kind
	at      int // its place in the expression
	number  func(row int) float64
	label   func(row int) string // nil for numbers and conditions
	columns []*Column            // those whose cells it passes on
	rounded bool                 // it may carry the rounding of arithmetic
}

func (v value) text(row int) string {
	if v.label == nil {
		return format(v.number(row))
	}
	return v.label(row)
}

func constant(k kind, x float64) value {
	return value{kind: k, number: func(int) float64 { return x }}
}

func truth(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// near tells whether two numbers agree to the digits of a result, as 0.7 + 0.1 and 0.8 do.
func near(x, y float64) bool { return math.Abs(x-y) <= 1e-12*math.Abs(y) }
