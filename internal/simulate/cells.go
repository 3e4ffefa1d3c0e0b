package simulate

import (
	"geostat/internal/geom"
	"geostat/internal/grid"
)

const (
	cellTolerance = 0.05 // by which the variance of a mean of points may exceed that of its block
	maxCells      = 64
)

// cellsOf returns the discretisation of a block: that of the plan, or the first that serves every variable as points
// are added along the axis that gains most.
func (w *Worker) cellsOf(size geom.Vec) [3]int {
	s := w.simulator
	if s.Cells != [3]int{} {
		return s.Cells
	} else if cells, ok := w.cells[size]; ok {
		return cells
	} else if w.cells == nil || len(w.cells) > 1000 {
		w.cells = map[geom.Vec][3]int{}
	}
	cells := [3]int{1, 1, 1}
	for v, models := range s.Kriger.Models {
		m := models[v].Prepare()
		variance := func(cells [3]int) float64 {
			gamma := func(h geom.Vec) float64 { return m.Structured(s.Rotation.ToWorld(h)) }
			return models[v].Sill() - m.Nugget - grid.MeanWithin(size, cells, gamma)
		}
		for enough := (1+cellTolerance)*variance([3]int{8, 8, 8}) + 1e-9; variance(cells) > enough; {
			best, gain := cells, 0.0
			for k := range cells {
				more := cells
				more[k]++
				if g := (variance(cells) - variance(more)) * float64(cells[k]); g > gain && more[0]*more[1]*more[2] <= maxCells {
					best, gain = more, g
				}
			}
			if best == cells {
				break
			}
			cells = best
		}
	}
	w.cells[size] = cells
	return cells
}
