package changeofsupport

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/varcalc"
)

const (
	hermiteTerms = 4096 // the variance has all its digits up to r = 0.995
	stepsPerUnit = 512  // closer steps are merged, which keeps the mean and moves the rest by about 1e-6
	farScore     = 8.0  // a share of 6e-16 lies beyond
)

// step is a rise of the anamorphosis at a normal score.
type step struct{ score, rise float64 }

// Anamorphosis is the step function φ that maps a standard normal variable to the samples' weighted histogram.
// Tied grades form one flat step, so ties need not be broken, and no grade beyond the samples' is made up.
type Anamorphosis struct {
	Mean, Variance  float64
	least, greatest float64
	steps           []step
	hermite         []float64 // φ_n from n = 1, on normalised polynomials
}

// NewAnamorphosis takes finite values and their weights. Values of weight 0 are left out.
func NewAnamorphosis(values, weights []float64) (*Anamorphosis, error) {
	var order []int
	total, a := 0.0, &Anamorphosis{}
	for i, w := range weights {
		if w > 0 {
			order, total = append(order, i), total+w
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })
	if len(order) == 0 || values[order[0]] == values[order[len(order)-1]] {
		return nil, errors.New("a histogram needs two different grades at least")
	}
	a.least, a.greatest = values[order[0]], values[order[len(order)-1]]

	// From the top down, so that the small shares of the high grades keep their digits.
	var above, rise, metal, bin float64
	merge := func() {
		if rise > 0 {
			a.steps = append(a.steps, step{scoreOf(metal / rise), rise})
		}
		rise, metal = 0, 0
	}
	for k := len(order) - 1; k > 0; k-- {
		above += weights[order[k]] / total
		if here := math.Floor(scoreOf(above) * stepsPerUnit); here != bin {
			merge()
			bin = here
		}
		gap := values[order[k]] - values[order[k-1]]
		rise, metal = rise+gap, metal+gap*above
	}
	merge()
	a.expand()
	if math.IsNaN(a.Variance) || math.IsInf(a.Variance, 0) || a.Variance == 0 {
		return nil, errors.New("the grades' variance is too large or too small to hold; is one a code for missing?")
	}
	return a, nil
}

// expand finds the moments, and φ_n = Σ rise g(y) H_{n-1}(y) / √n over the steps y.
func (a *Anamorphosis) expand() {
	a.Mean, a.hermite = a.least, make([]float64, hermiteTerms)
	roots, higher := make([]float64, hermiteTerms+1), 0.0
	for n := range roots {
		roots[n] = math.Sqrt(float64(n))
	}
	for _, s := range a.steps {
		share := shareAbove(s.score)
		a.Mean += s.rise * share
		a.Variance += s.rise * (1 - share) * (s.rise*share + 2*higher)
		higher += s.rise * share
		before, term := 0.0, s.rise*distuv.UnitNormal.Prob(s.score)
		for n := range a.hermite {
			inverse := 1 / roots[n+1]
			a.hermite[n] += term * inverse
			before, term = term, (s.score*term-roots[n]*before)*inverse
		}
	}
}

func shareAbove(score float64) float64 { return math.Erfc(score/math.Sqrt2) / 2 }

// scoreOf is the inverse of shareAbove.
func scoreOf(share float64) float64 {
	return max(-farScore, min(farScore, -numeric.NormalQuantile(share)))
}

