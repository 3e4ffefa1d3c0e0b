package transitive

import (
	"math"

	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
)

// shellSum returns the fluctuating term of the circular shape in 2-D or the spherical in 3-D, where Poisson's sum is
// slowest, if the mesh is fine but not too fine. A window, too smooth for the mesh to notice, keeps a shell some 13 cells
// thick inside the range. The variance of that shell is the fluctuating term, and its plain formula hardly cancels.
func (g *grid) shellSum(s model.Shape) (fluctuation float64, ok bool) {
	dim := float64(g.nodes.dim)
	var overlap func(depth float64) float64
	switch {
	case s == (model.Circular{}) && dim == 2:
		overlap = discOverlap
	case s == (model.Spherical{}) && dim == 3:
		overlap = ballOverlap
	default:
		return 0, false
	}
	sigma := 1.1 / g.dual.shortest()
	middle, thickness := 5.5*sigma, 12*sigma
	if thickness > 0.5 || dim*thickness*g.nodes.work(1) > maxNodes || dim == 2 && sigma < 1e-5 {
		return 0, false
	}
	steepness := 1 / (sigma * math.Sqrt2)
	shell := func(depth float64) float64 { return overlap(depth) * math.Erfc((depth-middle)*steepness) / 2 }
	var sum carefulSum
	g.nodes.visit(1-thickness, 1, func(square, count float64) { sum.add(count * shell(max(0, 1-math.Sqrt(square)))) })
	integral, _ := quadrature.Integrate(func(depth float64) float64 {
		return 2 * (dim - 1) * math.Pi * math.Pow(1-depth, dim-1) * shell(depth)
	}, 1e-14, 0, 0, middle, thickness)
	return g.nodes.volume()*sum.value - integral, true
}

// discOverlap is the circular correlation at r = 1 - depth, (θ - sin θ) / π with cos θ/2 = r, to full relative precision.
func discOverlap(depth float64) float64 {
	theta := 4 * math.Asin(math.Sqrt(depth/2))
	return theta * model.HoleEffect{}.Gamma(theta) / math.Pi
}

// ballOverlap is the spherical correlation at r = 1 - depth.
func ballOverlap(depth float64) float64 { return depth * depth * (3 - depth) / 2 }
