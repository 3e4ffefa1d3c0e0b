package legacy

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

const (
	statsAuto      = "auto"
	statsMostSizes = 1000 // of --cell-sizes and --caps
)

type statsOptions struct {
	samples                         input.SampleFlags
	domain, weight, from, to        string
	decluster, caps, plot           string
	searchCells                     bool
	cellSizes, cellShape, quantiles []float64
	cell, capList                   []float64 // the numbers of --decluster and --caps
}

func NewStatsCommand(a *cli.App) *cobra.Command {
	o := statsOptions{quantiles: []float64{10, 25, 50, 75, 90}}
	cmd := &cobra.Command{
		Use:   "stats FILE --var V",
		Short: "Describe samples: weighted and declustered statistics, top-cuts and plots",
		Long: `Describe each variable, in each domain with --domain. Samples weigh as their length where the
table has from and to columns, and a note says so. Only declustering needs coordinates.

Columns, after variable and domain:
  count, mean, variance, sd, cv   the variance's divisor is the total weight: n, not n - 1
  min, p10 ... p90, max           p50 is the median
  total_weight, unweighted_mean   where samples are weighted
  declustered_mean, declustered_variance, declustered_cv, declustered_p10 ..., cell_x ...
                                  with --decluster; averaged over offsets of the cells

--search-cells gives a row a size of cell instead: cell_x, cell_y, cell_z, mean,
declustered_mean, and chosen, which is 1 where the mean moves most. --decluster auto takes that cell.

--caps gives a row a top-cut instead, declustered with --decluster: cap, percentile, capped
(the number of samples cut), mean, cv, metal_lost_percent, uncapped_mean, uncapped_cv.

--plot draws histograms and log-probability plots, or the search, or the top-cuts.`,
		Example: `  geostat stats assay.csv --var CU,NI --domain ROCK --plot grades.svg
  geostat stats ore.csv --var CU --search-cells --cell-shape 1,1,0.2
  geostat stats ore.csv --var CU --decluster 50,50,10 --caps 1,1.5,2`,
		Args: func(cmd *cobra.Command, args []string) error {
			return cli.OneFile("table of samples")(cmd, o.takeCaps(args))
		},
		RunE: func(_ *cobra.Command, args []string) error {
			return o.run(a, o.file(args))
		},
	}
	flags := cli.NewFlags(cmd)
	flags.Strings(&o.samples.Columns.Variables, "var", "the `COLUMNS` of the variables")
	flags.String(&o.domain, "domain", "describe each value of this `COLUMN` apart")
	o.weight = statsAuto
	flags.String(&o.weight, "weight", "weigh samples by this `COLUMN`; auto takes to - from if both are there; none weighs them alike")
	flags.String(&o.from, "from", "the `COLUMN` of depths where samples start, if its name is unusual")
	flags.String(&o.to, "to", "the `COLUMN` of depths where samples end, if its name is unusual")
	flags.String(&o.decluster, "decluster", "decluster by cells of this `SIZE`: one side, one an axis, or auto")
	flags.Bool(&o.searchCells, "search-cells", "tabulate the declustered mean against the size of the cell")
	flags.Floats(&o.cellSizes, "cell-sizes", "the `SIZES` along x that the search tries (default: 1/200 to 1/2 of the samples' extent)")
	flags.Floats(&o.cellShape, "cell-shape", "the `PROPORTIONS` of the sides of the cells that the search tries, such as 1,1,0.2 (default: equal)")
	flags.String(&o.caps, "caps", "tabulate the top-cuts at these `VALUES`; alone, at percentiles from 90 to 99.9")
	flags.Lookup("caps").NoOptDefVal = statsAuto
	flags.Strings(&o.samples.Caps, "cap", "top-cut first at these `VALUES`: one for all variables, or one each (none for no cut)")
	flags.Floats(&o.quantiles, "percentiles", "the `PERCENTS` of the quantiles")
	flags.Plot(&o.plot)
	input.AddPlaceFlags(flags, &o.samples.Columns, &o.samples.Where)
	o.samples.TableFlags.Add(cli.NewFlags(cmd))
	return cmd
}

