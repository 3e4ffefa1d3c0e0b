package sample

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// Unplaced is FromTable for work that needs no coordinates. The set has dimension 0 and no holes.
func Unplaced(t *table.Table, variables []string, opts table.GradeOptions) (*Set, diag.Log, error) {
	var log diag.Log
	s := &Set{Names: variables, Points: make([]geom.Vec, t.Len())}
	for _, name := range variables {
		col, err := t.Column(name)
		if err != nil {
			return nil, log, fmt.Errorf("%w; check --var", err)
		}
		values, notes, err := t.Grades(col, opts)
		if err != nil {
			return nil, log, err
		}
		if !slices.ContainsFunc(values, isPresent) {
			return nil, log, t.Errorf(-1, col, "there is no value of %s; check --var", strings.TrimSpace(name))
		}
		if err := CheckMagnitude(t, col, values); err != nil {
			return nil, log, err
		}
		s.Values = append(s.Values, values)
		log.Add(notes...)
		watchNegatives(&log, t, col, values)
	}
	rows := s.usableRows(t, &log)
	s = s.Subset(rows)
	s.Rows = rows
	return s, log, nil
}
