package sample

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// Unplaced is FromTable for work that needs no coordinates. The set has dimension 0 and no holes.
func Unplaced(t *table.Table, variables []string, opts table.GradeOptions) (*Set, Remarks, error) {
	var remarks Remarks
	s := &Set{Names: variables, Points: make([]geom.Vec, t.Len())}
	for _, name := range variables {
		col, err := t.Column(name)
		if err != nil {
			return nil, remarks, fmt.Errorf("%w; check --var", err)
		}
		values, notes, err := t.Grades(col, opts)
		if err != nil {
			return nil, remarks, err
		}
		if !slices.ContainsFunc(values, isPresent) {
			return nil, remarks, t.Errorf(-1, col, "there is no value of %s; check --var", strings.TrimSpace(name))
		}
		if err := CheckMagnitude(t, col, values); err != nil {
			return nil, remarks, err
		}
		s.Values, remarks.Notes = append(s.Values, values), append(remarks.Notes, notes...)
		remarks.watchNegatives(t, col, values)
	}
	rows := s.usableRows(t, &remarks)
	s = s.Subset(rows)
	s.Rows = rows
	return s, remarks, nil
}
