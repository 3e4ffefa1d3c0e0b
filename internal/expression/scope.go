package expression

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// A scope gives expressions the columns of a table, one batch of rows after another.
type scope struct {
	table  *table.Table
	opts   table.GradeOptions
	inputs []*input
	log    diag.Log
}

// An input is a column of the table that an expression names.
type input struct {
	Column
	col      int
	position bool // it holds coordinates, and so no codes
	grades   table.GradeReader
	suspect  table.Tally // negative grades, and codes that are read as numbers
}

func (s *scope) find(name string) (*Column, error) {
	col, err := s.table.Column(name)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(s.inputs, func(in *input) bool { return in.col == col }); i >= 0 {
		return &s.inputs[i].Column, nil
	}
	in := &input{col: col, position: s.table.IsPosition(col), grades: table.GradeReader{Options: s.opts}}
	in.Name, in.Labels = s.table.Header[col], s.table.NamesLabels(col)
	in.Text = func(row int) string { return s.table.Label(row, col) }
	in.All = AllOf(s.table, col, (*table.Table).Label)
	if !strings.HasPrefix(letters(in.Name), letters(name)) {
		s.log.Warnf(OtherUnit, "%s: %s is taken to mean the column %s; check its unit", s.table.Name, name, in.Name)
	}
	s.inputs = append(s.inputs, in)
	return &in.Column, nil
}

// letters returns the letters and digits of a name, in lower case.
func letters(name string) string {
	other := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.Join(strings.FieldsFunc(table.Key(strings.ReplaceAll(name, "%", "pct")), other), "")
}

// foresee readies the inputs for the batches of a table, and returns their columns.
func (s *scope) foresee(t *table.Table) []int {
	cols := []int{}
	for _, in := range s.inputs {
		if cols = append(cols, in.col); in.read && !in.position {
			in.grades.Foresee(t, in.col)
		}
	}
	return cols
}

// load converts the columns of a batch that are used as numbers.
func (s *scope) load(t *table.Table) (err error) {
	s.table = t
	for _, in := range s.inputs {
		switch in.grades.Words = !in.arithmetic; {
		case !in.read:
		case in.position:
			in.Numbers, err = t.Numbers(in.col)
		default:
			in.Numbers, err = in.grades.Read(t, in.col)
			if s.opts.Negative == "" {
				in.countSuspects(t)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (in *input) countSuspects(t *table.Table) {
	isGrade := t.NamesGrades(in.col)
	for row, x := range in.Numbers {
		if x < 0 && (isGrade || slices.Contains(table.MissingCodes, x)) || x >= 1e20 && !math.IsInf(x, 1) {
			in.suspect.Add(t.Line(row))
		}
	}
}

// messages returns what was done to the cells, and what is doubtful in them.
func (s *scope) messages() diag.Log {
	log := slices.Clone(s.log)
	for _, in := range s.inputs {
		log.Add(in.grades.Notes()...)
		if in.suspect.Count > 0 {
			log.Warnf(Negative, "%s: column %s: took for a number what may be a code or a detection limit, in %s",
				s.table.Name, in.Name, in.suspect.Of("row"))
		}
	}
	return log
}