// bisect returns the place between low and high where an increasing function reaches a level.
func bisect(f func(float64) float64, level, low, high float64) float64 {
	for range 52 {
		if middle := (low + high) / 2; f(middle) < level {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// Blocks is the distribution of block grades: that of φ_r(Y) = Σ φ_n rⁿ H_n(Y).
type Blocks struct {
	Mean, Variance float64
	R              float64 // the change-of-support coefficient
	points         *Anamorphosis
}

// Blocks returns the distribution whose variance is ratio times that of the samples, for a ratio in (0, 1].
func (a *Anamorphosis) Blocks(ratio float64) Blocks {
	rest := a.Variance // what the series leaves out counts as one more term
	for _, c := range a.hermite {
		rest -= c * c
	}
	variance := func(r float64) float64 {
		sum := max(rest, 0)
		for _, c := range slices.Backward(a.hermite) {
			sum = sum*r*r + c*c
		}
		return sum * r * r
	}
	return Blocks{a.Mean, ratio * a.Variance, min(bisect(variance, ratio*a.Variance, 0, 1), 1-1e-12), a}
}

// Grade returns φ_r(y). The series is summed in closed form, as E φ(r y + √(1 - r²) U), because a truncated one
// swings below zero and back beside a spike. This sum always increases, and stays within the samples' grades.
func (b Blocks) Grade(y float64) float64 {
	sum, spread := b.points.least, math.Sqrt(1-b.R*b.R)
	for _, s := range b.points.steps {
		sum += s.rise * shareAbove((s.score-b.R*y)/spread)
	}
	return sum
}

// Above returns the share of the blocks whose grade is at least the cut-off, and their mean grade.
// Under a billionth of the blocks is none, whose grade is NaN.
func (b Blocks) Above(cutoff float64) (share, grade float64) {
	if cutoff <= b.points.least {
		return 1, b.Mean
	}
	y := bisect(b.Grade, cutoff, -farScore, farScore)
	if share = shareAbove(y); share < 1e-9 {
		return 0, math.NaN()
	}
	return share, max(cutoff, min(b.points.greatest, b.Mean+b.excess(y)/share))
}

// excess returns the covariance of a block's grade with 1(Y ≥ y). Each step s adds that of two normal indicators,
// 1/2π ∫ exp(-(s² - 2 s y cos t + y²) / (2 sin² t)) dt from acos r to π/2. The panels halve
// towards 0, where the integrand sharpens.
func (b Blocks) excess(y float64) (sum float64) {
	integrand := func(t float64) (sum float64) {
		sin, cos := math.Sincos(t)
		for _, s := range b.points.steps {
			u := (s.score - y*cos) / sin
			sum += s.rise * math.Exp(-(u*u+y*y)/2)
		}
		return sum
	}
	for high, end := math.Pi/2, math.Acos(b.R); high > end; high /= 2 {
		sum += quadrature.Fixed(integrand, max(end, high/2), high, 16)
	}
	return sum / (2 * math.Pi)
}

// depositPairs gives γ̄(V, V) to about a part in 2000.
const depositPairs = 1 << 18

// Gammas are the mean variograms within one block and within the deposit.
type Gammas struct{ Block, Deposit float64 }

// Ratio returns the variance of blocks over that of points, both within the deposit: by Krige's relation,
// 1 - γ̄(v, v) / γ̄(V, V). It needs no sill, and holds where the deposit is too small to reach one.
func (g Gammas) Ratio() float64 { return 1 - g.Block/g.Deposit }

// MeanGammas averages a model within a block of this size, and within the tonnes of a deposit.
// The second is a mean over pairs of points that a fixed seed draws.
func MeanGammas(m *model.Model, size geom.Vec, deposit *blockmodel.Estimate) (Gammas, error) {
	if m.NeedsExtent() || m.DriftOrder() > 0 {
		return Gammas{}, errors.New("under this model the samples have no variance; fit one with a sill")
	}
	block := varcalc.Cell(geom.Vec{}, deposit.Rotation.Edges(size)...)
	within, err := varcalc.New(m).Mean(block, block)
	if err != nil {
		return Gammas{}, err
	}
	points, sum := drawPoints(deposit), 0.0
	for n, p := range points[1:] {
		sum += m.Gamma(p.Sub(points[n]))
	}
	return Gammas{within.Gamma, sum / depositPairs}, nil
}

// drawPoints draws each point's place in the running sum of the tonnes, and in its block. It then finds the blocks in
// one pass.
func drawPoints(deposit *blockmodel.Estimate) []geom.Vec {
	total, points := 0.0, make([]geom.Vec, depositPairs+1)
	for b := range deposit.InBatches() {
		total += floats.Sum(b.Tonnes)
	}
	draws, running := depositDraws(), 0.0
	var centre, size geom.Vec
	place := func(d *draw) {
		offset := geom.Vec{size[0] * d.within[0], size[1] * d.within[1], size[2] * d.within[2]}
		points[d.point] = centre.Add(deposit.Rotation.ToWorld(offset))
	}
	for b := range deposit.InBatches() {
		for i, tonnes := range b.Tonnes {
			running, centre, size = running+tonnes, b.Centres[i], b.Sizes[i]
			for ; len(draws) > 0 && draws[0].share*total <= running; draws = draws[1:] {
				place(&draws[0])
			}
		}
	}
	for n := range draws { // rounding has left these beyond the last block
		place(&draws[n])
	}
	return points
}

type draw struct {
	point  int
	share  float64
	within geom.Vec
}

// depositDraws are in the order of their shares.
var depositDraws = sync.OnceValue(func() []draw {
	random, draws := rand.New(rand.NewPCG(1976, 1)), make([]draw, depositPairs+1)
	for n := range draws {
		draws[n] = draw{point: n, share: random.Float64()}
		for k := range draws[n].within {
			draws[n].within[k] = random.Float64() - 0.5
		}
	}
	slices.SortFunc(draws, func(a, b draw) int { return cmp.Compare(a.share, b.share) })
	return draws
})
