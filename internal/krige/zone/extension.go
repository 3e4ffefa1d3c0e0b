package zone

import (
	"errors"
	"math"
	"math/rand/v2"
)

// tolerance is the standard error, as a share of an extension variance, that is allowed to the mean over the body's
// points, and again to the tree. The standard deviation then has half of it.
const tolerance = 0.005

const (
	firstPoints = 2048
	maxPoints   = 1 << 21
	checkPoints = 64 // of the body, and as many samples
	maxOpenings = 6
)

// ErrImprecise is the error of Extension when its checks cannot be met.
var ErrImprecise = errors.New("the variance of the zone is too small a difference to be computed; " +
	"add a nugget, or use a less smooth structure")

// Rest is the other terms of the sum that an extension variance goes into, and is held to the tolerance of.
type Rest struct {
	Number  int     // of this term; each has its own draws, so that their errors add up as squares
	Earlier float64 // the sum of the terms before it, with their Exact
	Exact   float64 // what comes with this term, and has no error
}

// Extension returns the variance of the error made in giving the body the weighted sum of the samples, and the mean
// covariance within the body. The variance is NaN if a true average fails.
func (b *Body) Extension(c Covariance, samples []Sample, rest Rest, threads int) (variance, within float64, err error) {
	f := b.newField(c, signedOrder, threads)
	f.samples, f.signed, f.opening = samples, true, opening{apart: 1.5, widest: 0.7, across: 0.6}
	f.build(f.splitMidway)
	random := rand.New(rand.NewPCG(1, uint64(1+rest.Number)))
	within, samples = f.withinPoints(random), f.samplesInOrder()
	// Under that, the sums of a small body are no better.
	floor := 1e-8 * math.Abs(c.Top-within)
	allowed := func(variance float64) float64 {
		own := max(variance+rest.Exact, 0)
		return max(tolerance*math.Sqrt(own*(own+2*max(rest.Earlier, 0))), floor)
	}
	for range maxOpenings {
		variance, err = f.refine(weigh(samples, f.With(samples)), f.treeError(samples, random), allowed, random)
		if !errors.Is(err, errCoarse) {
			return variance, within, err
		}
		f.opening = f.narrower(1.5)
	}
	return 0, 0, ErrImprecise
}

var errCoarse = errors.New("the tree is too coarse")

// refine returns the field's mean over the body, less its sum at the samples. It draws more and more points, until
// the standard error is allowed, or is under an error of the tree that is not.
func (f *Field) refine(atSamples, ofTree float64, allowed func(float64) float64, random *rand.Rand) (float64, error) {
	count := firstPoints
	mean, noise := f.overBody(count, random)
	for last := noise; ; {
		variance := mean - atSamples
		most := allowed(variance)
		switch {
		case ofTree > max(most, noise):
			return 0, errCoarse
		case math.IsNaN(variance) || noise <= most:
			return variance, nil
		case count == maxPoints:
			return 0, ErrImprecise
		}
		// What the next draw must reach, to bring the two together within the mark. Errors fall a little faster than
		// with the root of the count.
		wanted := 0.95 * most * noise / math.Sqrt(noise*noise-most*most)
		count = int(min(max(float64(count)*min(math.Pow(last/wanted, 1.6), 16), firstPoints), maxPoints))
		var next float64
		next, last = f.overBody(count, random)
		share := noise * noise / (noise*noise + last*last)
		mean, noise = mean+share*(next-mean), last*math.Sqrt(share)
	}
}

func (o opening) narrower(factor float64) opening {
	return opening{o.apart * factor, o.widest / factor, o.across / factor}
}

func weigh(samples []Sample, values []float64) (sum float64) {
	for i, s := range samples {
		sum += s.Weight * values[i]
	}
	return sum
}

// overBody returns the field's mean over the body from so many points, and its standard error. If the body has not
// many more, it takes them all.
func (f *Field) overBody(count int, random *rand.Rand) (mean, deviation float64) {
	b := f.body
	if b.cells == Exact || len(b.blocks)*len(f.sides[0])*len(f.sides[1])*len(f.sides[2]) > 2*count {
		return meanAndError(f.With(f.drawPoints(count, random)))
	}
	points := b.points()
	return weigh(points, f.With(points)), 0
}

