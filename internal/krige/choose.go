package krige

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
)

// Fixed names the parts of a search that ChooseSearch must keep. It always keeps MinHoles and Restrict.
type Fixed struct{ Radii, Angles, Factors, Min, Max, MaxPerHole, MaxPerOctant bool }

const (
	probes     = 96     // the trial blocks on which searches are compared
	samplePays = 1.5e-4 // the share of the error that one more sample in the search must take off
	maxRatio   = 10     // of the longest radius to the shortest
)

var (
	trialCounts = []int{16, 24, 32, 48, 64, 96}
	trialLevels = []float64{0.5, 0.8, 0.95} // of the variogram, at which its anisotropy is measured
)

// ChooseSearch completes a search for the first variable of a plan. The choice depends on the model, the drift and the
// places of the samples, and on neither their grades nor the targets.
//
// It kriges trial blocks between neighbouring holes with several shapes of ellipsoid and several counts, and takes
// the search whose kriging variance is least, after a charge for each sample. The first pass is large enough to fill
// most searches within the drilling, and two wider ones serve its fringe. Lengths are rounded to two digits.
func ChooseSearch(plan Plan, given search.Options, fixed Fixed) search.Options {
	s := &plan.Samples[0]
	c := chooser{given: given, fixed: fixed, model: &plan.Models[0][0], samples: s, threads: max(plan.Threads, 1)}
	c.plan = Plan{Dim: plan.Dim, Drift: plan.Drift, Models: [][]model.Model{{*c.model}}, Threads: 1}
	c.plan.Samples = []Samples{{Points: s.Points, Values: make([]float64, len(s.Points)), Holes: s.Holes}}
	if plan.Means != nil {
		c.plan.Means = []float64{0}
	}
	if c.layProbes(); c.spacing == 0 || fixed.Max && given.Max == 0 && !fixed.Radii && !fixed.Factors && !fixed.Angles {
		return given // there is one sample, or a unique neighbourhood is wanted
	}
	counts := c.counts()
	shaped := c.shapes(counts[len(counts)/2])
	shape := c.best(shaped).Ellipsoid
	for i := range counts {
		counts[i].Ellipsoid = shape
	}
	return c.withReach(c.best(counts))
}

type chooser struct {
	plan    Plan
	model   *model.Model
	samples *Samples
	given   search.Options
	fixed   Fixed
	threads int
	blocks  []Target
	gaps    []geom.Vec // from a sample to a neighbouring hole
	spacing float64    // the upper quartile of their lengths
}

func upperQuartile(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)*3/4]
}

// layProbes puts the trial blocks between samples and their neighbours, and measures the spacing.
func (c *chooser) layProbes() {
	points, random := c.samples.Points, rand.New(rand.NewPCG(1, 1))
	if len(points) < 2 {
		return
	}
	c.gaps, c.blocks = make([]geom.Vec, probes), make([]Target, probes)
	for p := range c.gaps {
		for k := range c.plan.Dim {
			c.gaps[p][k] = random.NormFloat64()
		}
	}
	lengths := make([]float64, probes)
	parallel.For(c.threads, probes, func(_, p int) {
		i := (2*p + 1) * len(points) / (2 * probes)
		c.gaps[p] = c.samples.gap(i, c.gaps[p])
		lengths[p], c.blocks[p].Centre = c.gaps[p].Norm(), points[i].Add(c.gaps[p].Scale((float64(p%4)+0.5)/8))
	})
	c.spacing = upperQuartile(lengths)
	for k := range c.plan.Dim {
		c.plan.Cells[k] = 2
		for p := range c.blocks {
			c.blocks[p].Size[k] = c.spacing / 4
		}
	}
}

