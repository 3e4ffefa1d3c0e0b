package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
)

// Detection says what becomes of a value below the detection limit.
type Detection string

// The zero Detection is DetectionHalf.
const (
	DetectionHalf    Detection = "half"
	DetectionZero    Detection = "zero"
	DetectionLimit   Detection = "limit"
	DetectionMissing Detection = "missing"
)

// Value returns the grade of a value below the limit; NaN is missing.
func (d Detection) Value(limit float64) float64 {
	switch d {
	case DetectionZero:
		return 0
	case DetectionLimit:
		return limit
	case DetectionMissing:
		return math.NaN()
	}
	return limit / 2
}

// Outcome completes "read as ...".
func (d Detection) Outcome() string {
	switch d {
	case DetectionZero, DetectionMissing:
		return string(d)
	case DetectionLimit:
		return "the limit"
	}
	return "half the limit"
}

// GradeOptions are the user's rules for a column of assays.
type GradeOptions struct {
	Missing        []string // codes for a missing value, words or numbers
	BelowDetection Detection
	Negative       Negative
}

// sentinels are the numbers that programs customarily write for a missing value.
var sentinels = []float64{-99, -999, -9999, -1e21}

// Grades converts a column of assays. It is Numbers with the customs of laboratories: codes for missing values, and
// values beyond a detection limit. The notes count each. Negative values that are no such code are kept, unless the
// options say what they mean.
func (t *Table) Grades(col int, opts GradeOptions) (values []float64, notes diag.Log, err error) {
	var below, above, coded Tally
	var bounded []int // rows whose value comes from a limit, and so is no code
	values, err = t.convert(col, func(row int, cell string) (float64, error) {
		side, text := cutBound(cell)
		limit, ok := t.marks[col].parse(text)
		switch {
		case containsFold(opts.Missing, cell):
			return math.NaN(), nil
		case !ok || limit < 0:
			return 0, t.numberError(row, col, cell, NotGrade)
		case side == '<':
			below.Add(t.Line(row))
			limit = opts.BelowDetection.Value(limit)
		default:
			above.Add(t.Line(row))
		}
		bounded = append(bounded, row)
		return limit, nil
	})
	if err != nil {
		return nil, nil, err
	}
	if codes := numericCodes(opts.Missing); codes != nil {
		for row, x := range values {
			if slices.Contains(codes, x) {
				if _, isBound := slices.BinarySearch(bounded, row); !isBound {
					values[row] = math.NaN()
					coded.Add(t.Line(row))
				}
			}
		}
	}
	note := func(count Tally, code diag.Code, what, value string) {
		if count.Count > 0 {
			text := t.Errorf(-1, col, "%s %s", count.Of("value"), what).Error()
			notes.Add(diag.Message{Severity: diag.Note, Code: code, Text: text, Value: value})
		}
	}
	note(coded, CodedMissing, "with a missing-value code, read as missing", "")
	count, seen, kept := t.dropSentinels(values)
	if codes := "of " + strings.Join(seen, " or "); !kept {
		note(count, "", codes+", read as missing", "")
	} else if opts.Negative == "" {
		note(count, KeptSentinel, codes+" kept, since other values are negative too", strings.Join(seen, ","))
	} else {
		notes.Add(t.readNegatives(col, values, opts)...)
	}
	note(below, "", "below the detection limit, read as "+opts.BelowDetection.Outcome(), "")
	note(above, "", "above the upper limit, read as that limit", "")
	return values, notes, nil
}

func numericCodes(codes []string) (numbers []float64) {
	for _, code := range codes {
		if x, ok := parseNumber(trim(code), '.'); ok {
			numbers = append(numbers, x)
		}
	}
	return numbers
}

// dropSentinels counts and lists the sentinels, and makes them missing. It keeps them if another value is negative.
func (t *Table) dropSentinels(values []float64) (count Tally, seen []string, kept bool) {
	kept = slices.ContainsFunc(values, func(x float64) bool { return x < 0 && !slices.Contains(sentinels, x) })
	for row, x := range values {
		if x < 0 && slices.Contains(sentinels, x) {
			count.Add(t.Line(row))
			if code := strconv.FormatFloat(x, 'g', -1, 64); !slices.Contains(seen, code) {
				seen = append(seen, code)
			}
			if !kept {
				values[row] = math.NaN()
			}
		}
	}
	return count, seen, kept
}
