// Package linalg factors and solves the symmetric systems of kriging, from a few unknowns to many thousands,
// on the tile kernels of package simd. No result depends on the number of threads. It replaces gonum's
// mat.Cholesky because it is faster: see BenchmarkFactorAndSolve.
package linalg

import (
	"slices"

	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

const width = simd.Width

// Symmetric is the upper triangle of a symmetric matrix, in strips of eight columns. Strip s has the rows from
// the top to the end of its diagonal tile. Rows and columns from N to the next multiple of eight are padding.
type Symmetric struct {
	N    int
	rows []simd.Lanes
}

func stripStart(s int) int { return width * s * (s + 1) / 2 }

// Reset makes m the zero matrix of order n, in its old storage if that is large enough.
func (m *Symmetric) Reset(n int) {
	size := stripStart(simd.Groups(n))
	if m.N = n; m.rows == nil { // unlike Grow, make leaves fresh pages for the threads that fill them to touch
		m.rows = make([]simd.Lanes, size)
		return
	}
	m.rows = slices.Grow(m.rows[:0], size)[:size]
	clear(m.rows)
}

func (m *Symmetric) Strips() int { return simd.Groups(m.N) }

// Strip returns the rows of columns 8s to 8s+7.
func (m *Symmetric) Strip(s int) []simd.Lanes { return m.rows[stripStart(s):stripStart(s+1)] }

// At returns the place of an element.
func (m *Symmetric) At(i, j int) *float64 {
	row, column := uint(min(i, j)), uint(max(i, j))
	return &m.rows[stripStart(int(column/width))+int(row)][column%width]
}

// Row copies row i into dst.
func (m *Symmetric) Row(dst []float64, i int) {
	own := i / width
	strip := m.Strip(own)
	for j := range i {
		dst[j] = strip[j][i%width]
	}
	copy(dst[i:m.N], strip[i][i%width:])
	for s := own + 1; s < m.Strips(); s++ {
		copy(dst[s*width:m.N], m.Strip(s)[i][:])
	}
}

// Diagonal copies the diagonal into dst, whose length is N rounded up to a multiple of eight.
func (m *Symmetric) Diagonal(dst []float64) {
	for s := range m.Strips() {
		d, t := (*simd.Lanes)(dst[s*width:]), (*simd.Tile)(m.Strip(s)[s*width:])
		d[0], d[1], d[2], d[3] = t[0][0], t[1][1], t[2][2], t[3][3]
		d[4], d[5], d[6], d[7] = t[4][4], t[5][5], t[6][6], t[7][7]
	}
}

// AddToDiagonal adds x to the first n elements of the diagonal.
func (m *Symmetric) AddToDiagonal(x float64, n int) {
	for s := range simd.Groups(n) {
		t := (*simd.Tile)(m.Strip(s)[s*width:])
		for i := range min(n-s*width, width) {
			t[i][i] += x
		}
	}
}

// Isolate makes row and column i those of the identity, so that unknown i is independent of the others.
func (m *Symmetric) Isolate(i int) {
	strip := m.Strip(i / width)
	for k := range strip {
		strip[k][i%width] = 0
	}
	for s := i / width; s < m.Strips(); s++ {
		m.Strip(s)[i] = simd.Lanes{}
	}
	strip[i][i%width] = 1
}

// SubtractProducts subtracts Σ aₖbₖᵀ, which must be symmetric. Element [s*rank+k] of a and b holds the
// components 8s to 8s+7 of their k-th vectors.
func (m *Symmetric) SubtractProducts(a, b []simd.Lanes, rank int) {
	for s := range m.Strips() {
		strip := m.Strip(s)
		for t := range s + 1 {
			simd.UpdateTile((*simd.Tile)(strip[t*width:]), a[t*rank:(t+1)*rank], b[s*rank:])
		}
	}
}

// Cholesky is a matrix that Factor replaces by U, where UᵀU is the matrix. The diagonal holds reciprocals.
type Cholesky struct {
	Symmetric
	reversed Symmetric // see PrepareMany
}

// panelStrips is the number of strips that stay in the cache while the others pass by.
const panelStrips = 8

// Factor factors the matrix in place. It fails if the matrix is not positive definite.
func (c *Cholesky) Factor(threads int) bool {
	strips := c.Strips()
	for i := c.N; i < strips*width; i++ {
		c.Isolate(i)
	}
	for first := 0; first < strips; first += panelStrips {
		end := min(first+panelStrips, strips)
		for s := first; s < end; s++ {
			strip := c.Strip(s)
			for t := first; t < s; t++ {
				simd.SolveTile(c.Strip(t), strip)
			}
			diagonal := (*simd.Tile)(strip[s*width:])
			simd.UpdateTile(diagonal, strip[:s*width], strip)
			if !simd.FactorTile(diagonal) {
				return false
			}
		}
		if end < strips {
			c.solvePanel(threads, first, end)
		}
	}
	return true
}

// solvePanel finishes the rows of strips first to end in all the later strips.
func (c *Cholesky) solvePanel(threads, first, end int) {
	parallel.Runs(threads, c.Strips()-end, simd.TilesAtOnce, func(_, from, to int) {
		later := make([][]simd.Lanes, 0, simd.TilesAtOnce)
		for s := from; s < to; s++ {
			later = append(later, c.Strip(end+s))
		}
		for t := first; t < end; t++ {
			simd.SolveTiles(c.Strip(t), later)
		}
	})
}

// Pivot returns the square of U's i-th diagonal element: what is left of unknown i's variance, given those before it.
func (c *Cholesky) Pivot(i int) float64 {
	inverse := *c.At(i, i)
	return 1 / (inverse * inverse)
}

// Solve replaces b by the solution of the system. Its length is N rounded up to a multiple of eight.
func (c *Cholesky) Solve(b []float64) {
	for s := range c.Strips() {
		forwardStrip(c.Strip(s), b)
	}
	for s := c.Strips() - 1; s >= 0; s-- {
		backwardStrip(c.Strip(s), b)
	}
}

func forwardStrip(strip []simd.Lanes, b []float64) {
	done := len(strip) - width
	x, d := (*simd.Lanes)(b[done:]), (*simd.Tile)(strip[done:])
	simd.SubtractRows(x, strip[:done], b)
	x0, x1, x2, x3, x4, x5, x6, x7 := x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7]
	x0 *= d[0][0]
	x1 = (x1 - x0*d[0][1]) * d[1][1]
	x2 = (x2 - x0*d[0][2] - x1*d[1][2]) * d[2][2]
	x3 = (x3 - x0*d[0][3] - x1*d[1][3] - x2*d[2][3]) * d[3][3]
	x4 = (x4 - x0*d[0][4] - x1*d[1][4] - x2*d[2][4] - x3*d[3][4]) * d[4][4]
	x5 = (x5 - x0*d[0][5] - x1*d[1][5] - x2*d[2][5] - x3*d[3][5] - x4*d[4][5]) * d[5][5]
	x6 = (x6 - x0*d[0][6] - x1*d[1][6] - x2*d[2][6] - x3*d[3][6] - x4*d[4][6] - x5*d[5][6]) * d[6][6]
	x7 = (x7 - x0*d[0][7] - x1*d[1][7] - x2*d[2][7] - x3*d[3][7] - x4*d[4][7] - x5*d[5][7] - x6*d[6][7]) * d[7][7]
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
}

