package table

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"sync"

	"geostat/internal/diag"
	"geostat/internal/numeric/parallel"
)

const maxReaders = 8 // threads; each has a few batches in memory

// ErrAgain ends a hasty Convert whose batches may have had the wrong decimal marks. The next one will not.
var ErrAgain = errors.New("the table must be read again")

var errStop = errors.New("no more batches are wanted")

// Scan says what Convert may leave out, for speed.
type Scan struct {
	Hasty   bool  // save a first reading of the file, at the risk of ErrAgain
	Columns []int // if not nil, the only ones whose cells are needed; the others may come empty
	Brief   bool  // no batch but the last is used after its turn, nor are its texts: their memory is reused
}

// Batches yields the rows in order, a batch at a time and at least once: a table that is in memory yields itself.
// Batches depend on the file alone. One may have no rows, and may be kept.
func (t *Table) Batches(scan Scan) iter.Seq2[*Table, error] {
	return Convert(t, scan, func(batch *Table) (*Table, error) { return batch, nil })
}

// Convert is Batches, with a function applied to the batches on several threads. It stops at the first error.
func Convert[T any](t *Table, scan Scan, convert func(*Table) (T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		f := t.file
		if f == nil {
			yield(convert(t))
			return
		}
		err := f.err
		if !scan.Hasty {
			err = f.settle()
		}
		if err == nil {
			err = markedPass(f, scan, func(batch *Table) (T, error) { return convert(t.kept.of(batch)) },
				func(value T) bool { return yield(value, nil) })
		}
		if err != nil && !f.settled { // a fault of the table itself comes first, wherever it is
			if f.settle() != nil {
				err = f.err
			} else if f.marks != nil {
				err = ErrAgain
			}
		}
		if err != nil {
			yield(*new(T), err)
		}
	}
}

// settle reads the whole file, unless that has been done, for its faults, its notes and its decimal marks.
func (f *file) settle() error {
	if !f.settled && f.err == nil {
		f.err = markedPass(f, Scan{Columns: []int{}, Brief: true},
			func(*Table) (bool, error) { return true, nil }, func(bool) bool { return true })
		if errors.Is(f.err, ErrAgain) {
			f.err = f.settleMarks()
		}
	}
	return f.err
}

// markedPass is a pass whose batches have their decimal marks. Until those are settled, a comma is ErrAgain.
func markedPass[T any](f *file, scan Scan, convert func(*Table) (T, error), yield func(T) bool) error {
	guess, marks := !f.settled && f.opts.Decimal == 0, f.marks
	var notes diag.Log
	rows := 0
	return pass(f, scan, func(t *Table, text string) (T, error) {
		if guess && t.mayHoldCommas(text) {
			return *new(T), ErrAgain
		} else if marks != nil {
			t.marks = marks
		}
		return convert(t)
	}, func(t *Table, value T) bool {
		if notes, rows = append(notes, t.Notes...), rows+t.Len(); !t.more {
			f.conclude(notes, rows)
		}
		return yield(value)
	})
}

func (f *file) conclude(notes diag.Log, rows int) {
	if i := slices.IndexFunc(notes, func(m diag.Message) bool { return m.Code == GuessedEncoding }); i > 0 {
		notes = slices.Concat(notes[i:i+1], notes[:i], notes[i+1:]) // where Read has it
	}
	if !f.settled {
		f.settled, f.rows = true, rows
		f.Report(notes)
	}
}

// settleMarks is findMarks for a file.
func (f *file) settleMarks() error {
	type findings struct {
		evidence  []evidence
		spellings []spelling
	}
	var all findings
	var notes diag.Log
	rows := 0
	return pass(f, Scan{Brief: true}, func(t *Table, _ string) (own findings, _ error) {
		own.evidence = make([]evidence, len(t.Header))
		t.gatherEvidence(own.evidence, make([]byte, len(t.Header)))
		for col := range t.Header {
			own.spellings = append(own.spellings, t.spelling(col))
		}
		return own, nil
	}, func(t *Table, own findings) bool {
		for col := range all.evidence {
			all.evidence[col].add(own.evidence[col])
			all.spellings[col].add(own.spellings[col])
		}
		if all.evidence == nil {
			all = own
		}
		if !t.more {
			t.weighEvidence(all.evidence, func(col int) bool { return all.spellings[col].isNumeric() })
			t.noteThousands(all.evidence)
		}
		if notes, rows = append(notes, t.Notes...), rows+t.Len(); !t.more {
			f.marks = t.marks
			f.conclude(notes, rows)
		}
		return true
	})
}

