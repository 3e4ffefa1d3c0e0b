package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/krige"
	"geostat/internal/simulate"
)

const maxRealizations = 100_000

type simulateOptions struct {
	kriging                  krigingFlags
	targets                  targetFlags
	discretize, plot         string
	realizations, bands      int
	dropEmpty                bool
	seed                     uint64
	gaussian, summary, check bool
	decluster, tails         []float64
	weights                  string
}

func NewSimulateCommand(a *cli.App) *cobra.Command {
	var o simulateOptions
	cmd := &cobra.Command{
		Use:   "simulate [FILE] --var V --model FILE (--size DX,DY,DZ | --targets FILE)",
		Short: "Draw realisations of the grade that honour the samples, by turning bands",
		Long: `Draw equally likely realisations of the grade. They honour the samples in FILE, which go through
a normal-score transform and back; the model is then that of the normal scores, with a sill
of 1. With --gaussian, or with no FILE, there is no transform. Values stand at the centres of
the blocks, or are block means with --discretize.

Columns: x, y, z, dx, dy, dz, then V_1 ... V_N. report tonnage reads them.
--summary gives instead V_mean, V_variance, V_p10, V_p50, V_p90; P10 is the low one.
--check gives statistic (mean, quantile, or gamma along an axis), at (the probability or the
lag), expected, and the realisations' mean, p10 and p90. Gamma is on the Gaussian scale.`,
		Example: `  geostat variogram ore.csv --var CU --transform normal-score --decluster 50 --fan |
      geostat fit - --fix total-sill=1 -o scores.yaml
  geostat simulate ore.csv --var CU --model scores.yaml --size 25,25,10 --solid lens.stl \
      --decluster 50 --realizations 20 --seed 1 -o realizations.csv`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args) },
	}
	flags := cli.NewFlags(cmd)
	flags.Int(&o.realizations, "realizations", 1, "the number `N` of realisations")
	flags.Uint64(&o.seed, "seed", 1, "the `NUMBER` that decides the random draws")
	flags.Bool(&o.gaussian, "gaussian", "take the values as Gaussian already, with mean 0 or --mean")
	flags.Floats(&o.decluster, "decluster", "weigh the samples' histogram by cells of this `SIZE`")
	flags.String(&o.weights, "weights", "weigh the samples' histogram by this `COLUMN`")
	flags.Floats(&o.tails, "tails", "the `LOWEST,HIGHEST` grades that can be drawn (default: those of the samples)")
	flags.String(&o.discretize, "discretize", "give block means, over the mid-points of `NX,NY,NZ` cells")
	flags.Int(&o.bands, "bands", simulate.DefaultBands, "the number `N` of bands a structure")
	flags.Bool(&o.summary, "summary", "write each target's mean, variance and quantiles instead of its values")
	flags.Bool(&o.check, "check", "compare the realisations' histogram and variogram with the model's instead")
	flags.Bool(&o.dropEmpty, "drop-empty", "leave out the rows that have no value")
	flags.Plot(&o.plot)
	o.targets.add(cmd)
	o.kriging.add(cmd)
	cmd.Flag("mean").Usage = "the `MEAN` of --gaussian values (default 0)"
	return cmd
}

func (o *simulateOptions) run(a *cli.App, args []string) error {
	if err := o.checkFlags(a); err != nil {
		return err
	}
	var setup simulationSetup
	var err error
	if len(args) == 0 {
		err = o.unconditional(a, &setup)
	} else {
		err = o.conditional(a, args[0], &setup)
	}
	if err != nil {
		return err
	}
	ts, plan := setup.targets, setup.plan
	plan.Rotation = ts.turn
	if !ts.blocks {
		err = a.Refuse("to points; give --size for blocks", "discretize")
	} else if o.discretize != "" {
		plan.Cells, err = cli.ParseCells(o.discretize, ts.dim)
	}
	if err != nil {
		return err
	}
	if plan.Field, err = simulate.NewField(setup.model, ts.dim, o.bands, o.realizations, o.seed, a.Threads); err != nil {
		return fmt.Errorf("cannot simulate %s: %w", cli.DisplayName(o.kriging.model), err)
	}
	simulator, err := simulate.New(plan, a.Threads)
	if err != nil {
		return err
	}
	if o.check {
		return o.writeCheck(a, &setup, simulator)
	}
	return o.writeRows(a, &setup, simulator)
}

