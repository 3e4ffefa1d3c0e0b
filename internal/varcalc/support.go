package varcalc

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
)

// Support is a region over which a variable is averaged, or a weighted set of regions. It is immutable,
// and its zero value is not usable.
type Support struct {
	parts []part
	err   error // why the support is not valid; Mean reports it
}

// part is a cell or a level polygon, with its share of a support.
type part struct {
	weight  float64
	centre  geom.Vec
	edges   []geom.Vec // none is zero. For a polygon, those of the parallelogram of the same inertia.
	outline *outline   // nil for a cell
}

func (p part) equal(q part) bool {
	return p.weight == q.weight && p.centre == q.centre && p.outline == q.outline && slices.Equal(p.edges, q.edges)
}

func Point(p geom.Vec) Support { return Cell(p) }

// Segment returns the straight line from a to b.
func Segment(a, b geom.Vec) Support { return Cell(a.Add(b).Scale(0.5), b.Sub(a)) }

// Box returns a box with sides along x, y and z. Zero sides make it a rectangle, a segment or a point.
func Box(centre, size geom.Vec) Support {
	return Cell(centre, geom.Vec{size[0], 0, 0}, geom.Vec{0, size[1], 0}, geom.Vec{0, 0, size[2]})
}

// Cell returns the parallelepiped of up to three edges in any directions. Zero edges do not count.
func Cell(centre geom.Vec, edges ...geom.Vec) Support {
	p := part{weight: 1, centre: centre}
	size := centre.Norm()
	for _, e := range edges {
		if e != (geom.Vec{}) {
			p.edges = append(p.edges, e)
			size += e.Norm()
		}
	}
	if !finite(size) {
		return Support{err: errors.New("a support's size or position is too large, or is not a number")}
	}
	return Support{parts: []part{p}}
}

// Union returns the weighted mean of supports. Nil weights are equal. Weights are scaled to sum to 1,
// and some may be negative, as those of kriging are.
func Union(parts []Support, weights []float64) Support {
	if weights == nil {
		weights = slices.Repeat([]float64{1}, len(parts))
	}
	total := floats.Sum(weights)
	if total == 0 || !finite(total) {
		return Support{err: errors.New("a set of supports is empty, or its weights sum to zero")}
	}
	union := Support{parts: make([]part, 0, len(parts))}
	for i, s := range parts {
		if s.err != nil {
			return s
		}
		for _, p := range s.parts {
			if p.weight *= weights[i] / total; p.weight != 0 {
				union.parts = append(union.parts, p)
			}
		}
	}
	return union
}

// Shift returns the support moved by h.
func (s Support) Shift(h geom.Vec) Support {
	s.parts = slices.Clone(s.parts)
	for i := range s.parts {
		s.parts[i].centre = s.parts[i].centre.Add(h)
	}
	return s
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
