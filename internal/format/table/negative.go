package table

import (
	"math"
	"slices"

	"geostat/internal/diag"
)

// Negative says what a negative assay means. The zero value leaves it open, and Grades keeps it.
type Negative string

const (
	NegativeDetection Negative = "detection" // below a detection limit of that size
	NegativeMissing   Negative = "missing"
	NegativeKeep      Negative = "keep"
)

// MissingCodes are the numbers that databases commonly write for no value. None is a believable detection limit.
var MissingCodes = []float64{-99, -999, -9999, -99999, -999999, -999.25, -1e21, -1e30}

// readNegatives replaces the negative values of a column as the options say.
func (t *Table) readNegatives(col int, values []float64, opts GradeOptions) (log diag.Log) {
	var sum, measured float64
	for _, x := range values {
		if x > 0 {
			sum, measured = sum+x, measured+1
		}
	}
	var negatives, codes, high Tally
	for row, x := range values {
		if !(x < 0) {
			continue
		}
		isCode := opts.Negative != NegativeMissing && slices.Contains(MissingCodes, x)
		if isCode {
			codes.Add(t.Line(row))
		} else {
			negatives.Add(t.Line(row))
		}
		switch {
		case opts.Negative == NegativeKeep:
		case opts.Negative == NegativeMissing, isCode:
			values[row] = math.NaN()
		default:
			if values[row] = opts.BelowDetection.Value(-x); values[row] > sum/measured {
				high.Add(t.Line(row))
			}
		}
	}
	report := func(severity diag.Severity, code diag.Code, count Tally, what string) {
		if count.Count > 0 {
			text := t.Errorf(-1, col, "%s %s", count.Of("negative value"), what).Error()
			log.Add(diag.Message{Severity: severity, Code: code, Text: text})
		}
	}
	switch opts.Negative {
	case NegativeKeep:
		report(diag.Note, "", negatives, "kept")
		report(diag.Warning, NegativeCode, codes, "kept, though a usual code for no value")
	case NegativeMissing:
		report(diag.Note, "", negatives, "read as missing")
	default:
		report(diag.Note, "", negatives, "below the detection limit, read as "+opts.BelowDetection.Outcome())
		report(diag.Warning, NegativeCode, codes, "read as missing, being a usual code for no value")
		report(diag.Warning, NegativeCode, high, "read as a detection limit, which gives more than the measured mean")
	}
	return log
}
