package transitive

import (
	"errors"
	"math"

	"geostat/internal/model"
	"geostat/internal/model/montee"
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
	if a := g.nodes.shortest(); s == (model.Triangular{}) { // a² ε (1 - ε), where ε is the fraction of 1/a (note 45, I.1)
		rest := math.Mod(1, a)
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

// carefulSum adds with Kahan's compensation.
type carefulSum struct{ value, lost float64 }

func (s *carefulSum) add(x float64) {
	x -= s.lost
	next := s.value + x
	s.value, s.lost = next, (next-s.value)-x
}

// nodeSum returns |a| Σ g(k a).
func (g *grid) nodeSum(s model.Shape) float64 {
	gamma := s.Gamma
	if g.nodes.work(1) > 3000 {
		gamma = model.Fast(s)
	}
	sum := carefulSum{value: 1}
	g.nodes.visit(0, 1, func(square, count float64) { sum.add(count * (1 - gamma(math.Sqrt(square)))) })
	return g.nodes.volume() * sum.value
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
