package wireframe

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// Outline reads a polygon: the closed polylines of a DXF drawing, in plan, or a table as for the function Outline.
func (f File) Outline(r io.Reader) (polygon geom.Polygon, log diag.Log, err error) {
	c, data, err := f.read(r, true, &log)
	if errors.Is(err, errFormat) {
		t, err := f.readTable(data, 2)
		if err != nil {
			return polygon, nil, err
		}
		polygon, log, err = Outline(t)
		return polygon, slices.Concat(t.Notes, log), err
	} else if err != nil {
		return polygon, log, err
	}
	if polygon, err = drawnPolygon(c.layers); err != nil {
		return polygon, log, c.blame(fmt.Errorf("%s: %w", f.Name, err))
	}
	noteRings(&log, f.Name, polygon)
	c.reportLayers(&log, f.Name, func() bool { return changesArea(c.layers, polygon) })
	if c.openLines > 0 {
		log.Warnf(OpenPolyline, "%s: the outline leaves out %s", f.Name, diag.Count(c.openLines, openPolyline))
	}
	return polygon, log, nil
}

func drawnPolygon(layers []layer) (geom.Polygon, error) {
	var rings [][]geom.Vec
	for _, l := range layers {
		rings = append(rings, l.rings...)
	}
	if len(rings) > MaxRings || len(slices.Concat(rings...)) > MaxOutlineVertices {
		return geom.Polygon{}, fmt.Errorf("an outline takes up to %d rings and %d vertices; simplify it",
			MaxRings, MaxOutlineVertices)
	}
	polygon, err := geom.NewPolygon(rings)
	if flat, ok := errors.AsType[*geom.FlatRingError](err); ok {
		at := rings[flat.Ring][0]
		err = fmt.Errorf("the polyline from %.10g,%.10g encloses no area in plan; remove it", at[0], at[1])
	} else if crossing, ok := errors.AsType[*geom.CrossingError](err); ok {
		at := rings[crossing.First.Ring][crossing.First.Vertex]
		err = fmt.Errorf("the polylines cross or overlap, at the edge from %.10g,%.10g; redraw it", at[0], at[1])
	}
	return polygon, err
}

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
	if err == nil {
		noteRings(&log, t.Name, polygon)
	}
	return polygon, log, err
}

func noteRings(log *diag.Log, name string, polygon geom.Polygon) {
	if len(polygon.Rings) > 1 {
		holes := slices.DeleteFunc(slices.Clone(polygon.Rings), func(ring []geom.Vec) bool {
			return geom.RingArea(ring) >= 0
		})
		lenses := len(polygon.Rings) - len(holes)
		log.Notef("%s: %s and %s", name, diag.Plural(lenses, "lens", "lenses"), diag.Count(len(holes), "hole"))
	}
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
