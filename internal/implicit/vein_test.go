package implicit

import (
	"fmt"
	"math"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/region"
)

// folded is a vein 1 thick, square to its plane, within a radius of its centre.
func folded(plane geom.Mat, radius float64) known {
	return func(p geom.Vec) bool {
		p = plane.Apply(p)
		return math.Abs(p[2]-12*math.Sin(p[0]/40)) < 0.5 && math.Hypot(p[0], p[1]) < radius
	}
}

func TestAThinFoldedVeinAtAnyDip(t *testing.T) {
	for _, dip := range []float64{0, 50, 90} {
		plane, slant := geom.Angles{20, 0, dip}.Axes(), geom.Angles{20, 0, dip - 30}.Axes()
		composites := folded(plane, 100).campaign(slant, geom.Vec{}, 7, 20, 260)
		r, log := build(t, composites, Options{Resolution: 10, Vein: true})
		near(t, "volume", r.Volume, math.Pi*100*100, 0.1)
		if r.Bodies != 1 || r.WrongSide != 0 || log.Texts("warning") != nil {
			t.Errorf("dip %g: %+v\n%v", dip, r.Check, log)
		}
		tree, back := geom.NewTriangleTree(r.Solid.Triangles), plane.Transpose()
		for u := -70.0; u <= 70; u += 7 { // between the holes too
			for off, want := range map[float64]int{-1: 0, 0: 1, 1: 0} {
				if tree.Winding(back.Apply(geom.Vec{u, 13, 12*math.Sin(u/40) + off}).Add(utm)) != want {
					t.Errorf("dip %g: wrong at %g, %g off the middle", dip, u, off)
				}
			}
		}
	}
}

func TestAVeinPinchesOutAtABarrenHoleOnly(t *testing.T) {
	sheet := known(func(p geom.Vec) bool { return math.Abs(p[2]) < 0.5 && math.Hypot(p[0], p[1]) > 1 })
	composites := sheet.campaign(upright, geom.Vec{}, 3, 20, 30)
	composites = append(composites, sheet.drill("short", geom.Vec{30, 30, 10}, geom.Vec{0, 0, -1}, 10, 4)...)
	r, _ := build(t, composites, Options{Resolution: 5, Vein: true, Extrapolation: 20})
	if holds(r, geom.Vec{0.5, 0.5}) || !holds(r, geom.Vec{10, 0}) || !holds(r, geom.Vec{30, 30}) {
		t.Error("the window is not at the barren hole")
	}
	if !holds(r, geom.Vec{79, 0}) || holds(r, geom.Vec{81, 0}) {
		t.Error("the vein does not end at the distance of extrapolation")
	}
}

func TestOneSectionNeedsThePlane(t *testing.T) {
	var composites []Composite
	for i := range 7 {
		at := geom.Vec{float64(i) * 20}
		composites = append(composites, folded(upright, 999).drill(fmt.Sprint(i), at, geom.Vec{0, 0, -1}, 60, 4)...)
	}
	if _, _, err := Model(composites, Options{Resolution: 5, Vein: true}); err == nil {
		t.Error("a plane was found")
	}
	outline := geom.Polygon{Rings: [][]geom.Vec{{utm, utm.Add(geom.Vec{120}), utm.Add(geom.Vec{120, 15}),
		utm.Add(geom.Vec{0, 15})}}}
	within := region.New(region.Shapes{Outline: &outline})
	r, _ := build(t, composites, Options{Resolution: 2, Vein: true, Anisotropy: round, Within: within})
	near(t, "volume", r.Volume, 120*15, 0.02)
}
