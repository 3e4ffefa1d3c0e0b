package zone

import (
	"slices"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/simd"
	"geostat/internal/varcalc"
)

// Block is a box along the axes, with its share of the body.
type Block struct {
	Centre, Size geom.Vec
	Weight       float64
}

// Exact, as a number of cells, asks for true averages over the blocks.
var Exact = [3]int{-1, -1, -1}

// Sample is a point, or the segment Middle ± Reach, with its weight in the estimate of a body.
type Sample struct {
	Middle, Reach geom.Vec
	Weight        float64
}

// Body is a set of blocks, each represented by the mid-points of its cells.
type Body struct {
	// Small says that Field serves, and sums over all the pairs. Otherwise Extension does.
	Small bool

	blocks  []Block // their weights add up to 1
	cells   [3]int
	lattice *lattice // nil unless the body is small, and its blocks are alike and on one
}

// Work says what the sums of a body are for, and what they may take.
type Work struct {
	Samples  int
	Segments bool
	Most     float64 // values of a covariance, or their equal in time
}

// The most pairs of irregular blocks that are summed as they are, rather than cut to one size.
const (
	maxPointPairs = 2e10
	maxExactPairs = 2e5
)

// New returns the body of the blocks. If they differ in size and are too many to pair, it may cut them into the
// smallest one's size, as the blocks of a sub-blocked model allow.
func New(blocks []Block, cells [3]int, work Work) *Body {
	// What these cost, in values of a covariance.
	const (
		nearBlocks  = 2000 // the blocks that a sample meets one by one
		exactPoints = 200  // a point and a block, exactly
		exactPair   = 2e4  // two blocks
		segmentPair = 100
		pointsCell  = 4000 // a cell of a lattice, with its eight lags
	)
	b := &Body{blocks: slices.Clone(blocks), cells: cells}
	total := 0.0
	for _, block := range blocks {
		total += block.Weight
	}
	for i := range b.blocks {
		b.blocks[i].Weight /= total
	}
	count, samples := float64(len(blocks)), float64(work.Samples)
	points, pair, cell, limit := float64(exactPoints), exactPair, exactPair, maxExactPairs
	if cells != Exact {
		n := grid.Cells(blocks[0].Size, cells)
		points = float64(n[0] * n[1] * n[2])
		pair, cell, limit = 2*points*points, pointsCell, maxPointPairs/(points*points)
	}
	ofSamples := samples * (min(count, nearBlocks)*points + samples)
	if work.Segments {
		ofSamples = samples * (min(count, nearBlocks)*points*fullOrder + samples*segmentPair)
	}
	pairs, left := count*count/2, work.Most-ofSamples
	if b.lattice = newLattice(b.blocks, pairs > limit, left/cell); b.lattice != nil {
		b.blocks = b.lattice.blocks()
	}
	b.Small = b.lattice != nil || pairs*pair <= left
	return b
}

// Products is simd.SetCurveProducts for some covariance.
type Products func(dst []simd.Lanes, to [][3]float64, groups []simd.Points, weights []simd.Lanes)

// Covariance is one structure of a model, for a unit sill.
type Covariance struct {
	Metric   geom.Mat // from the body's axes to reduced lags
	Products Products
	Reach    float64 // the reduced lag beyond which it is nothing; 1 if it ends with a kink
	Top      float64 // its value at the origin if it has a sill, or else 0
	Gentle   bool    // its features widen with distance, as a power's do, and a wave's do not

	// For true averages, which segments and Exact need.
	Between  func(a, b varcalc.Support) float64                    // the mean, or NaN
	ToCell   func(edges ...geom.Vec) func(offset geom.Vec) float64 // between a cell at the origin and a point
	Rotation grid.Rotation                                         // from the body's axes to theirs
}

func (c *Covariance) cell(centre, size geom.Vec) varcalc.Support {
	return varcalc.Cell(c.Rotation.ToWorld(centre), c.Rotation.Edges(size)...)
}

// radius returns the reduced distance from the centre of a box to its farthest corner.
func (c *Covariance) radius(size geom.Vec) (r float64) {
	for _, signs := range []geom.Vec{{1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {-1, 1, 1}} {
		r = max(r, c.Metric.Apply(geom.Vec{signs[0] * size[0], signs[1] * size[1], signs[2] * size[2]}).Norm()/2)
	}
	return r
}

// Cloud is a set of weighted points, in reduced coordinates.
type Cloud struct {
	groups  []simd.Points
	weights []simd.Lanes
	count   int
}

func (c *Cloud) Add(p geom.Vec, weight float64) {
	lane := c.count % simd.Width
	if lane == 0 {
		c.groups, c.weights = append(c.groups, simd.Points{}), append(c.weights, simd.Lanes{})
	}
	last := len(c.groups) - 1
	c.groups[last][0][lane], c.groups[last][1][lane], c.groups[last][2][lane] = p[0], p[1], p[2]
	c.weights[last][lane] = weight
	c.count++
}

// Sum returns the weighted sum of a covariance between the points and p.
func (c *Cloud) Sum(products Products, p geom.Vec) float64 {
	return c.sum(products, &scratch{from: [1][3]float64{p}})
}

// scratch holds the point that a sum is taken from, and the sum by lanes.
type scratch struct {
	from  [1][3]float64
	total [1]simd.Lanes
}

func (c *Cloud) sum(products Products, s *scratch) float64 {
	if len(c.groups) == 0 {
		return 0
	}
	products(s.total[:], s.from[:], c.groups, c.weights)
	return s.total[0].Total()
}
