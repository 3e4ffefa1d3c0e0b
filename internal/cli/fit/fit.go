// Package fit is the command that fits a model to experimental variograms.
package fit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/fit"
	"geostat/internal/fit/likelihood"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/variogram"
)

type options struct {
	job            fit.Options
	samples        sampleOptions
	fix            []string
	support, least []float64
	borrowing      fit.Borrowing
}

var remedies = cli.Remedies{
	variogram.PickVariables: "pick the variables with --var",
	fit.LagsAlong:           "for lags between holes give --support-lags across",
	variogram.MixedDomains:  "for a model each, compute them with variogram --domain",
	fit.Borrowed:            "see --borrow-under and --borrow-from, or merge small domains",
	likelihood.Undetermined: "hold what the geology gives with --fix, or try --isotropic",
	likelihood.NoHoles:      "give --hole, or --decluster with the spacing of the holes",
	likelihood.Clustered:    "separate the domains, or take krige --limits",
	fit.NoLender:            "check --borrow-from",
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "fit [VARIOGRAM_FILE]",
		Short: "Fit a model to experimental variograms, or to the samples",
		Long: `Fit a model to the samples, or to the output of variogram, and write the model file.

--samples fits the normal scores by likelihood, and turns that model into one of the grades.
It is the better way for sparse, skewed, clustered or tied data. The file records both models,
and 90% limits for the ranges and the axes. Each variable and domain is fitted alone, and
--fix can hold only the angles.

Of a variogram file, it minimises the sum of pairs / distance² × (gamma - model)².
Variograms in several directions give ranges and angles; it says what the directions cannot
determine, and what it assumed instead. Without --structures it chooses them.
Several variables give a linear model of coregionalisation, which is always valid.
The table of variogram --fan brings its own weights, and the true separations of its pairs.

The table of variogram --domain or --separate gives one file, with a model for each domain and
variable. One with too few samples, or whose fit fails, borrows the model of that variable's
domain with most samples, rescaled to its own variance, and says so. Too few is under 20 for
one range, 40 for an ellipse, and 100 or 8 holes for an ellipsoid.

--support fits the model of points whose averages over that box have the variogram given, so
0,0,10 suits vertical cores of length 10. The types dewijs and bessel-k0 need it. The nugget
stays that of the samples.

--fix holds a parameter at a value, as KEY=VALUE or STRUCTURE.KEY=VALUE, where STRUCTURE is
a type or a number from 1 that does not count the nugget:
  nugget=0.1   total-sill=1   2.sill=0.4   matern.smoothness=1.5   1.range=500,350,120
  azimuth=60   dip=-10   rake=0   angles=60,-10,0   2.range=free,free,inf

The model file is YAML, and ends with a fit: block of diagnostics. A terminal also gets a
table of the fit. With --format, or -o FILE.csv or FILE.json, the result is instead the
points beside the model, in the columns variable, azimuth, dip, distance, pairs, gamma and
model, with domain and variable2 if there are several. With both --format and -o FILE.yaml,
the model goes to the file and the points to standard output.`,
		Example: `  geostat fit --samples ore.csv --var CU --plot fit.png
  geostat fit variogram.csv
  geostat fit variogram.csv --structures nugget,spherical,spherical --fix nugget=0.01 -o nested.yaml
  geostat variogram ore.csv --var CU,NI --fan | geostat fit - --plot fit.png
  geostat variogram composites.csv --var CU,NI --domain ROCK | geostat fit - -o models.yaml`,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(a, cmd, args) },
	}
	flags := cli.NewFlags(cmd)
	flags.Strings(&o.job.Structures, "structures", "the `TYPES` to fit, as in nugget,spherical (default: chosen)")
	flags.Plot()

	group := flags.Group("Constraints")
	group.Repeated(&o.fix, "fix", "hold a parameter, as `[STRUCTURE.]KEY=VALUE`; repeat the flag for more")
	group.Bool(&o.job.Isotropic, "isotropic", "fit one range a structure, whatever the directions")
	group.Bool(&o.job.SeparateAngles, "separate-angles", "give each structure its own angles")
	group.Float(&o.job.MaxRange, "max-range", math.NaN(), "the longest `RANGE` allowed (default: 3 × the last lag)")

	group = flags.Group("Change of support")
	group.Floats(&o.support, "support", "fit a point model to grades averaged over a box of the sides `DX[,DY,DZ]`")
	group.Choice(&o.job.Support.Lags, "support-lags", fit.Along,
		"how lags with no direction lie against the support's longest side", fit.Along, fit.Across)

	group = flags.Group("Domains with too few samples")
	group.Floats(&o.least, "borrow-under", "borrow a model with under this many `SAMPLES[,HOLES]`; 1 fits all it can")
	group.String(&o.borrowing.From, "borrow-from", "the `DOMAIN` that lends (default: the one with most samples)")
	o.samples.add(flags)
	return cmd
}

