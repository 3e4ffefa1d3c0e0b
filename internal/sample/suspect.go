package sample

import (
	"math"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// MaxMagnitude limits coordinates and values. Past it lie only codes for "no
// value", such as the 1e30 and 3.4e38 of other programs, and overflow.
const MaxMagnitude = 1e20

// CheckMagnitude refuses the first value of a column that is beyond MaxMagnitude.
func CheckMagnitude(t *table.Table, col int, values []float64) error {
	for row, x := range values {
		if math.Abs(x) >= MaxMagnitude {
			return t.Errorf(row, col, "%g is beyond the limit of %g; if it marks a missing value, empty the cell, or for a variable give --missing %[1]g",
				x, MaxMagnitude)
		}
	}
	return nil
}

// watchNegatives warns of negative values that are more likely codes or
// detection limits than data: few among the rest, or all alike.
func watchNegatives(log *diag.Log, t *table.Table, col int, values []float64) {
	var negative table.Tally
	present, lowest, highest := 0, 0.0, math.Inf(-1)
	for row, x := range values {
		if isPresent(x) {
			present++
		}
		if x < 0 {
			negative.Add(t.Line(row))
			lowest, highest = min(lowest, x), max(highest, x)
		}
	}
	if negative.Count > 0 && (5*negative.Count <= present || negative.Count > 1 && lowest == highest) {
		log.Warnf(NegativeValues, "%v", t.Errorf(-1, col,
			"kept %s, down to %g; name any code with --missing, and write detection limits as <0.01",
			negative.Of("negative value"), lowest))
	}
}

// watchDimension speaks up where a coordinate is more likely unrecognised than
// absent: with x alone, or with several samples a hole and no z.
func watchDimension(log *diag.Log, t *table.Table, s *Set, columns Columns) {
	switch {
	case s.Dim == 1 && columns.Y == "":
		log.Notef("%s: no y column, so the samples are 1-D; name one with --y if there is one", t.Name)
	case s.Dim == 2 && columns.Z == "" && s.Holes != nil && len(s.HoleNames) < s.Len():
		log.Warnf(NoElevation, "%s: holes have several samples but there is no z column, so they are read as 2-D; name one with --z, or give --z none", t.Name)
	}
}
