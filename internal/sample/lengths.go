package sample

import (
	"cmp"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// IntervalLengths returns to - from for every row, and words that name it. The names of the two columns may be
// empty for the usual ones; then the lengths are nil if the table lacks either.
func IntervalLengths(t *table.Table, from, to string) (lengths []float64, source string, err error) {
	find := t.Optional
	if from != "" || to != "" {
		find = t.Require
	}
	fromCol, fromErr := find(table.From, from)
	toCol, toErr := find(table.To, to)
	if err = cmp.Or(fromErr, toErr); err != nil || fromCol < 0 || toCol < 0 {
		return nil, "", err
	}
	starts, fromErr := t.Numbers(fromCol)
	lengths, toErr = t.Numbers(toCol)
	if err = cmp.Or(fromErr, toErr); err != nil {
		return nil, "", err
	}
	floats.Sub(lengths, starts)
	return lengths, fmt.Sprintf("length (%s - %s)", t.Header[toCol], t.Header[fromCol]), nil
}

// DeclusteringLengths returns to - from in the given rows, for declustering that weighs by length where it can.
// They are nil if the table has no from and to, or, with a warning, if some row has no positive length.
func DeclusteringLengths(t *table.Table, rows []int) (lengths []float64, log diag.Log) {
	all, source, err := IntervalLengths(t, "", "")
	if err != nil {
		log.Warnf(BadLengths, "samples are declustered without their lengths, which cannot be read: %s", err)
	}
	if all == nil {
		return nil, log
	}
	for _, row := range rows {
		if !(all[row] > 0 && all[row] < MaxMagnitude) {
			log.Warnf(BadLengths, "%s, so all samples are declustered without their lengths",
				t.Errorf(row, -1, "the %s is missing, not positive or absurd", source))
			return nil, log
		}
	}
	log.Notef("%s: the samples of a cell share its weight by %s", t.Name, source)
	return Pick(all, rows), log
}