// gap returns the way from sample i to the nearest one of another hole, on a given side if there is one there. With no
// names of holes, its own hole is what lies within 30° of the line to its nearest sample.
func (s *Samples) gap(i int, side geom.Vec) geom.Vec {
	nearest := func(accept func(j int, h geom.Vec) bool) (best geom.Vec) {
		least := math.Inf(1)
		for j, p := range s.Points {
			h := p.Sub(s.Points[i])
			if d := h.Dot(h); d < least && d > 0 && accept(j, h) {
				best, least = h, d
			}
		}
		return best
	}
	along := nearest(func(int, geom.Vec) bool { return true })
	apart := func(j int, h geom.Vec) bool {
		if s.Holes != nil {
			return s.Holes[j] != s.Holes[i]
		}
		return h.Dot(along)*h.Dot(along) < 0.75*h.Dot(h)*along.Dot(along)
	}
	if h := nearest(func(j int, h geom.Vec) bool { return h.Dot(side) > 0 && apart(j, h) }); h != (geom.Vec{}) {
		return h
	}
	return cmp.Or(nearest(apart), along)
}

// counts returns the limits on the samples that are worth a trial, from the least to the greatest.
func (c *chooser) counts() (trials []search.Options) {
	g, least := c.given, max(c.given.MinHoles, 1)
	for _, pass := range g.Passes {
		least = max(least, pass.Min)
	}
	holes := len(slices.Compact(slices.Sorted(slices.Values(c.samples.Holes))))
	for _, most := range trialCounts {
		o := search.Options{Max: max(most, least), MaxPerHole: g.MaxPerHole, MaxPerOctant: g.MaxPerOctant}
		if c.fixed.Max {
			o.Max = g.Max
		}
		for _, parts := range []int{3, 5, 8, 12} { // the least number of holes, or of octants, that fill the search
			switch share := (o.Max + parts - 1) / parts; {
			case holes > 1 && holes < len(c.samples.Points) && !c.fixed.MaxPerHole && o.Max > 0:
				o.MaxPerHole = max(min(share, o.Max/max(g.MinHoles, 1)), (least+holes-1)/holes)
			case holes == 0 && c.plan.Dim == 3 && !c.fixed.MaxPerOctant && parts == 5 && least <= share:
				o.MaxPerOctant = share
			}
			if !slices.ContainsFunc(trials, func(t search.Options) bool {
				return t.Max == o.Max && t.MaxPerHole == o.MaxPerHole && t.MaxPerOctant == o.MaxPerOctant
			}) {
				trials = append(trials, o)
			}
		}
	}
	return trials
}

// shapes returns a search with each ellipsoid that is worth a trial: along the axes of each structure, and through
// the lags at which the variogram reaches each level. Those of a free size hold all the samples.
func (c *chooser) shapes(o search.Options) (trials []search.Options) {
	lo, hi := geom.Bounds(c.samples.Points)
	orientations := []geom.Angles{c.given.Ellipsoid.Angles}
	for _, s := range c.model.Structures {
		if a := s.Scale.Angles; !c.fixed.Angles && !s.Isotropic() && c.plan.Dim > 1 {
			for k := range a {
				a[k] = float64(int(math.Round(a[k]))) // and never -0
			}
			if c.plan.Dim == 2 {
				a[1], a[2] = 0, 0
			}
			orientations = append(orientations, a)
		}
	}
	if len(orientations) > 1 {
		orientations = orientations[1:]
	}
	for _, angles := range orientations {
		for _, level := range trialLevels {
			o.Ellipsoid = geom.Ellipsoid{Radii: c.given.Ellipsoid.Radii, Angles: angles}
			if !c.fixed.Radii {
				lags := c.lagsAt(level, angles, 4*c.spacing)
				o.Ellipsoid.Radii = lags.Scale(2 * hi.Sub(lo).Norm() / slices.Min(lags[:]))
			}
			if !slices.ContainsFunc(trials, func(t search.Options) bool { return t.Ellipsoid == o.Ellipsoid }) {
				trials = append(trials, o)
			}
		}
	}
	return trials
}

