package search

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
)

// tie is the relative difference under which two squared distances count as equal. Without it, the rounding of
// coordinates would decide among samples that are equally far, as they often are on a regular mesh.
const tie = 1e-9

// Options describe a neighbourhood. A limit of 0 is none.
type Options struct {
	Ellipsoid    geom.Ellipsoid // its axes also divide the octants; zero radii make it round and unbounded
	Passes       []Pass         // tried in turn; none is one pass that needs one sample
	Max          int
	MaxPerHole   int
	MaxPerOctant int
	MinHoles     int
	Restrict     Restriction

	// Far changes no neighbourhood. An estimate whose samples all lie farther off than this deserves a warning.
	Far float64
}

// Restriction limits the reach of high grades. Beyond an ellipsoid about the target, with the search's angles and
// the same in every pass, a higher grade counts as Grade. It changes no weight. Zero radii make it none.
type Restriction struct {
	Grade float64
	Radii geom.Vec
}

// Restricts reports whether there is a restriction.
func (o *Options) Restricts() bool { return o.Restrict.Radii[0] > 0 }

// Pass is a multiple of the ellipsoid, and the least number of samples that it must yield.
type Pass struct {
	Factor float64
	Min    int
}

// Unique reports whether every target gets all of n samples.
func (o *Options) Unique(n int) bool {
	return o.Ellipsoid.Radii[0] == 0 && (o.Max == 0 || o.Max >= n) && o.MaxPerHole == 0 && o.MaxPerOctant == 0
}

// Index holds samples for searching. It is safe for concurrent use, each thread with its own Searcher.
type Index struct {
	Options
	centre    geom.Vec
	shape     geom.Vec // the radii over the major one
	metric    geom.Mat
	local     bool
	points    []geom.Vec // in the frame where the ellipsoid is a ball or, if local, in the mine's
	radius    float64
	stretch   geom.Vec // from that frame to the one where the restriction is the unit ball
	holes     []int32
	holeSizes []int
	tree      *tree
}

// NewIndex indexes points. holes numbers each one's drillhole from 0; without it each sample is its own hole.
func NewIndex(points []geom.Vec, holes []int32, options Options) *Index {
	return newIndex(points, holes, options, false)
}

func newIndex(points []geom.Vec, holes []int32, options Options, local bool) *Index {
	x := &Index{Options: options, radius: options.Ellipsoid.Radii[0], shape: geom.Vec{1, 1, 1}, local: local}
	x.holes, x.points = make([]int32, len(points)), make([]geom.Vec, len(points))
	if len(x.Passes) == 0 {
		x.Passes = []Pass{{1, 1}}
	}
	if x.Max == 0 || x.Max > len(points) {
		x.Max = len(points)
	}
	if x.radius > 0 {
		x.shape = options.Ellipsoid.Radii.Scale(1 / x.radius)
	} else {
		x.radius = math.Inf(1)
	}
	for k, radius := range options.Restrict.Radii {
		x.stretch[k] = x.shape[k] / radius
	}
	axes := options.Ellipsoid.Angles.Axes()
	x.setMetric(&axes)
	if len(points) > 0 {
		x.centre = points[0]
	}
	numbers := map[int32]int32{} // the holes that are present, from 0
	for i, p := range points {
		if x.points[i], x.holes[i] = p.Sub(x.centre), int32(len(x.holeSizes)); !local {
			x.points[i] = x.metric.Apply(x.points[i])
		}
		if holes != nil {
			if number, seen := numbers[holes[i]]; seen {
				x.holes[i] = number
			}
			numbers[holes[i]] = x.holes[i]
		}
		if int(x.holes[i]) == len(x.holeSizes) {
			x.holeSizes = append(x.holeSizes, 0)
		}
		x.holeSizes[x.holes[i]]++
	}
	size := simd.BlockSize
	if local {
		size = localLeafSize
	}
	x.tree = newTree(x.points, size)
	return x
}

func (x *Index) setMetric(axes *geom.Mat) {
	for k, axis := range axes {
		x.metric[k] = axis.Scale(1 / x.shape[k])
	}
	x.metric[1] = x.metric[1].Scale(-1) // so that an unrotated ellipsoid's upper octants are north, east and up
}

// lag returns the vector between a sample and a place, in the frame where the ellipsoid is a ball.
func (x *Index) lag(sample int32, place geom.Vec) geom.Vec {
	if place = place.Sub(x.centre); x.local {
		return x.turned(sample, &place)
	}
	return x.metric.Apply(place).Sub(x.points[sample])
}

