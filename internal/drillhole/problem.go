package drillhole

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// The severities of problems.
const (
	Note                  = diag.Note    // it has one sensible reading, which was taken
	Warning               = diag.Warning // there is a result, but someone should look
	Error   diag.Severity = "error"      // there is no result
)

// The kinds of problem in the tables, on whose names users' scripts filter; then the kinds of the other messages.
const (
	NoHoleName         diag.Code = "no-hole-name"
	MissingNumber      diag.Code = "missing-number"
	NotANumber         diag.Code = "not-a-number"
	NoCollar           diag.Code = "no-collar"
	NoSurvey           diag.Code = "no-survey"
	HoleSpelling       diag.Code = "hole-spelling"
	NoAssays           diag.Code = "no-assays"
	RepeatedCollar     diag.Code = "repeated-collar"
	DuplicateHole      diag.Code = "duplicate-hole"
	FarCollar          diag.Code = "far-collar"
	CollarLevel        diag.Code = "collar-level"
	Degrees            diag.Code = "degrees"
	NoDirection        diag.Code = "no-direction"
	DipSign            diag.Code = "dip-sign"
	UpHole             diag.Code = "up-hole"
	MostlyUp           diag.Code = "mostly-up"
	NotVertical        diag.Code = "not-vertical"
	DipRange           diag.Code = "dip-range"
	AzimuthRange       diag.Code = "azimuth-range"
	DepthRange         diag.Code = "depth-range"
	FirstStation       diag.Code = "first-station"
	RepeatedStation    diag.Code = "repeated-station"
	Dogleg             diag.Code = "dogleg"
	Unsorted           diag.Code = "unsorted"
	ZeroLength         diag.Code = "zero-length"
	Reversed           diag.Code = "reversed"
	PastEnd            diag.Code = "past-end"
	Sliver             diag.Code = "sliver"
	Overlap            diag.Code = "overlap"
	PileUp             diag.Code = "pile-up"
	DomainOverlap      diag.Code = "domain-overlap"
	NoDomain           diag.Code = "no-domain"
	DomainSpelling     diag.Code = "domain-spelling"
	NoLog              diag.Code = "no-log"
	LogGap             diag.Code = "log-gap"
	LogOverlap         diag.Code = "log-overlap"
	BadWeight          diag.Code = "bad-weight"
	NegativeValue      diag.Code = "negative"
	MissingCode        diag.Code = "missing-code"
	OverPercent        diag.Code = "over-100-percent"
	HighDetectionLimit diag.Code = "high-detection-limit"

	MoreProblems   diag.Code = "more-problems" // Check lists them
	LengthTooShort diag.Code = "length-too-short"
	NoComposites   diag.Code = "no-composites"
	NoValues       diag.Code = "no-values"
	LowCoverage    diag.Code = "low-coverage"
	LostMetal      diag.Code = "lost-metal"
	BalanceLoss    diag.Code = "balance-loss" // to coverage or a cap
	NoWeight       diag.Code = "no-weight"
	LengthUnused   diag.Code = "length-unused"
	UnassayedGaps  diag.Code = "unassayed-gaps"
	ExcludedRows   diag.Code = "excluded-rows"
	BarrenLeftOut  diag.Code = "barren-left-out"
)

// Source is one of the three tables.
type Source int

const (
	CollarTable Source = iota
	SurveyTable
	AssayTable
)

// Place locates a problem.
type Place struct {
	Source Source
	Row    int    // -1 for the table as a whole
	Other  int    // the row that Row conflicts with, or -1
	Column string // empty unless it concerns one column

	OtherSource Source // the table of Other
}

func at[Row int | int32](source Source, row Row) Place {
	return Place{Source: source, Row: int(row), Other: -1}
}

func (p Place) against(other int) Place { p.Other, p.OtherSource = other, p.Source; return p }

func (p Place) in(column string) Place { p.Column = column; return p }

// Problem is one finding of the checks.
type Problem struct {
	Place
	Severity diag.Severity
	Kind     diag.Code
	Hole     string // empty if it concerns no one hole
	Message  string
	File     string // from Tables.Files, or else the name of the Source
	Line     int    // in that file, or else Row + 1; 0 for the table as a whole
}

// Check returns every problem of the tables, in the order of tables and rows. If any is an error, it also fails.
func Check(tables Tables, o Options) ([]Problem, diag.Log, error) {
	d, err := newDatabase(tables, o)
	if err != nil {
		return nil, nil, err
	}
	counts := map[diag.Severity]int{}
	for i, p := range d.problems {
		d.problems[i] = d.locate(p)
		counts[p.Severity]++
	}
	summary := fmt.Sprintf("the tables have %s, %s and %s",
		diag.Count(counts[Error], "error"), diag.Count(counts[Warning], "warning"), diag.Count(counts[Note], "note"))
	if counts[Error] > 0 {
		return d.problems, nil, errors.New(summary)
	}
	return d.problems, diag.Log{{Severity: Note, Text: summary}}, nil
}

