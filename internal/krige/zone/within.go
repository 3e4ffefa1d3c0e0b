package zone

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/quadrature"
)

// Within returns the mean covariance between two points of the body.
func (f *Field) Within() float64 {
	if f.body.lattice == nil {
		return f.withinPairs()
	}
	l := f.body.lattice
	l.correlate(f.threads)
	between, reach := f.betweenCells(l.Size), f.Reach+2*f.radius(l.Size)
	// A lag and its opposite are alike, so half of them do. An overlap under noise is the transform's rounding of 0.
	rows, noise := 2*l.Count[1]-1, 1e-14*real(l.overlap[0])
	sums := make([]float64, rows*l.Count[2])
	parallel.For(f.threads, len(sums), func(_, job int) {
		var s scratch
		y, z := job%rows+1-l.Count[1], job/rows
		for x := 1 - l.Count[0]; x < l.Count[0]; x++ {
			lag := geom.Vec{float64(x) * l.Size[0], float64(y) * l.Size[1], float64(z) * l.Size[2]}
			overlap := real(l.overlap[l.place(x, y, z)])
			if math.Abs(overlap) > noise && f.Metric.Apply(lag).Norm() < reach {
				sums[job] += withOpposite(z) * overlap * between(lag, &s)
			}
		}
	})
	return floats.Sum(sums)
}

// withOpposite counts a term of a symmetric sum of which only the steps from 0 up are visited.
func withOpposite(step int) float64 { return float64(1 + min(step, 1)) }

// betweenCells returns the mean covariance between two blocks of one size, as a function of their lag.
func (f *Field) betweenCells(size geom.Vec) func(lag geom.Vec, s *scratch) float64 {
	// The lag between two points of a side has a triangular distribution. Far off, three points with its first five
	// moments are enough.
	var coarse, fine [3]rule
	for k, n := range grid.Cells(size, f.body.cells) {
		var second, fourth float64
		for i := 1 - n; i < n; i++ {
			at, weight := float64(i)*size[k]/float64(n), float64(n-max(i, -i))/float64(n*n)
			fine[k] = append(fine[k], quadrature.Node{X: at, W: weight})
			second, fourth = second+weight*(at*at), fourth+weight*math.Pow(at, 4)
		}
		if f.body.cells == Exact {
			second, fourth = size[k]*size[k]/6, math.Pow(size[k], 4)/15
		}
		coarse[k] = fine[k]
		if second > 0 {
			at, share := math.Sqrt(fourth/second), second*second/fourth
			coarse[k] = rule{{X: -at, W: share / 2}, {X: 0, W: 1 - share}, {X: at, W: share / 2}}
		}
	}
	near, far, radius := f.product(&fine), f.product(&coarse), 2*f.radius(size)
	return func(lag geom.Vec, s *scratch) float64 {
		h := f.Metric.Apply(lag)
		s.from[0] = h
		switch {
		case h.Norm() > 12*radius && radius < 0.25 && (f.Reach != 1 || h.Norm() < 1-radius):
			return far.sum(f.Products, s)
		case f.body.cells == Exact:
			return f.Between(f.cell(geom.Vec{}, size), f.cell(lag, size))
		default:
			return near.sum(f.Products, s)
		}
	}
}

// withinPairs is Within for blocks on no lattice.
func (f *Field) withinPairs() float64 {
	blocks := f.body.blocks
	if f.body.cells == Exact {
		sums := make([]float64, len(blocks))
		parallel.For(f.threads, len(blocks), func(_, i int) {
			b := blocks[i]
			for j, other := range blocks[:i+1] {
				mean := f.Between(f.cell(b.Centre, b.Size), f.cell(other.Centre, other.Size))
				sums[i] += withOpposite(i-j) * b.Weight * other.Weight * mean
			}
		})
		return floats.Sum(sums)
	}
	points := f.body.points()
	return weigh(points, f.With(points))
}

// points returns the mid-points of the cells of all the blocks.
func (b *Body) points() (points []Sample) {
	for _, block := range b.blocks {
		offsets := grid.Discretize(block.Size, b.cells)
		for _, p := range offsets {
			points = append(points, Sample{Middle: block.Centre.Add(p), Weight: block.Weight / float64(len(offsets))})
		}
	}
	return points
}
