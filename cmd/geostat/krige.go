package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"geostat/internal/krige"
	"geostat/internal/parallel"
	"geostat/internal/report"
)

func init() { register("", newKrigeCommand) }

type krigeOptions struct {
	kriging    krigingFlags
	targets    targetFlags
	discretize string
	dropEmpty  bool
	explain    []float64
}

func newKrigeCommand(a *app) *cobra.Command {
	var o krigeOptions
	cmd := &cobra.Command{
		Use:   "krige FILE --var V --model FILE (--size DX,DY,DZ | --targets FILE)",
		Short: "Estimate blocks or points, with their kriging variances",
		Long: `Estimate blocks or points from the samples in FILE, by ordinary kriging or, with --mean,
simple kriging. Rows give centres, x fastest, then y, then z.

Columns: x, y, z, dx, dy, dz, and for each variable V:
  V, V_variance        the estimate and its kriging variance
  V_efficiency         1 - kriging variance / block variance
  V_slope              the slope of the regression of the true grade on the estimate
  V_samples, V_holes   how many went into it
  V_pass               the pass that found them
  V_mean_distance      their mean distance from the centre
  V_negative_weights   the sum of their negative weights
The other columns of --targets follow. An unestimated block keeps its row, with empty fields.

--explain prints one block's samples instead: estimated (the variable), line (in FILE), hole,
x, y, z, variable, value, distance, weight. Weights times values add up to the estimate.`,
		Example: `  geostat krige composites.csv --var CU --model model.yaml --size 25,25,10 \
      --radius 150 --min 4 --max 24 --max-per-hole 6 --passes 1,2 -o cu.csv`,
		Args: oneFile("file of samples"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cmd.Flags()
	o.targets.add(cmd)
	flags.StringVar(&o.discretize, "discretize", "", "stand for a block by the mid-points of `NX,NY,NZ` cells (default 4,4,4)")
	flags.BoolVar(&o.dropEmpty, "drop-empty", false, "leave out the rows that have no estimate")
	floatsVar(flags, &o.explain, "explain", "print the samples and weights of the block that holds `X,Y,Z`")
	o.kriging.add(cmd)
	return cmd
}

func (o *krigeOptions) run(a *app, path string) error {
	data, err := a.readKrigingData(path, &o.kriging)
	if err != nil {
		return err
	}
	ts, err := o.readTargets(a, data)
	if err != nil {
		return err
	}
	var plan krige.Plan
	if ts.blocks {
		plan.Cells, err = parseCells(cmp.Or(o.discretize, "4"), ts.dim)
	} else {
		err = a.refuse("to points; give --size for blocks", "discretize")
	}
	if err != nil {
		return err
	}
	estimators, err := a.newEstimators(data, plan)
	if err != nil {
		return err
	}
	if len(o.explain) > 0 {
		return a.explain(data, estimators, ts, o.explain)
	}
	return o.estimate(a, data, estimators, ts)
}

// readTargets lets --explain do without targets: it then explains the point itself.
func (o *krigeOptions) readTargets(a *app, data *krigingData) (*targets, error) {
	if len(o.explain) > 0 && !a.given("size") && !a.given("targets") && !a.given("origin") {
		point, err := vector("explain", o.explain, data.set.Dim)
		return &targets{dim: data.set.Dim, list: []krige.Target{{Centre: point}}}, err
	}
	return a.readTargets(&o.targets, &o.kriging.samples, data.set.Points, data.set.Dim)
}

var resultSuffixes = []string{"", "_variance", "_efficiency", "_slope", "_samples", "_holes", "_pass", "_mean_distance", "_negative_weights"}

func writeResult(b *report.Batch, r *krige.Result, hasHoles bool) {
	count := func(n int, known bool) {
		if known && r.Status == krige.Estimated {
			b.Int(n)
		} else {
			b.Add(report.Cell{})
		}
	}
	b.Num(r.Value)
	b.Num(r.Variance)
	b.Num(r.Efficiency)
	b.Num(r.Slope)
	count(r.Samples, true)
	count(r.Holes, hasHoles)
	count(r.Pass, true)
	b.Num(r.MeanDistance)
	b.Num(r.NegativeWeights)
}

// krigedTile is a run of targets on its way from a worker to the output.
type krigedTile struct {
	targets []krige.Target
	results []krige.Result // by target, then by variable
	rows    report.Batch
}

// estimate kriges all the targets, tile by tile, so that memory does not grow with their number.
func (o *krigeOptions) estimate(a *app, data *krigingData, estimators []*estimator, ts *targets) error {
	names := data.set.Names
	var columns []string
	for _, name := range names {
		for _, suffix := range resultSuffixes {
			columns = append(columns, name+suffix)
		}
	}
	out, err := a.rowWriter(a.targetColumns(ts, columns))
	if err != nil {
		return err
	}
	size, crews := estimators[0].Tile(), make([]crew, a.threads)
	tallies, bar := make([]krigingTally, len(names)), a.rowProgress("kriging", ts.len())
	err = parallel.Ordered(a.threads, (ts.len()+size-1)/size, func(worker, job int, tile *krigedTile) error {
		tile.targets = tile.targets[:0]
		for i := job * size; i < min((job+1)*size, ts.len()); i++ {
			tile.targets = append(tile.targets, ts.at(i))
		}
		tile.results = crews[worker].estimate(estimators, tile.targets, tile.results)
		out.Reset(&tile.rows)
		for i := range tile.targets {
			results := tile.results[i*len(names) : (i+1)*len(names)]
			if o.dropEmpty && !anyEstimated(results) {
				continue
			}
			ts.writePlace(&tile.rows, &tile.targets[i])
			for v := range results {
				writeResult(&tile.rows, &results[v], data.set.Holes != nil)
			}
			ts.writeCarried(&tile.rows, job*size+i)
		}
		return nil
	}, func(_ int, tile *krigedTile) error {
		for n := range tile.results {
			tallies[n%len(names)].add(&tile.results[n], tile.targets[n/len(names)].Centre)
		}
		bar.add(len(tile.targets))
		return out.Write(&tile.rows)
	})
	if bar.done(); err != nil {
		return err
	}
	if err := out.Close(); err != nil {
		return err
	}
	for v := range tallies {
		if err := tallies[v].report(a, names[v], data.set.Values[v], ts); err != nil {
			return err
		}
	}
	return nil
}

func anyEstimated(results []krige.Result) bool {
	for i := range results {
		if results[i].Status == krige.Estimated {
			return true
		}
	}
	return false
}
