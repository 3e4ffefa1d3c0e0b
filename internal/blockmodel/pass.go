package blockmodel

import (
	"cmp"
	"errors"
	"iter"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// known is what a Reader has learnt from all the rows of a table, and needs to read any one of them.
type known struct {
	least    map[int]float64 // by column of grades: its lowest value that is no code, or 0
	sized    bool            // the next two are known
	sided    [3]bool         // by axis: some block has a side
	unplaced error           // why some centre cannot be read
}

// Batches converts only the columns asked for, on several threads if the table streams. Such a table is read twice
// for columns that are new, unless the request is Hasty.
func (r *Reader) Batches(request Request) iter.Seq2[*Blocks, error] {
	return func(yield func(*Blocks, error) bool) {
		p := r.newPass(request)
		err := table.ErrAgain
		if r.Table.Streams() && !request.Hasty && !p.settled() {
			survey := p
			survey.Hasty, survey.OnlyThese, survey.Brief = true, true, true
			for errors.Is(err, table.ErrAgain) && !p.settled() {
				err = survey.run(func(*Blocks) bool { return true })
			}
			err = cmp.Or(err, table.ErrAgain)
		}
		for errors.Is(err, table.ErrAgain) {
			err = p.run(func(b *Blocks) bool { return yield(b, nil) })
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// A pass reads the batches of a request. Its columns are found once, and each error comes where it is first met.
type pass struct {
	*Reader
	Request
	names   []string // of the grades, the numbers and the labels
	cols    []int
	errs    []error
	centres sample.Columns
	placing []int // the columns of those

	sides     [3]int
	sidesErr  error
	fractions fractionColumns
}

func (r *Reader) newPass(request Request) pass {
	t := r.Table
	p := pass{Reader: r, Request: request, names: slices.Concat(request.Grades, request.Numbers, request.Labels)}
	for n, name := range p.names {
		col, err := t.Column(name)
		if n < len(request.Grades) {
			err = NoGradeColumn.Wrap(err)
		}
		p.cols, p.errs = append(p.cols, col), append(p.errs, err)
	}
	if request.Centres || request.Sizes {
		names := r.coordinateNames()
		for k, role := range []table.Role{table.X, table.Y, table.Z} {
			col, err := t.Optional(role, names[k])
			if p.placing = append(p.placing, col); err == nil && col >= 0 && t.Streams() {
				names[k] = t.Header[col] // which is quicker to find in each batch
			}
		}
		p.centres = sample.Columns{X: names[0], Y: names[1], Z: names[2]}
	}
	if request.Sizes {
		p.sides, p.sidesErr = r.SideColumns()
		p.fractions = r.findFractions()
	}
	if r.known.least == nil {
		r.known.least = map[int]float64{}
	}
	return p
}

// settled reports whether no later row can change how a batch is read.
func (p *pass) settled() bool {
	return (p.known.sized || !p.Sizes) && !slices.ContainsFunc(p.cols[:len(p.Request.Grades)], func(col int) bool {
		_, ok := p.known.least[col]
		return !ok
	})
}

// findings are what some batches show of the whole table.
type findings struct {
	blocks   *Blocks
	grades   []gradeColumn
	shares   []shareColumn
	placed   bool
	unplaced error
}

// run yields the batches once. It returns table.ErrAgain in place of the last if it shows that others were misread.
func (p *pass) run(yield func(*Blocks) bool) error {
	scan := table.Scan{Hasty: p.Hasty, Brief: p.Brief}
	if p.OnlyThese {
		scan.Columns = slices.Concat([]int{}, p.cols, p.placing)
		if p.Sizes {
			scan.Columns = slices.Concat(scan.Columns, p.sides[:], p.fractions.others, []int{p.fractions.col})
		}
	}
	all := findings{grades: make([]gradeColumn, len(p.Request.Grades))}
	all.shares = make([]shareColumn, len(p.fractions.others))
	first, sided, misread := 0, p.known.sided, false
	for own, err := range table.Convert(p.Table, scan, p.read) {
		if err != nil {
			return err
		}
		b := own.blocks
		for n := range all.grades {
			all.grades[n].add(&own.grades[n])
		}
		for n := range own.shares {
			all.shares[n].add(own.shares[n])
		}
		all.placed, all.unplaced = all.placed || own.placed, cmp.Or(all.unplaced, own.unplaced)
		for k := range sided {
			misread = misread || first > 0 && b.sided[k] && !sided[k]
			sided[k] = sided[k] || b.sided[k]
		}
		b.sided, b.First, b.More, first = sided, first, b.Table.More(), first+b.Table.Len()
		if !b.More && (p.conclude(&all, b) || misread) {
			return table.ErrAgain
		} else if !b.More && first == 0 && p.Table.Streams() {
			return NoBlocks(p.Table)
		} else if !yield(b) {
			break
		}
	}
	return nil
}

// NoBlocks returns the error for a table with no rows.
func NoBlocks(t *table.Table) error {
	return t.Errorf(-1, -1, "the table has no blocks; check the step that wrote it")
}

// conclude gives the last batch the notes on all of them, and reports whether some were misread.
func (p *pass) conclude(all *findings, b *Blocks) (misread bool) {
	for n := range all.grades {
		g := &all.grades[n]
		b.Notes[p.names[n]], misread = g.log(p.Table, p.cols[n]), misread || g.misread()
		if p.Table.Streams() {
			p.known.least[p.cols[n]] = -g.low.value
		}
	}
	if p.Sizes {
		b.Log = p.fractions.log(p.Table, all.shares)
		if p.placing[0] >= 0 && p.placing[1] >= 0 {
			b.badCentre = all.unplaced
		}
	}
	if p.Sizes && p.Table.Streams() {
		p.known.sized, p.known.sided, p.known.unplaced = true, b.sided, all.unplaced
	}
	return misread || all.placed && all.unplaced != nil
}

// read converts a batch, on any thread.
func (p *pass) read(t *table.Table) (own findings, err error) {
	b := &Blocks{
		Table: t, whole: p.Table, Rotation: p.rotation(),
		Values: map[string][]float64{}, Labels: map[string][]string{}, Notes: map[string]diag.Log{},
	}
	own = findings{blocks: b, grades: make([]gradeColumn, len(p.Request.Grades))}
	for n, name := range p.names {
		switch col := p.cols[n]; {
		case p.errs[n] != nil:
			err = p.errs[n]
		case n < len(own.grades):
			b.Values[name], err = own.grades[n].read(t, col, p.Reader.Grades, p.known.least[col])
		case n >= len(own.grades)+len(p.Numbers):
			b.Labels[name] = t.Texts(col)
		case b.Values[name] == nil:
			b.Values[name], err = t.Numbers(col)
		}
		if err != nil {
			return own, err
		}
	}
	if own.unplaced = p.known.unplaced; p.Centres || p.Sizes && own.unplaced == nil {
		b.Centres, b.Dim, err = sample.Locate(t, p.centres)
		if own.placed, own.unplaced = err == nil, err; err != nil && p.Centres {
			return own, err
		} else if err == nil && b.Rotation.Tilted() && b.Dim < 3 {
			return own, b.refuseFlatTilt()
		}
	}
	if !p.Sizes || p.sidesErr != nil {
		return own, p.sidesErr
	}
	for axis, col := range p.sides {
		if col >= 0 {
			if err := readAxis(t, col, axis, &b.Sizes); err != nil {
				return own, err
			}
			b.sideColumns[axis], b.sided[axis] = t.Header[col], b.hasSides(axis)
		}
	}
	own.shares, err = p.fractions.read(b)
	return own, err
}
