package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
)

type validateOptions struct {
	kriging    krigingFlags
	leaveOut   string
	test, plot string
	summary    bool
}

func NewValidateCommand(a *cli.App) *cobra.Command {
	var o validateOptions
	cmd := &cobra.Command{
		Use:   "validate FILE --var V --model FILE",
		Short: "Test a model and a search by estimating samples from the others",
		Long: `Estimate each sample without itself, or without its whole hole, or estimate the samples of a
second file, and compare. Leaving out the hole is the fair test of drilling: a sample's
neighbours down its own hole make any model look good.

Columns, a row a sample in file order: line, hole, x, y, z, variable, observed, estimate,
variance, error (estimate - observed), standardized_error.

--summary gives a row a variable: variable, count, mean_error, rmse, standardized_variance
(the mean squared standardized error; near 1 if the variances are right), slope (of observed
on estimate; near 1 without conditional bias), correlation, mean_observed.
With --domain, both have that column too.`,
		Example: "  geostat validate ore.csv --var CU --model model.yaml --leave-out hole --summary --plot validation.svg",
		Args:    cli.OneFile("file of samples"),
		RunE:    func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Choice(&o.leaveOut, "leave-out", "sample", "what each estimate does without", "sample", "hole")
	flags.Path(&o.test, "test", "estimate the samples of a second `FILE` instead, which is read with the same flags")
	flags.Bool(&o.summary, "summary", "write the statistics of the errors instead of the rows")
	flags.Plot(&o.plot)
	o.kriging.addVariants(cmd)
	o.kriging.add(cmd)
	return cmd
}

// validated is a sample beside its estimate.
type validated struct {
	krige.Check
	observed                 float64
	sample, variable, domain int
}

func (o *validateOptions) run(a *cli.App, path string) error {
	if err := a.Refuse("with --test", "leave-out"); o.test != "" && err != nil {
		return err
	}
	data, err := readKrigingData(a, path, &o.kriging)
	if err != nil {
		return err
	}
	if o.leaveOut == "hole" && data.set.Holes == nil {
		return cli.Usagef("--leave-out hole needs a hole column, and %s has none; name it with --hole", data.table.Name)
	}
	estimators, err := newEstimators(a, data, krige.Plan{})
	if err != nil {
		return err
	}
	var rows []validated
	tested := data.observations
	if o.test == "" {
		rows = o.crossValidate(a, data, estimators)
	} else if tested, rows, err = o.testAgainst(a, data, estimators); err != nil {
		return err
	}
	slices.SortFunc(rows, func(p, q validated) int { return cmp.Or(p.sample-q.sample, p.variable-q.variable) })
	if err := countValidated(a, tested, rows); err != nil {
		return err
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return validationFigure(tested.set.Names, rows) }); err != nil {
			return err
		}
	}
	if o.summary {
		return a.WriteTable(o.summaryTable(tested, rows))
	}
	return a.WriteTable(o.rowTable(tested, rows))
}

func (o *validateOptions) crossValidate(a *cli.App, data *krigingData, estimators [][]*estimator) (rows []validated) {
	bar := a.Progress("validating", data.set.Len()*len(data.set.Names))
	defer bar.Done()
	for domain := range estimators {
		for _, e := range estimators[domain] {
			for own, checks := range e.CrossValidate(o.leaveOut == "hole", bar.Add) {
				for i, check := range checks {
					rows = append(rows, validated{check, e.Samples[own].Values[i], e.origins[own][i], e.variables[own], domain})
				}
			}
		}
	}
	return rows
}

