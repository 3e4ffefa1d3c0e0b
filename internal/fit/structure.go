package fit

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// shapeLevels is how many values of a shape parameter the starts try. The finalists then leave them.
const shapeLevels = 5

// curve is a shape made ready to evaluate.
type curve struct {
	gamma          func(r float64) float64
	rangeOverScale float64
}

func (u unknown) level(i int) float64 {
	return u.low + (u.high-u.low)*(float64(i)+0.5)/shapeLevels
}

// tabulate prepares the shapes that the starts will meet.
func (p *problem) tabulate() {
	p.tables = map[model.Shape]curve{}
	x := p.middle()
	for i := range p.parts {
		for level := range shapeLevels {
			for j, u := range p.unknowns {
				if u.kind == shapeUnknown {
					x[j] = u.level(level)
				}
			}
			if shape := p.parts[i].shapeAt(x); p.tables[shape].gamma == nil {
				p.tables[shape] = curve{model.Fast(shape), model.RangeOverScale(shape)}
			}
		}
	}
}

func (s slot) positive(x []float64) float64 {
	if s.index < 0 {
		return s.value
	}
	return math.Exp(x[s.index])
}

func (pt *part) shapeAt(x []float64) model.Shape {
	values := make([]float64, len(pt.shapeSlots))
	for k, s := range pt.shapeSlots {
		values[k] = s.positive(x)
	}
	return pt.family.New(values)
}

// steep reports whether the frame's normal is nearer to vertical than the normal of a plane dipping at 60°.
func (p *problem) steep() bool { return math.Abs(p.frame[2][2]) > 0.5 }

// ellipsoid returns the ranges of structure i, or its scales if it goes by them, and its angles in the frame.
// A second length that is not determined follows the first. A third follows the shorter of those two, as suits
// a vertical range, unless it lies nearly level.
func (p *problem) ellipsoid(i int, x []float64) geom.Ellipsoid {
	pt := &p.parts[i]
	var e geom.Ellipsoid
	for k, s := range pt.lengthSlots {
		switch {
		case s.index != tied:
			e.Radii[k] = s.positive(x)
		case k == 1 || p.axes < 3:
			e.Radii[k] = e.Radii[k-1]
		case p.steep():
			e.Radii[k] = min(e.Radii[0], e.Radii[1])
		default:
			e.Radii[k] = max(e.Radii[0], e.Radii[1])
		}
	}
	for k, s := range pt.angleSlots {
		if e.Angles[k] = s.value; s.index >= 0 {
			e.Angles[k] = x[s.index] * 180 / math.Pi
		}
	}
	return e
}

// curve returns the shape of structure i, from its table if it has one.
func (p *problem) curve(i int, x []float64) curve {
	shape := p.parts[i].shapeAt(x)
	if c, ok := p.tables[shape]; ok {
		return c
	}
	return curve{shape.Gamma, model.RangeOverScale(shape)}
}

// scales is ellipsoid, with ranges converted to the scales of a curve.
func (p *problem) scales(i int, x []float64, c curve) geom.Ellipsoid {
	e := p.ellipsoid(i, x)
	if !p.parts[i].byScale {
		e.Radii = e.Radii.Scale(1 / c.rangeOverScale)
	}
	return e
}

// structure returns structure i in the frame, with no sill, and with its ellipsoid in the place of its scales.
func (p *problem) structure(i int, x []float64) model.Structure {
	return model.Structure{Shape: p.parts[i].shapeAt(x), Scale: p.ellipsoid(i, x), Axes: p.axes}
}
