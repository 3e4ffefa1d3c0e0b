package wireframe

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"geostat/internal/geom"
)

// dxfEntity holds the group codes that matter of one entity, or of one entry of a table.
type dxfEntity struct {
	kind        string
	name, layer string      // codes 2 and 8
	corners     [4]geom.Vec // codes 10 to 33
	given       [4]bool
	scale       geom.Vec   // codes 41 to 43 of an INSERT
	spacing     [2]float64 // 44 and 45
	rotation    float64    // 50
	paper       int        // 67: 1 in paper space
	flags       int        // 70; of an INSERT, its columns
	indices     [4]int     // 71 to 74; of an INSERT, its rows
	extrusion   geom.Vec   // 210 to 230
	elevation   float64    // 38
	path        []dxfNode  // of a polyline, or the one node of a VERTEX
}

// dxfNode is a polyline's vertex. Its bulge is the tangent of a quarter of the arc that leads to the next.
type dxfNode struct {
	at    geom.Vec
	bulge float64
}

// The bits of code 70.
const (
	dxfClosed   = 1 // of a polyline
	dxfFrozen   = 1 // of a LAYER
	dxfExternal = 4 // of a BLOCK
	dxfSpatial  = 8 // of a POLYLINE
	dxfGrid     = 16
	dxfControl  = 16 // of a VERTEX that steers a spline, and is not on it
	dxfPolyface = 64 // of a POLYLINE; of a VERTEX, that it is a place and not a face
	dxfOfMesh   = 128
)

func newDXFEntity(kind string) dxfEntity {
	return dxfEntity{kind: kind, layer: "0", scale: geom.Vec{1, 1, 1}, extrusion: geom.Vec{0, 0, 1}}
}

func (e *dxfEntity) set(code int, value string) (err error) {
	switch {
	case code == 2:
		e.name = value
	case code == 8 && value != "":
		e.layer = value
	case code == 67:
		e.paper, err = wholeNumber(value)
	default:
		switch e.kind {
		case "3DFACE", "VERTEX", "POLYLINE", "LWPOLYLINE", "INSERT", "BLOCK", "LAYER":
			err = e.setNumber(code, value)
		}
	}
	return err
}

func (e *dxfEntity) setNumber(code int, value string) (err error) {
	light := e.kind == "LWPOLYLINE"
	if light && code == 10 || e.kind == "VERTEX" && code == 42 {
		e.path = append(e.path, dxfNode{})
	}
	switch last := len(e.path) - 1; {
	case light && last >= 0 && (code == 10 || code == 20):
		e.path[last].at[code/10-1], err = coordinate(value)
	case last >= 0 && code == 42:
		e.path[last].bulge, err = coordinate(value)
	case code >= 10 && code <= 33 && code%10 < 4:
		e.corners[code%10][code/10-1], err = coordinate(value)
		e.given[code%10] = true
	case code == 38:
		e.elevation, err = coordinate(value)
	case code >= 41 && code <= 43:
		e.scale[code-41], err = coordinate(value)
	case code == 44 || code == 45:
		e.spacing[code-44], err = coordinate(value)
	case code == 50:
		e.rotation, err = coordinate(value)
	case code == 70:
		e.flags, err = wholeNumber(value)
	case code >= 71 && code <= 74:
		e.indices[code-71], err = wholeNumber(value)
	case code == 210 || code == 220 || code == 230:
		e.extrusion[code/10-21], err = coordinate(value)
	}
	return err
}

func wholeNumber(word string) (int, error) {
	n, err := strconv.Atoi(word)
	if err != nil {
		return 0, fmt.Errorf("%.40q is not a whole number", word)
	}
	return n, nil
}

// toWorld returns the map from the entity's own axes, which DXF's "arbitrary axis algorithm" takes from its extrusion.
func (e *dxfEntity) toWorld() func(geom.Vec) geom.Vec {
	z, pole := geom.Vec{0, 0, 1}, geom.Vec{0, 0, 1}
	if length := e.extrusion.Norm(); length > 0 {
		z = e.extrusion.Scale(1 / length)
	}
	if max(math.Abs(z[0]), math.Abs(z[1])) < 1.0/64 {
		pole = geom.Vec{0, 1, 0}
	}
	x := pole.Cross(z)
	x = x.Scale(1 / x.Norm())
	axes := (&geom.Mat{x, z.Cross(x), z}).Transpose()
	return axes.Apply
}

// placing returns the map that an INSERT applies to a block with this base point, for one copy in its array.
func (e *dxfEntity) placing(base geom.Vec, column, row int) func(geom.Vec) geom.Vec {
	toWorld := e.toWorld()
	sin, cos := geom.SinCos(e.rotation)
	return func(p geom.Vec) geom.Vec {
		p = p.Sub(base)
		x, y := p[0]*e.scale[0]+float64(column)*e.spacing[0], p[1]*e.scale[1]+float64(row)*e.spacing[1]
		return toWorld(e.corners[0].Add(geom.Vec{x*cos - y*sin, x*sin + y*cos, p[2] * e.scale[2]}))
	}
}

// isRing tells whether a polyline is closed, by its flag or by coming back to its start in plan.
func (e *dxfEntity) isRing() bool {
	n := len(e.path)
	return n > 1 && e.flags&dxfClosed != 0 || n > 2 && slices.Equal(e.path[0].at[:2], e.path[n-1].at[:2])
}

// ring returns the vertices of a closed polyline, with a chord for each degree of its arcs.
func (e *dxfEntity) ring() (ring []geom.Vec) {
	for i, node := range e.path {
		ring = append(ring, node.at)
		chord := e.path[(i+1)%len(e.path)].at.Sub(node.at)
		if math.Abs(node.bulge) < 1e-9 || chord == (geom.Vec{}) || len(ring) > MaxOutlineVertices {
			continue
		}
		inward := geom.Vec{-chord[1], chord[0]}.Scale((1/node.bulge - node.bulge) / 4)
		radius := chord.Scale(-0.5).Sub(inward) // from the arc's centre to its start
		degrees := 4 * math.Atan(node.bulge) * 180 / math.Pi
		for k, steps := 1.0, math.Ceil(math.Abs(degrees)); k < steps; k++ {
			sin, cos := geom.SinCos(degrees * k / steps)
			ring = append(ring, node.at.Add(radius.Scale(cos-1)).Add(geom.Vec{-radius[1], radius[0]}.Scale(sin)))
		}
	}
	if e.kind == "LWPOLYLINE" || e.flags&dxfSpatial == 0 {
		toWorld := e.toWorld()
		for i, p := range ring {
			ring[i] = toWorld(geom.Vec{p[0], p[1], e.elevation + e.corners[0][2]})
		}
	}
	return ring
}
