package geometric

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// face is a triangle with its corners in order of level, their first coordinate. In a section, the other two are
// an edge's x and y.
type face struct {
	corners geom.Triangle
	sign    float64
}

// cut returns the ends of the face's edge at a level, between corner half and the next.
func (c *face) cut(half int, level float64) (a, b geom.Vec) {
	along := func(p, q geom.Vec) geom.Vec { return p.Add(q.Sub(p).Scale((level - p[0]) / (q[0] - p[0]))) }
	return along(c.corners[0], c.corners[2]), along(c.corners[half], c.corners[half+1])
}

func (c *face) appendCut(edges []edge, level float64) []edge {
	half := 0
	if level >= c.corners[1][0] {
		half = 1
	}
	a, b := c.cut(half, level)
	return appendEdge(edges, a[1], a[2], b[1], b[2], c.sign)
}

// sectioner returns a function that gives the section at a level. It first sorts the faces into layers from lo to hi.
func sectioner(faces []face, lo, hi float64) func(level float64) []edge {
	var layers [64][]*face
	layer := func(level float64) int { return int(min(max((level-lo)/(hi-lo), 0), 1) * float64(len(layers)-1)) }
	for i := range faces {
		for k := layer(faces[i].corners[0][0]); k <= layer(faces[i].corners[2][0]); k++ {
			layers[k] = append(layers[k], &faces[i])
		}
	}
	return func(level float64) (edges []edge) {
		for _, c := range layers[layer(level)] {
			if c.corners[0][0] <= level && level < c.corners[2][0] {
				edges = c.appendCut(edges, level)
			}
		}
		return edges
	}
}

// sections returns the edges of all those at offset, offset ± 1 ..., laid over each other.
func sections(faces []face, offset float64) (edges []edge) {
	for i := range faces {
		c := &faces[i]
		for k := math.Floor(c.corners[0][0] - offset); offset+k < c.corners[2][0]; k++ {
			if offset+k >= c.corners[0][0] {
				edges = c.appendCut(edges, offset+k)
			}
		}
	}
	return edges
}

// profile returns pieces that add up to the area of the section at each level.
func profile(faces []face) (pieces []piece) {
	for _, c := range faces {
		for half := range 2 {
			if p := (piece{from: c.corners[half][0], to: c.corners[half+1][0]}); p.from < p.to {
				for k, level := range [3]float64{p.from, (p.from + p.to) / 2, p.to} {
					a, b := c.cut(half, level)
					p.values[k] = c.sign * math.Abs(b[1]-a[1]) * (a[2] + b[2]) / 2
				}
				pieces = append(pieces, p)
			}
		}
	}
	return pieces
}

// breakLevels returns the levels where sections may change abruptly: those of all the vertices if they are few, as
// in a box, or else the two ends.
func breakLevels(faces []face) []float64 {
	const few = 64
	var levels []float64
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, c := range faces {
		lo, hi = min(lo, c.corners[0][0]), max(hi, c.corners[2][0])
		for _, corner := range c.corners {
			if len(levels) <= few && !slices.Contains(levels, corner[0]) {
				levels = append(levels, corner[0])
			}
		}
	}
	if len(levels) > few {
		return []float64{lo, hi}
	}
	slices.Sort(levels)
	return levels
}
