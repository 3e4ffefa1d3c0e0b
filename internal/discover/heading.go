package discover

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"geostat/internal/drillhole"
	"geostat/internal/format/table"
	"geostat/internal/lazy"
)

// unit is a unit of grade.
type unit struct {
	name    string
	ppm     float64 // in one of it
	pattern func() *regexp.Regexp
}

func newUnit(name string, ppm float64, words string) *unit {
	return &unit{name, ppm, lazy.Regexp(`(` + words + `)(\PL|$)`)}
}

var (
	inPercent = newUnit("percent", 1e4, `%\pL*|pct|percent|(^|\PL)(perc|per|pc|porc)`)
	inPPM     = newUnit("ppm", 1, `ppm|mg.?kg`)
	inGrams   = newUnit("g/t", 1, `gpt|g/t(on|onne)?|г/т|(^|\PL)(gr?.?t|gr/ton)`)
	inPPB     = newUnit("ppb", 1e-3, `ppb`)
	inOunces  = newUnit("troy ounces a short ton", 34.2857, `opt|oz.?s?t(on)?|(^|\PL)oz`)
)

// statedUnit returns the unit that a text names, or nil.
func statedUnit(text string) *unit {
	for _, u := range []*unit{inPPB, inPPM, inOunces, inGrams, inPercent} {
		if u.pattern().MatchString(table.Key(text)) {
			return u
		}
	}
	return nil
}

// assayColumn is a column of grades in one table.
type assayColumn struct {
	col       int
	name      string
	commodity *commodity // nil if it is unknown
	qualified bool       // its name says more than the substance and the unit
}

// key is the same for the columns of one substance.
func (a assayColumn) key() string {
	if a.commodity == nil {
		return table.Key(a.name)
	}
	return a.commodity.symbol()
}

const (
	// notAssays mark the columns that check an assay, are derived from it, or are no grade at all.
	notAssays = "dup duplicate duplicado duplicata rpt rep repeat check chk std standard blank crm qaqc qc umpire " +
		"cap capped cut topcut eq equiv equivalent lab method metodo code flag id no nr num number sample sampleid " +
		"samp amostra muestra echantillon probe batch job date year cert certificate rec recov recovery recup " +
		"recuperacao recuperacion rqd weight wt mass peso kg length len interval width thickness dl lod limit " +
		"priority acc accum ratio magsus susceptibility visual vis est"
	gradeWords = "grade ley teor teneur gehalt tenor assay kadar содержание"
	plainWords = gradeWords + " total tot t best final plot pct percent perc pc ppm ppb gpt g gt opt oz г т"
)

var (
	joinedName = lazy.Regexp(`^(\pL[\pL\d]*?)(pct|ppm|ppb|gpt|opt|gt|tot|total|t|gl|[1-9])$`)
	oxide      = lazy.Regexp(`^\pL{1,2}\d?o\d?$`)
)

func isSign(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// parseHeading finds the substance that a column's name begins with, after any word for a grade.
func parseHeading(name string) (a assayColumn, ok bool) {
	a.name = name
	tokens := strings.FieldsFunc(table.Plain(name), isSign)
	tokens = slices.DeleteFunc(tokens, func(t string) bool { return hasWord(t, gradeWords+" total de") })
	if len(tokens) == 0 {
		return a, false
	}
	first := tokens[0]
	a.commodity = commodityNamed(first)
	if m := joinedName().FindStringSubmatch(first); a.commodity == nil && m != nil && len(m[1]) > 1 &&
		!oxide().MatchString(first) {
		a.commodity = commodityNamed(m[1])
	}
	if a.commodity == nil && len(first) == 3 && first[0] == 't' { // TCu, TFe
		a.commodity = commodityNamed(first[1:])
	}
	rest := strings.Join(tokens[1:], " ")
	a.qualified = slices.ContainsFunc(tokens[1:], func(t string) bool { return !hasWord(t, plainWords) })
	return a, a.commodity != nil && !hasWord(strings.TrimPrefix(rest, "wt"), notAssays)
}

// findAssays finds a column for each substance: the fullest, and of those nearly as full the most plainly named. A
// table with no known substance offers its columns of measurements.
func (s *sheet) findAssays() {
	var known, unknown []assayColumn
	for _, col := range s.columns(func(col int) bool { return !s.taken(col) && s.MostlyNumbers(col) }) {
		name := s.Header[col]
		a, ok := parseHeading(name)
		a.col = col
		values := s.filled(col)
		switch {
		case !slices.ContainsFunc(values, func(x float64) bool { return x > 0 }):
		case ok:
			known = append(known, a)
		case a.commodity != nil, hasWord(name, notAssays), s.NamesLabels(col), drillhole.NamesDensity(name),
			s.Plays(col, drillhole.IntervalLength, table.X, table.Y, table.Z, table.Depth):
		case s.NamesGrades(col), hasWord(name, gradeWords),
			slices.ContainsFunc(values, func(x float64) bool { return x != math.Floor(x) }):
			unknown = append(unknown, a)
		}
	}
	weight := func(a assayColumn) float64 {
		if a.qualified {
			return 0.8 * float64(len(s.filled(a.col)))
		}
		return float64(len(s.filled(a.col)))
	}
	slices.SortStableFunc(known, func(a, b assayColumn) int { return cmp.Compare(weight(b), weight(a)) })
	for _, a := range known {
		if !slices.ContainsFunc(s.assays, func(other assayColumn) bool { return other.commodity == a.commodity }) {
			s.assays = append(s.assays, a)
		} else {
			s.passedOver = append(s.passedOver, a)
		}
	}
	if !slices.ContainsFunc(known, func(a assayColumn) bool { return a.commodity.kind != companion }) {
		s.assays = append(unknown, s.assays...)
	}
}
