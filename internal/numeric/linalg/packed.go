// Package linalg factors and solves the symmetric systems of kriging, from a few unknowns to many thousands,
// on the tile kernels of package simd. No result depends on the number of threads. It replaces gonum's
// mat.Cholesky because it is faster: see BenchmarkFactorAndSolve.
package linalg

import (
	"slices"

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
	m.N, m.rows = n, slices.Grow(m.rows[:0], size)[:size]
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
	for j := range min(m.N, (own+1)*width) {
		dst[j] = *m.At(i, j)
	}
	for s := own + 1; s < m.Strips(); s++ {
		copy(dst[s*width:m.N], m.Strip(s)[i][:])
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
