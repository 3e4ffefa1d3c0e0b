package variogram

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// Limits of a comparison with a model, which takes every two samples.
const (
	MaxComparedSamples = 50_000
	MaxComparedClasses = 2_000
	MaxComparedValues  = 20_000_000 // samples times classes
	// drawnPairs is how many pairs of a class stand for it in the variance of gamma.
	drawnPairs = 600
)

// Fluctuation says how far a class strays from a model by chance alone, at the samples' places, if the increments are
// gaussian and there is no drift (Matheron, Les variables régionalisées et leur estimation, 1965, chapter XIII).
type Fluctuation struct {
	Expected float64 // the mean of the model over the pairs
	Variance float64 // of gamma: Σ Σ cov(ε, ε')² / 2n² over the increments ε of every two pairs (XIII,3,4)
	// Drift is the mean increment from tail to head, and DriftVariance is Σ Σ cov(ε, ε') / n² (XIII,2,4). Both are NaN with no direction.
	Drift, DriftVariance float64
}

// Band returns the limits that hold gamma with a probability, from the gamma law of its mean and variance.
func (f Fluctuation) Band(confidence float64) (lower, upper float64) {
	if !(f.Variance > 0 && f.Expected > 0) {
		return f.Expected, f.Expected
	}
	shape, scale := f.Expected*f.Expected/f.Variance, f.Variance/f.Expected
	return scale * mathext.GammaIncRegInv(shape, (1-confidence)/2), scale * mathext.GammaIncRegInv(shape, (1+confidence)/2)
}

// Comparison is the fluctuations of one variable's variogram, and a test of its apparent linear drift.
type Comparison struct {
	Curves [][]Fluctuation // as the curves and points of the classical estimator
	Drift  DriftTest
}

// increment is the two samples of a pair, by their places in the tree.
type increment struct{ tail, head int }

// class gathers the pairs of a bin.
type class struct {
	count, gamma, squares, drift float64
	drawn                        []increment
	weights                      []float64 // by sample: how often it is a head, less how often a tail
}

// field is samples under a model.
type field struct {
	points []geom.Vec
	values []float64
	model  *model.Prepared
}

// gamma is the variogram between two samples. Two at one place still differ by the nugget.
func (f *field) gamma(i, j int) float64 {
	if i == j {
		return 0
	}
	return f.model.Nugget + f.model.Structured(f.points[i].Sub(f.points[j]))
}

// Compare returns the fluctuations of the classical variogram of variable v under a model of points.
func Compare(samples *sample.Set, v int, m *model.Model, opts Options) (*Comparison, error) {
	c := newCensus(newSweep(newTree(samples, v, v, opts.Downhole), opts), samples.Dim, opts)
	f := &field{model: m.Prepare()}
	for _, g := range c.tree.groups {
		for i := 0; i < simd.GroupSize && !math.IsNaN(g.X[i]); i++ {
			f.points, f.values = append(f.points, geom.Vec{g.X[i], g.Y[i], g.Z[i]}), append(f.values, g.U[i])
		}
	}
	switch n := len(f.points); {
	case n > MaxComparedSamples:
		return nil, fmt.Errorf("%d samples pass the limit of %d for a comparison with a model: take one domain, or longer composites", n, MaxComparedSamples)
	case c.curves*c.classes > MaxComparedClasses:
		return nil, fmt.Errorf("%d classes pass the limit of %d for a comparison with a model: ask for fewer lags or directions",
			c.curves*c.classes, MaxComparedClasses)
	case n*c.curves*c.classes > MaxComparedValues:
		return nil, fmt.Errorf("%d samples times %d classes pass the limit of %d for a comparison with a model: ask for fewer classes",
			n, c.curves*c.classes, MaxComparedValues)
	}
	classes := c.gather(f)
	fluctuations := make([]Fluctuation, len(classes))
	parallel.For(max(1, opts.Threads), len(classes), func(_, bin int) { fluctuations[bin] = classes[bin].fluctuation(f) })
	var weights [][]float64
	for _, k := range classes {
		if k.weights != nil {
			weights = append(weights, k.weights)
		}
	}
	variances, test := f.driftVariances(weights, opts.Threads)
	result := &Comparison{Curves: make([][]Fluctuation, c.curves), Drift: test}
	for bin, k := range classes {
		if k.weights != nil {
			fluctuations[bin].Drift, fluctuations[bin].DriftVariance = k.drift/k.count, max(0, variances[0])/(k.count*k.count)
			variances = variances[1:]
		}
		if k.count > 0 {
			result.Curves[bin/c.classes] = append(result.Curves[bin/c.classes], fluctuations[bin])
		}
	}
	return result, nil
}

// gather visits every pair, and draws some of each class evenly (reservoir sampling, with a fixed seed).
func (c *census) gather(f *field) []class {
	classes, w, random := make([]class, c.curves*c.classes), &scratch{}, rand.New(rand.NewPCG(1965, 13))
	var pairs []pair
	for a := range c.tree.groups {
		c.tree.neighbours(a, c.reach, func(b int) {
			pairs = c.list(w, a, b, pairs[:0])
			for _, p := range pairs {
				k, e := &classes[p.bin], increment{a*simd.GroupSize + int(p.i), b*simd.GroupSize + int(p.j)}
				if p.backward {
					e = increment{e.head, e.tail}
				}
				k.add(f, e, c.directional(), random)
			}
		})
	}
	return classes
}

func (k *class) add(f *field, e increment, directional bool, random *rand.Rand) {
	gamma := f.gamma(e.tail, e.head)
	k.count, k.gamma, k.squares = k.count+1, k.gamma+gamma, k.squares+gamma*gamma
	if len(k.drawn) < drawnPairs {
		k.drawn = append(k.drawn, e)
	} else if n := random.IntN(int(k.count)); n < drawnPairs {
		k.drawn[n] = e
	}
	if !directional {
		return
	}
	if k.weights == nil {
		k.weights = make([]float64, len(f.points))
	}
	k.weights[e.head]++
	k.weights[e.tail]--
	k.drift += f.values[e.head] - f.values[e.tail]
}

// fluctuation takes each pair with itself exactly, and the rest from those that were drawn.
func (k *class) fluctuation(f *field) Fluctuation {
	between := make([]float64, len(k.drawn))
	for n, p := range k.drawn {
		for _, q := range k.drawn[:n] {
			covariance := f.gamma(p.head, q.tail) + f.gamma(p.tail, q.head) - f.gamma(p.head, q.head) - f.gamma(p.tail, q.tail)
			between[n] += 2 * covariance * covariance
		}
	}
	total := 4 * k.squares
	if drawn := float64(len(k.drawn)); drawn > 1 {
		total += floats.Sum(between) * k.count * (k.count - 1) / (drawn * (drawn - 1))
	}
	return Fluctuation{Expected: k.gamma / k.count, Variance: total / (2 * k.count * k.count), Drift: math.NaN(), DriftVariance: math.NaN()}
}
