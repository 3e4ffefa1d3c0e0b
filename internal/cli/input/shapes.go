package input

import (
	"bytes"
	"errors"
	"fmt"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/format/wireframe"
	"geostat/internal/geom"
)

// ReadOutline reads a polygon from a table of x, y and, for holes or several lenses, ring.
func ReadOutline(a *cli.App, path string) (geom.Polygon, error) {
	t, err := ReadTable(a, path, &TableFlags{})
	if err != nil {
		return geom.Polygon{}, err
	}
	polygon, err := wireframe.Outline(t)
	if err != nil || len(polygon.Rings) == 1 {
		return polygon, err
	}
	holes := 0
	for _, ring := range polygon.Rings {
		if geom.RingArea(ring) < 0 {
			holes++
		}
	}
	a.Notef("%s: %s and %s", t.Name, diag.Plural(len(polygon.Rings)-holes, "lens", "lenses"), diag.Plural(holes, "hole", "holes"))
	return polygon, nil
}

// ReadSolid reads a closed wireframe, repairs its small faults, and tells of them.
func ReadSolid(a *cli.App, path string) (*geom.Solid, error) {
	name := cli.DisplayName(path)
	triangles, _, err := readTriangles(a, path)
	if errors.Is(err, wireframe.ErrFormat) {
		return nil, fmt.Errorf("%w; export the solid as triangles in one of those formats", err)
	} else if err != nil {
		return nil, err
	}
	solid, repairs, err := geom.NewSolid(triangles)
	if errors.Is(err, geom.ErrOpen) {
		return nil, fmt.Errorf("%s: %w; close it where it was drawn", name, err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	noteRepairs(a, name, repairs)
	if repairs.Shells > 1 || repairs.Voids > 0 {
		a.Notef("%s: %s and %s", name, diag.Plural(repairs.Shells, "shell", "shells"), diag.Plural(repairs.Voids, "inner void", "inner voids"))
	}
	if solid.Overlap > geom.SlightOverlap {
		a.Warnf("%s: its shells pass through each other or themselves, over about %.2g%% of the volume", name, 100*solid.Overlap)
	}
	return solid, nil
}

// ReadSurface reads an open surface such as the ground: a wireframe, or a table of x, y, z points to triangulate.
func ReadSurface(a *cli.App, path string) (*geom.Surface, error) {
	name := cli.DisplayName(path)
	triangles, data, err := readTriangles(a, path)
	if errors.Is(err, wireframe.ErrFormat) {
		return triangulateTable(a, data, name)
	} else if err != nil {
		return nil, err
	}
	surface, repairs, err := geom.NewSurface(triangles)
	if err != nil {
		return nil, fmt.Errorf("%s: %w; export the surface alone", name, err)
	}
	noteRepairs(a, name, repairs)
	return surface, nil
}

func triangulateTable(a *cli.App, data []byte, name string) (*geom.Surface, error) {
	a.Advise(tableRemedies)
	t, err := table.Read(bytes.NewReader(data), name, table.Options{})
	if err != nil {
		return nil, err
	}
	a.Print(t.Notes)
	if t.Len() > wireframe.MaxTriangles/2 {
		return nil, t.Errorf(-1, -1, "%d points are over the limit of %d for a surface; thin them", t.Len(), wireframe.MaxTriangles/2)
	}
	points, err := wireframe.Points(t, 3)
	if err != nil {
		return nil, err
	}
	surface, merged, err := geom.Triangulate(points)
	if err != nil {
		return nil, t.Errorf(-1, -1, "%v", err)
	}
	if merged > 0 {
		a.Notef("%s: %s the x and y of an earlier one; their elevations are averaged", name, diag.Plural(merged, "point repeats", "points repeat"))
	}
	return surface, nil
}

// readTriangles also returns the file's content, which may prove to be something else.
func readTriangles(a *cli.App, path string) (triangles []geom.Triangle, data []byte, err error) {
	in, err := a.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = in.Close() }()
	var notes []string
	if data, err = wireframe.Load(in); err == nil {
		triangles, notes, err = wireframe.Triangles(data)
	}
	if err != nil {
		return nil, data, fmt.Errorf("%s: %w", cli.DisplayName(path), err)
	}
	for _, note := range notes {
		a.Notef("%s: %s", cli.DisplayName(path), note)
	}
	return triangles, data, nil
}

func noteRepairs(a *cli.App, name string, r geom.Repairs) {
	var done []string
	add := func(count int, verb, one, many string) {
		if count > 0 {
			done = append(done, verb+" "+diag.Plural(count, one, many))
		}
	}
	add(r.Degenerate, "dropped", "degenerate triangle", "degenerate triangles")
	add(r.Repeated, "dropped", "repeated triangle", "repeated triangles")
	add(r.Welded, "welded", "vertex", "vertices")
	add(r.Flipped, "turned", "triangle outward", "triangles outward")
	if r.Gaps > 0 {
		done = append(done, fmt.Sprintf("patched %d open edges (%s, %.2g%% of the area, the largest around %.8g,%.8g,%.8g)",
			r.OpenEdges, diag.Plural(r.Gaps, "gap", "gaps"), 100*r.GapShare, r.LargestGap[0], r.LargestGap[1], r.LargestGap[2]))
	}
	if done != nil {
		a.Notef("%s: %s", name, strings.Join(done, "; "))
	}
}
