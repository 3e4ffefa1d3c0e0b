package simd

import (
	"math"
	"math/bits"
)

// Where the pairs between two groups fall into few bins, it is quicker to work on a bin's pairs together:
// PairSet.Over sorts them by a test, and PairSet.Moments sums over those of a bin.

// PairSet has bit j of word i set for the pair of sample i of one group and sample j of another.
type PairSet [GroupSize]uint32

// PairTerm is a number for each pair: From[i] - To[j], or Matrix[i][j] if that is not nil.
type PairTerm struct {
	From, To *[GroupSize]float64
	Matrix   *PairDistances
}

// PairTest asks whether Left × x > Right × |y| + Constant. If Size is set, |x| stands for x.
// One of Right and Constant must be 0.
type PairTest struct {
	Left, Right, Constant float64
	Size                  bool
}

// PairMoments are the sums over a set of pairs of three terms, of their products, and of the numbers in a matrix.
type PairMoments struct {
	X, Y, Z                float64
	XX, YY, ZZ, XY, XZ, YZ float64
	Matrix                 float64
}

func (s *PairSet) membersGo() (first, second uint32, count int) {
	for i, row := range s {
		first |= uint32(OneIf(row != 0)) << i
		second |= row
		count += bits.OnesCount32(row)
	}
	return first, second, count
}

func (s *PairSet) splitGo(by, passed *PairSet) (someLeft, somePassed bool) {
	var left, moved uint32
	for i, row := range s {
		s[i], passed[i] = row&^by[i], row&by[i]
		left, moved = left|row&^by[i], moved|row&by[i]
	}
	return left != 0, moved != 0
}

var noValues [GroupSize]float64

// operands returns a term as From[i] - To[i × stride + j], which may have the wrong sign if it is a matrix.
func (t *PairTerm) operands() (from, to *float64, stride int) {
	if t.Matrix != nil {
		return &noValues[0], &t.Matrix[0][0], GroupSize
	}
	return &t.From[0], &t.To[0], 0
}

func (t *PairTerm) row(i int) (from float64, to *[GroupSize]float64) {
	if t.Matrix != nil {
		return 0, &t.Matrix[i]
	}
	return t.From[i], t.To
}

func (s *PairSet) overGo(test *PairTest, x, y *PairTerm) {
	keep := ^(uint64(OneIf(test.Size)) << 63)
	for i := range s {
		x0, xs := x.row(i)
		y0, ys := y.row(i)
		var row uint32
		for j := range xs {
			left := math.Float64frombits(math.Float64bits(x0-xs[j]) & keep)
			row |= uint32(OneIf(test.Left*left > test.Right*math.Abs(y0-ys[j])+test.Constant)) << j
		}
		s[i] = row
	}
}

func (s *PairSet) momentsGo(m *PairMoments, terms *[3]PairTerm, matrix *PairDistances) {
	var sx, sy, sz, xx, yy, zz, xy, xz, yz, sum float64
	xs, ys, zs := terms[0].To, terms[1].To, terms[2].To
	for i, row := range s {
		x0, y0, z0 := terms[0].From[i], terms[1].From[i], terms[2].From[i]
		for ; row != 0; row &= row - 1 {
			j := bits.TrailingZeros32(row) % GroupSize
			x, y, z := x0-xs[j], y0-ys[j], z0-zs[j]
			sx, sy, sz, sum = sx+x, sy+y, sz+z, sum+matrix[i][j]
			xx, yy, zz, xy, xz, yz = xx+x*x, yy+y*y, zz+z*z, xy+x*y, xz+x*z, yz+y*z
		}
	}
	*m = PairMoments{sx, sy, sz, xx, yy, zz, xy, xz, yz, sum}
}