// lagsAt returns the lag along each axis at which the variogram, less its nugget, first reaches a share of the most
// that it has at a given lag. An axis that the samples lack takes the first.
func (c *chooser) lagsAt(share float64, angles geom.Angles, lag float64) (lags geom.Vec) {
	gamma, axes, top := c.model.Prepare().Structured, angles.Axes(), 0.0
	if c.plan.Dim == 1 {
		axes[0] = geom.Vec{1}
	}
	for _, axis := range axes[:c.plan.Dim] {
		top = max(top, gamma(axis.Scale(lag)))
	}
	for k, axis := range axes[:c.plan.Dim] {
		for lags[k] = lag / 1000; lags[k] < maxRatio*lag && gamma(axis.Scale(lags[k])) < share*top; {
			lags[k] *= 1.02
		}
	}
	shortest := slices.Min(lags[:c.plan.Dim])
	for k := range lags {
		lags[k] = min(cmp.Or(lags[k], lags[0]), maxRatio*shortest)
	}
	return lags
}

// best returns the trial of least error, after the charge for its samples. A block that a trial fails to estimate
// counts as twice the variance of the worst that does. With nothing to go by, the middle trial is taken.
func (c *chooser) best(trials []search.Options) search.Options {
	variances, worst := make([][probes]float64, len(trials)), [probes]float64{}
	if len(trials) == 1 {
		return trials[0]
	}
	parallel.For(c.threads, len(trials), func(_, t int) {
		plan := c.plan
		plan.Search = trials[t]
		plan.Search.Max = cmp.Or(plan.Search.Max, slices.Max(trialCounts))
		if k, err := New(plan); err == nil {
			k.NewWorker().Estimate(c.blocks, func(p, _ int, r *Result) { variances[t][p] = r.Variance })
		}
	})
	for t := range trials {
		for p, variance := range variances[t] {
			if variance > worst[p] {
				worst[p] = variance
			}
		}
	}
	best, least := len(trials)/2, math.Inf(1)
	for t, o := range trials {
		sum := 0.0
		for p, variance := range variances[t] {
			if !(variance > 0) {
				variance = 2 * worst[p]
			}
			sum += variance
		}
		if score := math.Log(sum)/2 + samplePays*float64(o.Max); sum > 0 && score < least-1e-9 {
			best, least = t, score
		}
	}
	return trials[best]
}

// withReach gives a search its size, its passes, and what was given.
func (c *chooser) withReach(o search.Options) search.Options {
	index := search.NewIndex(c.samples.Points, c.samples.Holes, o)
	searcher, filled, radii, counts := index.NewSearcher(), make([]float64, probes), o.Ellipsoid.Radii, []int{}
	for p, block := range c.blocks {
		found := searcher.Find(block.Centre, nil).Samples
		metric := o.Ellipsoid.Metric()
		counts, filled[p] = append(counts, len(found)), 1.5*radii[0]*metric.Apply(c.gaps[p]).Norm()
		for _, i := range found {
			filled[p] = max(filled[p], index.Distance(i, block.Centre))
		}
	}
	lo, hi := geom.Bounds(c.samples.Points)
	ranges := c.lagsAt(0.95, o.Ellipsoid.Angles, max(hi.Sub(lo).Norm(), c.spacing))
	if full := upperQuartile(filled); !c.fixed.Radii {
		for k := range radii {
			o.Ellipsoid.Radii[k] = numeric.Significant(max(full, min(ranges[0], 1.5*full))*radii[k]/radii[0], 2)
		}
	}
	o.Far = numeric.Significant(max(2*c.spacing, min(slices.Max(ranges[:])/2, 4*c.spacing)), 2)
	o.Passes, o.MinHoles, o.Restrict = c.passes(slices.Max(counts)), c.given.MinHoles, c.given.Restrict
	return o
}

// passes returns those of a search that holds so many samples when it is full. A radius that is given is a limit,
// and gets no wider passes.
func (c *chooser) passes(full int) []search.Pass {
	passes := slices.Clone(c.given.Passes)
	if len(passes) == 0 {
		passes = []search.Pass{{Factor: 1, Min: 1}}
	}
	if len(passes) == 1 && !c.fixed.Factors && !c.fixed.Radii {
		passes = slices.Repeat(passes, 3)
	}
	for i := range passes {
		if !c.fixed.Factors {
			passes[i].Factor = math.Ldexp(1, i)
		}
		switch {
		case c.fixed.Min:
		case i < len(passes)-1:
			passes[i].Min = max(1, full*3/4)
		default:
			passes[i].Min = max(1, min(full/4, 4))
		}
	}
	return passes
}
