package dual

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
)

const (
	coarseSize    = 1024
	levelGrowth   = 2 // each level brings the samples so far to this many times their number
	subdomainSize = 64
)

// isotropic returns the points in a frame where the model, at short lags, is about the same in all directions.
func isotropic(m *model.Model, points []geom.Vec) []geom.Vec {
	lo, hi := geom.Bounds(points)
	lag := hi.Sub(lo).Norm() / math.Sqrt(float64(len(points)))
	form := mat.NewSymDense(3, nil)
	for _, s := range m.Structures {
		metric := s.Scale.Metric()
		r := lag * max(metric[0].Norm(), metric[1].Norm(), metric[2].Norm())
		slope := s.Sill * s.Shape.Gamma(r) / r
		for _, row := range metric {
			form.SymRankOne(form, slope*slope, mat.NewVecDense(3, row[:]))
		}
	}
	trace := form.Trace()
	for a := range 3 {
		form.SetSym(a, a, form.At(a, a)+1e-8*trace) // a zonal model has none along some axis
	}
	var factor mat.Cholesky
	if !(trace > 0) || !factor.Factorize(form) {
		return points
	}
	var frame geom.Mat
	for a := range frame {
		mat.Row(frame[a][:], a, factor.RawU())
		frame[a] = frame[a].Scale(1 / math.Sqrt(trace))
	}
	mapped := make([]geom.Vec, len(points))
	for i, p := range points {
		mapped[i] = frame.Apply(p)
	}
	return mapped
}

// farthestFirst orders points so that each is the farthest from those before it.
func farthestFirst(points []geom.Vec) []geom.Entry {
	entries, gaps := make([]geom.Entry, len(points)), make([]float64, len(points)) // squared; -1 once taken
	for i, p := range points {
		entries[i], gaps[i] = geom.Entry{At: p, Index: int32(i)}, math.Inf(1)
	}
	tree := geom.NewTree(entries, geom.Halve(16, false))
	farthest := make([]int32, len(tree)) // the entry, by node
	for n := range tree {
		farthest[n] = tree[n].First
	}
	var taken int32
	var update func(n int32)
	update = func(n int32) {
		node, p := &tree[n], &entries[taken].At
		switch {
		case (taken < node.First || taken >= node.End) && node.Gap(p) >= gaps[farthest[n]]:
		case tree.IsLeaf(n):
			best := node.First
			for i := node.First; i < node.End; i++ {
				h := entries[i].At.Sub(*p)
				if gaps[i] = min(gaps[i], h.Dot(h)); gaps[i] > gaps[best] {
					best = i
				}
			}
			farthest[n] = best
		default:
			a, b := tree.Children(n)
			update(a)
			update(b)
			if farthest[n] = farthest[a]; gaps[farthest[b]] > gaps[farthest[a]] {
				farthest[n] = farthest[b]
			}
		}
	}
	order := make([]geom.Entry, len(points))
	for i := range order {
		taken = farthest[0]
		order[i], gaps[taken] = entries[taken], -1
		update(0)
	}
	return order
}

// levelEnds returns the number of samples up to the end of each level.
func levelEnds(n int) []int {
	ends := []int{min(n, coarseSize)}
	for end := ends[0]; end < n; {
		end = min(n, end*levelGrowth)
		ends = append(ends, end)
	}
	return ends
}

// coarseToFine orders points by level. In each level after the first, every run of subdomainSize points is compact.
func coarseToFine(points []geom.Vec) (order []int) {
	entries, ends := farthestFirst(points), levelEnds(len(points))
	for l, end := range ends[1:] {
		geom.NewTree(entries[ends[l]:end], geom.Halve(subdomainSize, false))
	}
	for _, e := range entries {
		order = append(order, int(e.Index))
	}
	return order
}
