package main

import (
	"geostat/internal/geom"
	"geostat/internal/shapefile"
)

// readOutline reads a polygon from a table of x, y and, for holes or several lenses, ring.
func (a *app) readOutline(path string) (geom.Polygon, error) {
	t, err := a.readTable(path, &tableFlags{})
	if err != nil {
		return geom.Polygon{}, err
	}
	polygon, err := shapefile.Outline(t)
	if err != nil || len(polygon.Rings) == 1 {
		return polygon, err
	}
	holes := 0
	for _, ring := range polygon.Rings {
		if geom.RingArea(ring) < 0 {
			holes++
		}
	}
	a.notef("%s: %s and %s", t.Name, plural(len(polygon.Rings)-holes, "lens", "lenses"), plural(holes, "hole", "holes"))
	return polygon, nil
}
