package stats

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

// Samples are the values of one variable in one domain.
type Samples struct {
	Values  []float64
	Lengths []float64 // positive; nil if they are equal
	Points  []geom.Vec
	Dim     int
}

// Declustered returns the distribution under cell declustering.
func (s *Samples) Declustered(cell geom.Vec) (*Distribution, error) {
	weights, err := sample.Decluster(s.Points, s.Lengths, s.Dim, cell)
	if err != nil {
		return nil, err
	}
	return New(s.Values, weights), nil
}

// CellSearch is the declustered mean as a function of the size of the cell.
type CellSearch struct {
	Cells  []geom.Vec
	Means  []float64
	Naive  float64 // the mean without declustering
	Chosen int     // the cell whose mean is farthest from Naive; of several, the first
}

// SearchCells tries cells of the given increasing sizes along x, whose sides are in the proportions of shape.
// With no sizes it takes ten round ones a decade, from 1/200 to 1/2 of the samples' extent.
func (s *Samples) SearchCells(sizes []float64, shape geom.Vec, threads int) (*CellSearch, error) {
	if shape = shape.Scale(1 / shape[0]); len(sizes) == 0 {
		sizes = s.usualSizes(shape)
	}
	n := len(sizes)
	search := &CellSearch{Cells: make([]geom.Vec, n), Means: make([]float64, n), Naive: stat.Mean(s.Values, s.Lengths)}
	failures := make([]error, n)
	parallel.For(threads, n, func(_, i int) {
		var weights []float64
		search.Cells[i] = shape.Scale(sizes[i])
		if weights, failures[i] = sample.Decluster(s.Points, s.Lengths, s.Dim, search.Cells[i]); failures[i] == nil {
			search.Means[i] = floats.Dot(weights, s.Values)
		}
	})
	for i, mean := range search.Means {
		if failures[i] != nil {
			return nil, failures[i]
		}
		if math.Abs(mean-search.Naive) > math.Abs(search.Means[search.Chosen]-search.Naive)+search.rounding() {
			search.Chosen = i
		}
	}
	return search, nil
}

func (c *CellSearch) rounding() float64 { return 1e-9 * math.Abs(c.Naive) }

// Direction is -1 if the chosen cell lowers the mean, 1 if it raises it, and 0 if no cell moves it.
func (c *CellSearch) Direction() int {
	if math.Abs(c.Means[c.Chosen]-c.Naive) <= c.rounding() {
		return 0
	}
	return cmp.Compare(c.Means[c.Chosen], c.Naive)
}

func (s *Samples) usualSizes(shape geom.Vec) (sizes []float64) {
	low, high := geom.Bounds(s.Points)
	extent := 0.0
	for axis := range s.Dim {
		extent = max(extent, (high[axis]-low[axis])/shape[axis])
	}
	if extent < sample.Coincident {
		return []float64{1} // at one place, any cell gives the same
	}
	for decade := math.Floor(math.Log10(extent / 200)); math.Pow(10, decade) <= extent/2; decade++ {
		for _, step := range []float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8} {
			if size := threeDigits(step * math.Pow(10, decade)); size >= extent/200 && size <= extent/2 {
				sizes = append(sizes, size)
			}
		}
	}
	return sizes
}
