package example

import (
	"math"

	"geostat/internal/geom"
)

// The lens of ore strikes 030 and dips 30 degrees to the south-east.
const (
	strike  = 30
	lensDip = 30
)

// lensCentre is in metres, on a grid like UTM's.
var lensCentre = geom.Vec{512400, 7145300, 290}

// lensAxes point along strike, down dip, and across the lens into its hanging wall.
var lensAxes = geom.Mat{geom.Direction(strike, 0), geom.Direction(strike+90, -lensDip), geom.Direction(strike+90, 90-lensDip)}

// lensRadii are half the lens's length, width and thickness.
var lensRadii = geom.Vec{290, 190, 28}

// toLens returns a point's coordinates along the axes of the lens.
func toLens(p geom.Vec) geom.Vec { return lensAxes.Apply(p.Sub(lensCentre)) }

// fromLens undoes toLens.
func fromLens(q geom.Vec) geom.Vec {
	back := lensAxes.Transpose()
	return lensCentre.Add(back.Apply(q))
}

// lensRadius is under 1 inside the lens, which is an ellipsoid, and 1 on its surface.
func lensRadius(p geom.Vec) float64 {
	q := toLens(p)
	return geom.Vec{q[0] / lensRadii[0], q[1] / lensRadii[1], q[2] / lensRadii[2]}.Norm()
}

// topography returns the height of the rolling ground above a point.
func topography(p geom.Vec) float64 {
	x, y := p[0]-lensCentre[0], p[1]-lensCentre[1]
	return 432 + 0.012*y + 9*math.Sin(x/130+0.6)*math.Cos(y/170) + 4*math.Sin((x+2*y)/150)
}

// The rock types, as logged.
const (
	till   = "TILL"
	gabbro = "GABBRO" // the hanging wall
	ore    = "ORE"
	gneiss = "GNEISS" // the footwall
)

func rockAt(p geom.Vec) string {
	switch {
	case p[2] > topography(p)-8-3*math.Sin(p[0]/70)*math.Sin(p[1]/90):
		return till
	case lensRadius(p) < 1:
		return ore
	case toLens(p)[2] > 0:
		return gabbro
	}
	return gneiss
}
