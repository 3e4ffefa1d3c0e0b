package output

import "math"

// Batch collects rows for a Writer, field by field. A row ends with its last column.
type Batch struct {
	writer *Writer
	text   []byte // for a syntax
	cells  []Cell // for a sink
	column int
	recent [64]spelt // by a hash of the number
}

// spelt is the place in a batch's text of a number. Blocks repeat the places and sides of their neighbours, and metals
// the diagnostics of others.
type spelt struct {
	bits       uint64
	start, end uint32
}

// number adds a finite number to the text, after its key.
func (b *Batch) number(x float64) {
	text := b.text
	if key := b.writer.keys[b.column]; len(key) == 1 {
		text = append(text, key[0])
	} else {
		text = append(text, key...)
	}
	bits := math.Float64bits(x)
	if s := &b.recent[bits*0x9e3779b97f4a7c15>>58]; s.bits == bits && s.start < s.end {
		b.text = append(text, text[s.start:s.end]...)
	} else if b.text = AppendNumber(text, x); len(b.text) <= math.MaxInt32 {
		*s = spelt{bits, uint32(len(text)), uint32(len(b.text))}
	}
}

// Num adds a number; NaN is a missing value.
func (b *Batch) Num(x float64) { b.Add(Num(x)) }

// Nums is Num for each number, and quicker.
func (b *Batch) Nums(xs []float64) {
	w := b.writer
	for _, x := range xs {
		if w.sink != nil || b.column+1 == len(w.keys) || !(math.Abs(x) <= math.MaxFloat64) {
			b.Num(x)
			continue
		}
		b.number(x)
		b.column++
	}
}

// Text adds a text.
func (b *Batch) Text(s string) { b.Add(Text(s)) }

// Add adds the next field.
func (b *Batch) Add(c Cell) {
	w := b.writer
	switch {
	case w.sink != nil:
		b.cells = append(b.cells, c)
	case c.isNumber && c.text != "":
		b.text = append(append(b.text, w.keys[b.column]...), c.text...)
	case c.isNumber && !math.IsInf(c.number, 0):
		b.number(c.number)
	case w.to.Terminal:
		b.text = w.appendText(append(b.text, w.keys[b.column]...), Printable(c.exact()))
	default:
		b.text = w.appendText(append(b.text, w.keys[b.column]...), c.exact())
	}
	if b.column++; b.column == len(w.to.names) {
		if b.column = 0; w.sink == nil {
			b.text = append(b.text, w.rowEnd)
		}
	}
}