// A batch is a table on its way through a pass.
type batch[T any] struct {
	t     *Table
	rows  *rowReader // nil if it is not of text
	text  []byte
	value T
	err   error
}

// pass reads the file once. Its text is read in order, cut into cells and converted on any thread, and yielded in
// order. convert also gets the text of the rows, if a cell in it could have a comma.
func pass[T any](f *file, scan Scan, convert func(*Table, string) (T, error), yield func(*Table, T) bool) error {
	reader, waiting := f.reader(scan.Columns), map[int]batch[T]{}
	var mu sync.Mutex
	taken, ended := 0, false
	take := func(job int, used *batch[T]) (b batch[T]) {
		mu.Lock()
		defer mu.Unlock()
		for ; taken <= job && !ended; taken++ {
			if b.t, b.rows, b.err = reader.next(); b.t == nil {
				b.err = cmp.Or(b.err, errChanged)
			}
			b.text = reader.room.text
			waiting[taken], ended = b, reader.done || b.err != nil
		}
		if scan.Brief && used.rows != nil {
			reader.spare = append(reader.spare, room{used.text, used.t.bounds})
		}
		defer delete(waiting, job)
		return waiting[job]
	}
	work := func(b *batch[T]) (err error) {
		if b.rows == nil || b.rows.body.unquoted && b.t.commas {
			b.value, err = convert(b.t, "")
		} else {
			b.value, err = convert(b.t, b.rows.own)
		}
		return err
	}
	var unusual rowTallies
	var fault error // of the table itself
	err := parallel.Ordered(min(f.Threads, maxReaders), math.MaxInt, func(_, job int, b *batch[T]) error {
		if *b = take(job, b); b.err == nil && b.rows != nil {
			b.err = b.rows.read(b.t)
		}
		if b.err == nil && b.t != nil && b.t.more {
			return work(b)
		}
		return nil // a fault waits for its turn, and the last batch for the counts of the others
	}, func(job int, b *batch[T]) error {
		if fault = b.err; fault != nil {
			return errStop
		} else if b.rows != nil {
			unusual.add(b.rows.rowTallies)
		}
		if !b.t.more {
			if err := f.finish(b.t, b.rows, unusual, job); err != nil {
				return fmt.Errorf("%s: %w", f.name, err)
			} else if err := work(b); err != nil {
				return err
			}
		}
		if !yield(b.t, b.value) || !b.t.more {
			return errStop
		}
		return nil
	})
	if fault != nil {
		return fmt.Errorf("%s: %w", f.name, reader.source.blame(fault))
	} else if errors.Is(err, errStop) {
		return nil
	}
	return err
}

var errChanged = errors.New("the file changed while it was read; wait until it is written")

// finish completes the last batch, which so many others came before.
func (f *file) finish(t *Table, rows *rowReader, all rowTallies, earlier int) (err error) {
	if now := f.stat(); f.info != nil && (now == nil || now.Size() != f.size && f.pipe == nil ||
		!now.ModTime().Equal(f.info.ModTime())) {
		return errChanged
	} else if rows == nil {
		return nil
	}
	if f.pipe != nil && !rows.tagged && !strings.HasSuffix(rows.body.text, "\n") {
		t.warnf("line %d has no line end; was its writer stopped?", rows.body.line-1)
	}
	rows.rowTallies = all
	rows.finish(t, func(col int, label string) bool {
		reader := f.reader(nil)
		for range earlier {
			above, rows, fault := reader.next()
			if err = fault; err == nil && rows != nil {
				err = rows.read(above)
			}
			if err != nil || rows == nil || above.hasAbove(above.Len(), col, label) {
				return true
			}
		}
		return false
	})
	return err
}
