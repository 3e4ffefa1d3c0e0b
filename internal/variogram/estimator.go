package variogram

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/numeric/simd"
)

// Estimator is a formula for gamma from the n pairs of a class, with values u and u' at their ends.
type Estimator string

const (
	// Classical is Σ (u - u')² / 2n.
	Classical Estimator = "classical"
	// Cressie is (Σ √|u - u'| / n)⁴ / 2 (0.457 + 0.494 / n), after Cressie and Hawkins (1980). It is unbiased for
	// gaussian increments only, and has no cross variogram.
	Cressie Estimator = "cressie"
	// PairwiseRelative is Σ (2 (u - u') / (u + u'))² / 2n, which has no unit. Two zeros differ by nothing.
	PairwiseRelative Estimator = "pairwise-relative"
	// Correlogram is s² (1 - ρ), for the correlation ρ of the tails of the pairs with their heads, and the variance s²
	// of all the samples. A class that happens to hold rich, erratic samples is brought to the level of the others.
	Correlogram Estimator = "correlogram"
)

// Estimators lists the estimators.
var Estimators = []string{string(Classical), string(Cressie), string(PairwiseRelative), string(Correlogram)}

// sums are what the pairs of a bin add up to. The values are u and v; those of a correlogram are less their means.
type sums struct {
	count, distance float64
	uv, uu, vv      float64       // the products of the differences, as the estimator takes them
	ends            [2][5]float64 // at the tails, then at the heads: u, v, u², v², uv
	across          [2]float64    // u at the tail times v at the head, then the other way
	moments         [6]float64    // of the separations: xx, yy, zz, xy, xz, yz
}

func (s *sums) add(more *sums) {
	s.count, s.distance = s.count+more.count, s.distance+more.distance
	floats.Add(s.across[:], more.across[:])
	s.uv, s.uu, s.vv = s.uv+more.uv, s.uu+more.uu, s.vv+more.vv
	floats.Add(s.ends[0][:], more.ends[0][:])
	floats.Add(s.ends[1][:], more.ends[1][:])
	floats.Add(s.moments[:], more.moments[:])
}

// estimator applies an Estimator to two variables, which may be the same.
type estimator struct {
	kind         Estimator
	direct       bool // the two are the same
	mean, spread [2]float64
}

func newEstimator(u, v []float64, opts Options) *estimator {
	e := &estimator{kind: opts.Estimator, direct: &u[0] == &v[0]}
	for k, values := range [][]float64{u, v} {
		e.mean[k], e.spread[k] = stat.PopMeanStdDev(slices.DeleteFunc(slices.Clone(values), math.IsNaN), nil)
	}
	return e
}

// add adds pairs between two groups to their bins.
func (e *estimator) add(bins []sums, from, to *simd.PairGroup, pairs []pair) {
	cressie, pairwise, correlogram := e.kind == Cressie, e.kind == PairwiseRelative, e.kind == Correlogram
	for n := range pairs {
		p := &pairs[n]
		s, u, v, u2, v2 := &bins[p.bin], from.U[p.i], from.V[p.i], to.U[p.j], to.V[p.j]
		s.count++
		s.distance += p.distance
		du, dv := u-u2, v-v2
		switch {
		case cressie:
			du, dv = math.Sqrt(math.Abs(du)), 1
		case pairwise:
			du, dv = relative(u, u2), relative(v, v2)
		case correlogram:
			u, v, u2, v2 = u-e.mean[0], v-e.mean[1], u2-e.mean[0], v2-e.mean[1]
			tail := simd.OneIf(p.backward)
			addEnd(&s.ends[tail], u, v)
			addEnd(&s.ends[1-tail], u2, v2)
			s.across[tail] += u * v2
			s.across[1-tail] += u2 * v
		}
		s.uv, s.uu, s.vv = s.uv+du*dv, s.uu+du*du, s.vv+dv*dv
	}
}

// pairValues are the terms whose moments over a set of pairs give an estimator's sums.
type pairValues struct {
	terms    [2][3]simd.PairTerm
	means    [2][simd.GroupSize]float64
	products simd.PairDistances // where they are no products of terms
}

