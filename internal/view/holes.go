package view

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// endNames are the columns of a sample's top and bottom.
var endNames = []string{"x1", "y1", "z1", "x2", "y2", "z2"}

// readEnds reads the samples' ends, if the table has them. A row that lacks one is a point at its middle, and one that
// lacks its middle has it between the ends.
func (s *source) readEnds() (err error) {
	if slices.ContainsFunc(endNames, func(name string) bool { return find(s.t, name) < 0 }) ||
		strings.EqualFold(s.reader.Coordinates.Z, sample.None) {
		return nil
	}
	if s.tops, _, err = sample.Locate(s.t, sample.Columns{X: "x1", Y: "y1", Z: "z1"}); err != nil {
		return err
	}
	if s.bottoms, _, err = sample.Locate(s.t, sample.Columns{X: "x2", Y: "y2", Z: "z2"}); err != nil {
		return err
	}
	s.Blocks = &blockmodel.Blocks{Dim: 3, Centres: slices.Repeat([]geom.Vec{{math.NaN()}}, s.t.Len())}
	if s.reader.Dim() == 3 {
		if s.Blocks, err = blockmodel.Collect(s.reader, blockmodel.Request{Centres: true}); err != nil {
			return err
		}
	}
	for row, centre := range s.Centres {
		if middle := s.tops[row].Add(s.bottoms[row]).Scale(0.5); math.IsNaN(middle.Norm()) {
			s.tops[row], s.bottoms[row] = centre, centre
		} else if math.IsNaN(centre.Norm()) {
			s.Centres[row] = middle
		}
	}
	return nil
}

// inferEnds gives each sample its length, along the line to the nearest other sample of its hole. One that has no such
// neighbour stays a point. It reports whether the table has what that takes.
func (s *source) inferEnds() bool {
	fromCol, toCol := role(s.t, table.From), role(s.t, table.To)
	if s.Dim < 3 || s.hole < 0 || fromCol < 0 || toCol < 0 {
		return false
	}
	from, fromErr := s.t.Numbers(fromCol)
	to, toErr := s.t.Numbers(toCol)
	if fromErr != nil || toErr != nil {
		return false
	}
	depth := func(row int) float64 { return (from[row] + to[row]) / 2 }
	s.tops, s.bottoms = slices.Clone(s.Centres), slices.Clone(s.Centres)
	for _, hole := range s.t.GroupBy(s.hole, s.rows) {
		rows := slices.DeleteFunc(hole.Rows, func(row int) bool { return !(to[row] > from[row]) || hole.Label == "" })
		slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(depth(a), depth(b)) })
		for i, row := range rows {
			nearest := math.Inf(1)
			for _, other := range rows[max(i-1, 0):min(i+2, len(rows))] {
				step, along := s.Centres[other].Sub(s.Centres[row]), depth(other)-depth(row)
				// Places that are not about as far apart as their depths belong to no one hole.
				if apart := math.Abs(along); apart < nearest && math.Abs(step.Norm()-apart) < apart/2 {
					half := step.Scale(math.Copysign(to[row]-from[row], along) / 2 / step.Norm())
					s.tops[row], s.bottoms[row], nearest = s.Centres[row].Sub(half), s.Centres[row].Add(half), apart
				}
			}
		}
	}
	return true
}
