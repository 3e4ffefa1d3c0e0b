package likelihood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/numeric/linalg"
	"geostat/internal/numeric/simd"
)

const (
	width        = simd.Width
	meanVariance = 10 // the constant that frees the mean
	perTerm      = 7  // coefficients
)

// curve is a function tabulated from 0, and level beyond its table.
type curve struct {
	perUnit float64
	values  []float64
}

func newCurve(f func(float64) float64, end float64, pieces int) *curve {
	c := &curve{perUnit: float64(pieces) / end}
	for i := range pieces + 1 {
		c.values = append(c.values, f(float64(i)/c.perUnit))
	}
	return c
}

func (c *curve) at(x float64) (value, slope float64) {
	x *= c.perUnit
	if last := len(c.values) - 1; !(x < float64(last)) {
		return c.values[last], 0
	}
	i := int(x)
	rise := c.values[i+1] - c.values[i]
	return c.values[i] + (x-float64(i))*rise, rise * c.perUnit
}

// term is a structure as the likelihood takes it. Its coefficients are the sill, and those of xx, yy, zz, xy, xz and
// yz in the squared lag over the range.
type term struct {
	correlation  *curve
	coefficients [perTerm]float64
}

// density is a group's log-likelihood, with its gradient and information in the coefficients of the terms.
type density struct {
	log                   float64
	gradient, information []float64
}

// workspace is one thread's scratch space. Lists of pairs go by the second sample j, then by the first i < j.
type workspace struct {
	factor              linalg.Cholesky
	weights             linalg.Symmetric // of each pair's covariance in the gradient
	rows, left, right   []simd.Lanes
	total               []float64 // by pair: the correlation, and later the slope of the covariance in it
	pairs               [][2]float64
	errors, own, all, v []float64
	moved               [][perTerm]float64
	shifts              []float64
}

func resize[T any](list []T, n int) []T {
	list = slices.Grow(list[:0], n)[:n]
	clear(list)
	return list
}

// fill computes a group's covariances. It keeps each term's correlation, and the slope of that in the squared lag.
func (w *workspace) fill(g *group, terms []term, ties *curve) {
	n := len(g.points)
	count := n * (n - 1) / 2
	w.total, w.pairs = resize(w.total, count), slices.Grow(w.pairs[:0], count*len(terms))[:count*len(terms)]
	for k, t := range terms {
		c, total, pairs := &t.coefficients, w.total, w.pairs[k*count:]
		for j := range g.points {
			q := &g.points[j]
			for i := range g.points[:j] {
				p := &g.points[i]
				x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
				r := math.Sqrt(math.Abs(x*(c[1]*x+c[4]*y+c[5]*z)+y*(c[2]*y+c[6]*z)+c[3]*z*z) + 1e-100)
				rho, slope := t.correlation.at(r)
				total[i] += c[0] * rho
				pairs[i][0], pairs[i][1] = rho, 0.5*c[0]*slope/r
			}
			total, pairs = total[j:], pairs[j:]
		}
	}
	w.factor.Reset(n)
	total := w.total
	for j := range n {
		strip, lane := w.factor.Strip(j/width), j%width
		for i, covariance := range total[:j] {
			if total[i] = 1; ties != nil {
				covariance, total[i] = ties.at(covariance)
			}
			strip[i][lane] = covariance + meanVariance
		}
		strip[j][lane], total = 1+meanVariance, total[j:]
	}
}

