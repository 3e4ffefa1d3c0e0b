package blockmodel

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// codeGap is how many times as far from 0 as any other value of its sign a number must be, to stand apart as a code.
const codeGap = 5

// A gradeColumn converts a column of estimates, and looks for the numbers that other programs write in blocks with
// none. Unlike assays, estimates may be a little negative, so that a negative value does not make -99 a grade.
type gradeColumn struct {
	reader    table.GradeReader
	codes     []code
	low, high extreme // of the other values; low holds its own negated
	others    int
}

// A code is a customary one for a missing value.
type code struct {
	value float64
	table.Tally
	dropped bool // in some batch
}

// extreme counts the greatest of some positive values, and has the next one, or 0.
type extreme struct {
	value, next float64
	table.Tally
}

func (e *extreme) add(later extreme) {
	switch {
	case later.value > e.value:
		*e = extreme{later.value, max(e.value, later.next), later.Tally}
	case later.value == e.value:
		e.next = max(e.next, later.next)
		e.Join(later.Tally)
	default:
		e.next = max(e.next, later.value)
	}
}

// read converts one batch. least is the lowest value, other than a code, that is known of in any batch, or 0.
func (g *gradeColumn) read(t *table.Table, col int, opts table.GradeOptions, least float64) ([]float64, error) {
	g.reader = table.GradeReader{Options: opts, Keep: true}
	values, err := g.reader.Read(t, col)
	if err != nil {
		return nil, err
	}
	for row, x := range values {
		switch one := (table.Tally{Count: 1, FirstLine: t.Line(row)}); {
		case math.IsNaN(x):
			continue
		case x > g.high.next:
			g.high.add(extreme{value: x, Tally: one})
		case x <= -99 && (g.find(x) >= 0 || x == -1e21 || x == -999.25 || isNines(x)):
			g.addCode(code{value: x, Tally: one})
			continue
		case -x > g.low.next:
			g.low.add(extreme{value: -x, Tally: one})
		}
		g.others++
	}
	for n, c := range g.codes {
		if g.codes[n].dropped = !c.kept(min(least, -g.low.value)); g.codes[n].dropped {
			for row, x := range values {
				if x == c.value {
					values[row] = math.NaN()
				}
			}
		}
	}
	return values, sample.CheckMagnitude(t, col, values)
}

// kept reports whether a code is taken for a grade, since other values are as negative.
func (c code) kept(least float64) bool { return c.value > codeGap*least }

func (g *gradeColumn) find(x float64) int {
	return slices.IndexFunc(g.codes, func(c code) bool { return c.value == x })
}

func (g *gradeColumn) addCode(c code) {
	if n := g.find(c.value); n < 0 {
		g.codes = append(g.codes, c)
	} else {
		g.codes[n].Join(c.Tally)
		g.codes[n].dropped = g.codes[n].dropped || c.dropped
	}
}

// add takes in what a later batch showed.
func (g *gradeColumn) add(later *gradeColumn) {
	g.reader.Options, g.others = later.reader.Options, g.others+later.others
	g.reader.Join(&later.reader)
	g.low.add(later.low)
	g.high.add(later.high)
	for _, c := range later.codes {
		g.addCode(c)
	}
}

// misread reports whether a batch dropped a code that the whole column shows to be a grade.
func (g *gradeColumn) misread() bool {
	return slices.ContainsFunc(g.codes, func(c code) bool { return c.dropped && c.kept(-g.low.value) })
}

// log returns the notes on all the batches of a column of a table.
func (g *gradeColumn) log(t *table.Table, col int) diag.Log {
	log, least, values := g.reader.Notes(), -g.low.value, g.others
	report := func(code diag.Code, value float64, count table.Tally, outcome string) {
		text := t.Errorf(-1, col, "%s of %g%s", count.Of("value"), value, outcome).Error()
		log.Add(diag.Message{Severity: diag.Warning, Code: code, Text: text, Value: fmt.Sprint(value)})
	}
	if g.reader.Signed() {
		log = slices.DeleteFunc(log, func(m diag.Message) bool { return m.Code == table.KeptSentinel })
		next := g.low.next
		for _, c := range g.codes {
			if c.kept(least) {
				report(SuspectCode, c.value, c.Tally, " kept, since other values are as negative")
				values, next = values+c.Count, max(next, -c.value)
			} else {
				report(DroppedCode, c.value, c.Tally, ", taken for a code and read as missing")
			}
		}
		if (least == math.Round(least) || isNines(least)) && least < 0 && g.low.standsApart(values, next) {
			report(SuspectCode, least, g.low.Tally, " kept, and no other is nearly as low")
		}
	}
	if high := g.high.value; high >= 999 && isNines(high) && g.high.standsApart(values, g.high.next) {
		report(SuspectCode, high, g.high.Tally, " kept, and no other is nearly as high")
	}
	return log
}

// isNines reports whether a number is written with nines alone, as -99 and 999.9 are.
func isNines(x float64) bool {
	return !strings.ContainsAny(strconv.FormatFloat(x, 'f', -1, 64), "012345678")
}

// standsApart reports whether there are other values among so many, and the extreme lies far beyond the next.
func (e extreme) standsApart(values int, next float64) bool {
	return values > e.Count && !(codeGap*next/e.value > 1)
}
