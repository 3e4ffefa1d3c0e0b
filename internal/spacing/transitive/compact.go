package transitive

import (
	"errors"
	"math"

	"geostat/internal/model"
	"geostat/internal/model/montee"
	"geostat/internal/numeric"
	"geostat/internal/numeric/quadrature"
)

const (
	tolerance = 2e-7 // the relative error at which a sum stops
	worst     = 1e-4 // the relative error beyond which no result is given
	maxNodes  = 1e8  // in one sum over the mesh
	maxWaves  = 2e7  // in one sum over the reciprocal mesh
)

// compactVariance serves the shapes of finite range. Their break at the range makes the fluctuating term, which may be
// as large as the expansion however fine the mesh, so it is always summed.
func (g *grid) compactVariance(s model.Shape, h model.Hypergeometric, terms []Term) (estimate, error) {
	if a := g.nodes.shortest(); s == (model.Triangular{}) {
		rest := math.Mod(1, a) // the variance is a² ε (1 - ε), where ε is the fraction of 1/a (note 45, I.1)
		return estimate{rest * (a - rest), 4e-16 * a}, nil
	}
	if fluctuation, ok := g.shellSum(s); ok {
		value := total(terms) + fluctuation
		return estimate{value, tolerance * value}, nil
	}
	integral, err := montee.Value(s, float64(g.nodes.dim), 0)
	if err != nil {
		return estimate{}, err
	}
	noise := 1e-15 * integral
	if s.Traits().Costly {
		noise = 1e-14
	}
	best := estimate{err: math.Inf(1)}
	if g.nodes.work(1) < maxNodes && (len(terms) == 0 || noise < tolerance*terms[0].Value) {
		best = estimate{g.nodeSum(s) - integral, noise}
	}
	if best.err > tolerance*best.value {
		if other := g.waveSum(h, integral, terms); other.err < best.err {
			best = other
		}
	}
	if !(best.err <= worst*best.value) {
		return best, errors.New("cannot be summed accurately on a mesh that is so fine one way and so wide another")
	}
	return best, nil
}

func total(terms []Term) (sum float64) {
	for _, t := range terms {
		sum += t.Value
	}
	return sum
}

// nodeSum returns |a| Σ g(k a).
func (g *grid) nodeSum(s model.Shape) float64 {
	gamma := s.Gamma
	if g.nodes.work(1) > 3000 {
		gamma = model.Fast(s)
	}
	var sum numeric.Sum
	sum.Add(1)
	g.nodes.visit(0, 1, func(square, count float64) { sum.Add(count * (1 - gamma(math.Sqrt(square)))) })
	return g.nodes.volume() * sum.Value()
}

// waveSum is Poisson's formula. The expansion's terms are the sums of the first smooth terms of the spectrum. The rest
// oscillates, and is summed under a soft edge whose radius doubles until the sum settles.
func (g *grid) waveSum(h model.Hypergeometric, integral float64, terms []Term) estimate {
	spectrum := montee.CompactSpectrum(h, g.nodes.dim)
	best := estimate{err: math.Inf(1)}
	far := spectrum.Far / (2 * math.Pi)
	if len(terms) == 0 || g.dual.work(far) > maxWaves/1000 { // below far, a value costs a thousand times more
		return best
	}
	radius := max(2*far, 8*g.dual.shortest())
	for g.dual.work(radius) < maxWaves/2 {
		radius *= 1.1
	}
	doublings := 0
	for ; g.dual.work(radius) > 2000 && radius > 2*far; doublings++ {
		radius /= 2
	}
	change := math.Inf(1)
	for range doublings + 1 {
		rest := 0.0
		g.dual.visit(0, radius, func(square, count float64) {
			rho := math.Sqrt(square)
			x := min(1, 3*(1-rho/radius))
			rest += count * x * x * (3 - 2*x) * spectrum.Remainder(2*math.Pi*rho, len(terms))
		})
		value, before := total(terms)+integral*rest, change
		change = math.Abs(value - best.value)
		// The phase of a wave is known to a rounding of its frequency.
		rounding := 1e-13*terms[0].Value + 1e-15*g.dual.shortest()*math.Abs(integral*rest)
		best = estimate{value, max(change/2, before/16) + rounding}
		if best.err < tolerance*value+rounding {
			break
		}
		radius *= 2
	}
	return best
}

// shellSum returns the fluctuating term of the circular shape in 2-D or the spherical in 3-D, where Poisson's sum is
// slowest, if the mesh is fine but not too fine. A window, smooth enough to add no variance, keeps a shell some 13
// cells thick inside the range. The variance of that shell is the fluctuating term, and its formula hardly cancels.
func (g *grid) shellSum(s model.Shape) (fluctuation float64, ok bool) {
	dim := float64(g.nodes.dim)
	var overlap func(depth float64) float64 // the correlation at r = 1 - depth
	switch {
	case s == (model.Circular{}) && dim == 2:
		overlap = discOverlap
	case s == (model.Spherical{}) && dim == 3:
		overlap = func(depth float64) float64 { return depth * depth * (3 - depth) / 2 }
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
	var sum numeric.Sum
	g.nodes.visit(1-thickness, 1, func(square, count float64) { sum.Add(count * shell(max(0, 1-math.Sqrt(square)))) })
	integral, _ := quadrature.Integrate(func(depth float64) float64 {
		return 2 * (dim - 1) * math.Pi * math.Pow(1-depth, dim-1) * shell(depth)
	}, 1e-14, 0, 0, middle, thickness)
	return g.nodes.volume()*sum.Value() - integral, true
}

// discOverlap is the circular correlation at r = 1 - depth, (θ - sin θ) / π with cos θ/2 = r, without cancellation.
func discOverlap(depth float64) float64 {
	theta := 4 * math.Asin(math.Sqrt(depth/2))
	return theta * model.HoleEffect{}.Gamma(theta) / math.Pi
}
