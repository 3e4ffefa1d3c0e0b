package drillhole

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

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

// tally counts the rows that hold some doubtful values.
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
	if t.rows == 1 {
		return texts[0] + " in 1 row"
	}
	return strings.Join(texts, ", ") + " in " + strconv.Itoa(t.rows) + " rows"
}

func (b *builder) checkNegatives() {
	for v, values := range b.assays.Values {
		var negatives, codes, high tally
		mean := meanOfPositives(values)
		for row, value := range values {
			if !(value < 0) || !b.assays.selected(row) {
				continue
			}
			isCode := slices.Contains(missingCodes, value)
			if isCode && (b.options.Negative == NegativeDetection || b.options.Negative == NegativeKeep) {
				codes.add(row, value)
			} else {
				negatives.add(row, value)
			}
			switch rule := b.options.Negative; {
			case rule == NegativeMissing, rule == NegativeDetection && isCode:
				values[row] = math.NaN()
			case rule == NegativeDetection:
				if values[row] *= -b.options.DetectionShare; values[row] > mean {
					high.add(row, value)
				}
			}
		}
		b.reportNegatives(v, &negatives, &codes, &high)
	}
}

// checkMagnitudes refuses the assays that are too large to be anything but codes, such as 1e30.
func (b *builder) checkMagnitudes() {
	for v, values := range b.assays.Values {
		var huge tally
		for row, value := range values {
			// A negative one is already reported if there is no rule for it.
			if math.Abs(value) >= sample.MaxMagnitude && b.assays.selected(row) && (value > 0 || b.options.Negative != "") {
				huge.add(row, value)
			}
		}
		b.reportTally(Error, MissingCode, v, &huge, "some values (%v) are too large for assays, and must be codes")
	}
}

// reportTally reports the rows of variable v that a tally counts, if any, at the first of them.
func (b *builder) reportTally(severity Severity, kind Kind, v int, t *tally, format string) {
	if t.rows > 0 {
		b.report(severity, kind, b.hole(b.assays.Hole[t.first]), at(AssayTable, t.first).in(b.assays.Names[v]), format, t)
	}
}

func (b *builder) reportNegatives(v int, negatives, codes, high *tally) {
	switch b.options.Negative {
	case NegativeDetection:
		b.reportTally(Note, NegativeValue, v, negatives, "negative values (%v) are read as detection limits")
		b.reportTally(Warning, MissingCode, v, codes, "usual codes for no value (%v) are read as missing, not as detection limits")
		b.reportTally(Warning, HighDetectionLimit, v, high, "detection limits (%v) give values above the mean of the measured ones")
	case NegativeMissing:
		b.reportTally(Note, NegativeValue, v, negatives, "negative values (%v) are read as missing")
	case NegativeKeep:
		b.reportTally(Note, NegativeValue, v, negatives, "negative values (%v) are kept")
		b.reportTally(Warning, MissingCode, v, codes, "usual codes for no value (%v) are kept as values")
	default:
		b.reportTally(Error, NegativeValue, v, negatives, "negative values (%v) may be detection limits, codes or true values")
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
