package drillhole

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/sample"
)

// Negative says what a negative assay means. The zero value leaves it open, which makes such an assay an error.
type Negative string

const (
	NegativeDetection Negative = "detection" // below a detection limit of that size
	NegativeMissing   Negative = "missing"
	NegativeKeep      Negative = "keep"
)

// missingCodes are the numbers that databases commonly write for no value. None is a believable detection limit.
var missingCodes = []float64{-99, -999, -9999, -99999, -999999, -999.25, -1e21, -1e30}

// tally counts the rows that hold some suspect values.
type tally struct {
	first, rows int
	values      map[float64]bool
}

func (t *tally) add(row int, value float64) {
	if t.rows == 0 {
		t.first, t.values = row, make(map[float64]bool)
	}
	t.rows++
	t.values[value] = true
}

// String gives the first few values, from the nearest to zero, and the number of rows.
func (t *tally) String() string {
	const shown = 5
	var texts []string
	for _, value := range slices.Backward(slices.Sorted(maps.Keys(t.values))) {
		if len(texts) == shown {
			texts = append(texts, "...")
			break
		}
		texts = append(texts, strconv.FormatFloat(value, 'g', 10, 64))
	}
	return strings.Join(texts, ", ") + " in " + diag.Count(t.rows, "row")
}

// checkNegatives reports the negative assays, and replaces them as the options say in a copy of their column.
func (d *database) checkNegatives() {
	rule := d.options.Negative
	for v, values := range d.Assays.Values {
		if !slices.ContainsFunc(values, func(x float64) bool { return x < 0 }) {
			continue
		}
		values = slices.Clone(values)
		d.Assays.Values[v] = values
		var negatives, codes, high tally
		mean := meanOfPositives(values)
		for row, value := range values {
			if !(value < 0) || !d.Assays.selected(row) {
				continue
			}
			isCode := slices.Contains(missingCodes, value)
			if isCode && (rule == NegativeDetection || rule == NegativeKeep) {
				codes.add(row, value)
			} else {
				negatives.add(row, value)
			}
			if rule == NegativeMissing || rule == NegativeDetection && isCode {
				values[row] = math.NaN()
			} else if rule == NegativeDetection {
				if values[row] = d.options.BelowDetection.Value(-value); values[row] > mean {
					high.add(row, value)
				}
			}
		}
		d.reportNegatives(v, &negatives, &codes, &high)
	}
}

// checkMagnitudes refuses the assays that are too large to be anything but codes, such as 1e30.
func (d *database) checkMagnitudes() {
	for v, values := range d.Assays.Values {
		var huge tally
		for row, value := range values {
			// A negative one is already reported if there is no rule for it.
			reported := value < 0 && d.options.Negative == ""
			if math.Abs(value) >= sample.MaxMagnitude && d.Assays.selected(row) && !reported {
				huge.add(row, value)
			}
		}
		d.reportTally(Error, MissingCode, v, &huge, "some values (%v) are too large for assays, and must be codes")
	}
}

// reportTally reports the rows of variable v that a tally counts, if any, at the first of them.
func (d *database) reportTally(severity diag.Severity, kind diag.Code, v int, t *tally, format string) {
	if t.rows > 0 {
		place := at(AssayTable, t.first).in(d.Assays.Names[v])
		d.report(severity, kind, d.hole(d.Assays.Hole[t.first]), place, format, t)
	}
}

func (d *database) reportNegatives(v int, negatives, codes, high *tally) {
	switch d.options.Negative {
	case NegativeDetection:
		d.reportTally(Note, NegativeValue, v, negatives, "negative values (%v) are read as detection limits")
		d.reportTally(Warning, MissingCode, v, codes,
			"usual codes for no value (%v) are read as missing, not as detection limits")
		d.reportTally(Warning, HighDetectionLimit, v, high,
			"detection limits (%v) give values above the mean of the measured ones")
	case NegativeMissing:
		d.reportTally(Note, NegativeValue, v, negatives, "negative values (%v) are read as missing")
	case NegativeKeep:
		d.reportTally(Note, NegativeValue, v, negatives, "negative values (%v) are kept")
		d.reportTally(Warning, MissingCode, v, codes, "usual codes for no value (%v) are kept as values")
	default:
		d.reportTally(Error, NegativeValue, v, negatives,
			"negative values (%v) may be detection limits, codes or true values")
	}
}

// meanOfPositives returns NaN if there are none.
func meanOfPositives(values []float64) float64 {
	var sum, count float64
	for _, value := range values {
		if value > 0 {
			sum, count = sum+value, count+1
		}
	}
	return sum / count
}