// takeCaps lets --caps stand alone or before its list: the parser leaves that list among the arguments. It returns the others.
func (o *statsOptions) takeCaps(args []string) []string {
	if o.caps != statsAuto || len(args) != 2 {
		return args
	}
	for _, i := range []int{1, 0} {
		if _, err := cli.ParseNumbers(args[i]); err == nil || args[i] == statsAuto {
			o.caps = args[i]
			return args[1-i : 2-i]
		}
	}
	return args
}

func (o *statsOptions) file(args []string) string {
	if len(args) == 2 && args[0] == o.caps {
		return args[1]
	}
	return args[0]
}

func (o *statsOptions) searches() bool { return o.searchCells || o.decluster == statsAuto }

func (o *statsOptions) check(a *cli.App) (err error) {
	if o.cell, err = statsNumbersOrAuto("decluster", &o.decluster); err != nil {
		return err
	}
	if o.capList, err = statsNumbersOrAuto("caps", &o.caps); err != nil {
		return err
	}
	for _, list := range []*[]float64{&o.cellSizes, &o.capList, &o.quantiles} {
		slices.Sort(*list)
		if *list = slices.Compact(*list); len(*list) > statsMostSizes {
			return cli.Usagef("--cell-sizes, --caps and --percentiles take up to %d numbers", statsMostSizes)
		}
	}
	if slices.ContainsFunc(o.quantiles, func(p float64) bool { return p <= 0 || p >= 100 }) {
		return cli.Usagef("--percentiles must be above 0 and below 100")
	}
	if slices.ContainsFunc(o.cellSizes, func(size float64) bool { return size < geom.MinLength || size > geom.MaxLength }) {
		return cli.Usagef("--cell-sizes must be positive, and at most %g", geom.MaxLength)
	}
	if !o.searches() {
		err = a.Refuse("without --search-cells or --decluster auto", "cell-sizes", "cell-shape")
	}
	if o.searchCells {
		err = cmp.Or(err, a.Refuse("with --search-cells", "caps", "decluster", "percentiles"))
	}
	if o.caps != "" {
		err = cmp.Or(err, a.Refuse("with --caps", "cap", "percentiles"))
	}
	if !strings.EqualFold(o.weight, statsAuto) {
		err = cmp.Or(err, a.Refuse("with --weight "+o.weight, "from", "to"))
	}
	return err
}

// statsNumbersOrAuto reads a flag that takes numbers or the word auto, whose spelling it settles.
func statsNumbersOrAuto(flag string, text *string) ([]float64, error) {
	if strings.EqualFold(*text, statsAuto) {
		*text = statsAuto
		return nil, nil
	}
	numbers, err := cli.ParseNumbers(*text)
	if err != nil {
		return nil, cli.Usagef("--%s takes numbers or auto: %w", flag, err)
	}
	return numbers, nil
}

func (o *statsOptions) run(a *cli.App, path string) error {
	if err := o.check(a); err != nil {
		return err
	}
	groups, err := o.read(a, path)
	if err != nil {
		return err
	}
	for _, g := range groups {
		if err := o.study(a, g); err != nil {
			return err
		}
	}
	var result *output.Table
	draw := statsFigure
	switch {
	case o.searchCells:
		result, draw = o.searchTable(groups), statsSearchFigure
	case o.caps != "":
		result, draw = o.capsTable(groups), statsCapsFigure
	default:
		result = o.summaryTable(groups)
	}
	if err := o.draw(a, groups, draw); err != nil {
		return err
	}
	return a.WriteTable(result)
}

func (o *statsOptions) draw(a *cli.App, groups []*statsGroup, figure func([]*statsGroup) *plot.Figure) error {
	if o.plot == "" {
		return nil
	}
	if len(groups) > statsMostPlotted {
		return cli.Usagef("--plot draws up to %d pairs of a variable and a domain, and there are %d; choose some with --var or --where", statsMostPlotted, len(groups))
	}
	return a.WritePlot(o.plot, func() *plot.Figure { return figure(groups) })
}
