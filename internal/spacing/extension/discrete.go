package extension

import (
	"errors"
	"fmt"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

// The limits on a discretisation: its cells, and the pairs of a cell with a sample or, in an outline, with a cell.
const (
	MaxCells     = 1_000_000
	MaxCellPairs = 500_000_000
)

// ExtendDiscretised is Extend with the panel replaced by the mid-points of so many cells a side; the last number also
// serves the sides after it. An outline keeps those inside it, of the cells of the box around it. The samples keep
// their supports, and the panel holds the whole nugget as it does in block kriging.
func (s *Sampling) ExtendDiscretised(panel Shape, cells ...int) (*Extension, error) {
	switch {
	case len(cells) == 0 || len(cells) > 3 || slices.Min(cells) < 1:
		return nil, errors.New("it takes one to three numbers of cells, of 1 or more")
	case len(cells) == 2 && panel.Size()[2] > 0:
		return nil, errors.New("it has a side along z, so give one number or three")
	case panel.IsPoint():
		return s.Extend(panel)
	case s.model.NeedsExtent():
		return nil, errors.New("the model is infinite at the origin, so points cannot represent a panel")
	}
	grid, err := newMidPoints(panel, cells, len(s.supports))
	if err != nil {
		return nil, err
	}
	parts := make([]varcalc.Support, len(grid.points))
	for i, p := range grid.points {
		parts[i] = varcalc.Point(p)
	}
	union := varcalc.Union(parts, nil)
	structures := varcalc.New(&model.Model{Structures: s.model.Structures})
	within := varcalc.Value{Gamma: s.model.Nugget + grid.meanGamma(s.model.Prepare())}
	return s.extend(within, func(i int) (varcalc.Value, error) {
		v, err := structures.Mean(s.supports[i], union)
		v.Gamma += s.model.Nugget
		return v, err
	})
}

// midPoints is a discretised panel.
type midPoints struct {
	cells  [3]int
	steps  [3]geom.Vec
	points []geom.Vec
}

func newMidPoints(panel Shape, cells []int, samples int) (*midPoints, error) {
	g, total, first := &midPoints{}, 1.0, panel.Centre
	for k, edge := range panel.Edges {
		if g.cells[k] = cells[min(k, len(cells)-1)]; edge == (geom.Vec{}) {
			g.cells[k] = 1
		}
		g.steps[k], total = edge.Scale(1/float64(g.cells[k])), total*float64(g.cells[k])
		first = first.Add(g.steps[k].Sub(edge).Scale(0.5))
	}
	pairs := total * float64(samples)
	if panel.Outline != nil {
		pairs += total * total / 2
	}
	if total > MaxCells || pairs > MaxCellPairs {
		return nil, fmt.Errorf("%.0f cells in %.3g pairs are over the limits of %d cells and %d pairs",
			total, pairs, MaxCells, MaxCellPairs)
	}
	for i := range int(total) {
		p := first.Add(g.lag(i%g.cells[0], i/g.cells[0]%g.cells[1], i/(g.cells[0]*g.cells[1])))
		if panel.Outline == nil || panel.Outline.Contains(p) {
			g.points = append(g.points, p)
		}
	}
	if len(g.points) == 0 {
		return nil, errors.New("no cell has its mid-point inside the outline: take more cells")
	}
	return g, nil
}

func (g *midPoints) lag(i, j, k int) geom.Vec {
	return g.steps[0].Scale(float64(i)).Add(g.steps[1].Scale(float64(j))).Add(g.steps[2].Scale(float64(k)))
}

// meanGamma averages the structures over all pairs of points. A whole grid is summed by lags instead.
func (g *midPoints) meanGamma(m *model.Prepared) float64 {
	n, sum := g.cells, 0.0
	if len(g.points) < n[0]*n[1]*n[2] {
		for i, p := range g.points {
			for _, q := range g.points[:i] {
				sum += 2 * m.Structured(p.Sub(q))
			}
		}
	} else {
		for i := 1 - n[0]; i < n[0]; i++ {
			for j := 1 - n[1]; j < n[1]; j++ {
				for k := 1 - n[2]; k < n[2]; k++ {
					pairs := (n[0] - max(i, -i)) * (n[1] - max(j, -j)) * (n[2] - max(k, -k))
					sum += float64(pairs) * m.Structured(g.lag(i, j, k))
				}
			}
		}
	}
	return sum / float64(len(g.points)) / float64(len(g.points))
}
