package zone

import (
	"math"
	"slices"
	"sync"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/numeric/simd"
	"geostat/internal/varcalc"
)

// Field is a covariance averaged over a body, less its weighted sum over any samples. It is safe for concurrent use.
type Field struct {
	Covariance
	opening
	body    *Body
	samples []Sample
	signed  bool // it is the field of an estimation error, however few the samples
	threads int
	axes    geom.Mat              // a unit step along each axis of the body, reduced
	sides   [3]rule               // the places that represent each side of a unit block
	pairs   [3][2]quadrature.Node // two places with the same variance
	shapes  map[geom.Vec]*shape   // by size of block, up to maxShapes

	entries []geom.Entry // at reduced places, once the tree is built
	tree    geom.Tree
	parts   []part // by node
	places  rule   // of the proxies along a side of 1
	segment rule   // the same along a segment, in units of its reach
	scales  [fullOrder]float64
}

// opening says when a few points may represent a block, a segment or a part. Lengths are reduced.
type opening struct {
	apart  float64 // the least distance, over the radii
	widest float64 // the largest radii, unless the covariance is Gentle
	across float64 // the largest radii that may lie across the kink at the end of a range
}

// shape is what blocks of one size share.
type shape struct {
	points *Cloud // from the centre
	exact  func() func(offset geom.Vec) float64
}

// maxShapes bounds the shapes that a field keeps. In some models nearly every block has a size of its own.
const maxShapes = 4096

// Field prepares the body for a covariance.
func (b *Body) Field(c Covariance, threads int) *Field {
	f := b.newField(c, fullOrder, threads)
	f.opening = opening{apart: 1.8, widest: 1}
	f.build(f.splitEvenly)
	return f
}

// newField returns a field with no tree.
func (b *Body) newField(c Covariance, order, threads int) *Field {
	f := &Field{Covariance: c, body: b, threads: threads, axes: c.Metric.Transpose(), segment: gauss(2, order)}
	f.setPlaces(order)
	for k, n := range b.cells {
		if b.cells == Exact {
			f.sides[k] = gauss(1, fullOrder)
		} else {
			f.sides[k] = midpoints(max(n, 1))
		}
		variance := 0.0
		for _, at := range f.sides[k] {
			variance += at.W * at.X * at.X
		}
		f.pairs[k] = [2]quadrature.Node{{X: -math.Sqrt(variance), W: 0.5}, {X: math.Sqrt(variance), W: 0.5}}
	}
	f.shapes = map[geom.Vec]*shape{}
	for i := 0; i < len(b.blocks) && len(f.shapes) < maxShapes; i++ {
		if size := b.blocks[i].Size; i == 0 || size != b.blocks[i-1].Size {
			f.shapes[size] = f.shape(size)
		}
	}
	return f
}

// midpoints returns those of n cells of a side of 1.
func midpoints(n int) (r rule) {
	for i := range n {
		r = append(r, quadrature.Node{X: (float64(i)+0.5)/float64(n) - 0.5, W: 1 / float64(n)})
	}
	return r
}

var onePoint = rule{{X: 0, W: 1}}

// along returns the places that represent a sample, in units of its reach.
func (f *Field) along(reach geom.Vec) rule {
	if reach == (geom.Vec{}) {
		return onePoint
	}
	return f.segment
}

