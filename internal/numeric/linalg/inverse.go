package linalg

import (
	"slices"

	"geostat/internal/numeric/simd"
)

// InverseRows returns the rows of (Uᵀ)⁻¹ from first on, laid out for SubtractProducts, in dst if that is large enough.
// Row i maps a vector to the error of predicting its element i from those before, over that error's deviation.
func (c *Cholesky) InverseRows(first int, dst []simd.Lanes) []simd.Lanes {
	rank, strips := c.N-first, c.Strips()
	dst = slices.Grow(dst[:0], (rank+width)*strips)[:(rank+width)*strips]
	columns := dst[rank*strips:]
	for t := range strips {
		clear(columns)
		for lane := range width {
			columns[t*width+lane][lane] = 1
		}
		for s := t; s < strips; s++ {
			simd.SolveTile(c.Strip(s)[t*width:], columns[t*width:])
		}
		copy(dst[t*rank:], columns[first:c.N])
	}
	return dst[:rank*strips]
}
