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

// readGrades converts a column of estimates, and looks for the numbers that other programs write in blocks with none.
// Unlike assays, estimates may be a little negative, so that a negative value does not make -99 a grade.
func (r *Reader) readGrades(col int) ([]float64, diag.Log, error) {
	t := r.Table
	values, log, err := t.Grades(col, r.Grades)
	if err != nil {
		return nil, nil, err
	}
	low, high := 0.0, 0.0
	for _, x := range values {
		if x < low {
			low = x
		} else if x > high {
			high = x
		}
	}
	report := func(code diag.Code, value float64, outcome string) {
		var count table.Tally
		for row, x := range values {
			if x == value {
				count.Add(t.Line(row))
			}
		}
		text := t.Errorf(-1, col, "%s of %g%s", count.Of("value"), value, outcome).Error()
		log.Add(diag.Message{Severity: diag.Warning, Code: code, Text: text, Value: fmt.Sprint(value)})
	}
	if low < 0 {
		least, codes := negativeCodes(values)
		log = slices.DeleteFunc(log, func(m diag.Message) bool { return m.Code == table.KeptSentinel })
		for _, code := range codes {
			if code > codeGap*least {
				report(SuspectCode, code, " kept, since other values are as negative")
				continue
			}
			report(DroppedCode, code, ", taken for a code and read as missing")
			for row, x := range values {
				if x == code {
					values[row] = math.NaN()
				}
			}
		}
		if (least == math.Round(least) || isNines(least)) && least < 0 && standsApart(values, least) {
			report(SuspectCode, least, " kept, and no other is nearly as low")
		}
	}
	if high >= 999 && isNines(high) && standsApart(values, high) {
		report(SuspectCode, high, " kept, and no other is nearly as high")
	}
	return values, log, sample.CheckMagnitude(t, col, values)
}

// negativeCodes returns the customary codes among some values, and the least of the others, or 0.
func negativeCodes(values []float64) (least float64, codes []float64) {
	for _, x := range values {
		if !(x < 0) || slices.Contains(codes, x) {
			continue
		} else if x <= -99 && (x == -1e21 || x == -999.25 || isNines(x)) {
			codes = append(codes, x)
		} else {
			least = min(least, x)
		}
	}
	return least, codes
}

// isNines reports whether a number is written with nines alone, as -99 and 999.9 are.
func isNines(x float64) bool {
	return !strings.ContainsAny(strconv.FormatFloat(x, 'f', -1, 64), "012345678")
}

// standsApart reports whether there are other values, and a number lies far beyond all those of its sign.
func standsApart(values []float64, number float64) bool {
	return slices.ContainsFunc(values, func(x float64) bool { return x != number && !math.IsNaN(x) }) &&
		!slices.ContainsFunc(values, func(x float64) bool { return x != number && codeGap*x/number > 1 })
}
