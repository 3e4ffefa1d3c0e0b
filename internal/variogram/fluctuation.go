package variogram

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"geostat/internal/diag"
	"geostat/internal/format/output"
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
	// drawnPairs is how many pairs of a class represent it in the variance of gamma.
	drawnPairs = 600
)

// Fluctuation says how far a class strays from a model by chance alone, at the samples' places, if the increments are
// gaussian and there is no drift (Matheron, Les variables régionalisées et leur estimation, 1965, chapter XIII).
type Fluctuation struct {
	Expected      float64 // the mean of the model over the pairs
	Variance      float64 // of gamma: Σ Σ cov(ε, ε')² / 2n² over the increments ε of every two pairs (XIII,3,4)
	Drift         float64 // the mean increment from tail to head; 0 with no direction
	DriftVariance float64 // Σ Σ cov(ε, ε') / n² (XIII,2,4)
}

// Band returns the limits that hold gamma with a probability, from the gamma distribution of its mean and variance.
func (f Fluctuation) Band(confidence float64) (lower, upper float64) {
	if !(f.Variance > 0 && f.Expected > 0) {
		return f.Expected, f.Expected
	}
	shape, scale := f.Expected*f.Expected/f.Variance, f.Variance/f.Expected
	quantile := func(p float64) float64 { return scale * mathext.GammaIncRegInv(shape, p) }
	return quantile((1 - confidence) / 2), quantile((1 + confidence) / 2)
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

// addFluctuations compares the variogram of variable v with a model, and says what that shows.
func (r *Result) addFluctuations(samples *sample.Set, v int, m *model.Model, log *diag.Log) error {
	fluctuations, test, err := compare(samples, v, m, r.Options)
	if err != nil {
		return err
	}
	first := slices.IndexFunc(r.Points, func(p Point) bool { return p.First == v && p.Second == v })
	name, confidence, outside := r.Names()[v], r.Options.Confidence, 0
	for n := range fluctuations {
		p := &r.Points[first+n]
		p.Fluctuation = &fluctuations[n]
		lower, upper := p.Fluctuation.Band(confidence)
		outside += simd.OneIf(p.Gamma < lower || p.Gamma > upper)
	}
	level := output.Percent(confidence)
	log.Notef("%s: %d of %d classes lie outside the model's %s fluctuation band",
		name, outside, len(fluctuations), level)
	if !r.Options.residuals() && !math.IsNaN(test.p) {
		verdict := "is not significant"
		if test.p < 1-confidence {
			verdict = "is significant"
		}
		log.Notef("%s: the apparent linear drift %s at %s (chi-square %.3g, %s of freedom, p = %.2g)",
			name, verdict, level, test.chiSquare, diag.Count(test.degrees, "degree"), test.p)
	}
	return nil
}

// compare returns the fluctuation of each point of the classical variogram of variable v, and tests its linear drift.
func compare(samples *sample.Set, v int, m *model.Model, o Options) (_ []Fluctuation, test driftTest, _ error) {
	c := newPairAccumulator(newSweep(newTree(samples, v, v, o.Downhole), o), samples.Dim)
	f := &field{model: m.Prepare()}
	for _, g := range c.tree.groups {
		for i := 0; i < simd.GroupSize && !math.IsNaN(g.X[i]); i++ {
			f.points, f.values = append(f.points, geom.Vec{g.X[i], g.Y[i], g.Z[i]}), append(f.values, g.U[i])
		}
	}
	const limit = "pass the limit of %d for a comparison with a model: "
	switch n, bins := len(f.points), c.curves*c.classes; {
	case n > MaxComparedSamples:
		return nil, test, fmt.Errorf("%d samples "+limit+"take one domain, or longer composites", n, MaxComparedSamples)
	case bins > MaxComparedClasses:
		return nil, test, fmt.Errorf("%d classes "+limit+"ask for fewer lags or directions", bins, MaxComparedClasses)
	case n*bins > MaxComparedValues:
		return nil, test, fmt.Errorf("%d samples times %d classes "+limit+"ask for fewer", n, bins, MaxComparedValues)
	}
	classes := c.gather(f)
	fluctuations := make([]Fluctuation, len(classes))
	parallel.For(o.Threads, len(classes), func(_, n int) { fluctuations[n] = classes[n].fluctuation(f) })
	columns := linearBasis(f.points)
	slopes := len(columns)
	for n := 0; c.directional() && n < len(classes); n++ {
		columns = append(columns, classes[n].weights)
	}
	halves := f.lowerProducts(columns, o.Threads)
	for n, half := range halves[slopes:] { // weights λ that add up to 0 have the variance -Σ Σ λ λ' gamma
		k := classes[n]
		fluctuations[n].Drift = k.drift / k.count
		fluctuations[n].DriftVariance = max(0, -2*floats.Dot(k.weights, half)) / (k.count * k.count)
	}
	return fluctuations, f.testDrift(columns[:slopes], halves), nil
}

// gather visits every pair, and draws some of each class evenly (reservoir sampling, with a fixed seed).
func (c *pairAccumulator) gather(f *field) []class {
	classes, w, random := make([]class, c.curves*c.classes), &scratch{}, rand.New(rand.NewPCG(1965, 13))
	var pairs []pair
	c.tree.neighbours(0, len(c.tree.groups), c.reach, func(a, b int) {
		pairs = c.list(w, a, b, pairs[:0])
		for _, p := range pairs {
			e := increment{a*simd.GroupSize + int(p.i), b*simd.GroupSize + int(p.j)}
			if p.backward {
				e = increment{e.head, e.tail}
			}
			classes[p.bin].add(f, e, c.directional(), random)
		}
	})
	return slices.DeleteFunc(classes, func(k class) bool { return k.count == 0 })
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
			covariance := f.gamma(p.head, q.tail) + f.gamma(p.tail, q.head) -
				f.gamma(p.head, q.head) - f.gamma(p.tail, q.tail)
			between[n] += 2 * covariance * covariance
		}
	}
	total := 4 * k.squares
	if drawn := float64(len(k.drawn)); drawn > 1 {
		total += floats.Sum(between) * k.count * (k.count - 1) / (drawn * (drawn - 1))
	}
	return Fluctuation{Expected: k.gamma / k.count, Variance: total / (2 * k.count * k.count)}
}
