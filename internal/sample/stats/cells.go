package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
	"geostat/internal/sample"
)

// CellSearch is the declustered mean as a function of the size of the cell.
type CellSearch struct {
	Cells  []geom.Vec
	Means  []float64
	Naive  float64 // the mean without declustering
	Chosen int     // the cell whose mean is farthest from Naive; of several, the first
}

// chooseCell searches for the cell that moves the mean most, and says why it was chosen.
func (g *Group) chooseCell(o Options, log *diag.Log) error {
	s, shape := g.samples, cmp.Or(o.CellShape, geom.Vec{1, 1, 1})
	if !(slices.Min(shape[:max(s.Dim, 1)]) > 0) {
		return diag.Invalidf("the proportions of a declustering cell must be positive")
	}
	shape = shape.Scale(1 / shape[0])
	sizes := slices.Sorted(slices.Values(o.CellSizes))
	if len(sizes) == 0 {
		sizes = usualSizes(s, shape)
	}
	n := len(sizes)
	c := &CellSearch{Cells: make([]geom.Vec, n), Means: make([]float64, n), Naive: stat.Mean(s.Values[0], s.Weights)}
	failures := make([]error, n)
	parallel.For(o.Threads, n, func(_, i int) {
		var weights []float64
		c.Cells[i] = shape.Scale(sizes[i])
		if weights, failures[i] = sample.Decluster(s.Points, s.Weights, s.Dim, c.Cells[i]); failures[i] == nil {
			c.Means[i] = floats.Dot(weights, s.Values[0])
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return err
	}
	rounding := 1e-9 * math.Abs(c.Naive)
	for i, mean := range c.Means {
		if math.Abs(mean-c.Naive) > math.Abs(c.Means[c.Chosen]-c.Naive)+rounding {
			c.Chosen = i
		}
	}
	g.Search, g.Cell = c, c.Cells[c.Chosen]

	mean, extreme, grades := c.Means[c.Chosen], "lowest", "high"
	if math.Abs(mean-c.Naive) <= rounding {
		log.Notef("%s: no cell moves the mean from %.6g", g.title, c.Naive)
		return nil
	}
	if mean > c.Naive {
		extreme, grades = "highest", "low"
	}
	log.Notef("%s: of %s, %s moves the mean most, from %.6g to its %s, %.6g; that suits samples clustered in %s "+
		"values, if the cell is near the spacing of the sparse ones",
		g.title, diag.Count(n, "cell"), output.Place(g.Cell, s.Dim), c.Naive, extreme, mean, grades)
	if n > 1 && (c.Chosen == 0 || c.Chosen == n-1) {
		log.Warnf(CellAtLimit,
			"%s: the chosen cell is at an end of the sizes tried, so the mean may have no extreme", g.title)
	}
	return nil
}

func usualSizes(s *sample.Set, shape geom.Vec) (sizes []float64) {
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
			if size := numeric.Significant(step*math.Pow(10, decade), 3); size >= extent/200 && size <= extent/2 {
				sizes = append(sizes, size)
			}
		}
	}
	return sizes
}