func backwardStrip(strip []simd.Lanes, b []float64) {
	done := len(strip) - width
	x, d := (*simd.Lanes)(b[done:]), (*simd.Tile)(strip[done:])
	x7 := x[7] * d[7][7]
	x6 := (x[6] - x7*d[6][7]) * d[6][6]
	x5 := (x[5] - x7*d[5][7] - x6*d[5][6]) * d[5][5]
	x4 := (x[4] - x7*d[4][7] - x6*d[4][6] - x5*d[4][5]) * d[4][4]
	x3 := (x[3] - x7*d[3][7] - x6*d[3][6] - x5*d[3][5] - x4*d[3][4]) * d[3][3]
	x2 := (x[2] - x7*d[2][7] - x6*d[2][6] - x5*d[2][5] - x4*d[2][4] - x3*d[2][3]) * d[2][2]
	x1 := (x[1] - x7*d[1][7] - x6*d[1][6] - x5*d[1][5] - x4*d[1][4] - x3*d[1][3] - x2*d[1][2]) * d[1][1]
	x0 := (x[0] - x7*d[0][7] - x6*d[0][6] - x5*d[0][5] - x4*d[0][4] - x3*d[0][3] - x2*d[0][2] - x1*d[0][1]) * d[0][0]
	x[0], x[1], x[2], x[3], x[4], x[5], x[6], x[7] = x0, x1, x2, x3, x4, x5, x6, x7
	for k := range b[:done] {
		u := &strip[k]
		b[k] -= (x7*u[7] + x6*u[6] + x5*u[5] + x4*u[4]) + (x3*u[3] + x2*u[2] + x1*u[1] + x0*u[0])
	}
}

