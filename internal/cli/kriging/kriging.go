// Package kriging holds the flags that krige, validate and simulate share, and reads what they name.
package kriging

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/estimate"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/region"
	"geostat/internal/sample"
)

// Headings in the help.
const (
	TargetGroup  = "Blocks and points"
	VariantGroup = "Kinds of kriging"
	ResultGroup  = "Results"
)

var remedies = cli.Remedies{
	krige.TooManySamples:     "use a moving one, such as --max 64",
	krige.NeedsDrift:         "add --drift linear",
	krige.NeedsSegments:      "give --segments, all with a length",
	region.BeyondGrid:        "widen --origin and --count, or leave both out",
	estimate.BadMeans:        "give one --mean for each variable of --var",
	estimate.NoModel:         "give --model-for %s=FILE, or --model for all the rest",
	estimate.UnusedModel:     "--model-for takes a value of --domain or a cut-off of --indicator",
	estimate.NoModelVariable: "pick one with --var",
	estimate.NoTargetDrift:   "--external-drift needs --targets, a file that has the drift's value at each target",
	estimate.ErrorsChosen:    "--error-variance %s gives it again",
	estimate.ErrorsNotChosen: "give --error-variance as numbers or columns",
	estimate.CutTwice:        "if so, leave out the boundaries, or the column of fractions in --targets",
	estimate.RobustSill:      "fit the model to a variogram with --estimator classical or correlogram",
	estimate.ShortRange:      "check that --model is in the units of the coordinates",
	estimate.Crowded:         "give a --max-per-hole well under --max",
	estimate.SystemTooLarge:  "use a moving one, such as --max 64",
	estimate.TotalTooLarge:   "use larger blocks, or give --total a part of them at a time",
	estimate.NoneInReach:     "check --radius and --min, and where the targets lie",
	estimate.TooManyInReach:  "lower --max or --radius",
	estimate.IllConditioned: "add a nugget of about 1% of the sill (for segments, an --error-variance), " +
		"or use a less smooth structure",
}

var driftNames = []string{"none", "linear", "quadratic"}

// Flags name the samples, the models and the search neighbourhood.
type Flags struct {
	Samples input.SampleFlags
	Search  SearchFlags
	Means   []float64

	model, drift, errorVariance string
	modelFor, external          []string
}

func (f *Flags) AddModel(flags cli.Flags) {
	flags.Path(&f.model, "model", "the variogram model's `FILE`")
}

// AddVariants defines the flags of the kinds of kriging other than ordinary.
func (f *Flags) AddVariants(flags cli.Flags) {
	flags = flags.Group(VariantGroup)
	flags.Floats(&f.Means, "mean",
		"simple kriging about this known `MEAN`, one for each variable (default: ordinary kriging)")
	flags.Choice(&f.drift, "drift", "none", "universal kriging, with a drift in the coordinates", driftNames...)
	flags.Strings(&f.external, "external-drift",
		"`COLUMNS`, known at samples and targets, on which the mean depends linearly")
	flags.String(&f.errorVariance, "error-variance",
		"filter out measurement errors of this variance: a `COLUMN`, a number, or auto to cross-validate it")
	flags.Bool(&f.Samples.Segments, "segments", "the samples are segments, in the columns x1,y1,z1,x2,y2,z2")
	flags.String(&f.Samples.Domain, "domain",
		"hard boundaries: estimate each value of this `COLUMN` from its own samples")
	flags.KeyedPaths(&f.modelFor, "model-for",
		"`KEY=FILE`: the model of one domain or cut-off, in place of --model; may be repeated")
}

// CheckGrades holds a flag's grades to the limit of those in files.
func CheckGrades(flag string, grades []float64) error {
	huge := slices.ContainsFunc(grades, func(x float64) bool { return math.Abs(x) > sample.MaxMagnitude })
	return cli.UsageIf(huge, "--%s takes numbers up to %g", flag, sample.MaxMagnitude)
}

// ReadOptions reads the models, and returns a job's options without the search.
func (f *Flags) ReadOptions(a *cli.App) (estimate.Options, error) {
	a.Advise(remedies)
	o := estimate.Options{
		Means: f.Means, Drift: max(0, slices.Index(driftNames, f.drift)),
		ChooseErrors: strings.EqualFold(f.errorVariance, "auto"), Threads: a.Threads, Progress: progress(a.Progress),
		MemoryRoom: cli.MemoryRoom,
	}
	if err := cmp.Or(
		cli.UsageIf(f.model == "" && len(f.modelFor) == 0, "%s needs --model", a.Command()),
		CheckGrades("mean", f.Means),
		a.RefuseIf(len(f.Means) > 0 && o.Drift > 0, "with a known --mean", "drift"),
		a.RefuseIf(len(f.Means) > 0, "with one known --mean", "external-drift", "domain"),
	); err != nil {
		return o, err
	}
	for _, entry := range append([]string{"=" + f.model}, f.modelFor...) {
		if key, path, _ := strings.Cut(entry, "="); path != "" {
			set, err := input.ReadModelSet(a, path)
			if err != nil {
				return o, err
			}
			o.Models = append(o.Models, estimate.Model{Set: set, For: key, Source: cli.DisplayName(path)})
		}
	}
	return o, nil
}

