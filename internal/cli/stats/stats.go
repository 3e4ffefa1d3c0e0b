// Package stats is the command that describes samples.
package stats

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/sample/stats"
)

const (
	auto       = "auto"
	maxNumbers = 1000 // of --cell-sizes, --caps and --percentiles
	maxPlotted = 40   // groups in a figure, each of which takes a row of panels
	maxBoxes   = 1000
	maxPairs   = 1000 // in the matrices of a figure
)

var remedies = cli.Remedies{
	stats.CellAtLimit:  "try other --cell-sizes, or give --decluster the spacing of the sparse samples",
	stats.OneVariable:  "list them in --var, as CU,NI",
	stats.NoModel:      "check --var and --domain against --model",
	stats.TooManyPairs: "composite them first, or choose some with --where",
}

type options struct {
	job                             stats.Options
	samples                         input.SampleFlags
	weights                         input.WeightFlags
	decluster, caps, model          string
	searchCells, boxes, correlation bool
	cell, cellShape                 []float64
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := &options{job: stats.Options{Percentiles: []float64{10, 25, 50, 75, 90}}}
	var files []string
	cmd := &cobra.Command{
		Use:   "stats FILE --var V",
		Short: "Sample statistics: declustering, capping (top-cuts), histograms, box plots, correlations",
		Long: `Describe each variable, in each domain with --domain. Samples are weighted by length where the
table has from and to columns, and a note says so. Only --model and declustering need coordinates.

Columns, after variable and domain:
  count, mean, variance, sd, cv   the variance's divisor is the total weight: n, not n - 1
  min, p10 ... p90, max           p50 is the median
  total_weight, unweighted_mean   where samples are weighted
  declustered_mean, declustered_variance, declustered_cv, declustered_p10 ..., cell_x ...
                                  with --decluster; averaged over offsets of the cells
  expected_variance, variance_std with --model: what it expects of the variance of samples at
                                  these places, and the fluctuation of that if they are Gaussian;
                                  also declustered_expected_variance, declustered_variance_std

--search-cells gives one row per cell size instead: cell_x, cell_y, cell_z, mean,
declustered_mean, and chosen, which is 1 where the mean moves most. --decluster auto takes that cell.

--caps gives one row per cap (top-cut) instead, declustered with --decluster: cap, percentile, capped
(the number of samples cut), mean, cv, metal_lost_percent, uncapped_mean, uncapped_cv.

--box-plot gives the numbers of a box plot instead, declustered with --decluster: count, mean, cv,
min, p5, p25, p50, p75, p95, max.

--correlation gives one row per pair of variables instead, weighted in the same way: variable, with,
domain, count (the samples that have both), pearson, spearman (the rank correlation).

--plot draws histograms and log-probability plots, or else the search, the top-cuts, the box plots,
or the correlation matrices and scatter plots.`,
		Example: `  geostat stats assay.csv --var CU,NI --domain ROCK --plot grades.svg
  geostat stats ore.csv --var CU --search-cells --cell-shape 1,1,0.2
  geostat stats ore.csv --var CU --decluster 50,50,10 --caps 1,1.5,2
  geostat stats assay.csv --var CU,NI --domain ROCK --box-plot --plot boxes.svg
  geostat stats assay.csv --var CU,NI --domain ROCK --correlation --plot pairs.svg`,
		Args: func(cmd *cobra.Command, args []string) error {
			files = o.takeCaps(args)
			return cli.OneFile("table of samples")(cmd, files)
		},
		RunE: func(*cobra.Command, []string) error { return o.run(a, files[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Strings(&o.samples.Columns.Variables, "var", "the `COLUMNS` of the variables")
	flags.String(&o.samples.Domain, "domain", "describe each value of this `COLUMN` separately")
	flags.Floats(&o.job.Percentiles, "percentiles", "the `PERCENTS` of the quantiles")
	flags.Bool(&o.boxes, "box-plot", "compare the domains by box plots: their numbers, and with --plot the drawing")
	flags.Bool(&o.correlation, "correlation", "tabulate the Pearson and rank correlations of each pair of variables")
	flags.Path(&o.model, "model", "add the variance that the variogram model in this `FILE` expects of the samples")
	flags.OwnSectionOnly("model")
	flags.Plot()

	flags = flags.Group("Weights and declustering")
	o.weights.Auto = true
	o.weights.Add(flags)
	flags.Alias("weight", "sample-weight")
	flags.String(&o.decluster, "decluster", "decluster by cells of this `SIZE`: one side, one per axis, or auto")
	flags.Bool(&o.searchCells, "search-cells", "tabulate the declustered mean against the size of the cell")
	flags.Floats(&o.job.CellSizes, "cell-sizes", "the `SIZES` along x to try (default: 1/200 to 1/2 of the extent)")
	flags.Floats(&o.cellShape, "cell-shape", "the `PROPORTIONS` of the cells to try, as 1,1,0.2 (default: equal)")

	flags = flags.Group("Capping")
	flags.String(&o.caps, "caps", "tabulate the top-cuts at these `VALUES`; alone, at percentiles from 90 to 99.9")
	flags.Lookup("caps").NoOptDefVal = auto
	flags.Strings(&o.samples.Caps, "cap", "first "+input.CapUsage)
	flags.Repeated(&o.samples.CapFor, "cap-for", input.CapForUsage)

	flags = flags.Group(input.SampleGroup)
	input.AddPlaceFlags(flags, &o.samples.Columns, &o.samples.Where)
	flags.String(&o.weights.From, "from", "the `COLUMN` of depths where samples start, if its name is unusual")
	flags.String(&o.weights.To, "to", "the `COLUMN` of depths where samples end, if its name is unusual")
	o.samples.TableFlags.Add(flags)
	o.samples.AddNegative(flags)
	return cmd
}

// takeCaps lets --caps come alone or before its list, which the parser leaves among the arguments. It returns the rest.
func (o *options) takeCaps(args []string) []string {
	if o.caps != auto || len(args) != 2 {
		return args
	}
	for _, i := range []int{1, 0} {
		if _, err := cli.ParseNumbers(args[i]); err == nil || args[i] == auto {
			o.caps = args[i]
			return args[1-i : 2-i]
		}
	}
	return args
}

// numbersOrAuto reads a flag that takes numbers, or the word auto for nil.
func numbersOrAuto(numbers *[]float64, flag, text string) (err error) {
	*numbers, err = cli.ParseNumbers(text)
	return cli.UsageIf(err != nil && !strings.EqualFold(text, auto), "--%s takes numbers or auto: %w", flag, err)
}

// parse completes the job's options from the flags, and checks them.
func (o *options) parse(a *cli.App) error {
	job := &o.job
	err := cmp.Or(numbersOrAuto(&o.cell, "decluster", o.decluster), numbersOrAuto(&job.Caps, "caps", o.caps))
	job.ChooseCell, job.Threads = strings.EqualFold(o.decluster, auto), a.Threads
	switch {
	case o.searchCells:
		job.Study = stats.Cells
	case o.caps != "":
		job.Study = stats.TopCuts
	case o.boxes:
		job.Study = stats.Boxes
	case o.correlation:
		job.Study = stats.Correlations
	}
	for _, list := range []*[]float64{&job.CellSizes, &job.Caps, &job.Percentiles} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	badPercent := slices.ContainsFunc(job.Percentiles, func(p float64) bool { return p <= 0 || p >= 100 })
	sizes := job.CellSizes
	badSize := len(sizes) > 0 && (sizes[0] < geom.MinLength || sizes[len(sizes)-1] > geom.MaxLength)
	byLength := slices.Contains([]string{input.WeightAuto, input.WeightLength}, strings.ToLower(o.weights.Weight))
	searches := o.searchCells || job.ChooseCell
	return cmp.Or(
		err,
		cli.UsageIf(max(len(sizes), len(job.Caps), len(job.Percentiles)) > maxNumbers,
			"--cell-sizes, --caps and --percentiles take up to %d numbers", maxNumbers),
		cli.UsageIf(badPercent, "--percentiles must be above 0 and below 100"),
		cli.UsageIf(badSize, "--cell-sizes must be positive, and at most %g", geom.MaxLength),
		a.RefuseIf(!searches, "without --search-cells or --decluster auto", "cell-sizes", "cell-shape"),
		a.RefuseIf(o.searchCells, "with --search-cells", "caps", "decluster", "percentiles"),
		a.RefuseIf(o.caps != "", "with --caps", "cap", "cap-for", "percentiles"),
		a.RefuseIf(o.boxes, "with --box-plot", "correlation", "search-cells", "caps", "percentiles"),
		a.RefuseIf(o.correlation, "with --correlation", "search-cells", "caps", "percentiles"),
		a.RefuseIf(job.Study != stats.Summary, "with --search-cells, --caps, --box-plot or --correlation", "model"),
		a.RefuseIf(!byLength, "with --sample-weight "+o.weights.Weight, "from", "to"),
	)
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(remedies)
	if err := o.parse(a); err != nil {
		return err
	}
	set, domains, err := o.read(a, path)
	if err == nil && o.model != "" {
		o.job.Models, err = input.ReadModelFile(a, o.model)
	}
	if err == nil && o.cell != nil {
		o.job.Cell, err = cli.Lengths("decluster", o.cell, set.Dim)
	} else if err == nil && o.cellShape != nil {
		o.job.CellShape, err = cli.Lengths("cell-shape", o.cellShape, set.Dim)
	}
	if err != nil {
		return err
	}
	result, log, err := stats.Describe(set, domains, o.job)
	if a.Print(log); err != nil {
		return err
	}
	if a.Given("plot") {
		err = o.checkPlot(result, len(domains))
	}
	return a.Finish(result, nil, err)
}

// checkPlot refuses a figure that is too large to read.
func (o *options) checkPlot(result *stats.Result, domains int) error {
	n, most, what := len(result.Groups), maxPlotted, "pairs of a variable and a domain"
	switch {
	case o.boxes:
		n, most, what = max(domains, 1)*len(o.samples.Columns.Variables), maxBoxes, "boxes"
	case o.correlation && domains > maxPlotted:
		n, what = domains, "domains"
	case o.correlation:
		n, most, what = len(result.Pairs), maxPairs, "correlations"
	}
	return cli.UsageIf(n > most,
		"--plot draws up to %d %s, and there are %d; choose some with --var or --where", most, what, n)
}

// read returns the weighted samples, and those of each domain.
func (o *options) read(a *cli.App, path string) (*sample.Set, []table.Group, error) {
	o.samples.Unplaced = o.decluster == "" && o.model == "" && !o.searchCells &&
		!slices.ContainsFunc(geom.AxisNames[:], a.Given)
	o.samples.NeedWeights(&o.weights)
	set, t, err := input.ReadSamples(a, path, &o.samples)
	if err == nil {
		err = input.ReadWeights(a, t, set, &o.weights)
	}
	if err != nil || o.samples.Domain == "" {
		return set, nil, err
	}
	col, err := t.Require(table.Role{What: "domain", Choosable: true}, o.samples.Domain)
	if err != nil {
		return nil, nil, err
	}
	domains := t.GroupBy(col, set.Rows)
	for _, domain := range domains {
		for i, row := range domain.Rows {
			domain.Rows[i], _ = slices.BinarySearch(set.Rows, row)
		}
	}
	return set, domains, nil
}