func (o *options) run(a *cli.App, cmd *cobra.Command, args []string) error {
	a.Advise(remedies)
	if err := o.setJob(a); err != nil {
		return err
	}
	if len(args) == 0 && o.samples.path != "" {
		return o.fitSamples(a)
	}
	if err := cmp.Or(cli.OneFile("variogram file")(cmd, args),
		a.Refuse("to a variogram file", o.samples.names...)); err != nil {
		return err
	}
	t, err := input.ReadTable(a, args[0], &o.samples.flags.TableFlags)
	if err != nil {
		return err
	}
	if variogram.HasGroups(t) {
		return o.fitGroups(a, t)
	}
	v, log, err := variogram.FromTable(t, o.samples.flags.Columns.Variables)
	if a.Print(log); err != nil {
		return err
	}
	if err := cmp.Or(o.checkSupport(a, v.Points),
		a.Refuse("to a variogram made with neither --domain nor --separate", "borrow-under", "borrow-from"),
	); err != nil {
		return err
	}
	result, log, err := fit.Variogram(v, o.job)
	if a.Print(log); err != nil {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	return write(a, result)
}

func (o *options) fitGroups(a *cli.App, t *table.Table) error {
	groups, log, err := variogram.GroupsFromTable(t, o.samples.flags.Columns.Variables)
	if a.Print(log); err != nil {
		return err
	}
	var points []fit.Point
	for _, g := range groups {
		points = append(points, g.Points...)
	}
	if err := o.checkSupport(a, points); err != nil {
		return err
	}
	bar := a.Progress("fitting", len(groups))
	o.job.Progress = bar.Add
	models, log, err := fit.Groups(groups, o.job, o.borrowing)
	bar.Done()
	if a.Print(log); err != nil {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	return writeModels(a, models)
}

func writeModels(a *cli.App, models *fit.Models) error {
	if _, err := model.ParseFile(models.Marshal(), "the model file could not be read back"); err != nil {
		return fmt.Errorf("%w; check the names in the table, or fit fewer at a time", err)
	}
	return write(a, models)
}

func (o *options) checkSupport(a *cli.App, points []fit.Point) error {
	if len(o.support) == 1 && o.support[0] > 0 && slices.ContainsFunc(points, fit.Point.Directional) {
		a.Notef("the support is a segment along x; for vertical cores give --support 0,0,%g", o.support[0])
	}
	return a.RefuseIf(!slices.ContainsFunc(points, func(p fit.Point) bool { return !p.Directional() }),
		"when every lag has a direction", "support-lags")
}

// setJob completes the job's options, and checks the flags.
func (o *options) setJob(a *cli.App) (err error) {
	j := &o.job
	badRange := j.MaxRange < variogram.MinValue || j.MaxRange > variogram.MaxValue
	if j.Threads = a.Threads; !a.Given("max-range") {
		j.MaxRange = 0
	}
	if !a.Given("support-lags") {
		j.Support.Lags = ""
	}
	for _, text := range o.fix {
		holds, err := fit.ParseHolds(text)
		if err != nil && text != "" { // an empty one takes back a setting
			return cli.Usagef("--fix: %w", err)
		}
		j.Holds = append(j.Holds, holds...)
	}
	least := slices.Concat(o.least, []float64{0, 0})
	o.borrowing.Samples, o.borrowing.Holes = int(least[0]), int(least[1])
	notCount := func(n float64) bool { return n < 1 || n > math.MaxInt32 || n != math.Trunc(n) }
	j.Support.Size, err = input.Support(o.support)
	return cmp.Or(err,
		cli.UsageIf(len(o.least) > 2 || slices.ContainsFunc(o.least, notCount),
			"--borrow-under takes SAMPLES or SAMPLES,HOLES, as whole numbers from 1"),
		cli.UsageIf(badRange, "--max-range must be a length above 0 and at most %g", variogram.MaxValue),
		a.RefuseIf(j.Isotropic, "with --isotropic", "separate-angles"),
		a.RefuseIf(j.Support.Size == geom.Vec{}, "without a --support that has some extent", "support-lags"))
}

// result is one model, or those of several domains and variables.
type result interface {
	Marshal() []byte
	Table() *output.Table
	Summary() []*output.Table
	Figure() *plot.Figure
}

// wantsTable reports whether the result is the points, in place of the model file.
func wantsTable(a *cli.App) bool {
	extension := cli.FormatExtension(a.Output)
	isModel := extension == ".yaml" || extension == ".yml"
	return !isModel && (a.Format != "" || extension == ".csv" || extension == ".json")
}

// write writes the plot, then the model file, or the points beside the model if a table's format is asked for.
func write(a *cli.App, r result) (err error) {
	if err := a.WritePlot(r.Figure); err != nil {
		return err
	}
	if wantsTable(a) {
		return a.WriteTable(r.Table())
	}
	if err := input.WriteModel(a, r.Marshal()); err != nil {
		return err
	}
	if a.Format != "" {
		return a.PrintTable(r.Table())
	}
	for _, t := range r.Summary() {
		err = cmp.Or(err, a.ShowTable(t))
	}
	return err
}
