package zone

import (
	"sync"

	"geostat/internal/geom"
	"geostat/internal/grid"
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
	shapes   []*shape // of a leaf's blocks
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
	f.root = f.newPart(b.root)
	return f
}

func (f *Field) newPart(n *node) *part {
	p := &part{node: n, centre: f.Metric.Apply(n.centre), radius: f.radius(n.size)}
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
				sync.OnceValue(func() func(geom.Vec) float64 { return f.Averages.ToCell(f.Turn.Edges(size)...) })}
		}
		p.shapes = append(p.shapes, f.shapes[size])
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
	reduced       geom.Vec
	radius        float64
	along         rule // in units of the reach
	scratch       scratch
}

// With returns the mean covariance between the body and the segment middle ± reach, which may be a point.
func (f *Field) With(middle, reach geom.Vec) float64 {
	s := &probe{middle: middle, reach: reach, reduced: f.Metric.Apply(middle), radius: f.Metric.Apply(reach).Norm(), along: gauss(0)}
	if reach != (geom.Vec{}) {
		s.along = gauss(2)
	}
	return f.withPart(f.root, s)
}

// smoothBetween reports whether the covariance is close to a polynomial between two balls. A part must be over
// twice its radius off, and its stand-ins close beside the scale, unless it is so far that the curve has levelled out.
func (f *Field) smoothBetween(distance, radii float64) bool {
	return distance > 2.2*radii && (radii < 1 || distance > 12+radii && f.Reach < 100 || f.Top == 0) && (f.Reach != 1 || distance+radii < 1)
}

func (f *Field) withPart(p *part, s *probe) (sum float64) {
	distance := p.centre.Sub(s.reduced).Norm()
	switch radii := p.radius + s.radius; {
	case distance-radii >= f.Reach:
		return 0
	case len(f.body.blocks) > smallBody && f.smoothBetween(distance, radii):
		return f.withCloud(&p.standIns, p.centre, s)
	}
	for _, child := range p.children {
		sum += f.withPart(child, s)
	}
	for i := range p.blocks {
		sum += p.blocks[i].Weight * f.withBlock(&p.blocks[i], p.shapes[i], s)
	}
	return sum
}

// smallBody is the most blocks of a body that is summed block by block throughout.
const smallBody = 500

func (f *Field) withBlock(b *Block, shape *shape, s *probe) float64 {
	centre := f.Metric.Apply(b.Centre)
	distance, radii, isPoint := centre.Sub(s.reduced).Norm(), shape.radius+s.radius, len(s.along.at) == 1
	switch {
	case distance-radii >= f.Reach:
		return 0
	case isPoint && f.body.cells != Exact || f.smoothBetween(distance/2, radii) && (f.Reach != 1 || distance+radii < 1):
		return f.withCloud(shape.points, centre, s)
	case isPoint:
		return f.Top - shape.exact()(f.Turn.Out(s.middle.Sub(b.Centre)))
	}
	middle := s.middle.Sub(b.Centre)
	return f.between(varcalc.Segment(f.Turn.Out(middle.Sub(s.reach)), f.Turn.Out(middle.Add(s.reach))), f.support(b.Size))
}

func (f *Field) withCloud(cloud *Cloud, centre geom.Vec, s *probe) (sum float64) {
	middle, reach := s.reduced.Sub(centre), f.Metric.Apply(s.reach)
	for i, at := range s.along.at {
		sum += s.along.weights[i] * cloud.sum(f.Add, middle.Add(reach.Scale(at)), &s.scratch)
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
		points = append(points, varcalc.Point(f.Turn.Out(p)))
	}
	return varcalc.Union(points, nil)
}
