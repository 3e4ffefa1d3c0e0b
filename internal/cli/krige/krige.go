// Package krige is the command that estimates blocks or points.
package krige

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/kriging"
	"geostat/internal/estimate"
	"geostat/internal/geom"
)

var remedies = cli.Remedies{
	estimate.BadCutoffs:     "check --indicator",
	estimate.BadProportions: "check --mean against --indicator",
	estimate.OutsideTargets: "check --explain",
	estimate.BadTotal:       "--total cannot apply to these blocks",
}

type options struct {
	kriging       kriging.Flags
	targets       kriging.TargetFlags
	job           estimate.KrigingOptions
	discretize    string
	explain       []float64
	total, limits bool
	production    []string
	confidence    float64
}

func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "krige FILE --var V --model FILE (--size DX,DY,DZ | --targets FILE)",
		Short: "Estimate blocks or points, with their kriging variances",
		Long: `Estimate blocks or points from the samples in FILE: by ordinary kriging, simple kriging (--mean),
universal kriging (--drift), indicator kriging, a spline, or cokriging when --var names several
variables of one model. A model file may hold a model for each domain and variable; each variable
is then kriged alone. Rows give centres, x fastest, then y, then z.

Columns: x, y, z, dx, dy, dz, and for each variable V:
  V, V_variance        the estimate and its kriging variance
  V_efficiency         the kriging efficiency: 1 - kriging variance / block variance
  V_slope              the slope of regression of the true grade on the estimate
  V_samples, V_holes   how many went into it
  V_pass               the search pass that found them
  V_mean_distance      their mean distance from the centre
  V_negative_weights   the sum of their negative weights
  V_nearest, V_idw     with --checks: nearest-neighbour and inverse-distance estimates
  V_lower, V_upper     with --limits: the limits of the true grade, at --confidence
--production NAME=DX,DY,DZ adds NAME_panel, V_NAME_grade and V_NAME_error: the panel that holds
the block, its estimate, and half the width of its limits over that estimate.
--follow adds local_azimuth, local_dip and local_rake, which --local-angles takes back.
Then come fraction, if there are boundaries, and the other columns of --targets.
An unestimated block keeps its row, with empty fields.

--indicator gives V (the mean grade), V_local_variance, V_above_C for each cut-off C,
V_samples, V_holes and V_pass.
--total gives one row: x, y, z, blocks, volume (or area, or length), V, V_variance, V_std,
V_lower, V_upper, V_relative_error, V_samples. With --by and --domain there is a row for each
of their values, in further columns.
--explain gives one block's samples: estimated (the variable), line (in FILE), hole, x, y, z,
variable, value, distance, weight. Weights times values add up to the estimate. --restrict adds
unrestricted, and --soft borrowed_from. Notes give the estimate without the caps, the restriction,
the soft boundaries or the parent.`,
		Example: `  geostat krige ore.csv --var CU --model model.yaml --size 25,25,10 --solid lens.stl \
      --radius 90,70,20 --search-angles 30,0,30 --min 4 --max 24 --max-per-hole 6 --passes 1,2 -o cu.csv
  geostat krige ore.csv --var CU --model model.yaml --size 25,25,10 --solid lens.stl --total
  geostat krige ore.csv --var CU --model model.yaml --size 25,25,10 --solid lens.stl \
      --search auto --limits --production year=150,150,20 -o limits.csv`,
		Args: cli.OneFile("file of samples"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.kriging.AddModel(flags)
	o.targets.Add(flags)
	flags.Group(kriging.TargetGroup).String(&o.discretize, "discretize",
		"block discretisation: `NX,NY,NZ` points, or exact (default 4,4,4)")
	flags.Alias("discretise", "discretize")
	o.kriging.Search.Add(flags)
	o.kriging.AddVariants(flags)
	variants, results := flags.Group(kriging.VariantGroup), flags.Group(kriging.ResultGroup)
	variants.Floats(&o.job.Cutoffs, "indicator",
		"indicator kriging: the probabilities of reaching these `CUTOFFS`, and the mean grade")
	variants.Bool(&o.job.OfDrift, "estimate-drift", "estimate the drift, or the local mean, rather than the variable")
	results.Bool(&o.job.ValueOnly, "no-variance", "write the estimates alone, which with --max all is far quicker")
	results.Bool(&o.job.Checks, "checks", "add nearest-neighbour and inverse-distance estimates from the same samples")
	results.Float(&o.job.IDWPower, "idw-power", 2, "the `POWER` of the distance in --checks")
	results.Floats(&o.explain, "explain", "print the samples and weights of the block that holds `X,Y,Z`")
	results.Bool(&o.total, "total", "estimate all the blocks as one panel, with its own variance")
	o.targets.AddBy(results)
	results.Bool(&o.limits, "limits", "add confidence limits that allow for skew and the proportional effect")
	results.Repeated(&o.production, "production",
		"`NAME=DX,DY,DZ`: with --limits, add the relative error of the panel of that volume that holds each block; "+
			"may be repeated")
	results.Confidence(&o.confidence)
	results.Choices("--search auto")
	o.kriging.Samples.Add(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(remedies)
	// --explain is added to a whole command as it is, so it accepts the flags that only shape the rows.
	explain, indicator := len(o.explain) > 0, len(o.job.Cutoffs) > 0
	o.job.ValueOnly = o.job.ValueOnly && !explain
	if err := cmp.Or(
		cli.UsageIf(o.job.IDWPower <= 0, "--idw-power must be positive"),
		kriging.CheckGrades("indicator", o.job.Cutoffs),
		a.RefuseIf(explain, "with --explain", "total", "indicator"),
		a.RefuseIf(o.total, "with --total", "indicator", "shard", "no-variance", "checks", "estimate-drift",
			"production"),
		a.RefuseIf(o.total || a.Given("production") && !explain,
			"with --total or --production, whose variance needs the same angles in every block",
			"local-angles", "follow"),
		a.RefuseIf(indicator, "with --indicator", "no-variance", "checks", "estimate-drift", "error-variance"),
		a.RefuseIf(o.job.OfDrift, "with --estimate-drift", "mean", "checks"),
		a.RefuseIf(!o.total && !o.limits, "without --total or --limits", "confidence"),
		a.RefuseIf(o.limits && !explain, "with --limits",
			"indicator", "no-variance", "estimate-drift", "error-variance", "segments"),
		a.RefuseIf(!o.total && !explain, "without --total", "by"),
		a.RefuseIf(!o.limits, "without --limits", "production"),
		a.RefuseIf(!o.job.Checks, "without --checks", "idw-power"),
	); err != nil {
		return err
	}
	if a.Given("choices") {
		if _, _, _, err := o.kriging.Read(a, path); err != nil {
			return err
		}
		return a.WriteTable(&o.kriging.Search.Choices.Table)
	}
	o.targets.InBatches = !explain && !o.total && len(o.production) == 0
	defer o.targets.Close()
	data, targets, place, err := o.read(a, path)
	if err == nil && o.limits && !explain {
		o.job.Limits = o.confidence
		o.job.Productions, err = parseProductions(o.production, data.Dim)
	}
	if err != nil {
		return err
	}
	k, log, err := estimate.NewKriging(data, targets, o.job)
	if a.Print(log); err != nil {
		return err
	}
	switch {
	case explain:
		return a.Finish(k.Explain(place))
	case o.total:
		return a.Finish(k.Total(o.confidence))
	}
	return kriging.WriteRows(a, &k.Rows)
}

// read reads the files and completes the job's options. With no targets, --explain explains its own place.
func (o *options) read(a *cli.App, path string) (data estimate.Data, ts estimate.Targets, place geom.Vec, err error) {
	if data, _, o.job.Options, err = o.kriging.Read(a, path); err == nil && len(o.explain) > 0 {
		place, err = cli.Vector("explain", o.explain, data.Dim)
	}
	switch {
	case err != nil:
	case len(o.explain) > 0 && !slices.ContainsFunc([]string{"size", "targets", "origin"}, a.Given):
		ts.Blocks = &blockmodel.Blocks{Dim: data.Dim, Centres: []geom.Vec{place}}
		err = a.Refuse("without --size or --targets",
			"count", "rotation", "solid", "outline", "topography", "samples-inside", "shard", "parent", "target-domain",
			"local-angles")
	default:
		ts, err = o.targets.Read(a, &o.kriging, data)
	}
	switch o.job.Exact = strings.EqualFold(o.discretize, "exact"); {
	case err != nil:
	case !ts.AreBlocks() && (o.total || !ts.EstimatesBlocks()):
		err = a.Refuse("to points; give --size for blocks", "discretize", "total")
	case o.job.Exact || o.discretize == "":
	case o.job.Logarithmic():
		err = a.Refuse("to a logarithmic model, under which points have no variance; use exact", "discretize")
	default:
		o.job.Cells, err = cli.ParseCells(o.discretize, data.Dim)
	}
	return data, ts, place, err
}

func parseProductions(uses []string, dim int) (productions []estimate.Production, err error) {
	for _, use := range uses {
		if use == "" {
			continue // takes back a setting
		}
		name, list, _ := strings.Cut(use, "=")
		p, sides := estimate.Production{Name: strings.TrimSpace(name)}, []float64{}
		for item := range strings.SplitSeq(list, ",") {
			side, err := cli.ParseNumber(item)
			if err != nil || p.Name == "" {
				return nil, cli.Usagef(
					"--production takes a name and the sides of a volume, as in year=200,200,20; got %q", use)
			}
			sides = append(sides, side)
		}
		if p.Size, err = cli.Lengths("production", sides, dim); err != nil {
			return nil, err
		}
		productions = append(productions, p)
	}
	return productions, nil
}
