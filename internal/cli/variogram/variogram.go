// Package variogram is the command that computes experimental variograms.
package variogram

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

type options struct {
	job                    variogram.Options
	samples                input.SampleFlags
	weights                input.WeightFlags
	directions             [][]float64
	tolerance, bandwidth   float64
	asMap, cross, separate bool
	mapAngles, decluster   []float64
	external               []string
	drift, model           string
	modelDomain            input.ModelDomain
}

var remedies = cli.Remedies{
	variogram.ChosenLag:           "set another with --lag",
	variogram.NoPairs:             "raise --lag or --lags",
	variogram.NoPairsInDirections: "raise --lag, --lags or --angle-tolerance",
	variogram.NoVariation:         "check the values, or raise --lag or --lags",
	variogram.NoHoles:             "name it with --hole, or leave out --downhole",
	variogram.NoNorthing:          "name the column with --y, or leave out --direction",
	variogram.NoElevation:         "repeat --direction for each azimuth, or name the column with --z",
	variogram.NoLogarithm:         "leave them out with --where '%s>0', or use --transform normal-score",
	variogram.NegativeValues:      "use another --estimator",
	variogram.CutoffCount:         "give --cutoff one value, or one for each of --var, and run again for another",
	variogram.ConstantIndicator:   "take another --cutoff",
	variogram.TooManyDomains:      "check that --domain names the right column",
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "variogram FILE --var V",
		Short: "Compute experimental variograms",
		Long: `Compute half the mean squared difference between samples, by class of distance: over all
directions, in given directions, or down the holes. Class k, from 0 to --lags, holds the pairs
from k - 1/2 lags apart up to, but not including, k + 1/2. Each pair counts once, and a class
with no pair gets no row. Several variables give their direct variograms, then the cross ones.
"geostat fit" reads the result.

--domain pairs the samples of each domain among themselves, with the lags that they would get
alone. Each variable is then taken alone too, so that fit gives a model for each domain and
variable; --cross adds the cross variograms, for a coregionalisation in each domain.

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
  domain               first, with --domain; a variable with no pair there gets a row of 0 pairs
  domain_samples, domain_holes, domain_mean, domain_variance
                       last, with --domain or --separate: of the values paired; fit uses them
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
  geostat variogram composites.csv --var CU,NI --domain ROCK --plot domains.png
  geostat variogram ore.csv --var CU --transform log --map --map-angles 30,0,30 --lag 50 --lags 5 --plot map.png
  geostat variogram ore.csv --var CU --direction 30 --model model.yaml --plot band.png`,
		Args: cli.OneFile("sample file"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Bool(&o.job.Fan, "fan", "take a standard fan of directions and lags, from which fit finds the anisotropy")
	flags.Float(&o.job.Lag, "lag", math.NaN(), "the `WIDTH` of a class of distance (default: chosen from the samples)")
	flags.Int(&o.job.Lags, "lags", variogram.DefaultLags, "go out to `N` lags")
	flags.Plot()

	group := flags.Group("Domains and variables")
	group.String(&o.samples.Domain, "domain", "take each value of this `COLUMN` separately")
	group.OwnSectionOnly("domain")
	group.Bool(&o.cross, "cross", "with --domain, add the cross variograms, for cokriging")
	group.Bool(&o.separate, "separate", "with no --domain, take each variable alone, for a model each")

	group = flags.Group("Directions")
	group.FloatLists(&o.directions, "direction",
		"keep the pairs along `AZIMUTH[,DIP]`, dip negative downward; may be repeated")
	group.Float(&o.tolerance, "angle-tolerance", 22.5, "the half-angle of a direction's cone, 0 to 90 `DEGREES`")
	group.Alias("tolerance", "angle-tolerance")
	group.Float(&o.bandwidth, "bandwidth", math.NaN(), "greatest `DISTANCE` from a direction's axis or a map's plane")
	group.Bool(&o.job.Downhole, "downhole", "keep the pairs within one hole")
	group.Bool(&o.asMap, "map", "class the pairs by square cells of a plane: the variogram map")
	group.Floats(&o.mapAngles, "map-angles", "map the plane of the first two axes of `AZIMUTH,DIP,RAKE`, not the plan")

	group = flags.Group("Estimator and transforms")
	group.Choice((*string)(&o.job.Estimator), "estimator", "",
		"how pairs give gamma (default: classical, or correlogram for a 3-D fan)", variogram.Estimators...)
	group.Bool(&o.job.Codispersion, "codispersion", "add the coefficient of codispersion to cross variograms")
	group.Choice((*string)(&o.job.Transform), "transform", "none",
		"pair the natural logarithms, normal scores or indicators of the values", variogram.Transforms...)
	group.Floats(&o.job.Cutoffs, "cutoff", "an indicator is 1 from this `GRADE` up: one for all variables, or one each")
	group.Floats(&o.decluster, "decluster", "decluster the normal scores by cells of this `SIZE`")
	o.weights.Add(group)
	group.Choice(&o.drift, "drift", "none", "pair the residuals from a least-squares drift", variogram.Drifts...)
	group.Strings(&o.external, "external-drift", "pair the residuals from a regression on these `COLUMNS`")

	group = flags.Group("Comparison with a model")
	group.Path(&o.model, "model", "add the fluctuation band of the model in this `FILE`, and test the drift")
	o.modelDomain.Add(group)
	group.Confidence(&o.job.Confidence)
	o.samples.Add(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(remedies)
	if err := cmp.Or(o.checkFlags(a), o.setJob(a)); err != nil {
		return err
	}
	o.samples.NeedWeights(&o.weights)
	o.samples.Need("external-drift", o.external...)
	set, t, err := input.ReadSamples(a, path, &o.samples)
	if err != nil {
		return err
	}
	if err := o.readValueInputs(a, set, t); err != nil {
		return err
	}
	domains, err := input.ReadDomains(a, set, t, o.samples.Domain)
	if err != nil {
		return err
	}
	if err := o.readModels(a, domains, set.Names); err != nil {
		return err
	}
	bar := a.Progress("pairing", variogram.ProgressSteps)
	o.job.Progress = bar.Add
	var result cli.Result
	var log diag.Log
	if o.grouped() {
		result, log, err = variogram.ComputeGroups(set, domains, o.cross, o.job)
	} else {
		o.job.Models = domains[0].Models
		result, log, err = variogram.Compute(set, o.job)
	}
	bar.Done()
	if e, ok := errors.AsType[variogram.SampleError](err); ok {
		err = t.Errorf(set.Rows[e.Sample], -1, "%w", err)
	} else if e, ok := errors.AsType[*diag.Error](err); ok && e.Code == variogram.UnsuitableModel {
		err = fmt.Errorf("%s: %w", cli.DisplayName(o.model), err)
	} else if err != nil {
		err = fmt.Errorf("%s: %w", t.Name, err)
	}
	return a.Finish(result, log, err)
}

func (o *options) grouped() bool { return o.samples.Domain != "" || o.separate }

func (o *options) checkFlags(a *cli.App) error {
	j := &o.job
	indicator := j.Transform == variogram.Indicator
	beyond360 := func(angle float64) bool { return math.Abs(angle) > 360 }
	return cmp.Or(
		a.RefuseIf(o.model == "", "without --model", "confidence", "model-domain"),
		a.RefuseIf(o.samples.Domain != "", "with --domain, which takes each domain's own model", "model-domain"),
		a.RefuseIf(o.separate, "with --separate", "cross", "codispersion"),
		a.RefuseIf(o.grouped() && !o.cross, "with --domain, unless you give --cross", "codispersion"),
		a.RefuseIf(j.Estimator == variogram.Cressie, "with cressie, which has no cross variograms", "cross"),
		cli.UsageIf(j.Codispersion && len(o.samples.Columns.Variables) < 2,
			"--codispersion needs two variables or more, as in --var CU,NI"),
		a.RefuseIf(j.Estimator != "" && j.Estimator != variogram.Classical,
			"with --estimator "+string(j.Estimator), "model", "codispersion"),
		a.RefuseIf(j.Fan, "with --fan, which has its own directions",
			"direction", "angle-tolerance", "bandwidth", "downhole", "map"),
		cli.UsageIf(o.bandwidth <= 0, "--bandwidth must be a positive length; leave it out for an uncut cone"),
		a.RefuseIf(o.asMap, "with --map", "direction", "angle-tolerance", "downhole", "model"),
		a.RefuseIf(!o.asMap && len(o.directions) == 0, "without --direction", "angle-tolerance", "bandwidth"),
		a.RefuseIf(!o.asMap, "without --map", "map-angles"),
		cli.UsageIf(len(o.mapAngles) > 3 || slices.ContainsFunc(o.mapAngles, beyond360),
			"--map-angles takes AZIMUTH[,DIP[,RAKE]], in degrees from -360 to 360"),
		cli.UsageIf(j.Lag == 0, "--lag must be a positive length, not 0"),
		cli.UsageIf(j.Lags == 0, "--lags must be from 1 to the limit of %d, not 0", variogram.MaxLags),
		a.RefuseIf(j.Transform != variogram.NormalScore, "without --transform normal-score",
			"decluster", "sample-weight"),
		a.RefuseIf(!indicator, "without --transform indicator", "cutoff"),
		cli.UsageIf(indicator && len(j.Cutoffs) == 0, "--transform indicator needs --cutoff"))
}

// setJob completes the job's options as far as it can before any file is read, and checks them.
func (o *options) setJob(a *cli.App) error {
	j, bandwidth := &o.job, 0.0
	j.Threads, j.Drift = a.Threads, slices.Index(variogram.Drifts, o.drift)
	if !a.Given("lag") {
		j.Lag = 0
	}
	if j.Fan && !a.Given("lags") {
		j.Lags = 0
	}
	if a.Given("bandwidth") {
		bandwidth = o.bandwidth
	}
	for _, angles := range o.directions {
		d := variogram.Direction{Azimuth: angles[0], Tolerance: o.tolerance, Bandwidth: bandwidth}
		if len(angles) > 1 {
			d.Dip = angles[1]
		}
		if text := output.JoinNumbers(angles...); len(angles) > 2 {
			return cli.Usagef("--direction takes AZIMUTH or AZIMUTH,DIP, not %s; repeat the flag for more", text)
		} else if slices.Contains(j.Directions, d) {
			return cli.Usagef("--direction %s is given twice", text)
		}
		j.Directions = append(j.Directions, d)
	}
	if o.asMap {
		j.Map = &variogram.Plane{Angles: variogram.Plan, Bandwidth: bandwidth}
		copy(j.Map.Angles[:], o.mapAngles)
	}
	for _, name := range o.external {
		j.External = append(j.External, variogram.Covariate{Name: name})
	}
	return j.Check(len(o.samples.Columns.Variables))
}

// readValueInputs gives the job the external drift variables, and what weights the normal scores.
func (o *options) readValueInputs(a *cli.App, set *sample.Set, t *table.Table) (err error) {
	for i, name := range o.external {
		col, ok := t.Find(name)
		if !ok {
			return t.Errorf(-1, -1, "there is no column %q for --external-drift; %s", name, input.SuggestVariables(t))
		}
		if o.job.External[i].Values, err = t.Subset(set.Rows).Numbers(col); err != nil {
			return err
		}
	}
	if len(o.decluster) > 0 {
		o.job.Decluster, err = cli.Lengths("decluster", o.decluster, set.Dim)
	}
	if err != nil || o.job.Transform != variogram.NormalScore {
		return err
	}
	return input.ReadWeights(a, t, set, &o.weights)
}

// readModels gives each domain the model of each variable, if there is a model file.
func (o *options) readModels(a *cli.App, domains []variogram.Domain, variables []string) error {
	if o.model == "" {
		return nil
	}
	file, err := input.ReadModelFile(a, o.model)
	if err != nil {
		return err
	}
	if len(variables) > 1 && len(file.Variables()) <= 1 {
		return cli.Usagef("%s models one variable, and --var names %d", cli.DisplayName(o.model), len(variables))
	}
	for d := range domains {
		for _, name := range o.job.Names(variables) {
			set, err := cmp.Or(input.ModelDomain(domains[d].Label), o.modelDomain).Pick(a, file, o.model, name)
			if err != nil {
				return err
			}
			i, err := input.ModelIndex(a, set, o.model, name)
			if err != nil {
				return err
			}
			domains[d].Models = append(domains[d].Models, &set.Pairs[i][i])
		}
	}
	return nil
}