// evaluate sets a group's density. With K the covariances, W the rows that give the errors e of the group's own
// samples, u = Wᵀe and a = K⁻¹y - u/2, the gradient is ½ trace((a uᵀ + u aᵀ - WᵀW) dK). The information is the product
// of the vectors W dK v, with v = K⁻¹y - (1 - √½) u: its mean is Fisher's, and it costs one product with dK.
func (w *workspace) evaluate(g *group, terms []term, ties *curve, d *density) {
	n, rank, size := len(g.points), len(g.points)-g.given, perTerm*len(terms)
	d.log, d.gradient, d.information = 0, resize(d.gradient, size), resize(d.information, size*size)
	if w.fill(g, terms, ties); !w.factor.Factor(1) {
		d.log = math.Inf(-1)
		return
	}
	strips := w.factor.Strips()
	w.rows = w.factor.InverseRows(g.given, w.rows)
	w.errors, w.own, w.all = resize(w.errors, rank), resize(w.own, strips*width), resize(w.all, strips*width)
	for i, y := range g.scores {
		for r := range w.errors {
			w.errors[r] += w.rows[i/width*rank+r][i%width] * y
		}
	}
	for r, e := range w.errors {
		d.log -= (e*e + math.Log(w.factor.Pivot(g.given+r))) / 2
	}
	copy(w.all, g.scores)
	w.factor.Solve(w.all)
	w.left, w.right, w.v = resize(w.left, 2*strips), resize(w.right, 2*strips), resize(w.v, n)
	for i := range n {
		s, lane, u := i/width, i%width, 0.0
		for r, e := range w.errors {
			u += w.rows[s*rank+r][lane] * e
		}
		a := w.all[i] - u/2
		w.left[2*s][lane], w.left[2*s+1][lane], w.right[2*s][lane], w.right[2*s+1][lane] = -a, -u, u, a
		w.v[i] = w.all[i] - (1-math.Sqrt2/2)*u
	}
	w.weights.Reset(n)
	w.weights.SubtractProducts(w.rows, w.rows, rank)
	w.weights.SubtractProducts(w.left, w.right, 2)

	w.shifts = resize(w.shifts, size*rank)
	for k := range terms {
		w.differentiate(g, w.pairs[k*len(w.total):], (*[perTerm]float64)(d.gradient[k*perTerm:]))
		for r := range rank {
			var s0, s1, s2, s3, s4, s5, s6 float64
			for i := range w.moved[:g.given+r+1] {
				f, m := w.rows[uint(i)/width*uint(rank)+uint(r)][uint(i)%width], &w.moved[i]
				s0, s1, s2, s3 = s0+f*m[0], s1+f*m[1], s2+f*m[2], s3+f*m[3]
				s4, s5, s6 = s4+f*m[4], s5+f*m[5], s6+f*m[6]
			}
			for c, shift := range [...]float64{s0, s1, s2, s3, s4, s5, s6} {
				w.shifts[(k*perTerm+c)*rank+r] = shift
			}
		}
	}
	for a := range size {
		for b := range size {
			d.information[a*size+b] = floats.Dot(w.shifts[a*rank:][:rank], w.shifts[b*rank:][:rank])
		}
	}
}

// differentiate sets the gradient in one term's coefficients, and w.moved to dK v for each of them.
func (w *workspace) differentiate(g *group, pairs [][2]float64, gradient *[perTerm]float64) {
	w.moved = resize(w.moved, len(g.points))
	total := w.total
	for j := range g.points {
		q, own, vj := &g.points[j], &w.moved[j], w.v[j]
		strip, lane := w.weights.Strip(j/width), uint(j)%width
		for i, slope := range total[:j] {
			if pairs[i][0] == 0 {
				continue
			}
			p, other, vi, weight := &g.points[i], &w.moved[i], w.v[i], strip[i][lane]
			add := func(c int, change float64) {
				gradient[c] += weight * change
				own[c] += vi * change
				other[c] += vj * change
			}
			x, y, z, f := p[0]-q[0], p[1]-q[1], p[2]-q[2], slope*pairs[i][1]
			add(0, slope*pairs[i][0])
			add(1, f*x*x)
			add(2, f*y*y)
			add(3, f*z*z)
			add(4, f*x*y)
			add(5, f*x*z)
			add(6, f*y*z)
		}
		total, pairs = total[j:], pairs[j:]
	}
}
