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
	"geostat/internal/krige"
	"geostat/internal/region"
	"geostat/internal/sample"
)

// Headings in the help.
const (
	TargetGroup  = "Blocks and points"
	DomainGroup  = "Domains"
	VariantGroup = "Kinds of kriging"
	ResultGroup  = "Results"
)

var remedies = cli.Remedies{
	krige.TooManySamples: "use a moving one, such as --max 64; plain estimates with --no-variance have no such limit",
	krige.NotConverged:   "add a nugget or --error-variance, choose a less smooth model, or use --max 64",
	krige.NeedsDrift:     "add --drift linear",
	krige.NeedsSegments:  "give --segments, all with a length",
	region.CutAgain:      "if so, leave out the boundaries",
	region.BeyondGrid:    "widen --origin and --count, or leave both out",
	estimate.BadMeans:    "give one --mean for each variable of --var",
	estimate.NoModel:     "give --model-for %s=FILE, or --model for all the rest",
	estimate.UnusedModel: "--model-for takes a value of --domain or a cut-off of --indicator, or DOMAIN:VARIABLE " +
		"or :VARIABLE",
	estimate.NoDomains:       "name their column with --domain",
	estimate.Straddling:      "check --parent, --origin and --rotation",
	estimate.NoModelVariable: "pick one with --var",
	estimate.NoTargetDrift:   "--external-drift needs --targets, a file that has the drift's value at each target",
	estimate.ErrorsChosen:    "--error-variance %s gives it again",
	estimate.ErrorsNotChosen: "give --error-variance as numbers or columns",
	estimate.CutTwice:        "if so, leave out the boundaries, or the column of fractions in --targets",
	estimate.RobustSill:      "fit the model to a variogram with --estimator classical or correlogram",
	estimate.ShortRange:      "check the units of --model, or merge domains that are small and scattered",
	estimate.LoneHole:        "widen --radius, or leave them out with --min-holes 2",
	estimate.MostlyEmpty:     "--drop-empty leaves out their rows",
	estimate.Crowded:         "give a --max-per-hole well under --max",
	estimate.FarOut:          "class them by their distance, or give tighter boundaries or a --radius",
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

	local                       localFlags
	model, drift, errorVariance string
	modelFor, external, soft    []string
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
	f.local.add(flags)
	f.AddDomains(flags)
}

// AddDomains defines --domain, --soft and --model-for.
func (f *Flags) AddDomains(flags cli.Flags) {
	flags = flags.Group(DomainGroup)
	flags.String(&f.Samples.Domain, "domain",
		"hard boundaries: estimate each value of this `COLUMN` from its own samples")
	flags.Repeated(&f.soft, "soft",
		"`A=B:D`: the samples of domain B within D of a sample of A serve A too; may be repeated")
	flags.KeyedPaths(&f.modelFor, "model-for", "`KEY=FILE`: the model of a DOMAIN, DOMAIN:VARIABLE, :VARIABLE "+
		"or cut-off, in place of --model; may be repeated")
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
		a.RefuseIf(f.Samples.Domain == "", "without --domain", "soft", "target-domain"),
	); err != nil {
		return o, err
	}
	for _, text := range f.soft {
		if text == "" {
			continue // takes back a setting
		}
		domain, rest, _ := strings.Cut(text, "=")
		at := strings.LastIndexByte(rest, ':')
		distance, err := cli.ParseNumber(rest[at+1:])
		if err != nil || domain == "" || at < 1 {
			return o, cli.Usagef("--soft takes two domains and a distance, as in ORE=HALO:12.5; got %q", text)
		}
		o.Soft = append(o.Soft, estimate.Soft{Domain: domain, From: rest[:at], Distance: distance})
	}
	for _, entry := range append([]string{"=" + f.model}, f.modelFor...) {
		if text, path, _ := strings.Cut(entry, "="); path != "" {
			file, err := input.ReadModelFile(a, path)
			if err != nil {
				return o, err
			}
			key := sample.ParseKey(text, f.Samples.Columns.Variables)
			o.Models = append(o.Models,
				estimate.Model{File: file, For: key.Domain, Variable: key.Variable, Source: cli.DisplayName(path)})
		}
	}
	var err error
	o.Local, err = f.local.read(a, &f.Samples.TableFlags)
	return o, err
}

// Read is ReadOptions and ReadData, with the search for those samples.
func (f *Flags) Read(a *cli.App, path string) (data estimate.Data, t *table.Table, o estimate.Options, err error) {
	if o, err = f.ReadOptions(a); err == nil {
		data, t, err = f.ReadData(a, path)
	}
	if err == nil {
		o.Models = slices.DeleteFunc(o.Models, func(m estimate.Model) bool { return f.Samples.ForOtherVariable(m.For) })
		err = f.Search.Apply(a, &data, &o)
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
