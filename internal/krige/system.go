package krige

import (
	"math"
	"slices"
	"sync"

	"geostat/internal/krige/search"
	"geostat/internal/numeric/linalg"
	"geostat/internal/numeric/simd"
)

// system is the factored kriging system of a set of samples.
//
// The constraints on the weights are eliminated first. A few samples, the anchors, are chosen to carry the drift,
// and every other sample, like the target, is replaced by its difference from the drift through the anchors. These
// increments have a true covariance under any model, with or without a sill, and simple kriging of them is the
// kriging asked for. So one Cholesky factorisation serves every variant.
type system struct {
	status   Status
	delicate bool   // some sample is nearly determined by the others
	parts    []part // by variable
	slots    int    // the samples of all parts, each part padded to whole groups
	matrix   linalg.Cholesky
	drift    driftBasis
	anchors  []anchor
	idle     []int // the slots of anchors and padding, which stand outside the matrix
	many     sync.Once
	pairs    map[[2]segmentID]float64 // covariances of segments, which are costly
	threads  int
	largest  float64 // of the diagonal, before factoring

	groups       [][]simd.Points // the samples in units of each structure's scale
	rows         [][][3]float64  // the same, point by point
	squared      []simd.Lanes
	left, right  []simd.Lanes
	scale, probe []float64
}

// part is the samples of one variable, in the slots from first on.
type part struct {
	samples []int32
	first   int
}

func (p *part) end() int { return p.first + simd.Groups(len(p.samples))*simd.Width }

// anchor is a sample that carries one function of the drift.
type anchor struct {
	slot     int
	function int       // its row in the drift's basis
	basis    []float64 // by slot: the drift that is 1 at this anchor and 0 at the others
	cov      []float64 // by slot: the covariance with the sample
	residual []float64 // by slot: the covariance with the sample's increment
}

// holds reports whether the system was built for these neighbourhoods.
func (y *system) holds(found []search.Neighbourhood) bool {
	return slices.EqualFunc(y.parts, found, func(p part, n search.Neighbourhood) bool { return slices.Equal(p.samples, n.Samples) })
}

func (y *system) build(k *Kriger, found []search.Neighbourhood, threads int) {
	y.parts, y.idle, y.slots = resize(y.parts, len(found)), y.idle[:0], 0
	y.threads = threads
	total := 0
	for v := range y.parts {
		p := &y.parts[v]
		p.samples, p.first = append(p.samples[:0], found[v].Samples...), y.slots
		for y.slots += len(p.samples); y.slots%simd.Width != 0; y.slots++ {
			y.idle = append(y.idle, y.slots)
		}
		total += len(p.samples)
	}
	switch {
	case total == 0:
		y.status = TooFew
	case total > MaxSamples:
		y.status = TooMany
	default:
		y.gather(k)
		y.fillMatrix(k)
		y.scale = resize(y.scale, y.slots)
		for i := range y.scale {
			y.scale[i] = *y.matrix.At(i, i)
		}
		y.chooseAnchors(k)
		y.toIncrements()
		y.status = Estimated
		if !y.factor(k) {
			y.status = IllConditioned
		}
	}
}

// gather lays the samples out for the kernels. Padding repeats a sample.
func (y *system) gather(k *Kriger) {
	y.groups, y.rows = resize(y.groups, len(k.structures)), resize(y.rows, len(k.structures))
	for n := range k.structures {
		groups, rows := resize(y.groups[n], y.slots/simd.Width), resize(y.rows[n], y.slots)
		for v := range y.parts {
			p, points := &y.parts[v], k.structures[n].points[v]
			own := rows[p.first:p.end()]
			for j, i := range p.samples {
				own[j][0], own[j][1], own[j][2] = points[i][0], points[i][1], points[i][2]
			}
			for j := len(p.samples); j < len(own); j++ {
				own[j] = own[0]
			}
		}
		for g := range groups {
			group, eight := &groups[g], (*[simd.Width][3]float64)(rows[g*simd.Width:])
			for lane := range eight {
				group[0][lane], group[1][lane], group[2][lane] = eight[lane][0], eight[lane][1], eight[lane][2]
			}
		}
		y.groups[n], y.rows[n] = groups, rows
	}
}

