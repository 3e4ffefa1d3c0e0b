package krige

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/krige/search"
	"geostat/internal/numeric/linalg"
	"geostat/internal/numeric/simd"
)

// system is the factored kriging system of a set of samples, in the increments that the package comment describes.
type system struct {
	status       Status
	nearSingular bool   // some sample is nearly determined by the others
	parts        []part // by variable
	slots        int    // the samples of all parts, each part padded to whole groups
	matrix       linalg.Cholesky
	drift        driftBasis
	anchors      []anchor
	idle         []int // the slots of anchors and padding, which are left out of the matrix
	many         sync.Once
	pairs        map[[2]segmentID]float64 // covariances of segments, which are costly
	threads      int
	largest      float64 // of the diagonal, before factoring; only for a unique neighbourhood

	places       []simd.Points   // of the samples; padding repeats one
	groups       [][]simd.Points // the same from the origin, in units of each structure's scale
	squared      []simd.Lanes
	left, right  []simd.Lanes
	scale, probe []float64
	diagonal     []float64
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
	same := func(p part, n search.Neighbourhood) bool { return slices.Equal(p.samples, n.Samples) }
	return slices.EqualFunc(y.parts, found, same)
}

func (y *system) build(k *Kriger, found []search.Neighbourhood, threads int) {
	sameCount := func(p part, n search.Neighbourhood) bool { return len(p.samples) == len(n.Samples) }
	sameCounts := slices.EqualFunc(y.parts, found, sameCount)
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
		y.matrix.Diagonal(y.scale)
		if !sameCounts || y.drift.perVariable != 1 { // the anchors of constant means depend on the counts alone
			y.chooseAnchors(k)
		}
		y.toIncrements()
		y.status = Estimated
		if !y.factor(k) {
			y.status = IllConditioned
		}
	}
}

// gather lays the samples out for the kernels.
func (y *system) gather(k *Kriger) {
	y.places = resize(y.places, y.slots/simd.Width)
	for v := range y.parts {
		p, points := &y.parts[v], k.Samples[v].Points
		samples, own := p.samples, y.places[p.first/simd.Width:p.end()/simd.Width]
		for j := range uint(len(own) * simd.Width) {
			i := samples[0]
			if j < uint(len(samples)) {
				i = samples[j]
			}
			g, lane, point := &own[j/simd.Width], j%simd.Width, &points[i]
			g[0][lane], g[1][lane], g[2][lane] = point[0], point[1], point[2]
		}
	}
	y.groups = resize(y.groups, len(k.structures))
	for n := range k.structures {
		m := &k.structures[n].metric
		y.groups[n] = resize(y.groups[n], len(y.places))
		simd.Transform(y.groups[n], y.places, (*[3]float64)(&k.origin), &[3][3]float64{m[0], m[1], m[2]})
	}
}

// toIncrements converts the samples' covariances K to those of their increments. With B the anchors' bases and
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
			left, right := (*[2]simd.Lanes)(y.left[2*(g*count+n):]), (*[2]simd.Lanes)(y.right[2*(g*count+n):])
			basis, cov, residual := group(a.basis, g), group(a.cov, g), group(a.residual, g)
			for lane, b := range basis {
				w := 0.5 * (cov[lane] + residual[lane])
				left[0][lane], left[1][lane], right[0][lane], right[1][lane] = b, w, w, b
			}
		}
		y.idle = append(y.idle, a.slot)
	}
	y.matrix.SubtractProducts(y.left, y.right, 2*count)
}

// group returns the numbers of the g-th eight slots.
func group(bySlot []float64, g int) *simd.Lanes { return (*simd.Lanes)(bySlot[g*simd.Width:]) }

// subtractDrift takes from dst the drift that has the given values at the anchors.
func (y *system) subtractDrift(dst, values []float64) {
	for n := range y.anchors {
		floats.AddScaled(dst, -values[y.anchors[n].slot], y.anchors[n].basis)
	}
}

// The smallest eigenvalue that a system may have, on a diagonal of 1. Rounding errors in the weights are about
// 1e-16 over it. Models with no sill, whose variances grow with the field, reach far lower in ordinary use,
// and their estimates suffer much less than their weights.
const (
	leastEigenvalue          = 1e-10
	leastUnboundedEigenvalue = 1e-15
)

// nearSingularPivot is the share of its variance under which a sample counts as nearly determined by the others.
const nearSingularPivot = 1e-3

// factor factors the matrix, and reports whether its solutions can be trusted.
func (y *system) factor(k *Kriger) bool {
	y.diagonal, y.probe = resize(y.diagonal, y.slots), resize(y.probe, y.slots)
	scale, diagonal, pivots := y.scale, y.diagonal[:len(y.scale)], y.probe[:len(y.scale)]
	if y.matrix.Diagonal(diagonal); y == k.unique {
		y.largest = max(slices.Max(scale), slices.Max(diagonal))
	}
	for _, slot := range y.idle {
		y.matrix.Isolate(slot)
		scale[slot], diagonal[slot] = 1, 1
	}
	if !y.matrix.Factor(y.threads) {
		return false
	}
	y.nearSingular = false
	y.matrix.Diagonal(pivots)
	for i, d := range pivots { // a pivot is 1/d²
		if d*d*scale[i] > 1/nearSingularPivot || d*d*diagonal[i] > 1/nearSingularPivot {
			y.nearSingular = true
		}
	}
	least := leastUnboundedEigenvalue
	if k.bounded {
		least = leastEigenvalue
	}
	return !y.nearSingular || y.leastEigenvalue() >= least
}

// leastEigenvalue estimates it for the scaled matrix, by two steps of inverse iteration.
func (y *system) leastEigenvalue() float64 {
	for i := range y.probe {
		y.scale[i] = max(y.scale[i], y.diagonal[i])
		y.probe[i] = float64(uint32(i*i+1)*2654435761)/(1<<32) - 0.5
	}
	for range 2 {
		norm := math.Sqrt(dot(y.probe, y.probe))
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

// equation is one right-hand side of a system: the estimate of one variable at one target, under way.
type equation struct {
	status   Status
	cov      []float64 // by slot: the covariance with the target
	reduced  []float64 // the same between increments
	weights  []float64
	anchored []float64 // by anchor: its basis at the target
	own      float64   // the target's variance
	variance float64   // that of the target's increment, and after finish the kriging variance

	// Once it is described:
	system *system
	result Result
}

// reduce readies an equation whose cov, anchored and own are set. Its weights become the right-hand side.
func (y *system) reduce(e *equation) {
	e.reduced = append(e.reduced[:0], e.cov...)
	y.subtractDrift(e.reduced, e.cov)
	e.variance = e.own
	for n := range y.anchors {
		a, share := &y.anchors[n], e.anchored[n]
		floats.AddScaled(e.reduced, -share, a.residual)
		e.variance -= 2 * share * e.cov[a.slot]
		for m := range y.anchors {
			e.variance += share * e.anchored[m] * a.cov[y.anchors[m].slot]
		}
	}
	for _, slot := range y.idle {
		e.reduced[slot] = 0
	}
	e.weights = append(e.weights[:0], e.reduced...)
}

// finish turns the solved weights of the increments into those of the samples.
func (y *system) finish(e *equation) {
	e.variance -= dot(e.weights, e.reduced)
	for n := range y.anchors {
		a := &y.anchors[n]
		e.weights[a.slot] = e.anchored[n] - dot(a.basis, e.weights)
	}
}

// dot takes whole groups. Unlike floats.Dot, it adds in the same order on every processor and in every build.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	return (s0 + s1) + (s2 + s3)
}