func (o *simulateOptions) checkFlags(a *cli.App) error {
	if err := cmp.Or(checkGrades("mean", o.kriging.means), checkGrades("tails", o.tails)); err != nil {
		return err
	}
	switch {
	case strings.EqualFold(o.discretize, "exact"):
		return cli.Usagef("simulate averages points, and has no --discretize exact; give numbers of cells, such as 4")
	case o.realizations < 1 || o.realizations > maxRealizations:
		return cli.Usagef("--realizations must be from 1 to %d", maxRealizations)
	case o.bands < 1 || o.bands > simulate.MaxBands:
		return cli.Usagef("--bands must be from 1 to %d", simulate.MaxBands)
	case len(o.kriging.samples.Columns.Variables) > 1 || len(o.kriging.means) > 1:
		return cli.Usagef("simulate takes one variable, and one --mean")
	case o.check:
		return a.Refuse("with --check", "summary", "discretize", "shard", "drop-empty")
	}
	return a.Refuse("without --check", "plot")
}

// simulatedTile holds a tile's realisations where they are not its rows.
type simulatedTile struct {
	values   []float64
	statuses []krige.Status
}

func (t *simulatedTile) resize(targets, realizations int) {
	t.values, t.statuses = slices.Grow(t.values[:0], targets*realizations)[:targets*realizations], slices.Grow(t.statuses[:0], targets)[:targets]
}

// tileSize keeps a tile's values to some megabytes, and its work to some tenths of a second.
func (o *simulateOptions) tileSize(s *simulate.Simulator) int {
	points := max(1, s.Cells[0]) * max(1, s.Cells[1]) * max(1, s.Cells[2])
	return max(1, min(64, (1<<13)/o.realizations/points)) * 8
}

func simulationWorkers(a *cli.App, s *simulate.Simulator) func(thread int) *simulate.Worker {
	workers := make([]*simulate.Worker, a.Threads)
	return func(thread int) *simulate.Worker {
		if workers[thread] == nil {
			workers[thread] = s.NewWorker()
		}
		return workers[thread]
	}
}

func (o *simulateOptions) writeRows(a *cli.App, setup *simulationSetup, s *simulate.Simulator) error {
	suffixes := []string{"_mean", "_variance", "_p10", "_p50", "_p90"}
	if !o.summary {
		suffixes = make([]string, o.realizations)
		for r := range suffixes {
			suffixes[r] = "_" + strconv.Itoa(r+1)
		}
	}
	var tally krigingTally
	worker := simulationWorkers(a, s)
	err := streamTargets(a, setup.targets, targetJob[simulatedTile]{
		label: "simulating", columns: suffixed([]string{setup.name}, suffixes), tileSize: o.tileSize(s), dropEmpty: o.dropEmpty,
		compute: func(thread int, t *tile[simulatedTile]) {
			t.extra.resize(len(t.targets), o.realizations)
			worker(thread).Grades(t.extra.values, t.extra.statuses, t.targets)
			if !o.summary {
				copy(t.values, t.extra.values)
				return
			}
			for i := range t.targets {
				spread := simulate.SpreadOf(t.extra.values[i*o.realizations : (i+1)*o.realizations])
				copy(t.values[i*len(suffixes):], []float64{spread.Mean, spread.Variance, spread.P10, spread.P50, spread.P90})
			}
		},
		collect: func(t *tile[simulatedTile]) { tally.addStatuses(t.extra.statuses, t.targets) },
	})
	if err != nil {
		return err
	}
	return setup.report(a, &tally)
}

func (t *krigingTally) addStatuses(statuses []krige.Status, targets []krige.Target) {
	for i, status := range statuses {
		t.add(outcome{status: status, value: math.NaN()}, targets[i].Centre)
	}
}
