package wireframe

import (
	"errors"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// Outline takes a polygon from a table of x and y, whose rows follow the rings in order. A ring ends where the ring
// column changes, or where it comes back to its first vertex.
func Outline(t *table.Table) (polygon geom.Polygon, log diag.Log, err error) {
	if t.Len() < 3 || t.Len() > MaxOutlineVertices {
		return polygon, nil, t.Errorf(-1, -1, "an outline takes from 3 to %d vertices, a row each, and this has %d",
			MaxOutlineVertices, t.Len())
	}
	points, err := readPoints(t, 2)
	if err != nil {
		return polygon, nil, err
	}
	starts, err := ringStarts(t, points)
	if err != nil {
		return polygon, nil, err
	}
	if len(starts) > MaxRings {
		return polygon, nil, t.Errorf(-1, -1, "the outline has %d rings, over the limit of %d", len(starts), MaxRings)
	}
	var rings [][]geom.Vec
	for r, end := range slices.Concat(starts[1:], []int{len(points)}) {
		rings = append(rings, points[starts[r]:end])
	}
	polygon, err = geom.NewPolygon(rings)
	if flat, ok := errors.AsType[*geom.FlatRingError](err); ok {
		err = t.Errorf(starts[flat.Ring], -1,
			"the ring that starts here encloses no area; it needs three vertices that are not in line")
	} else if crossing, ok := errors.AsType[*geom.CrossingError](err); ok {
		first, second := crossing.First, crossing.Second
		err = t.Errorf(starts[first.Ring]+first.Vertex, -1,
			"the outline crosses or overlaps itself, at the edges that start here and at line %d; "+
				"list each ring's vertices in order around it, and tell rings apart by a ring column",
			t.Line(starts[second.Ring]+second.Vertex))
	}
	if err == nil && len(polygon.Rings) > 1 {
		holes := slices.DeleteFunc(slices.Clone(polygon.Rings), func(ring []geom.Vec) bool {
			return geom.RingArea(ring) >= 0
		})
		lenses := len(polygon.Rings) - len(holes)
		log.Notef("%s: %s and %s", t.Name, diag.Plural(lenses, "lens", "lenses"), diag.Count(len(holes), "hole"))
	}
	return polygon, log, err
}

// readPoints reads the first dim coordinates of every row. None may be missing.
func readPoints(t *table.Table, dim int) ([]geom.Vec, error) {
	points := make([]geom.Vec, t.Len())
	for axis, role := range []table.Role{table.X, table.Y, table.Z}[:dim] {
		role.Choosable = false // the user chooses only the columns of samples
		col, err := t.Require(role, "")
		if err != nil {
			return nil, err
		}
		values, err := t.Numbers(col)
		if err != nil {
			return nil, err
		}
		for row, c := range values {
			if !(math.Abs(c) <= MaxCoordinate) {
				return nil, t.Errorf(row, col, "a vertex needs a coordinate within ±%g, not %q; correct or remove it",
					MaxCoordinate, t.Text(row, col))
			}
			points[row][axis] = c
		}
	}
	return points, nil
}

// ringStarts returns the first row of each ring.
func ringStarts(t *table.Table, points []geom.Vec) ([]int, error) {
	role := table.Role{What: "ring", Names: []string{"ring", "ringid"},
		Rarer: strings.Fields("polygon polygonid poly polyid part partid string stringid lens")}
	col, err := t.Optional(role, "")
	if err != nil {
		return nil, err
	}
	labels := make([]string, len(points))
	if col >= 0 {
		labels = t.Texts(col)
	}
	starts, seen := []int{0}, map[string]bool{labels[0]: true}
	for row := 1; row < len(points); row++ {
		start := starts[len(starts)-1]
		if labels[row] != labels[row-1] {
			if seen[labels[row]] {
				return nil, t.Errorf(row, col, "ring %q goes on after another ring; keep the rows of a ring together",
					labels[row])
			}
			seen[labels[row]], starts = true, append(starts, row)
		} else if row-start > 3 && points[row-1] == points[start] && points[row] != points[start] {
			starts = append(starts, row)
		}
	}
	return starts, nil
}
