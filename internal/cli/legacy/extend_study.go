package legacy

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/model"
	"geostat/internal/spacing/extension"
)

// extendStudy is the work of one run: every panel under the model of every variable and pair of variables.
type extendStudy struct {
	a       *cli.App
	options *extendOptions
	set     *model.Set
	cases   []extendCase
	results map[[2]int][]extendResult // by pair of variables, then by case
}

type extendResult struct {
	exact, discretized extendFigures
	dispersion         float64
}

// compute takes the variables before their pairs, which need their weights.
func (s *extendStudy) compute() error {
	s.results = map[[2]int][]extendResult{}
	for _, pair := range input.VariablePairs(len(s.set.Pairs)) {
		m := &s.set.Pairs[pair[0]][pair[1]]
		var sampling *extension.Sampling
		for i, c := range s.cases {
			err := extension.Check(m, c.shapes()...)
			if err == nil && (i == 0 || !c.layout.Same(s.cases[i-1].layout)) {
				sampling, err = s.sample(m, c.layout)
			}
			if err == nil {
				err = s.extend(sampling, pair, i)
			}
			if diag.IsInvalid(err) {
				return err
			} else if err != nil {
				return fmt.Errorf("%s: %w", cli.DisplayName(s.options.model), err)
			}
		}
	}
	return nil
}

func (s *extendStudy) sample(m *model.Model, layout extension.Layout) (*extension.Sampling, error) {
	n := len(layout.Samples)
	bar := s.a.Progress("pairs of samples", n*(n+1)/2)
	defer bar.Done()
	return extension.NewSampling(m, layout, extension.Options{Threads: s.a.Threads, Progress: bar.Add})
}

// extendFigures are what is kept of an extension.
type extendFigures struct {
	gammaSamples, gammaPanel, gammaCross float64
	variance, integrationError           float64
	kriged                               float64   // NaN if the samples are too many
	weights                              []float64 // of kriging; nil for a pair of variables too
}

// extend appends the result of case i for a pair of variables.
func (s *extendStudy) extend(sampling *extension.Sampling, pair [2]int, i int) error {
	var r extendResult
	c := &s.cases[i]
	// The errors of two variables are each those of its own kriging.
	var first, second extendResult
	if pair[0] != pair[1] {
		first, second = s.result(pair[0], i), s.result(pair[1], i)
	}
	x, err := sampling.Extend(c.panel)
	if err != nil {
		return err
	}
	if r.exact, err = extendKrige(x, pair, first.exact.weights, second.exact.weights); err != nil {
		return err
	}
	if s.options.counts != nil {
		if x, err = s.discretize(sampling, c.panel); err != nil {
			return cli.Usagef("--discretize cannot apply to %s: %w", c.name, err)
		}
		if r.discretized, err = extendKrige(x, pair, first.discretized.weights, second.discretized.weights); err != nil {
			return err
		}
	}
	small, large := c.layout.Samples[0], c.panel
	if c.within != nil {
		small, large = c.panel, *c.within
	}
	if r.dispersion, err = extension.Dispersion(&s.set.Pairs[pair[0]][pair[1]], small, large); err != nil {
		return err
	}
	if pair == [2]int{} && math.IsNaN(r.exact.kriged) {
		s.a.Warnf("%s has over %d samples, too many to krige here; keep those near it with --margin", c.name, extension.MaxKriged)
	}
	if pair == [2]int{} && r.dispersion < 0 {
		s.a.Warnf("%s: dispersion_variance is negative, and is no variance: the smaller support does not fit in the larger", c.name)
	}
	s.results[pair] = append(s.results[pair], r)
	return nil
}

// result returns that of one variable in case i.
func (s *extendStudy) result(variable, i int) extendResult {
	return s.results[[2]int{variable, variable}][i]
}

func (s *extendStudy) discretize(sampling *extension.Sampling, panel extension.Shape) (*extension.Extension, error) {
	var cells [3]int
	for k, side := range panel.Size() {
		counts := s.options.counts
		if len(counts) == 2 && k == 2 && side > 0 {
			return nil, errors.New("it has a side along z, so give one number or three")
		}
		cells[k] = int(counts[min(k, len(counts)-1)])
	}
	return sampling.ExtendDiscretized(panel, cells)
}

// extendKrige kriges one variable, or combines the weights that two variables were given.
func extendKrige(x *extension.Extension, pair [2]int, first, second []float64) (f extendFigures, err error) {
	f = extendFigures{x.GammaSamples, x.GammaPanel, x.GammaCross, x.Variance, x.Error, math.NaN(), nil}
	if pair[0] == pair[1] {
		if f.weights, err = x.Krige(); err != nil && !errors.Is(err, extension.ErrTooMany) {
			return f, err
		}
		first, second = f.weights, f.weights
	}
	if first != nil {
		f.kriged = x.Covariance(first, second)
	}
	return f, nil
}

// noteNugget tells of a rule that flatters a layout, if the nugget was measured on cores like those given.
func (s *extendStudy) noteNugget() {
	hasExtent := func(c extendCase) bool { return !c.layout.Samples[0].IsPoint() }
	for v := range s.set.Pairs {
		if s.set.Pairs[v][v].Nugget > 0 && slices.ContainsFunc(s.cases, hasExtent) {
			s.a.Notef("the nugget belongs to points, and adds nothing to the error of samples with a length; if the model is that of composites, give them as points")
			return
		}
	}
}