// toIncrements turns the samples' covariances K into those of their increments. With B the anchors' bases and
// Kₐ their rows of K, that is K - BᵀW - WᵀB, where W = Kₐ - ½ KₐₐB.
func (y *system) toIncrements() {
	count := len(y.anchors)
	y.left, y.right = resize(y.left, 2*count*y.slots/simd.Width), resize(y.right, 2*count*y.slots/simd.Width)
	for n := range y.anchors {
		a := &y.anchors[n]
		a.cov, a.residual = resize(a.cov, y.slots), resize(a.residual, y.slots)
		y.matrix.Row(a.cov, a.slot)
		copy(a.residual, a.cov)
		y.subtractDrift(a.residual, a.cov)
		for g := range y.slots / simd.Width {
			left, right := y.left[2*(g*count+n):], y.right[2*(g*count+n):]
			left[0] = simd.Lanes(a.basis[g*simd.Width:])
			for lane := range simd.Width {
				left[1][lane] = 0.5 * (a.cov[g*simd.Width+lane] + a.residual[g*simd.Width+lane])
			}
			right[0], right[1] = left[1], left[0]
		}
		y.idle = append(y.idle, a.slot)
	}
	y.matrix.SubtractProducts(y.left, y.right, 2*count)
}

// subtractDrift takes from dst the drift that has the given values at the anchors.
func (y *system) subtractDrift(dst, values []float64) {
	for n := range y.anchors {
		addScaled(dst, -values[y.anchors[n].slot], y.anchors[n].basis)
	}
}

// The smallest eigenvalue that a system may have, on a diagonal of 1. Rounding errors in the weights are about
// 1e-16 over it. Models with no sill, whose variances grow with the field, reach far lower in ordinary use,
// and their estimates suffer much less than their weights.
const (
	leastEigenvalue          = 1e-10
	leastUnboundedEigenvalue = 1e-15
)

// delicatePivot is the share of its variance under which a sample counts as nearly determined by the others.
const delicatePivot = 1e-3

// factor factors the matrix, and reports whether its solutions can be trusted.
func (y *system) factor(k *Kriger) bool {
	for i := range y.scale {
		if d := *y.matrix.At(i, i); d > y.scale[i] {
			y.scale[i] = d
		}
	}
	y.largest = slices.Max(y.scale)
	for _, slot := range y.idle {
		y.matrix.Isolate(slot)
		y.scale[slot] = 1
	}
	if !y.matrix.Factor(y.threads) {
		return false
	}
	y.delicate = false
	for i, scale := range y.scale {
		y.delicate = y.delicate || y.matrix.Pivot(i) < delicatePivot*scale
	}
	if !y.delicate {
		return true
	}
	if k.bounded {
		return y.leastEigenvalue() >= leastEigenvalue
	}
	return y.leastEigenvalue() >= leastUnboundedEigenvalue
}

// leastEigenvalue estimates it for the scaled matrix, by two steps of inverse iteration.
func (y *system) leastEigenvalue() float64 {
	y.probe = resize(y.probe, y.slots)
	for i := range y.probe {
		y.probe[i] = float64(uint32(i*i+1)*2654435761)/(1<<32) - 0.5
	}
	var norm float64
	for range 2 {
		norm = math.Sqrt(dot(y.probe, y.probe))
		for i, scale := range y.scale {
			y.probe[i] *= math.Sqrt(scale) / norm
		}
		y.matrix.Solve(y.probe)
		for i, scale := range y.scale {
			y.probe[i] *= math.Sqrt(scale)
		}
	}
	return 1 / math.Sqrt(dot(y.probe, y.probe))
}