// locate fills in a problem's file and line, and spells its column as that file does.
func (d *database) locate(p Problem) Problem {
	var t *table.Table
	if t, p.File, p.Line = d.origin(p.Source, p.Row); t != nil && p.Column != "" {
		if col, err := t.Column(p.Column); err == nil {
			p.Column = t.Header[col]
		}
	}
	if p.Other >= 0 {
		if _, file, line := d.origin(p.OtherSource, p.Other); file == p.File {
			p.Message += fmt.Sprintf(" (see line %d)", line)
		} else {
			p.Message += fmt.Sprintf(" (see %s, line %d)", file, line)
		}
	}
	return p
}

// origin returns the table that a row was read from, if any, with its name and the row's line.
func (d *database) origin(source Source, row int) (t *table.Table, name string, line int) {
	for _, t := range d.Files[source] {
		if row < 0 {
			return t, t.Name, 0
		} else if row < t.Len() {
			return t, t.Name, t.Line(row)
		}
		row -= t.Len()
	}
	return nil, [...]string{"collars", "surveys", "assays"}[source], row + 1
}

// String gives the problem's place and message on one line.
func (p Problem) String() string {
	place := p.File
	if p.Line > 0 {
		place += fmt.Sprintf(": line %d", p.Line)
	}
	if p.Column != "" {
		place += ", column " + p.Column
	}
	if p.Hole != "" {
		place += ": hole " + p.Hole
	}
	return place + ": " + p.Message
}

// summarise gives the first problem of each kind, and joins those that are errors. Where there are more like it, an
// error has the code MoreProblems too, and a note or a warning has their count as its Value.
func (d *database) summarise() (log diag.Log, err error) {
	keyOf := func(p Problem) [3]string {
		if p.Kind == Overlap || p.Kind == Sliver {
			p.Column = ""
		}
		return [3]string{string(p.Severity), string(p.Kind), p.Column}
	}
	counts := map[[3]string]int{}
	for _, p := range d.problems {
		counts[keyOf(p)]++
	}
	var failures []error
	for _, p := range d.problems {
		more := counts[keyOf(p)] - 1
		if more < 0 {
			continue
		}
		delete(counts, keyOf(p))
		m := diag.Message{Severity: p.Severity, Text: d.locate(p).String()}
		if p.Severity == Warning {
			m.Code = p.Kind
		}
		if more > 0 {
			m.Text, m.Value = fmt.Sprintf("%s (and %d more like it)", m.Text, more), strconv.Itoa(more)
		}
		switch {
		case p.Severity != Error:
			log.Add(m)
		case more > 0:
			failures = append(failures, p.Kind.Wrap(MoreProblems.Errorf("%s", m.Text)))
		default:
			failures = append(failures, p.Kind.Errorf("%s", m.Text))
		}
	}
	return log, errors.Join(failures...)
}

// addBadCells adds the cells that could not be read. The checks saw them as empty, which need not be said too.
func (d *database) addBadCells() {
	bad := map[Place]bool{}
	for _, p := range d.BadCells {
		bad[at(p.Source, p.Row)] = true
	}
	explained := func(p Problem) bool {
		return (p.Kind == MissingNumber || p.Kind == NoDirection) && bad[p.Place]
	}
	d.problems = append(slices.DeleteFunc(d.problems, explained), d.BadCells...)
}

// report records a problem. A fault in a hole that gives no composite cannot spoil the result, so it is no error.
func (d *database) report(severity diag.Severity, kind diag.Code, h *hole, place Place, format string, args ...any) {
	p := Problem{Place: place, Severity: severity, Kind: kind, Message: fmt.Sprintf(format, args...)}
	if h != nil {
		p.Hole = h.name
		if severity == Error && !h.used {
			p.Severity = Warning
		}
	}
	d.problems = append(d.problems, p)
}

// lacking names the values that are missing, given the names of all with spaces between them.
func lacking(names string, values ...float64) string {
	var missing []string
	for i, name := range strings.Fields(names) {
		if math.IsNaN(values[i]) {
			missing = append(missing, name)
		}
	}
	return strings.Join(missing, " and ")
}

// reportNameless reports a row that names no hole, given the columns of numbers.
func (d *database) reportNameless(place Place, columns ...[]float64) {
	if slices.ContainsFunc(columns, func(column []float64) bool { return !math.IsNaN(column[place.Row]) }) {
		d.report(Error, NoHoleName, nil, place, "the row names no hole")
	} else {
		d.report(Note, NoHoleName, nil, place, "the row has no hole and no numbers, and is passed over")
	}
}