// PrepareMany readies a factor for SolveMany, and doubles its memory. It stores U with rows and columns exchanged
// and in reverse order, so that the backward substitution is a forward one.
func (c *Cholesky) PrepareMany(threads int) {
	n := c.Strips() * width
	c.reversed.Reset(n)
	parallel.For(threads, c.Strips(), func(_, s int) {
		strip := c.reversed.Strip(s)
		for i := range strip {
			for lane := max(0, i-s*width); lane < width; lane++ {
				strip[i][lane] = *c.At(n-1-s*width-lane, n-1-i)
			}
		}
	})
}

// SolveMany is Solve for several right-hand sides, and much faster for each when there are some dozens.
// It returns its scratch space, to be passed again.
func (c *Cholesky) SolveMany(bs [][]float64, scratch []simd.Lanes) []simd.Lanes {
	return c.substitute(bs, scratch, &c.Symmetric, &c.reversed)
}

// ForwardMany does the first half of SolveMany, Uᵀx = b, so that xᵀx is bᵀ A⁻¹ b. It needs no PrepareMany,
// and skips the zeros that all the right-hand sides start with.
func (c *Cholesky) ForwardMany(bs [][]float64, scratch []simd.Lanes) []simd.Lanes {
	return c.substitute(bs, scratch, &c.Symmetric)
}

func (c *Cholesky) substitute(bs [][]float64, scratch []simd.Lanes, factors ...*Symmetric) []simd.Lanes {
	n, groups := c.Strips()*width, simd.Groups(len(bs))
	zeros := n
	for _, b := range bs {
		if first := slices.IndexFunc(b[:zeros], func(x float64) bool { return x != 0 }); first >= 0 {
			zeros = first / width * width
		}
	}
	scratch = slices.Grow(scratch[:0], n*groups)[:n*groups]
	clear(scratch[n*(len(bs)/width):])
	for r, b := range bs {
		for i, x := range b[:n] {
			scratch[r/width*n+i][r%width] = x
		}
	}
	for _, u := range factors {
		sides := make([][]simd.Lanes, 0, 2*simd.TilesAtOnce)
		for g := range groups {
			sides = append(sides, scratch[g*n+zeros:])
		}
		for s := zeros / width; s < u.Strips(); s++ {
			simd.SolveTiles(u.Strip(s)[zeros:], sides)
		}
		for g := 0; g < groups && len(factors) > 1; g++ {
			slices.Reverse(scratch[g*n : (g+1)*n])
		}
		zeros = 0
	}
	for r, b := range bs {
		for i := range b[:n] {
			b[i] = scratch[r/width*n+i][r%width]
		}
	}
	return scratch
}
