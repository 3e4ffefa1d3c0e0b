package legacy

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/variogram"
)

type variogramOptions struct {
	samples              input.SampleFlags
	lag                  float64
	lags                 int
	directions           [][]float64
	tolerance, bandwidth float64
	downhole, fan, asMap bool
	mapAngles            []float64
	estimator            string
	codispersion         bool
	values               variogramValueFlags
	model, plot          string
	confidence           float64
}

func NewVariogramCommand(a *cli.App) *cobra.Command {
	var o variogramOptions
	cmd := &cobra.Command{
		Use:   "variogram FILE --var V",
		Short: "Compute experimental variograms",
		Long: `Compute half the mean squared difference between samples, by class of distance: over all
directions, in given directions, or down the holes. Class k, from 0 to --lags, holds the pairs
from k - 1/2 lags apart up to, but not including, k + 1/2. Each pair counts once, and a class
with no pair gets no row. Several variables give their direct variograms, then the cross ones.
"geostat fit" reads the result.

--fan needs no other setting. It shares the pairs among 41 directions (8 in 2-D), in classes
that widen with distance. In 3-D it takes the correlogram, which a few rich holes disturb
least. The correlogram is given as variance × (1 - correlation), in the units of a variogram.

Columns:
  variable, variable2  variable2 is empty except in a cross variogram
  azimuth, dip         the direction, if there is one; dip is empty for 2-D samples
  lag                  the centre of the class
  distance             the mean distance of its pairs
  pairs                their number
  gamma                the variogram
and, where they apply:
  dx, dy, dz           with --map, the centre of the cell, in place of azimuth to distance
  codispersion         the cross variogram over the root of the two direct ones
  transform, estimator what gamma is of, if not the classical variogram of raw grades
  model, lower, upper  with --model, its mean over the pairs and its fluctuation band
  drift, drift_limit   the mean increment along the direction, and the most that chance explains
  samples, fit_weight  with --fan, the different samples at one end, and the weight in fit
  hxx ... hyz          with --fan, the mean products of the pairs' separations, which fit uses`,
		Example: `  geostat variogram ore.csv --var CU --lag 25 --lags 12
  geostat variogram ore.csv --var CU --lag 25 --direction 0 --direction 90 --direction 0,-90
  geostat variogram ore.csv --var CU,NI --downhole --codispersion
  geostat variogram ore.csv --var CU --fan | geostat fit -
  geostat variogram ore.csv --var CU --transform log --map --map-angles 30,0,30 --lag 50 --lags 5 --plot map.png
  geostat variogram ore.csv --var CU --direction 30 --model model.yaml --plot band.png`,
		Args: cli.OneFile("sample file"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Float(&o.lag, "lag", math.NaN(), "the `WIDTH` of a class of distance (default: chosen from the samples)")
	flags.Int(&o.lags, "lags", 15, "go out to `N` lags")
	flags.FloatLists(&o.directions, "direction", "keep the pairs along `AZIMUTH[,DIP]`, dip negative downward; may be repeated")
	flags.Float(&o.tolerance, "tolerance", 22.5, "the half-angle of a direction's cone, in `DEGREES` from 0 to 90")
	flags.Float(&o.bandwidth, "bandwidth", math.NaN(), "cut a direction's cone at this `DISTANCE` from its axis, or a map from its plane")
	flags.Bool(&o.downhole, "downhole", "keep the pairs within one hole")
	flags.Bool(&o.fan, "fan", "take a standard fan of directions, with lags to suit, from which fit finds the anisotropy")
	flags.Bool(&o.asMap, "map", "class the pairs by square cells of a plane: the variogram map")
	flags.Floats(&o.mapAngles, "map-angles", "map the plane of the first two axes of `AZIMUTH,DIP,RAKE` (default: the plan)")
	flags.Choice(&o.estimator, "estimator", "", "how pairs give gamma (default: classical, or correlogram for a 3-D fan)", variogram.EstimatorNames()...)
	flags.Bool(&o.codispersion, "codispersion", "add the coefficient of codispersion to cross variograms")
	o.values.add(flags)
	flags.Path(&o.model, "model", "compare with the model in this `FILE`: its fluctuation band, and a test of the drift")
	flags.Confidence(&o.confidence)
	flags.Plot(&o.plot)
	o.samples.Add(cli.NewFlags(cmd))
	return cmd
}

func (o *variogramOptions) run(a *cli.App, path string) error {
	opts, err := o.request(a)
	if err != nil {
		return err
	}
	samples, t, err := input.ReadSamples(a, path, &o.samples)
	if err != nil {
		return err
	}
	name := cli.DisplayName(path)
	if err := checkVariogramLayout(opts, samples, name); err != nil {
		return err
	}
	if err := o.values.apply(a, samples, t); err != nil {
		return err
	}
	if err := o.complete(a, &opts, samples); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	r := &variogramResult{samples: samples, opts: opts, confidence: o.confidence}
	for v := range samples.Names {
		r.transforms = append(r.transforms, o.values.label(v))
	}
	if err := o.compute(a, r, name); err != nil {
		return err
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return r.figure() }); err != nil {
			return err
		}
	}
	return a.WriteTable(r.table())
}

// compute fills in the curves, and their fluctuations if there is a model.
func (o *variogramOptions) compute(a *cli.App, r *variogramResult, name string) (err error) {
	var models []*model.Model
	if o.model != "" {
		if models, err = variogramModels(a, o.model, r.names(), r.samples); err != nil {
			return err
		}
	}
	if r.opts.Estimator == variogram.Cressie && len(r.samples.Names) > 1 {
		a.Notef("the cressie estimator has no cross variograms")
	}
	const steps = 1000
	bar, shown := a.Progress("pairing", steps), 0
	r.opts.Progress = func(share float64) {
		bar.Add(int(share*steps) - shown)
		shown = int(share * steps)
	}
	r.curves, err = variogram.Compute(r.samples, r.opts)
	bar.Done()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if err := checkVariogramPairs(a, r.curves, r.samples, r.opts, name); err != nil {
		return err
	}
	if err := r.compare(a, models, o.values.residuals()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}