// meanAndError returns the mean of values from successive strata, and its standard error. The differences between
// neighbours give that, and overstate it where the values have a trend.
func meanAndError(values []float64) (mean, deviation float64) {
	squares, n := 0.0, float64(len(values))
	for i, value := range values {
		step := value - values[max(i-1, 0)]
		mean, squares = mean+value/n, squares+step*step
	}
	return mean, math.Sqrt(squares/2) / n
}

// samplesInOrder returns the samples as the tree has them, so that neighbours follow each other.
func (f *Field) samplesInOrder() []Sample {
	samples := make([]Sample, 0, len(f.samples))
	for i := range f.entries {
		if _, s := f.member(&f.entries[i]); s != nil {
			samples = append(samples, *s)
		}
	}
	return samples
}

// stratify cuts n items, whose weights add up to total, into count runs of equal weight, and picks one from each run
// by weight. An item may be picked several times.
func stratify(n, count int, total float64, weight func(i int) float64, random *rand.Rand, pick func(i int)) {
	next, last, passed := 0, 0, 0.0
	for run := range count {
		for at := (float64(run) + random.Float64()) / float64(count) * total; passed <= at && next < n; next++ {
			if w := weight(next); w > 0 {
				passed, last = passed+w, next
			}
		}
		pick(last)
	}
}

// drawPoints returns points of the body, one from each of so many compact parts of equal weight.
func (f *Field) drawPoints(count int, random *rand.Rand) []Sample {
	points := make([]Sample, 0, count)
	weight := func(i int) float64 {
		if b, _ := f.member(&f.entries[i]); b != nil {
			return b.Weight
		}
		return 0
	}
	stratify(len(f.entries), count, 1, weight, random, func(i int) {
		b, _ := f.member(&f.entries[i])
		place := b.Centre
		for k, side := range f.sides {
			if f.body.cells == Exact {
				place[k] += b.Size[k] * (random.Float64() - 0.5)
			} else {
				place[k] += b.Size[k] * side[random.IntN(len(side))].X
			}
		}
		points = append(points, Sample{Middle: place, Weight: 1 / float64(count)})
	})
	return points
}

// treeError estimates what the proxies put into the variance. It sums again with a far narrower opening, at a few of
// the body's points and of the samples, and adds to the change its standard error.
func (f *Field) treeError(samples []Sample, random *rand.Rand) float64 {
	probes, total := f.drawPoints(checkPoints, random), 0.0
	weight := func(i int) float64 { return math.Abs(samples[i].Weight) }
	for i := range samples {
		total += weight(i)
	}
	if total > 0 {
		stratify(len(samples), checkPoints, total, weight, random, func(i int) {
			s := samples[i]
			probes = append(probes, Sample{s.Middle, s.Reach, -math.Copysign(total/checkPoints, s.Weight)})
		})
	}
	strict := *f
	strict.opening = f.narrower(2)
	changes, mean := strict.With(probes), 0.0
	for i, value := range f.With(probes) {
		changes[i] -= value
		mean += changes[i] / float64(len(probes))
	}
	squares := 0.0
	for i, p := range probes {
		change := p.Weight * (changes[i] - mean)
		squares += change * change
	}
	return math.Hypot(weigh(probes, changes), math.Sqrt(squares))
}

// withinPoints returns the mean covariance between two draws of the body's points. Its error, of about a thousandth,
// would swamp a variance, but does not matter to the change of support.
func (f *Field) withinPoints(random *rand.Rand) (mean float64) {
	var cloud Cloud
	for _, p := range f.drawPoints(firstPoints, random) {
		cloud.Add(f.Metric.Apply(p.Middle), p.Weight)
	}
	var s scratch
	for _, p := range f.drawPoints(firstPoints, random) {
		s.from[0] = f.Metric.Apply(p.Middle)
		mean += p.Weight * cloud.sum(f.Products, &s)
	}
	return mean
}

// Pick returns so many of the body's blocks, spread through it in proportion to their weights.
func (b *Body) Pick(count int) (blocks []Block) {
	weight := func(i int) float64 { return b.blocks[i].Weight }
	stratify(len(b.blocks), count, 1, weight, rand.New(rand.NewPCG(1, 1)), func(i int) {
		blocks = append(blocks, b.blocks[i])
	})
	return blocks
}
