package zone

import (
	"math"
	"slices"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/varcalc"
)

// Field is a covariance averaged over a body. It is safe for concurrent use.
type Field struct {
	Covariance
	body    *Body
	threads int
	root    *part
	shapes  map[geom.Vec]*shape // by size of block
}

// shape is what blocks of one size share.
type shape struct {
	radius float64
	sides  [3]rule // the places that represent each
	points *Cloud  // from the centre
	exact  func() func(offset geom.Vec) float64
}

// Field prepares the body for a covariance.
func (b *Body) Field(c Covariance, threads int) *Field {
	f := &Field{Covariance: c, body: b, threads: threads, shapes: map[geom.Vec]*shape{}}
	entries := make([]geom.Entry, len(b.blocks))
	for i, block := range b.blocks {
		entries[i] = geom.Entry{At: block.Centre, Index: int32(i)}
	}
	f.root = f.newPart(geom.NewTree(entries, f.split), 0, entries)
	return f
}

func (f *Field) shape(size geom.Vec) *shape {
	if s := f.shapes[size]; s != nil {
		return s
	}
	s := &shape{radius: f.radius(size)}
	for k, n := range grid.Cells(size, f.body.cells) {
		if f.body.cells == Exact {
			s.sides[k] = gauss(size[k])
			continue
		}
		for i := range n {
			middle := (float64(i)+0.5)*size[k]/float64(n) - size[k]/2
			s.sides[k] = append(s.sides[k], quadrature.Node{X: middle, W: 1 / float64(n)})
		}
	}
	s.points = f.product(&s.sides)
	s.exact = sync.OnceValue(func() func(geom.Vec) float64 { return f.ToCell(f.Rotation.Edges(size)...) })
	f.shapes[size] = s
	return s
}

// product returns the cloud of a rule along each axis.
func (f *Field) product(rules *[3]rule) *Cloud {
	cloud := &Cloud{}
	for _, x := range rules[0] {
		for _, y := range rules[1] {
			for _, z := range rules[2] {
				cloud.Add(f.Metric.Apply(geom.Vec{x.X, y.X, z.X}), x.W*y.W*z.W)
			}
		}
	}
	return cloud
}

// probe is a sample: a point, or a segment that Gauss's points represent from afar.
type probe struct {
	middle, reach geom.Vec
	reduced, half geom.Vec // the same two, reduced
	radius        float64
	along         rule // in units of the reach
	scratch       *scratch
	sum           float64
}

func (s *probe) distance(p *geom.Vec) float64 {
	x, y, z := p[0]-s.reduced[0], p[1]-s.reduced[1], p[2]-s.reduced[2]
	return math.Sqrt(x*x + y*y + z*z)
}

// With returns the mean covariance between the body and each segment middle ± reach. With no reaches they are points.
// Runs of them go down the tree together, so it is quickest when neighbours follow each other, as in a drillhole.
func (f *Field) With(middles, reaches []geom.Vec) []float64 {
	means, point, segment := make([]float64, len(middles)), gauss(0), gauss(2)
	parallel.Runs(f.threads, len(middles), 64, func(_, first, end int) {
		var probes []*probe
		shared := new(scratch)
		for i := first; i < end; i++ {
			s := &probe{middle: middles[i], reduced: f.Metric.Apply(middles[i]), along: point, scratch: shared}
			if reaches != nil && reaches[i] != (geom.Vec{}) {
				s.reach, s.half, s.along = reaches[i], f.Metric.Apply(reaches[i]), segment
				s.radius = s.half.Norm()
			}
			probes = append(probes, s)
		}
		f.addPart(f.root, slices.Clone(probes))
		for n, s := range probes {
			means[first+n] = s.sum
		}
	})
	return means
}

// smoothBetween reports whether the covariance is close to a polynomial between two balls: they must be well
// apart, and have no kink between them.
func (f *Field) smoothBetween(distance, radii float64) bool {
	return distance > 1.8*radii && (radii < 1 || f.Gentle) && (f.Reach != 1 || distance+radii < 1)
}

// addPart adds a part's share to each probe. It reorders the probes.
func (f *Field) addPart(p *part, probes []*probe) {
	near := 0
	for i, s := range probes {
		distance, radii := s.distance(&p.reduced), p.radius+s.radius
		switch {
		case distance-radii >= f.Reach:
		case len(f.body.blocks) > smallBody && f.smoothBetween(distance, radii):
			s.sum += f.withCloud(&p.proxies, &p.reduced, s)
		default:
			probes[near], probes[i] = s, probes[near]
			near++
		}
	}
	if near == 0 {
		return
	}
	for _, child := range p.children {
		f.addPart(child, probes[:near])
	}
	for i := range p.blocks {
		for _, s := range probes[:near] {
			s.sum += p.blocks[i].Weight * f.withBlock(&p.blocks[i], s)
		}
	}
}

// smallBody is the most blocks of a body that is summed block by block throughout.
const smallBody = 500

func (f *Field) withBlock(b *member, s *probe) float64 {
	distance, radii, isPoint := s.distance(&b.reduced), b.radius+s.radius, len(s.along) == 1
	switch {
	case distance-radii >= f.Reach:
		return 0
	case isPoint && f.body.cells != Exact || distance > 4*radii && f.smoothBetween(distance, radii):
		return f.withCloud(b.points, &b.reduced, s)
	case isPoint:
		return b.exact()(f.Rotation.ToWorld(s.middle.Sub(b.Centre)))
	}
	middle := s.middle.Sub(b.Centre)
	segment := varcalc.Segment(f.Rotation.ToWorld(middle.Sub(s.reach)), f.Rotation.ToWorld(middle.Add(s.reach)))
	if f.body.cells == Exact {
		return f.Between(segment, f.cell(geom.Vec{}, b.Size))
	}
	return f.Between(segment, Discretized(b.Size, f.body.cells, f.Rotation))
}

func (f *Field) withCloud(cloud *Cloud, centre *geom.Vec, s *probe) (sum float64) {
	for _, node := range s.along {
		for k := range centre {
			s.scratch.from[0][k] = s.reduced[k] - centre[k] + node.X*s.half[k]
		}
		sum += node.W * cloud.sum(f.Add, s.scratch)
	}
	return sum
}

// Discretized returns the mid-points of the cells of a block at the origin, as a support for true averages.
func Discretized(size geom.Vec, cells [3]int, rotation grid.Rotation) varcalc.Support {
	var points []varcalc.Support
	for _, p := range grid.Discretize(size, cells) {
		points = append(points, varcalc.Point(rotation.ToWorld(p)))
	}
	return varcalc.Union(points, nil)
}