// testAgainst estimates the samples of the second file.
func (o *validateOptions) testAgainst(a *cli.App, data *krigingData, estimators [][]*estimator) (tested *observations, rows []validated, err error) {
	if tested, err = readObservations(a, o.test, &o.kriging); err != nil {
		return nil, nil, err
	}
	if tested.set.Dim != data.set.Dim {
		return nil, nil, fmt.Errorf("%s is %d-D and %s is %d-D; give both the same coordinates", tested.table.Name, tested.set.Dim, data.table.Name, data.set.Dim)
	}
	crew, numbers := newCrew(a, estimators), data.domainNumbers()
	for domain, label := range tested.domains {
		for _, v := range tested.variablesIn(domain) {
			samples, origins := tested.samplesOf(v, domain)
			first, size := len(rows), crew.tileSize()
			for i, origin := range origins {
				rows = append(rows, validated{krige.Check{Status: krige.TooFew, Estimate: math.NaN(), Variance: math.NaN()}, samples.Values[i], origin, v, domain})
			}
			known, ok := numbers[modelKey(label)]
			parallel.For(a.Threads, (len(origins)+size-1)/size, func(worker, job int) {
				var targets []krige.Target
				for i := job * size; ok && i < min((job+1)*size, len(origins)); i++ {
					targets = append(targets, samples.Target(i))
				}
				crew.krige(worker, targets, slices.Repeat([]int{known}, len(targets)), func(e estimate) {
					if i := job*size + e.target; e.variable == v {
						rows[first+i].Check = samples.Check(i, e.Result)
					}
				})
			})
		}
	}
	return tested, rows, nil
}

// countValidated tells of the samples that got no estimate.
func countValidated(a *cli.App, tested *observations, rows []validated) error {
	tallies := make(krigingTallies, len(tested.set.Names))
	for _, row := range rows {
		tallies[row.variable].add(outcome{status: row.Status, pass: 1}, tested.set.Points[row.sample])
	}
	return tallies.report(a, tested.set, &targets{dim: tested.set.Dim})
}

// withDomain adds the domain's column to a table, if there are domains.
func (o *validateOptions) withDomain(t *output.Table, label func(row int) string) *output.Table {
	if o.kriging.domain != "" {
		t.Columns = append(t.Columns, o.kriging.domain)
		for n := range t.Rows {
			t.Rows[n] = append(t.Rows[n], output.Text(label(n)))
		}
	}
	return t
}

func (o *validateOptions) rowTable(tested *observations, rows []validated) *output.Table {
	set := tested.set
	out := output.NewTable(slices.Concat([]string{"line", "hole"}, geom.AxisNames[:set.Dim],
		[]string{"variable", "observed", "estimate", "variance", "error", "standardized_error"})...)
	for _, r := range rows {
		out.Add(slices.Concat(tested.sampleCells(r.sample), []output.Cell{output.Text(set.Names[r.variable])},
			output.Nums(r.observed, r.Estimate, r.Variance, r.Estimate-r.observed, r.Standardized(r.observed)))...)
	}
	return o.withDomain(out, func(n int) string { return tested.domains[rows[n].domain] })
}

func (o *validateOptions) summaryTable(tested *observations, rows []validated) *output.Table {
	out := output.NewTable("variable", "count", "mean_error", "rmse", "standardized_variance", "slope", "correlation", "mean_observed")
	var labels []string
	for domain, label := range tested.domains {
		for _, v := range tested.variablesIn(domain) {
			s := krige.Summarise(pickValidated(rows, func(r *validated) bool { return r.variable == v && r.domain == domain }))
			out.Add(append([]output.Cell{output.Text(tested.set.Names[v])},
				output.Nums(float64(s.Count), s.MeanError, s.RMSE, s.StandardizedVariance, s.Slope, s.Correlation, s.MeanObserved)...)...)
			labels = append(labels, label)
		}
	}
	return o.withDomain(out, func(n int) string { return labels[n] })
}

// pickValidated returns the rows that have an estimate and meet a condition.
func pickValidated(rows []validated, wanted func(*validated) bool) (checks []krige.Check, observed []float64) {
	for i := range rows {
		if r := &rows[i]; r.Status == krige.Estimated && wanted(r) {
			checks, observed = append(checks, r.Check), append(observed, r.observed)
		}
	}
	return checks, observed
}