func (f *Field) shape(size geom.Vec) *shape {
	if s := f.shapes[size]; s != nil {
		return s
	}
	sides := [3]rule{onePoint, onePoint, onePoint}
	for k, side := range size {
		if side > 0 {
			sides[k] = slices.Clone(f.sides[k])
			for i := range sides[k] {
				sides[k][i].X *= side
			}
		}
	}
	exact := sync.OnceValue(func() func(geom.Vec) float64 { return f.ToCell(f.Rotation.Edges(size)...) })
	return &shape{f.product(&sides), exact}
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

// probe is where a field is wanted: a point, or a segment that Gauss's points represent from afar.
type probe struct {
	middle, reach geom.Vec
	reduced, half geom.Vec // the same two, reduced
	radius        float64
	along         rule // in units of the reach
	sum           float64
}

func (f *Field) newProbe(s *Sample) probe {
	half := f.Metric.Apply(s.Reach)
	return probe{s.Middle, s.Reach, f.Metric.Apply(s.Middle), half, half.Norm(), f.along(s.Reach), 0}
}

func (s *probe) distance(p *geom.Vec) float64 { return math.Sqrt(geom.SquaredDistance(p, &s.reduced)) }

// longestRun is the most probes that go down the tree together.
const longestRun = 512

// walk takes a run of probes down the tree.
type walk struct {
	*Field
	scratch
	groups  [len(cube{}) / simd.Width]simd.Points
	shares  [len(cube{}) / simd.Width]simd.Lanes
	members []member
	nearby  []*member
	far     [longestRun]*probe // those that a cloud serves
	spots   [][3]float64       // the points that represent some probes
	totals  []simd.Lanes       // by spot
	points  Cloud
	last    struct {
		size   geom.Vec
		radius float64
	} // of the latest block
}

// With returns the mean of the field over each sample, whatever its weight.
// Runs of them go down the tree together, so it is quickest when neighbours follow each other, as in a drillhole.
func (f *Field) With(samples []Sample) []float64 {
	run := min(max(len(samples)/16, 64), longestRun)
	means := make([]float64, len(samples))
	parallel.Runs(f.threads, len(samples), run, func(_, first, end int) {
		probes, order := make([]probe, end-first), make([]*probe, end-first)
		spots := 0
		for n := range probes {
			probes[n], order[n] = f.newProbe(&samples[first+n]), &probes[n]
			spots += len(probes[n].along)
		}
		w := &walk{Field: f, spots: make([][3]float64, spots), totals: make([]simd.Lanes, spots)}
		w.addPart(0, order)
		for n := range probes {
			means[first+n] = probes[n].sum
		}
	})
	return means
}

// smoothBetween reports whether the covariance is close to a polynomial between two balls: they must be well
// apart, and have no kink between them that matters.
func (f *Field) smoothBetween(distance, radii float64) bool {
	least, most := f.smoothSpan(radii)
	return distance > least && distance+radii < most
}

// smoothSpan returns what their distance must be over for that, and what their far sides must be within.
func (f *Field) smoothSpan(radii float64) (least, most float64) {
	switch {
	case radii >= f.widest && !f.Gentle:
		return math.Inf(1), 0
	case f.Reach == 1 && radii >= f.across:
		return f.apart * radii, 1
	}
	return f.apart * radii, math.Inf(1)
}

// smallBody is the most blocks of a body that is summed block by block throughout.
const smallBody = 500

// addPart adds a part's share to each probe. It reorders the probes.
func (w *walk) addPart(node int32, probes []*probe) {
	p := &w.parts[node]
	near, far := w.sort(p, probes)
	if len(far) > 0 {
		proxies := w.proxies(p, w.groups[:])
		w.addCloud(&proxies, &p.reduced, far)
	}
	if near == 0 {
		return
	}
	if w.tree.IsLeaf(node) {
		w.addLeaf(w.entries[w.tree[node].First:w.tree[node].End], probes[:near])
		return
	}
	first, second := w.tree.Children(node)
	w.addPart(first, probes[:near])
	w.addPart(second, probes[:near])
}

// sort moves to the front the probes for which a part must be opened, and returns their number and the probes that
// its proxies serve. The rest are out of its reach. The outcomes are hard to predict, so it does not branch on them.
func (w *walk) sort(p *part, probes []*probe) (near int, far []*probe) {
	far, count := w.far[:len(probes)], 0
	reach, radius := w.Reach, math.NaN()
	var least, most float64
	for i, s := range probes {
		if s.radius != radius {
			radius = s.radius
			if least, most = w.smoothSpan(p.radius + radius); !w.signed && len(w.body.blocks) <= smallBody {
				least = math.Inf(1)
			}
		}
		distance, radii := s.distance(&p.reduced), p.radius+radius
		reached := simd.OneIf(distance-radii < reach)
		smooth := simd.OneIf(distance > least) & simd.OneIf(distance+radii < most)
		far[count], probes[i] = s, probes[near]
		probes[near] = s
		count, near = count+reached&smooth, near+reached&^smooth
	}
	return near, far[:count]
}

// addCloud adds withCloud to each probe, in one call of the kernel.
func (w *walk) addCloud(cloud *Cloud, centre *geom.Vec, probes []*probe) {
	n := 0
	for _, s := range probes {
		for _, node := range s.along {
			p := &w.spots[n]
			p[0] = s.reduced[0] - centre[0] + node.X*s.half[0]
			p[1] = s.reduced[1] - centre[1] + node.X*s.half[1]
			p[2] = s.reduced[2] - centre[2] + node.X*s.half[2]
			n++
		}
	}
	w.Products(w.totals, w.spots[:n], cloud.groups, cloud.weights)
	n = 0
	for _, s := range probes {
		sum := 0.0
		for _, node := range s.along {
			sum += node.W * w.totals[n].Total()
			n++
		}
		s.sum += sum
	}
}

func (w *walk) withCloud(cloud *Cloud, centre *geom.Vec, s *probe) (sum float64) {
	for _, node := range s.along {
		for k := range centre {
			w.from[0][k] = s.reduced[k] - centre[k] + node.X*s.half[k]
		}
		sum += node.W * cloud.sum(w.Products, &w.scratch)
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
