package legacy

import (
	"fmt"
	"math"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/simulate"
)

// simulationSetup is what simulate's flags and files come to.
type simulationSetup struct {
	name    string
	model   *model.Model
	targets *targets
	plan    simulate.Plan
}

var transformFlags = []string{"decluster", "weights", "tails"}

func (o *simulateOptions) unconditional(a *cli.App, s *simulationSetup) (err error) {
	onSamples := []string{
		"radius", "search-angles", "passes", "min", "max", "max-per-hole", "max-per-octant", "min-holes", "samples-inside",
		"where", "cap", "hole", "missing", "below-detection", "sheet", "encoding", "separator", "decimal", "header-line", "pad-rows",
	}
	if err := a.Refuse("without a FILE of samples", append(onSamples, transformFlags...)...); err != nil {
		return err
	}
	if err := a.Require("var", "model"); err != nil {
		return err
	}
	s.name = o.kriging.samples.Columns.Variables[0]
	if s.model, err = input.ReadModel(a, o.kriging.model, s.name); err != nil {
		return err
	}
	if len(o.kriging.means) > 0 {
		s.plan.Mean = o.kriging.means[0]
	}
	// With no samples to tell the dimension, a grid's origin does, or else the columns of the targets.
	if dim := len(o.targets.origin); dim > 3 || dim == 0 && o.targets.file == "" {
		return cli.Usagef("with no FILE of samples, simulate needs --targets, or --origin X[,Y,Z] with --size and --count")
	}
	s.targets, err = readTargets(a, &o.targets, &o.kriging.samples, nil, len(o.targets.origin))
	return err
}

func (o *simulateOptions) conditional(a *cli.App, path string, s *simulationSetup) error {
	data, err := readKrigingData(a, path, &o.kriging)
	if err != nil {
		return err
	}
	if s.targets, err = readTargets(a, &o.targets, &o.kriging.samples, data.set.Points, data.set.Dim); err != nil {
		return err
	}
	if err := linkTargets(a, s.targets, data); err != nil {
		return err
	}
	file := data.models[""]
	s.name = data.set.Names[0]
	if !o.gaussian {
		file.adopt("normal-score", s.name)
	}
	place, err := file.Index(s.name)
	if err != nil {
		return fmt.Errorf("%s: %w", cli.DisplayName(file.path), err)
	}
	s.model = &file.Pairs[place][place]
	if o.gaussian {
		err = a.Refuse("with --gaussian", transformFlags...)
	} else if err = a.Refuse("without --gaussian: normal scores have a mean of 0", "mean"); err == nil {
		err = o.toScores(a, data, s)
	}
	if err != nil {
		return err
	}
	plan := krige.Plan{Cells: [3]int{1, 1, 1}}
	if len(o.kriging.means) > 0 {
		s.plan.Mean = o.kriging.means[0]
	}
	if s.model.Bounded() {
		plan.Means = []float64{s.plan.Mean}
		warnIfOffCentre(a, data.set.Values[0], s)
	} else if err := a.Refuse("to a model with no sill, which has no mean", "mean"); err != nil {
		return err
	}
	e, err := newEstimator(a, data, plan, file, 0, []int{0})
	if err == nil {
		s.plan.Kriger = e.Kriger
	}
	return err
}

// warnIfOffCentre catches raw grades given with --gaussian and no --mean.
func warnIfOffCentre(a *cli.App, values []float64, s *simulationSetup) {
	mean := 0.0
	for _, x := range values {
		mean += x / float64(len(values))
	}
	if len(values) >= 20 && math.Abs(mean-s.plan.Mean) > 1.5*math.Sqrt(s.model.Sill()) {
		a.Warnf("the samples' mean is %s, and away from them the realisations tend to %s; is --mean right?", output.Readable(mean), output.Readable(s.plan.Mean))
	}
}

// toScores replaces the data's grades by their normal scores. Coincident grades are averaged first.
func (o *simulateOptions) toScores(a *cli.App, data *krigingData, s *simulationSetup) error {
	if !s.model.Bounded() {
		return fmt.Errorf("%s has no sill, and normal scores have one of 1; fit them a bounded model, or give --gaussian", cli.DisplayName(o.kriging.model))
	}
	if sill := s.model.Sill(); sill < 0.8 || sill > 1.25 {
		a.Warnf("%s has a sill of %s, and normal scores a variance of 1, so it is scaled to that; better, fit a model to the normal scores", cli.DisplayName(o.kriging.model), output.Readable(sill))
		s.model.Nugget /= sill
		for n := range s.model.Structures {
			s.model.Structures[n].Sill /= sill
		}
	}
	samples, origins := data.samplesOf(0, 0)
	merged, first := samples.Merge()
	weights, err := o.histogramWeights(a, data, &merged, sample.Pick(origins, first))
	if err != nil {
		return err
	}
	scores, err := sample.NewNormalScores(merged.Values, weights)
	if err != nil {
		return fmt.Errorf("%s: %w", data.table.Name, err)
	}
	if len(o.tails) != 0 && len(o.tails) != 2 {
		return cli.Usagef("--tails takes two grades, the lowest and the highest")
	} else if len(o.tails) == 2 {
		if err := scores.SetTails(o.tails[0], o.tails[1]); err != nil {
			return cli.Usagef("--tails: %w", err)
		}
	}
	place, _ := sample.Coincidences(samples.Points)
	for n, i := range origins {
		data.set.Values[0][i] = scores.Score(merged.Values[place[n]])
	}
	s.plan.Scores = scores
	a.Notef("%s: simulated as normal scores; the tails are linear in probability, and end at %s and %s", s.name, output.Readable(scores.Min()), output.Readable(scores.Max()))
	return nil
}

func (o *simulateOptions) histogramWeights(a *cli.App, data *krigingData, merged *krige.Samples, origins []int) ([]float64, error) {
	if o.weights != "" {
		if err := a.Refuse("with --weights", "decluster"); err != nil {
			return nil, err
		}
		weights, err := data.required(o.weights, 1e-300)
		return sample.Pick(weights, origins), err
	}
	if len(o.decluster) == 0 {
		return nil, nil
	}
	cell, err := cli.Lengths("decluster", o.decluster, data.set.Dim)
	if err != nil {
		return nil, err
	}
	set := sample.Set{Dim: data.set.Dim, Points: merged.Points, Names: data.set.Names, Values: [][]float64{merged.Values}}
	return set.Decluster(0, cell)
}

// report tells of the targets that were not conditioned.
func (s *simulationSetup) report(a *cli.App, tally *krigingTally) error {
	if n := tally.count[krige.TooFew]; n > 0 && s.model.Bounded() {
		a.Notef("%s had too few samples in reach, and are not conditioned", s.targets.counted(n))
	} else if n > 0 {
		a.Warnf("%s left empty: too few samples are in reach, and the model has no mean to fall back on", s.targets.counted(n))
	}
	return tally.reportFailures(a, s.name, s.targets)
}
