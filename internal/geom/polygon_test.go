package geom_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/testutil/shapetest"
)

func TestRingsNest(t *testing.T) {
	box := shapetest.Rectangle
	for name, c := range map[string]struct {
		rings [][]geom.Vec
		area  float64
	}{
		"closed and repeated vertices": {[][]geom.Vec{{{0, 0}, {4, 0}, {4, 0}, {0, 3}, {0, 0}}}, 6},
		"island in a hole":             {[][]geom.Vec{box(4, 4, 6, 6), box(0, 0, 10, 10), box(2, 2, 8, 8)}, 68},
		"lenses that share an edge":    {[][]geom.Vec{box(0, 0, 2, 2), box(2, 0, 5, 1)}, 7},
		"hole on the edge":             {[][]geom.Vec{box(0, 0, 4, 4), box(0, 1, 1, 2)}, 15},
		"keyhole": {[][]geom.Vec{{{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0},
			{1, 1}, {1, 2}, {2, 2}, {2, 1}, {1, 1}}}, 15},
	} {
		for reversed := range 1 << len(c.rings) {
			p := geom.Polygon{Rings: c.rings}.Mapped(func(v geom.Vec) geom.Vec {
				return geom.Vec{512345.6 + 0.8*v[0] - 0.6*v[1], 7012345.7 + 0.6*v[0] + 0.8*v[1]}
			})
			for r, ring := range p.Rings {
				if reversed>>r&1 == 1 {
					slices.Reverse(ring)
				}
			}
			if p, err := geom.NewPolygon(p.Rings); err != nil || math.Abs(p.Area()-c.area) > 1e-7 {
				t.Errorf("%s: area %v, %v", name, p.Area(), err)
			}
		}
	}
}

func TestCrossingsAreRefused(t *testing.T) {
	box := shapetest.Rectangle
	for name, rings := range map[string][][]geom.Vec{
		"bow tie":          {{{0, 0}, {2, 2}, {2, 0}, {0, 2}}},
		"through a vertex": {{{0, 0}, {1, 1}, {3, 3}, {3, -1}, {1, 1}, {0, 2}}},
		"overlap":          {box(0, 0, 4, 4), box(3, 3, 6, 6)},
		"mostly inside":    {box(0, 0, 4, 4), box(1, 1, 4.5, 2)},
		"the same twice":   {box(0, 0, 4, 4), box(0, 0, 4, 4)},
	} {
		_, err := geom.NewPolygon(rings)
		if _, ok := errors.AsType[*geom.CrossingError](err); !ok {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestCentroidAndContains(t *testing.T) {
	p, err := geom.NewPolygon([][]geom.Vec{shapetest.Rectangle(0, 0, 4, 4), shapetest.Rectangle(1, 1, 2, 3)})
	if err != nil || p.Centroid().Sub(geom.Vec{(16*2 - 2*1.5) / 14.0, 2}).Norm() > 1e-14 {
		t.Errorf("centroid %v, %v", p.Centroid(), err)
	}
	for point, want := range map[geom.Vec]bool{{3, 1}: true, {1.5, 2}: false, {0, 0}: true,
		{4, 2}: false, {2, 4}: false, {-1, 4}: false} {
		if p.Contains(point) != want {
			t.Errorf("%v: want %v", point, want)
		}
	}
}
