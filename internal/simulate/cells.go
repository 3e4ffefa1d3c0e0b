package simulate

import (
	"geostat/internal/geom"
	"geostat/internal/grid"
)

const (
	cellTolerance = 0.015 // by which the variance of a mean of points may exceed that of its block
	maxCells      = 64
	maxStretch    = 1.2 // two points then lie about where Gauss's rule has them
)

// pointsOf returns the points that stand for a block, from its centre.
//
// The centres of a few cells lie closer together than the points of the block do, so their mean varies too much. If
// the plan leaves the choice, they are moved apart until it has the block's variance. Where that is not enough for some
// variable, cells are added along the axis that gains most.
func (w *Worker) pointsOf(size geom.Vec) []geom.Vec {
	s := w.simulator
	if s.Cells != [3]int{} {
		return grid.Discretize(size, s.Cells)
	} else if points, ok := w.patterns[size]; ok {
		return points
	} else if w.patterns == nil || len(w.patterns) > 1000 {
		w.patterns = map[geom.Vec][]geom.Vec{}
	}
	excess, cells, stretch := s.varianceExcess(size), [3]int{1, 1, 1}, 1.0
	for left := excess(cells, maxStretch); left > cellTolerance; left = excess(cells, maxStretch) {
		best, most := cells, 0.0
		for k := range cells {
			more := cells
			more[k]++
			gain := (left - excess(more, maxStretch)) * float64(cells[k])
			if gain > most && more[0]*more[1]*more[2] <= maxCells {
				best, most = more, gain
			}
		}
		if best == cells {
			break
		}
		cells = best
	}
	for stretch < maxStretch && excess(cells, stretch) > 0 {
		stretch += 0.01
	}
	w.patterns[size] = grid.Discretize(size.Scale(stretch), cells)
	return w.patterns[size]
}

// varianceExcess returns the share by which the mean of a block's cell centres, stretched apart, varies more than the
// block, for the variable that is worst served.
func (s *Simulator) varianceExcess(size geom.Vec) func(cells [3]int, stretch float64) float64 {
	var covariances []func(geom.Vec) float64
	var variances []float64
	for v, models := range s.Kriger.Models {
		m, sill := models[v].Prepare(), models[v].Sill()-models[v].Nugget
		covariance := func(h geom.Vec) float64 { return sill - m.Structured(s.Rotation.ToWorld(h)) }
		covariances = append(covariances, covariance)
		variances = append(variances, grid.MeanWithin(size, [3]int{8, 8, 8}, covariance))
	}
	return func(cells [3]int, stretch float64) (worst float64) {
		for v, variance := range variances {
			if variance > 0 {
				worst = max(worst, grid.MeanWithin(size.Scale(stretch), cells, covariances[v])/variance-1)
			}
		}
		return worst
	}
}