// Read is ReadOptions and ReadData, with the search for those samples.
func (f *Flags) Read(a *cli.App, path string) (data estimate.Data, t *table.Table, o estimate.Options, err error) {
	if o, err = f.ReadOptions(a); err == nil {
		data, t, err = f.ReadData(a, path)
	}
	if err == nil {
		o.Search, err = f.Search.options(a, data.Set)
	}
	return data, t, o, err
}

func progress(start func(string, int) *cli.Progress) func(string, int) (add func(int), done func()) {
	return func(task string, total int) (func(int), func()) {
		bar := start(task, total)
		return bar.Add, bar.Done
	}
}

// WriteRows runs a job, and writes its rows as the command's result.
func WriteRows(a *cli.App, rows *estimate.Rows) error {
	rows.Progress = progress(a.RowProgress)
	log, err := rows.Write(a.RowWriter)
	a.Print(log)
	return err
}

// ReadData reads the samples, with the other columns that the flags name. The set's Rows index the table.
func (f *Flags) ReadData(a *cli.App, path string) (d estimate.Data, t *table.Table, err error) {
	if d.Set, t, err = input.ReadSamples(a, path, &f.Samples); err != nil {
		return d, nil, err
	}
	d.Source, d.DomainName, d.External = t.Name, f.Samples.Domain, f.external
	for _, row := range d.Rows {
		d.Lines = append(d.Lines, t.Line(row))
	}
	if f.Samples.Segments {
		d.Reach, err = ReadEnds(t, d.Set)
	}
	if err == nil && f.errorVariance != "" && !strings.EqualFold(f.errorVariance, "auto") {
		err = readErrors(&d, t, strings.Split(f.errorVariance, ","))
	}
	if err != nil {
		return d, nil, err
	}
	d.Drifts, d.Domains, err = f.readColumns(a, t, f.Samples.GradeOptions())
	if err == nil && d.Domains != nil && len(d.Rows) < t.Len() && !f.Samples.Segments {
		d.Unassayed, err = f.unassayed(t, d.Rows, d.Domains)
	}
	d.Domains = sample.Pick(d.Domains, d.Rows)
	for name, values := range d.Drifts {
		d.Drifts[name] = sample.Pick(values, d.Rows)
	}
	return d, t, err
}

// unassayed returns the rows that have a place and are not among those of the samples, which are in order.
func (f *Flags) unassayed(t *table.Table, sampled []int, domains []string) (places []estimate.Logged, err error) {
	points, _, err := sample.Locate(t, f.Samples.Columns)
	for row, p := range points {
		if _, found := slices.BinarySearch(sampled, row); !found && !math.IsNaN(p.Norm()) {
			places = append(places, estimate.Logged{Point: p, Domain: domains[row]})
		}
	}
	return places, err
}

// readColumns reads what samples and targets both need: the external drifts and the domains.
func (f *Flags) readColumns(a *cli.App, t *table.Table, o table.GradeOptions) (map[string][]float64, []string, error) {
	drifts := map[string][]float64{}
	for _, name := range f.external {
		col, err := t.Column(name)
		if err != nil {
			return nil, nil, err
		}
		values, log, err := t.Grades(col, o)
		if a.Print(log); err != nil {
			return nil, nil, err
		}
		drifts[name] = values
	}
	if f.Samples.Domain == "" {
		return drifts, nil, nil
	}
	col, err := t.Column(f.Samples.Domain)
	if err != nil {
		return nil, nil, err
	}
	return drifts, t.Texts(col), nil
}

// required returns a column's number in each of the rows.
func required(t *table.Table, rows []int, name string, least float64) ([]float64, error) {
	col, err := t.Column(name)
	if err != nil {
		return nil, err
	}
	values, err := t.Numbers(col)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		if !(values[row] >= least) {
			return nil, t.Errorf(row, col, "a sample needs a number here, of at least %g", least)
		}
	}
	return sample.Pick(values, rows), nil
}

// ReadEnds reads the second ends of segments whose first ends are the set's points. It moves the points to the
// middles, and returns the vectors from there to the second ends.
func ReadEnds(t *table.Table, set *sample.Set) ([]geom.Vec, error) {
	reach := make([]geom.Vec, set.Len())
	for k, axis := range geom.AxisNames[:set.Dim] {
		ends, err := required(t, set.Rows, axis+"2", -geom.MaxLength)
		if err != nil {
			return nil, err
		}
		for i, end := range ends {
			reach[i][k] = (end - set.Points[i][k]) / 2
			set.Points[i][k] += reach[i][k]
		}
	}
	return reach, nil
}

// readErrors reads --error-variance: a number or a column, for all the variables or for each.
func readErrors(d *estimate.Data, t *table.Table, items []string) error {
	if len(items) == 1 {
		items = slices.Repeat(items, len(d.Names))
	} else if len(items) != len(d.Names) {
		return cli.Usagef("--error-variance has %d values and --var names %d; give one, or one for each variable",
			len(items), len(d.Names))
	}
	for _, item := range items {
		variance, err := cli.ParseNumber(item)
		values := slices.Repeat([]float64{variance}, d.Len())
		if err != nil {
			if values, err = required(t, d.Rows, item, 0); err != nil {
				return err
			}
		} else if variance < 0 || variance > sample.MaxMagnitude {
			return cli.Usagef("--error-variance must be from 0 to %g", sample.MaxMagnitude)
		}
		d.Errors = append(d.Errors, values)
	}
	return nil
}
