package krige

import (
	"slices"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/model"
	"geostat/internal/numeric/simd"
	"geostat/internal/varcalc"
)

// MaxLocalSamples is the most samples in a unique neighbourhood with local angles, where each target has a system of
// its own.
const MaxLocalSamples = 500

// ownKriger gives the worker a kriger that it can turn.
func (w *Worker) ownKriger() {
	own := *w.kriger
	own.structures, own.indexes = slices.Clone(own.structures), nil
	for _, searcher := range w.searchers {
		own.indexes = append(own.indexes, searcher.Index)
	}
	w.kriger = &own
}

// turn gives angles to the searches and the structures, and forgets what was computed under others.
func (w *Worker) turn(angles geom.Angles) {
	if w.turns > 0 && angles == w.angles {
		return
	}
	k, axes := w.kriger, angles.Axes()
	w.angles, w.turns, w.systems[0].parts = angles, w.turns+1, w.systems[0].parts[:0]
	for _, searcher := range w.searchers {
		searcher.Turn(&axes)
	}
	for n := range k.structures {
		s, given := &k.structures[n], k.Models[0][0].Structures[n]
		for a, radius := range given.Scale.Radii {
			s.metric[a] = axes[a].Scale(1 / radius)
		}
		if s.averages != nil {
			given.Sill, given.Scale.Angles = 1, angles
			s.averages = varcalc.New(&model.Model{Structures: []model.Structure{given}})
		}
	}
	if k.Exact || k.segments {
		clear(w.supports)
		w.last, w.systems[0].pairs = nil, nil
	}
}

// turnSupport brings a discretised block to the worker's angles.
func (w *Worker) turnSupport(sup *support) {
	k := w.kriger
	if sup.turn = w.turns; sup.point || sup.edges != nil {
		return
	}
	if sup.lags == nil {
		sup.setLags(k)
	}
	w.squared, w.sums = resize(w.squared, len(sup.lags)), resize(w.sums, len(sup.lags))
	clear(sup.variance)
	for n := range k.structures {
		s, m := &k.structures[n], &k.structures[n].metric
		for q := range sup.points {
			p, o := &sup.points[q], &sup.offsets[n][q]
			o[0], o[1], o[2] = m.Times(p[0], p[1], p[2])
		}
		for g := range sup.lags {
			lags, squared := &sup.lags[g], &w.squared[g]
			for lane := range squared {
				x, y, z := m.Times(lags[0][lane], lags[1][lane], lags[2][lane])
				squared[lane] = x*x + y*y + z*z
			}
		}
		var within simd.Lanes
		clear(w.sums)
		s.add(w.sums, w.squared, 1)
		simd.AddProducts(&within, w.sums, sup.shares)
		for v := range sup.variance {
			sup.variance[v] += s.sills[v][v] * within.Total()
		}
	}
}

// setLags lists the lags between a block's points, one of each opposite pair, with their shares of all the pairs.
func (sup *support) setLags(k *Kriger) {
	n, count := grid.Cells(sup.size, k.Cells), 0
	wide, deep := 2*n[0]-1, 2*n[1]-1
	for i := range wide*deep*(2*n[2]-1)/2 + 1 { // up to the lag of 0
		var h geom.Vec
		share := 2.0
		for a, step := range [3]int{i % wide, i / wide % deep, i / wide / deep} {
			step -= n[a] - 1
			h[a] = float64(step) * sup.size[a] / float64(n[a])
			share *= float64(n[a]-max(step, -step)) / float64(n[a]*n[a])
		}
		if count = i % simd.Width; count == 0 {
			sup.lags, sup.shares = append(sup.lags, simd.Points{}), append(sup.shares, simd.Lanes{})
		}
		for a, x := range k.Rotation.ToWorld(h) {
			sup.lags[i/simd.Width][a][count] = x
		}
		sup.shares[i/simd.Width][count] = share
	}
	sup.shares[len(sup.shares)-1][count] /= 2
}
