package varcalc

import (
	"errors"
	"math"
	"slices"

	"geostat/internal/geom"
)

// Support is a region over which a variable is averaged, or a weighted set of regions. It is immutable.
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

func (p *part) isPoint() bool { return len(p.edges) == 0 }

// Point returns the support of one point.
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
	switch {
	case len(p.edges) > 3:
		return Support{err: errors.New("a cell has at most three edges")}
	case !finite(size):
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
	if len(weights) != len(parts) {
		return Support{err: errors.New("a set of supports needs one weight for each")}
	}
	total := 0.0
	for _, w := range weights {
		total += w
	}
	if total == 0 || !finite(total) {
		return Support{err: errors.New("a set of supports is empty, or its weights sum to zero")}
	}
	union := Support{parts: make([]part, 0, len(parts))}
	for i, s := range parts {
		if err := s.check(); err != nil {
			return Support{err: err}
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

func (s Support) check() error {
	if s.err == nil && len(s.parts) == 0 {
		return errors.New("a support is empty")
	}
	return s.err
}

// same reports whether two supports are made of the same parts in the same order.
func (s Support) same(t Support) bool {
	return slices.EqualFunc(s.parts, t.parts, func(p, q part) bool {
		return p.weight == q.weight && p.centre == q.centre && p.outline == q.outline && slices.Equal(p.edges, q.edges)
	})
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
