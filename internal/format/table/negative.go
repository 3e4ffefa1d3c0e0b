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

// negativeTallies count the negative values of a column: the usual codes, the others, and those of the others that
// give more than the mean as detection limits.
type negativeTallies struct{ codes, others, high Tally }

// read replaces the negative values of a column as the options say.
func (n *negativeTallies) read(t *Table, values []float64, opts GradeOptions) {
	var sum, measured float64
	for _, x := range values {
		if x > 0 {
			sum, measured = sum+x, measured+1
		}
	}
	for row, x := range values {
		if !(x < 0) {
			continue
		}
		isCode := opts.Negative != NegativeMissing && slices.Contains(MissingCodes, x)
		if isCode {
			n.codes.Add(t.Line(row))
		} else {
			n.others.Add(t.Line(row))
		}
		switch {
		case opts.Negative == NegativeKeep:
		case opts.Negative == NegativeMissing, isCode:
			values[row] = math.NaN()
		default:
			if values[row] = opts.BelowDetection.Value(-x); values[row] > sum/measured {
				n.high.Add(t.Line(row))
			}
		}
	}
}

func (n *negativeTallies) log(place string, opts GradeOptions) (log diag.Log) {
	report := func(severity diag.Severity, code diag.Code, count Tally, what string) {
		if count.Count > 0 {
			text := place + count.Of("negative value") + " " + what
			log.Add(diag.Message{Severity: severity, Code: code, Text: text})
		}
	}
	switch opts.Negative {
	case NegativeKeep:
		report(diag.Note, "", n.others, "kept")
		report(diag.Warning, NegativeCode, n.codes, "kept, though a usual code for no value")
	case NegativeMissing:
		report(diag.Note, "", n.others, "read as missing")
	default:
		report(diag.Note, "", n.others, "below the detection limit, read as "+opts.BelowDetection.Outcome())
		report(diag.Warning, NegativeCode, n.codes, "read as missing, being a usual code for no value")
		report(diag.Warning, NegativeCode, n.high,
			"read as a detection limit, which gives more than the measured mean")
	}
	return log
}
