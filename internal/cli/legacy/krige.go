package legacy

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/krige"
)

type krigeOptions struct {
	kriging    krigingFlags
	targets    targetFlags
	discretize string
	dropEmpty  bool
	explain    []float64
	noVariance bool
	ofDrift    bool
	total      bool
	confidence float64
	indicator  []float64
	checks     bool
	idwPower   float64
}

func NewKrigeCommand(a *cli.App) *cobra.Command {
	var o krigeOptions
	cmd := &cobra.Command{
		Use:   "krige FILE --var V --model FILE (--size DX,DY,DZ | --targets FILE)",
		Short: "Estimate blocks or points, with their kriging variances",
		Long: `Estimate blocks or points from the samples in FILE: by ordinary kriging, by simple kriging
with --mean, with a drift, as a spline, or by cokriging when --var names several variables of
the model. Rows give centres, x fastest, then y, then z.

Columns: x, y, z, dx, dy, dz, and for each variable V:
  V, V_variance        the estimate and its kriging variance
  V_efficiency         1 - kriging variance / block variance
  V_slope              the slope of the regression of the true grade on the estimate
  V_samples, V_holes   how many went into it
  V_pass               the pass that found them
  V_mean_distance      their mean distance from the centre
  V_negative_weights   the sum of their negative weights
  V_nearest, V_idw     with --checks: nearest-neighbour and inverse-distance estimates
Then come fraction, if there are boundaries, and the other columns of --targets.
An unestimated block keeps its row, with empty fields.

--indicator gives V (the mean grade), V_local_variance, V_above_C for each cut-off C,
V_samples, V_holes and V_pass.
--total gives one row: x, y, z, blocks, volume (or area, or length), V, V_variance, V_std,
V_lower, V_upper, V_relative_error, V_samples.
--explain gives one block's samples: estimated (the variable), line (in FILE), hole, x, y, z,
variable, value, distance, weight. Weights times values add up to the estimate.`,
		Example: `  geostat krige ore.csv --var CU --model model.yaml --size 25,25,10 --solid lens.stl \
      --radius 90,70,20 --search-angles 30,0,30 --min 4 --max 24 --max-per-hole 6 --passes 1,2 -o cu.csv
  geostat krige ore.csv --var CU --model model.yaml --size 25,25,10 --solid lens.stl --total`,
		Args: cli.OneFile("file of samples"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.targets.add(cmd)
	flags.String(&o.discretize, "discretize", "stand for a block by the mid-points of `NX,NY,NZ` cells, or take true averages with exact (default 4,4,4)")
	flags.Bool(&o.dropEmpty, "drop-empty", "leave out the rows that have no estimate")
	flags.Bool(&o.noVariance, "no-variance", "write the estimates alone, which with --max all is far quicker")
	flags.Bool(&o.checks, "checks", "add nearest-neighbour and inverse-distance estimates from the same samples")
	flags.Float(&o.idwPower, "idw-power", 2, "the `POWER` of the distance in --checks")
	flags.Floats(&o.explain, "explain", "print the samples and weights of the block that holds `X,Y,Z`")
	flags.Bool(&o.total, "total", "estimate all the blocks as one panel, with its own variance")
	flags.Confidence(&o.confidence)
	flags.Floats(&o.indicator, "indicator", "indicator kriging: the probabilities of reaching these `CUTOFFS`, and the mean grade")
	flags.Bool(&o.ofDrift, "estimate-drift", "estimate the drift, or the local mean, rather than the variable")
	o.kriging.addVariants(cmd)
	o.kriging.add(cmd)
	return cmd
}

func (o *krigeOptions) run(a *cli.App, path string) error {
	if err := o.check(a); err != nil {
		return err
	}
	data, err := readKrigingData(a, path, &o.kriging)
	if err != nil {
		return err
	}
	ts, err := o.readTargets(a, data)
	if err != nil {
		return err
	}
	plan, err := o.plan(a, data, ts)
	if err != nil {
		return err
	}
	if len(o.indicator) > 0 {
		return o.krigeIndicators(a, data, plan, ts)
	}
	estimators, err := newEstimators(a, data, plan)
	switch {
	case err != nil:
		return err
	case len(o.explain) > 0:
		return explain(a, data, estimators, ts, o.explain)
	case o.total:
		return o.krigeTotal(a, data, estimators, ts)
	}
	return o.krigeRows(a, data, estimators, ts)
}

func (o *krigeOptions) check(a *cli.App) error {
	if o.idwPower <= 0 {
		return cli.Usagef("--idw-power must be positive")
	}
	// --explain is added to a whole command as it stands, so it takes the flags that only shape the rows.
	for _, rule := range []struct {
		applies bool
		reason  string
		flags   []string
	}{
		{len(o.explain) > 0, "with --explain", []string{"total", "indicator"}},
		{o.total, "with --total", []string{"indicator", "shard", "no-variance", "checks", "estimate-drift"}},
		{len(o.indicator) > 0, "with --indicator", []string{"no-variance", "checks", "estimate-drift", "error-variance"}},
		{o.ofDrift, "with --estimate-drift", []string{"mean", "checks"}},
		{!o.total, "without --total", []string{"confidence"}},
		{!o.checks, "without --checks", []string{"idw-power"}},
	} {
		if err := a.Refuse(rule.reason, rule.flags...); rule.applies && err != nil {
			return err
		}
	}
	return nil
}

// readTargets lets --explain do without targets: it then explains the point itself.
func (o *krigeOptions) readTargets(a *cli.App, data *krigingData) (ts *targets, err error) {
	if len(o.explain) > 0 && !a.Given("size") && !a.Given("targets") && !a.Given("origin") {
		if err := a.Refuse("without --size or --targets", "count", "rotation", "solid", "outline", "topography", "shard"); err != nil {
			return nil, err
		}
		ts = &targets{dim: data.set.Dim, list: make([]krige.Target, 1)}
		ts.list[0].Centre, err = cli.Vector("explain", o.explain, ts.dim)
	} else {
		ts, err = readTargets(a, &o.targets, &o.kriging.samples, data.extremities(), data.set.Dim)
	}
	if err != nil {
		return nil, err
	}
	return ts, linkTargets(a, ts, data)
}

func (o *krigeOptions) plan(a *cli.App, data *krigingData, ts *targets) (plan krige.Plan, err error) {
	plan = krige.Plan{Rotation: ts.turn, OfDrift: o.ofDrift, ValueOnly: o.noVariance && !o.checks && len(o.explain) == 0}
	logarithmic := slices.ContainsFunc(slices.Collect(maps.Values(data.models)), func(m *modelFile) bool { return m.Pairs[0][0].NeedsExtent() })
	switch {
	case !ts.blocks:
		err = a.Refuse("to points; give --size for blocks", "discretize", "total")
	case strings.EqualFold(o.discretize, "exact"):
		plan.Exact = true
	case logarithmic:
		plan.Exact, err = true, a.Refuse("to a logarithmic model, under which points have no variance; use exact", "discretize")
	default:
		plan.Cells, err = cli.ParseCells(cmp.Or(o.discretize, "4"), ts.dim)
	}
	return plan, err
}