// prepare sets the values of the pairs between two groups.
func (e *estimator) prepare(p *pairValues, from, to *simd.PairGroup) {
	term := func(n, k int, from, to *[simd.GroupSize]float64) { p.terms[n][k].From, p.terms[n][k].To = from, to }
	if mu, mv := &p.means[0], &p.means[1]; e.kind == Correlogram {
		for i := range mu {
			mu[i], mv[i] = e.mean[0], e.mean[1]
		}
		term(0, 0, &from.U, mu)
		term(0, 1, &from.V, mv)
		term(0, 2, mv, &to.V)
		term(1, 0, mu, &to.U)
		term(1, 1, mv, &to.V)
		term(1, 2, &from.V, mv)
		return
	}
	term(0, 0, &from.U, &to.U)
	term(0, 1, &from.V, &to.V)
	term(0, 2, &from.V, &to.V)
	for i := 0; i < simd.GroupSize && e.kind != Classical; i++ {
		for j := range simd.GroupSize {
			if e.kind == Cressie {
				p.products[i][j] = math.Sqrt(math.Abs(from.U[i] - to.U[j]))
			} else {
				p.products[i][j] = relative(from.U[i], to.U[j]) * relative(from.V[i], to.V[j])
			}
		}
	}
}

// addSet adds to a bin the values of a set of pairs, whose first members are rows.
func (e *estimator) addSet(s *sums, p *pairValues, set *simd.PairSet, rows uint32, backward bool) {
	var m, n simd.PairMoments
	set.Moments(&m, rows, &p.terms[0], &p.products)
	switch e.kind {
	case Classical:
		s.uv, s.uu, s.vv = s.uv+m.XY, s.uu+m.XX, s.vv+m.YY
	case Correlogram: // the values at the second group come with their sign changed
		if e.direct {
			n.X, n.Y, n.XX, n.YY, n.XY, n.XZ = m.Z, m.Z, m.ZZ, m.ZZ, m.ZZ, m.XZ
		} else {
			set.Moments(&n, rows, &p.terms[1], &p.products)
		}
		tail := simd.OneIf(backward)
		a, b := &s.ends[tail], &s.ends[1-tail]
		a[0], a[1], a[2], a[3], a[4] = a[0]+m.X, a[1]+m.Y, a[2]+m.XX, a[3]+m.YY, a[4]+m.XY
		b[0], b[1], b[2], b[3], b[4] = b[0]-n.X, b[1]-n.Y, b[2]+n.XX, b[3]+n.YY, b[4]+n.XY
		s.across[tail] -= m.XZ
		s.across[1-tail] -= n.XZ
	default:
		s.uv += m.Matrix
	}
}

func addEnd(end *[5]float64, u, v float64) {
	end[0], end[1], end[2], end[3], end[4] = end[0]+u, end[1]+v, end[2]+u*u, end[3]+v*v, end[4]+u*v
}

func relative(a, b float64) float64 {
	if a == b {
		return 0
	}
	return 2 * (a - b) / (a + b)
}

// gamma returns the estimate of a bin, if it has one.
func (e *estimator) gamma(s *sums, directional bool) (gamma float64, ok bool) {
	switch {
	case s.count == 0:
		return 0, false
	case e.kind == Cressie:
		return math.Pow(s.uv/s.count, 4) / (2 * (0.457 + 0.494/s.count)), true
	case e.kind == Correlogram:
		return e.correlogram(s, directional)
	}
	return s.uv / (2 * s.count), true
}

// correlogram is the classical estimate of values standardised at the tails and at the heads apart, times the
// standard deviations of all the samples. Pairs with no direction count both ways round. With under three pairs, or a
// constant end, there is no estimate.
func (e *estimator) correlogram(s *sums, directional bool) (gamma float64, ok bool) {
	ends, across, n := s.ends, s.across, s.count
	if n < 3 {
		return 0, false
	}
	if !directional {
		floats.Add(ends[0][:], ends[1][:])
		ends[1], across, n = ends[0], [2]float64{across[0] + across[1], across[0] + across[1]}, 2*n
	}
	var mean, spread [2][2]float64 // by end, then by variable
	for end := range 2 {
		for k := range 2 {
			mean[end][k] = ends[end][k] / n
			square := ends[end][2+k] / n
			variance := square - mean[end][k]*mean[end][k]
			if variance <= 1e-10*square {
				return 0, false
			}
			spread[end][k] = math.Sqrt(variance)
		}
	}
	rho := func(sum float64, uEnd, vEnd int) float64 {
		return (sum/n - mean[uEnd][0]*mean[vEnd][1]) / (spread[uEnd][0] * spread[vEnd][1])
	}
	standard := (rho(ends[0][4], 0, 0) + rho(ends[1][4], 1, 1) - rho(across[0], 0, 1) - rho(across[1], 1, 0)) / 2
	if math.Abs(standard) < 1e-9 { // rounding must not make a direct variogram negative
		standard = 0
	}
	return standard * e.spread[0] * e.spread[1], true
}