// Distance returns a sample's distance from a place, with the ellipsoid's shorter axes stretched to its major one.
func (x *Index) Distance(sample int32, place geom.Vec) float64 {
	return x.lag(sample, place).Norm()
}

// AppendDistances appends the Distance of each of some samples.
func (x *Index) AppendDistances(distances []float64, samples []int32, place geom.Vec) []float64 {
	if x.local {
		for _, i := range samples {
			distances = append(distances, x.Distance(i, place))
		}
		return distances
	}
	place = x.metric.Apply(place.Sub(x.centre))
	for _, i := range samples {
		distances = append(distances, math.Sqrt(geom.SquaredDistance(&place, &x.points[i])))
	}
	return distances
}

// Counted returns what a sample's value counts as at a place, under the restriction.
func (x *Index) Counted(sample int32, value float64, place geom.Vec) float64 {
	if !x.Restricts() || value <= x.Restrict.Grade {
		return value
	}
	h := x.lag(sample, place)
	for k := range h {
		h[k] *= x.stretch[k]
	}
	if h.Dot(h) > 1+tie {
		return x.Restrict.Grade
	}
	return value
}

// EnoughWithout reports whether some pass would accept all the samples but the given ones, and their number of holes.
func (x *Index) EnoughWithout(samples []int32) (enough bool, holes int) {
	removed, holes := map[int32]int{}, len(x.holeSizes)
	for _, i := range samples {
		removed[x.holes[i]]++
		if removed[x.holes[i]] == x.holeSizes[x.holes[i]] {
			holes--
		}
	}
	accepts := func(p Pass) bool { return len(x.points)-len(samples) >= max(p.Min, 1) }
	return holes >= x.MinHoles && slices.ContainsFunc(x.Passes, accepts), holes
}

// Searcher is one thread's view of an index.
type Searcher struct {
	*Index
	target     geom.Vec
	extent     geom.Vec // half the box around a turned ellipsoid, over its major radius
	chosen     []int32
	last       float64 // the squared distance of the last search's farthest sample
	full       []int32 // the last choice of the Max nearest
	candidates simd.Near
	lists      [2]simd.Near // working space
	ranker     simd.Ranker
	quotas
	seen  []int // by hole: the last visit that met it
	visit int
}

func (x *Index) NewSearcher() *Searcher {
	if x.local {
		own := *x
		x = &own
	}
	holes := len(x.holeSizes)
	q := quotas{perHole: make([]int32, holes), inHole: int32(min(cmp.Or(x.MaxPerHole, x.Max), x.Max))}
	return &Searcher{Index: x, seen: make([]int, holes), quotas: q}
}

type Neighbourhood struct {
	Samples []int32 // valid until the next search; the same samples always come in the same order
	Holes   int
	Pass    int // from 1; 0 if no pass found enough

	// Crowded says that the search was full with one hole of several or, if no pass found enough, with too few holes.
	Crowded bool
}

// leastCrowd is the least Max that is meant to reach several holes.
const leastCrowd = 4

// Find returns the neighbourhood of a target. If skip is not nil, it names samples to leave out.
func (s *Searcher) Find(target geom.Vec, skip func(sample int) bool) Neighbourhood {
	x, y, z := target[0]-s.centre[0], target[1]-s.centre[1], target[2]-s.centre[2]
	if !s.local {
		x, y, z = s.metric.Times(x, y, z)
	}
	s.target[0], s.target[1], s.target[2] = x, y, z
	crowded, inTurn := false, s.MaxPerHole > 0 || s.MaxPerOctant > 0 || skip != nil
	if inTurn {
		s.startQuotas()
		defer s.endQuotas()
	}
	for i, pass := range s.Passes {
		limit := s.radius * pass.Factor * s.radius * pass.Factor * (1 + tie)
		if inTurn {
			s.fillQuotas(limit, skip)
		} else {
			s.takeNearest(limit)
		}
		holes, wanted := s.countHoles(), max(s.MinHoles, 2)
		crowded = holes < wanted && wanted <= len(s.holeSizes) && len(s.chosen) >= max(s.Max, leastCrowd)
		if len(s.chosen) >= max(pass.Min, 1) && holes >= s.MinHoles {
			return Neighbourhood{s.chosen, holes, i + 1, crowded}
		}
	}
	return Neighbourhood{Crowded: crowded}
}

func (s *Searcher) countHoles() (holes int) {
	if len(s.holeSizes) == len(s.holes) {
		return len(s.chosen)
	}
	s.visit++
	seen, of, visit := s.seen, s.holes, s.visit
	for _, i := range s.chosen {
		holes += simd.OneIf(seen[of[i]] != visit)
		seen[of[i]] = visit
	}
	return holes
}
