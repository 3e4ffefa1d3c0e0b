package zone

import (
	"math"
	"slices"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/parallel"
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

// part is a node as one covariance sees it.
type part struct {
	*node
	centre   geom.Vec // reduced
	radius   float64
	standIns Cloud // from the centre
	children []*part
	shapes   []*shape   // of a leaf's blocks
	centres  []geom.Vec // of the same, reduced
}

// shape is what blocks of one size share.
type shape struct {
	radius float64
	points *Cloud // from the centre
	exact  func() func(offset geom.Vec) float64
}

// Field prepares the body for a covariance.
func (b *Body) Field(c Covariance, threads int) *Field {
	f := &Field{Covariance: c, body: b, threads: threads, shapes: map[geom.Vec]*shape{}}
	columns := c.Metric.Transpose()
	f.root = f.newPart(b.newNode(slices.Clone(b.blocks), geom.Vec{columns[0].Norm(), columns[1].Norm(), columns[2].Norm()}))
	return f
}

func (f *Field) newPart(n *node) *part {
	p := &part{node: n, centre: f.Metric.Apply(n.centre), radius: f.radius(n.size)}
	p.standIns.reserve(len(n.weights))
	n.each(func(index, x, y, z int) {
		p.standIns.Add(f.Metric.Apply(geom.Vec{n.places[0][x], n.places[1][y], n.places[2][z]}), n.weights[index])
	})
	for _, child := range n.children {
		p.children = append(p.children, f.newPart(child))
	}
	for _, block := range n.blocks {
		size := block.Size
		if f.shapes[size] == nil {
			f.shapes[size] = &shape{f.radius(size), f.product(&[3]rule{f.body.sideRule(size, 0), f.body.sideRule(size, 1), f.body.sideRule(size, 2)}),
				sync.OnceValue(func() func(geom.Vec) float64 { return f.ToCell(f.Rotation.Edges(size)...) })}
		}
		p.shapes, p.centres = append(p.shapes, f.shapes[size]), append(p.centres, f.Metric.Apply(block.Centre))
	}
	return p
}

// product returns the cloud of a rule along each axis.
func (f *Field) product(rules *[3]rule) *Cloud {
	cloud := &Cloud{}
	for i, x := range rules[0].at {
		for j, y := range rules[1].at {
			for k, z := range rules[2].at {
				cloud.Add(f.Metric.Apply(geom.Vec{x, y, z}), rules[0].weights[i]*rules[1].weights[j]*rules[2].weights[k])
			}
		}
	}
	return cloud
}

// probe is a sample: a point, or a segment that Gauss's points stand for from afar.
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
	const run = 64
	means, point, segment := make([]float64, len(middles)), gauss(0), gauss(2)
	parallel.For(f.threads, (len(middles)+run-1)/run, func(_, job int) {
		var probes []*probe
		shared := new(scratch)
		for i := job * run; i < min((job+1)*run, len(middles)); i++ {
			s := &probe{middle: middles[i], reduced: f.Metric.Apply(middles[i]), along: point, scratch: shared}
			if reaches != nil && reaches[i] != (geom.Vec{}) {
				s.reach, s.half, s.along = reaches[i], f.Metric.Apply(reaches[i]), segment
				s.radius = s.half.Norm()
			}
			probes = append(probes, s)
		}
		f.addPart(f.root, slices.Clone(probes))
		for n, s := range probes {
			means[job*run+n] = s.sum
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
		distance, radii := s.distance(&p.centre), p.radius+s.radius
		switch {
		case distance-radii >= f.Reach:
		case len(f.body.blocks) > smallBody && f.smoothBetween(distance, radii):
			s.sum += f.withCloud(&p.standIns, &p.centre, s)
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
			s.sum += p.blocks[i].Weight * f.withBlock(&p.blocks[i], p.shapes[i], &p.centres[i], s)
		}
	}
}

// smallBody is the most blocks of a body that is summed block by block throughout.
const smallBody = 500

func (f *Field) withBlock(b *Block, shape *shape, centre *geom.Vec, s *probe) float64 {
	distance, radii, isPoint := s.distance(centre), shape.radius+s.radius, len(s.along.at) == 1
	switch {
	case distance-radii >= f.Reach:
		return 0
	case isPoint && f.body.cells != Exact || distance > 4*radii && f.smoothBetween(distance, radii):
		return f.withCloud(shape.points, centre, s)
	case isPoint:
		return shape.exact()(f.Rotation.ToWorld(s.middle.Sub(b.Centre)))
	}
	middle := s.middle.Sub(b.Centre)
	return f.Between(varcalc.Segment(f.Rotation.ToWorld(middle.Sub(s.reach)), f.Rotation.ToWorld(middle.Add(s.reach))), f.support(b.Size))
}

func (f *Field) withCloud(cloud *Cloud, centre *geom.Vec, s *probe) (sum float64) {
	for i, at := range s.along.at {
		for k := range centre {
			s.scratch.from[0][k] = s.reduced[k] - centre[k] + at*s.half[k]
		}
		sum += s.along.weights[i] * cloud.sum(f.Add, s.scratch)
	}
	return sum
}

// support returns a block at the origin, for true averages.
func (f *Field) support(size geom.Vec) varcalc.Support {
	if f.body.cells == Exact {
		return f.cell(geom.Vec{}, size)
	}
	var points []varcalc.Support
	for _, p := range grid.Discretize(size, f.body.cells) {
		points = append(points, varcalc.Point(f.Rotation.ToWorld(p)))
	}
	return varcalc.Union(points, nil)
}
