package geometric

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/numeric/quadrature"
)

// Ellipse holds the diameters along x and y.
type Ellipse [2]float64

func (e Ellipse) Dim() int      { return 2 }
func (e Ellipse) Size() float64 { return math.Pi / 4 * e[0] * e[1] }

func (e Ellipse) Width(u geom.Vec) float64     { return math.Hypot(e[0]*u[0], e[1]*u[1]) }
func (e Ellipse) Variation(u geom.Vec) float64 { return e.Width(geom.Vec{u[1], u[0]}) }

func (e Ellipse) Covariogram(h geom.Vec) Value {
	return Value{Value: e[0] * e[1] * discCovariogram(e.toDisc(h).Norm())}
}

// toDisc maps the ellipse onto the disc of diameter 1.
func (e Ellipse) toDisc(v geom.Vec) geom.Vec { return geom.Vec{v[0] / e[0], v[1] / e[1]} }

// discCovariogram is (arccos r - r √(1 - r²)) / 2.
func discCovariogram(r float64) float64 {
	r = min(r, 1)
	return (math.Acos(r) - r*math.Sqrt((1-r)*(1+r))) / 2
}

func (e Ellipse) variance(f frame) (Value, error) {
	a, b := e.toDisc(f.steps[0]), e.toDisc(f.steps[1])
	cell := math.Abs(a.Cross(b)[2])
	gap := cell / b.Norm() // between the lines along b
	if f.spaced == 1 {
		return Value{Value: discByChords(gap) / (cell * cell)}, nil
	}
	size := math.Pi / 4 / cell
	return Value{discLagSum(a.Dot(b)/b.Norm(), gap, b.Norm())/cell - size*size, 1e-15 * size * size}, nil
}

// discLagSum sums the disc's covariogram over rows of lags, each shifted from the last. On a fine mesh all but the
// last digits of it cancel, so the sum is compensated.
func discLagSum(shift, gap, step float64) float64 {
	var sum numeric.Sum
	for row, weight := 0.0, 1.0; row*gap < 1; row, weight = row+1, 2 {
		y := row * gap
		reach := math.Sqrt(1 - y*y)
		for k := math.Ceil((-reach - row*shift) / step); k*step+row*shift < reach; k++ {
			x := k*step + row*shift
			sum.Add(weight * discCovariogram(math.Sqrt(x*x+y*y)))
		}
	}
	return sum.Value()
}

// discByChords averages the squared error over the offsets of parallel lines. It is smooth but for square roots
// where a line touches the disc, which a change of variable takes away.
func discByChords(gap float64) (variance float64) {
	squaredError := func(offset float64) float64 {
		sum := 0.0
		for k := 0.0; offset+k*gap < 1; k++ {
			x := offset + k*gap
			sum += 2 * math.Sqrt(x*(1-x))
		}
		return (gap*sum - math.Pi/4) * (gap*sum - math.Pi/4)
	}
	touch := math.Mod(1, gap)
	for _, part := range [][2]float64{{0, touch}, {touch, gap}} {
		half := (part[1] - part[0]) / 2
		variance += quadrature.Fixed(func(angle float64) float64 {
			return half * math.Sin(angle) * squaredError(part[0]+half*(1-math.Cos(angle)))
		}, 0, math.Pi, 96)
	}
	return variance / gap
}

// addCubicTerms adds those of the r³/6 in the disc's covariogram (IV,3,12), as the book's figure 1 does.
func (e Ellipse) addCubicTerms(t *Terms, f frame) {
	a, b := e.toDisc(f.steps[0]), e.toDisc(f.steps[1])
	cell, closest := math.Abs(a.Cross(b)[2]), b.Norm()
	if f.spaced == 2 {
		closest = min(closest, a.Norm())
		t.Line += closest * closest * closest / 60 / 6 / cell
	}
	t.Slice += 0.01198 * math.Pow(cell/closest, 5) / 6 / (cell * cell)
}
