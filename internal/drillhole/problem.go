package drillhole

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Severity says what a problem does to the result.
type Severity string

const (
	Note    Severity = "note"    // it has one sensible reading, which was taken
	Warning Severity = "warning" // there is a result, but someone should look
	Error   Severity = "error"   // there is no result
)

// Kind names a type of problem. Users' scripts filter on these names.
type Kind string

const (
	NoHoleName         Kind = "no-hole-name"
	MissingNumber      Kind = "missing-number"
	NotANumber         Kind = "not-a-number"
	NoCollar           Kind = "no-collar"
	NoSurvey           Kind = "no-survey"
	HoleSpelling       Kind = "hole-spelling"
	NoAssays           Kind = "no-assays"
	RepeatedCollar     Kind = "repeated-collar"
	FarCollar          Kind = "far-collar"
	Degrees            Kind = "degrees"
	DipSign            Kind = "dip-sign"
	UpHole             Kind = "up-hole"
	DipRange           Kind = "dip-range"
	AzimuthRange       Kind = "azimuth-range"
	DepthRange         Kind = "depth-range"
	FirstStation       Kind = "first-station"
	RepeatedStation    Kind = "repeated-station"
	Dogleg             Kind = "dogleg"
	Unsorted           Kind = "unsorted"
	ZeroLength         Kind = "zero-length"
	Reversed           Kind = "reversed"
	PastEnd            Kind = "past-end"
	Sliver             Kind = "sliver"
	Overlap            Kind = "overlap"
	PileUp             Kind = "pile-up"
	DomainOverlap      Kind = "domain-overlap"
	NoDomain           Kind = "no-domain"
	DomainSpelling     Kind = "domain-spelling"
	NegativeValue      Kind = "negative"
	MissingCode        Kind = "missing-code"
	HighDetectionLimit Kind = "high-detection-limit"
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
	Other  int    // the row that Row is at odds with, or -1
	Column string // empty unless it concerns one column
}

func at(source Source, row int) Place { return Place{source, row, -1, ""} }

func (p Place) against(other int) Place { p.Other = other; return p }

func (p Place) in(column string) Place { p.Column = column; return p }

// Problem is one finding of the checks.
type Problem struct {
	Place
	Severity Severity
	Kind     Kind
	Hole     string // empty if it concerns no one hole
	Message  string
}

// SortProblems puts problems in the order of tables and rows.
func SortProblems(problems []Problem) {
	slices.SortStableFunc(problems, func(p, q Problem) int {
		return cmp.Or(cmp.Compare(p.Source, q.Source), cmp.Compare(p.Row, q.Row))
	})
}

// report records a problem. A fault in a hole that gives no composite cannot spoil the result, so it is no error.
func (b *builder) report(severity Severity, kind Kind, h *hole, place Place, format string, args ...any) {
	p := Problem{Place: place, Severity: severity, Kind: kind, Message: fmt.Sprintf(format, args...)}
	if h != nil {
		p.Hole = h.name
		if severity == Error && !h.used {
			p.Severity = Warning
		}
	}
	b.problems = append(b.problems, p)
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

// reportNameless reports a row that names no hole, given its numbers.
func (b *builder) reportNameless(place Place, numbers ...float64) {
	if slices.ContainsFunc(numbers, func(x float64) bool { return !math.IsNaN(x) }) {
		b.report(Error, NoHoleName, nil, place, "the row names no hole")
	} else {
		b.report(Note, NoHoleName, nil, place, "the row has no hole and no numbers, and is passed over")
	}
}
