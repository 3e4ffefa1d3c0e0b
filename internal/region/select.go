package region

import (
	"cmp"
	"math"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

func unplaced(p geom.Vec) bool { return math.IsNaN(p[0] + p[1] + p[2]) }

// Inside tells which samples are in the region; one with a NaN coordinate is not.
func (r *Region) Inside(points []geom.Vec) (inside []bool, log diag.Log) {
	inside = make([]bool, len(points))
	uncovered := 0
	for i, p := range points {
		if unplaced(p) {
			continue
		}
		if inside[i] = r.Contains(p); !r.Covers(p, geom.Vec{}) {
			uncovered++
		}
	}
	return inside, r.Uncovered(uncovered, "sample")
}

// Uncovered warns of the samples or blocks that the surface does not cover, if there are any.
func (r *Region) Uncovered(count int, noun string) (log diag.Log) {
	if count > 0 {
		log.Warnf(BeyondSurface, "%s does not cover %s; what lies beyond its edge counts as outside",
			cmp.Or(r.shapes.SurfaceName, "the surface"), diag.Count(count, noun))
	}
	return log
}

// Select takes the points inside the region, or those outside it, and never one with a NaN coordinate.
// The messages call the points the rows of source, which are at the given lines.
func (r *Region) Select(points []geom.Vec, outside bool, source string, line func(i int) int) ([]bool, diag.Log) {
	taken, log := r.Inside(points)
	var skipped table.Tally
	inside := 0
	for i, p := range points {
		if taken[i] {
			inside++
		}
		if unplaced(p) {
			skipped.Add(line(i))
		} else if outside {
			taken[i] = !taken[i]
		}
	}
	if skipped.Count > 0 {
		log.Warnf(sample.MissingCoordinate, "%s: did not take %s with no coordinates", source, skipped.Of("row"))
	}
	if rows := diag.Count(len(points)-skipped.Count, "row"); inside == 0 && skipped.Count < len(points) {
		log.Warnf(NoneInside, "%s: none of %s is inside; are all in the same coordinates?", source, rows)
	} else {
		log.Notef("%s: %d of %s are inside", source, inside, rows)
	}
	return taken, log
}
