package drillhole

import (
	"math"
	"slices"

	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// checkNegatives reports the negative assays of variable v, and replaces them as the options say in a copy of its
// column.
func (d *database) checkNegatives(v int) {
	rule, values := d.options.Negative, d.Assays.Values[v]
	if !slices.ContainsFunc(values, func(x float64) bool { return x < 0 }) {
		return
	}
	values = slices.Clone(values)
	var negatives, codes, high []int
	mean := meanOfPositives(values)
	for row, value := range values {
		if !(value < 0) || !d.Assays.selected(row) {
			continue
		}
		isCode := slices.Contains(table.MissingCodes, value)
		if isCode && (rule == table.NegativeDetection || rule == table.NegativeKeep) {
			codes = append(codes, row)
		} else {
			negatives = append(negatives, row)
		}
		if rule == table.NegativeMissing || rule == table.NegativeDetection && isCode {
			values[row] = math.NaN()
		} else if rule == table.NegativeDetection {
			if values[row] = d.options.BelowDetection.Value(-value); values[row] > mean {
				high = append(high, row)
			}
		}
	}
	switch rule {
	case table.NegativeDetection:
		d.reportValues(Note, NegativeValue, v, negatives, "negative values (%v) are read as detection limits")
		d.reportValues(Warning, MissingCode, v, codes,
			"usual codes for no value (%v) are read as missing, not as detection limits")
		d.reportValues(Warning, HighDetectionLimit, v, high,
			"detection limits (%v) give values above the mean of the measured ones")
	case table.NegativeMissing:
		d.reportValues(Note, NegativeValue, v, negatives, "negative values (%v) are read as missing")
	case table.NegativeKeep:
		d.reportValues(Note, NegativeValue, v, negatives, "negative values (%v) are kept")
		d.reportValues(Warning, MissingCode, v, codes, "usual codes for no value (%v) are kept as values")
	default:
		d.reportValues(Error, NegativeValue, v, negatives,
			"negative values (%v) may be detection limits, codes or true values")
	}
	d.Assays.Values[v] = values
}

// checkMagnitudes refuses the assays of variable v that are too large to be anything but codes, such as 1e30.
func (d *database) checkMagnitudes(v int) {
	var huge []int
	for row, value := range d.Assays.Values[v] {
		reported := value < 0 && d.options.Negative == "" // by checkNegatives
		if math.Abs(value) >= sample.MaxMagnitude && d.Assays.selected(row) && !reported {
			huge = append(huge, row)
		}
	}
	d.reportValues(Error, MissingCode, v, huge, "some values (%v) are too large for assays, and must be codes")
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
