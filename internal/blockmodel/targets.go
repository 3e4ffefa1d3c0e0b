package blockmodel

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// Targets reads points or blocks to estimate from samples of this dimension. Since none has a grade yet, every row
// needs its centre, and its sides and its fraction if the table has such columns. If the table streams, the result's
// Table has no rows.
func (r *Reader) Targets(dim int) (*Blocks, error) {
	var all Blocks
	rows, _ := r.Table.Count() // the batches meet any error
	for b, err := range r.TargetBatches(dim) {
		if err != nil || b.isWhole() {
			return b, err
		}
		before := all
		all, all.Table, all.First = *b, r.Table, 0
		all.Centres, all.Sizes = join(before.Centres, b.Centres, rows), join(before.Sizes, b.Sizes, rows)
		all.Fractions = join(before.Fractions, b.Fractions, rows)
	}
	return &all, nil
}

// join appends a batch's column, if it has one, to that of a model of so many rows.
func join[T any](all, batch []T, rows int) []T {
	if all == nil && batch != nil {
		all = make([]T, 0, rows)
	}
	return append(all, batch...)
}

// TargetBatches is Targets, batch by batch. The last has the Log.
func (r *Reader) TargetBatches(dim int) iter.Seq2[*Blocks, error] {
	return func(yield func(*Blocks, error) bool) {
		p := r.newPass(Request{Sizes: true})
		first, shares := 0, make([]shareColumn, len(p.fractions.others))
		read := func(t *table.Table) (own findings, err error) {
			own.blocks, own.shares, err = p.readTargets(t, dim)
			return own, err
		}
		for own, err := range table.Convert(r.Table, table.Scan{}, read) {
			if err != nil {
				yield(nil, err)
				return
			}
			for n := range own.shares {
				shares[n].add(own.shares[n])
			}
			b := own.blocks
			if b.First, b.More, first = first, b.Table.More(), first+b.Table.Len(); !b.More {
				b.Log = p.fractions.log(r.Table, shares)
			}
			if !yield(b, nil) {
				return
			}
		}
	}
}

func (p *pass) readTargets(t *table.Table, dim int) (*Blocks, []shareColumn, error) {
	b := &Blocks{Table: t, whole: p.Table, Dim: dim, Rotation: p.rotation()}
	if b.Rotation.Tilted() && dim < 3 {
		return nil, nil, b.refuseFlatTilt()
	}
	for k, name := range []string{p.centres.X, p.centres.Y, p.centres.Z} {
		if strings.EqualFold(name, sample.None) {
			if name = ""; k >= dim {
				break
			}
		}
		col, err := t.Optional([]table.Role{table.X, table.Y, table.Z}[k], name)
		switch axis := geom.AxisNames[k]; {
		case err != nil:
		case col >= 0 && k >= dim:
			err = t.Errorf(-1, col, "the samples are %d-D, with no such coordinate", dim)
			err = &diag.Error{Code: ExtraAxis, Err: err, Value: axis}
		case col < 0 && k < dim:
			err = t.Errorf(-1, -1, "there is no %s column, and the samples are %d-D; its columns are %s",
				axis, dim, strings.Join(t.Header, ", "))
		case col >= 0:
			err = b.readTargetAxis(col, k, &b.Centres, -geom.MaxLength)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	shares, err := p.fractions.read(b)
	if err = cmp.Or(p.sidesErr, err); err != nil {
		return nil, nil, err
	}
	if i := slices.IndexFunc(b.Fractions, func(x float64) bool { return !(x >= 0 && x <= 1) }); i >= 0 {
		err = b.Errorf(i, b.fractionColumn, "a fraction must be from 0 to 1")
	}
	for k, col := range p.sides[:dim] {
		if col >= 0 {
			err = cmp.Or(err, b.readTargetAxis(col, k, &b.Sizes, 0))
		}
	}
	if sides := b.placed[dim:]; len(sides) > 0 && len(sides) < dim {
		names := "d" + strings.Join(geom.AxisNames[:dim], ", d")
		err = cmp.Or(err, t.Errorf(-1, sides[0], "blocks need all of the columns %s", names))
	}
	if p.Fraction != "" { // carried over, either would be taken for the result's fraction
		b.placed = append(b.placed, b.col(b.fractionColumn), b.col(fractionName))
	}
	return b, shares, err
}

func (b *Blocks) readTargetAxis(col, axis int, vectors *[]geom.Vec, least float64) error {
	if err := readAxis(b.Table, col, axis, vectors); err != nil {
		return err
	}
	for i, v := range *vectors {
		if x := v[axis]; math.IsNaN(x) {
			return b.Table.Errorf(i, col, "a target needs a value here; fill it in or remove the row")
		} else if x < least || x > geom.MaxLength {
			return b.Table.Errorf(i, col, "%g is not between %g and %g", x, least, geom.MaxLength)
		}
	}
	b.placed = append(b.placed, col)
	return nil
}

// Carry appends to a result's columns the other columns of a table of targets, unless the result has their names.
// Target i then has the cells carried[n].Cell(b.Table, i), in this batch or any other of its table.
func (b *Blocks) Carry(columns []string) (all []string, carried []output.Carried, log diag.Log) {
	if b.Table == nil {
		return columns, nil, nil
	}
	var replaced []string
	var cols []int
	for col, name := range b.Table.Header {
		switch {
		case name == "" || slices.Contains(b.placed, col):
		case slices.ContainsFunc(columns, func(taken string) bool { return table.Key(taken) == table.Key(name) }):
			replaced = append(replaced, name)
		default:
			columns, cols = append(columns, name), append(cols, col)
		}
	}
	if replaced != nil {
		log.Notef("%s: the result has its own %s, so the file's is not carried over",
			b.Name(), strings.Join(replaced, ", "))
	}
	return columns, output.CarryAll(b.Whole(), cols), log
}
