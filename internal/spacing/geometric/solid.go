package geometric

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
)

// Solid is a closed wireframe as a Shape. Its shells must not overlap.
type Solid struct {
	triangles []geom.Triangle // about one of its vertices
	volume    float64
	threads   int
}

// NewSolid prepares a solid. Its covariogram is computed on so many threads.
func NewSolid(s *geom.Solid, threads int) (*Solid, error) {
	if s.Overlap > geom.SlightOverlap {
		return nil, errors.New("shells that overlap would count twice; unite them where they were drawn")
	}
	origin := s.Triangles[0][0]
	local := geom.MapTriangles(s.Triangles, func(v geom.Vec) geom.Vec { return v.Sub(origin) })
	return &Solid{local, s.Volume(), threads}, nil
}

func (s *Solid) Dim() int      { return 3 }
func (s *Solid) Size() float64 { return s.volume }

func (s *Solid) Width(u geom.Vec) float64 {
	lo, hi := geom.TriangleBounds(geom.MapTriangles(s.triangles, (&geom.Mat{u}).Apply))
	return hi[0] - lo[0]
}

func (s *Solid) Variation(u geom.Vec) (variation float64) {
	for i := range s.triangles {
		variation += math.Abs(s.triangles[i].Normal().Dot(u)) / 2
	}
	return variation
}

// Covariogram is exact in each section square to x, and sampled across them. It measures the smaller of what the shift
// keeps and what it loses, which has the smaller error.
func (s *Solid) Covariogram(h geom.Vec) Value {
	faces := s.faces(geom.Mat{{1}, {0, 1}, {0, 0, 1}})
	levels := breakLevels(faces)
	lo, hi := levels[0], levels[len(levels)-1]
	if h == (geom.Vec{}) {
		return Value{Value: s.volume}
	} else if math.Abs(h[0]) >= hi-lo {
		return Value{}
	}
	for _, level := range levels {
		levels = append(levels, level+h[0])
	}
	section, strata := sectioner(faces, lo, hi), min(max(3e7/len(faces), 256), 4096)
	lost := func(level, _ float64) float64 { return unshared(section(level), section(level-h[0]), h[1], h[2]) }
	if integrate(levels, 32, s.threads, lost).Value < s.volume/2 {
		v := integrate(levels, strata, s.threads, lost)
		return Value{s.volume - v.Value, v.Accuracy}
	}
	return integrate(levels, strata, s.threads, func(level, _ float64) float64 {
		first, second := section(level), section(level-h[0])
		size, lost := (area(first)+area(second))/2, unshared(first, second, h[1], h[2])
		if lost > size*(1-1e-12) {
			return 0
		}
		return size - lost
	})
}

// variance adds the error of the sections' sum, which is exact, and the mean error of estimating each set of sections
// from its lines or points, which is sampled over the sections' offset. The two are uncorrelated.
func (s *Solid) variance(f frame) (Value, error) {
	faces := s.faces(f.dual)
	slice := foldedVariance(sumPieces(profile(faces)))
	if f.spaced == 1 {
		return Value{Value: slice}, nil
	}
	pieces := 0.0
	for _, c := range faces {
		lo, hi := geom.Bounds(c.corners[:])
		pieces += (hi[0] - lo[0]) * (1 + (hi[1]-lo[1])/2)
	}
	if err := checkPieces(pieces); err != nil {
		return Value{}, err
	}
	offsets := []float64{0, 1}
	for _, level := range breakLevels(faces) {
		offsets = append(offsets, fractional(level))
	}
	strata := min(max(f.effort.of(4e6)/(pieces+float64(len(faces))/50), 16), 8192)
	v := integrate(offsets, int(strata), f.effort.Threads, func(offset, phase float64) float64 {
		edges := sections(faces, offset)
		if f.spaced == 2 {
			return chordVariance(edges)
		}
		return chordVariance(edges) + countVariance(edges, 30*pieces+2e4, 3*pieces, phase).Value
	})
	v.Value += slice
	return v, nil
}

// faces returns the triangles that sections cut in edges, under a linear map.
func (s *Solid) faces(linear geom.Mat) []face {
	faces := make([]face, 0, len(s.triangles))
	for _, t := range geom.MapTriangles(s.triangles, linear.Apply) {
		if up := t.Normal()[2]; up != 0 {
			slices.SortFunc(t[:], func(a, b geom.Vec) int { return cmp.Compare(a[0], b[0]) })
			faces = append(faces, face{t, math.Copysign(1, up)})
		}
	}
	return faces
}

// integrate takes f at the middles of about so many strata, between the lowest and the highest of the breaks, which
// no stratum straddles. Each call also gets a phase from 0 to 1, evenly spread, for any sampling of its own.
//
// The accuracy is two standard errors, from the differences between neighbours, as if each point stood at random in
// its stratum. That is fair where f is rough, and far too large where it is smooth.
func integrate(breaks []float64, strata, threads int, f func(x, phase float64) float64) Value {
	type point struct {
		x, width, value float64
		first           bool // after a break
	}
	slices.Sort(breaks)
	whole := breaks[len(breaks)-1] - breaks[0]
	var points []point
	for i := 1; i < len(breaks); i++ {
		length := breaks[i] - breaks[i-1]
		if length <= 1e-12*whole {
			continue
		}
		// A part of the effort is shared equally, since all of a small body may lie between two close breaks.
		count := max(2, math.Round(float64(strata)*(0.75*length/whole+0.25/float64(len(breaks)-1))))
		for k := 0.0; k < count; k++ {
			points = append(points, point{x: breaks[i-1] + (k+0.5)*length/count, width: length / count, first: k == 0})
		}
	}
	parallel.For(max(threads, 1), len(points), func(_, i int) {
		points[i].value = f(points[i].x, fractional((float64(i)+0.5)*math.Phi))
	})
	var sum, variance float64
	for i, p := range points {
		if sum += p.width * p.value; !p.first {
			jump := p.width * (p.value - points[i-1].value)
			variance += jump * jump / 2
		}
	}
	return Value{sum, 2 * math.Sqrt(variance)}
}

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
