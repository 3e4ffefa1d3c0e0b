// Package audit is the command report audit.
package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	shared "geostat/internal/cli/report"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/report"
	"geostat/internal/report/audit"
	"geostat/internal/variogram"
)

// The limits of one report, which someone has to read.
const (
	maxCutoffs   = 50
	maxManifests = 200
)

var remedies = cli.Remedies{
	audit.TooManyClasses:    "name another column with --by",
	audit.NotTotals:         "give the table that krige --total writes",
	audit.NotValidation:     "give the table that validate writes, without --summary",
	audit.WiderValidation:   "validate the same samples, or give validate --domain",
	variogram.PickVariables: "check --var and --sample-var",
}

type options struct {
	shared.Flags
	job                                 audit.Options
	models                              *shared.Models
	variograms                          *table.Table
	data                                audit.Data
	variogram, model, validation, total string
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{UsualBy: "class"}}
	o.job = audit.Options{Title: "Resource audit", Version: a.Version, Describe: a.Describe, Explain: a.Explain}
	cmd := &cobra.Command{
		Use:   "audit BLOCKS [MANIFEST...] --var V --density D -o FILE.html",
		Short: "Audit report: the resource table and its validation, as one HTML page",
		Long: `Write a report to support a JORC or NI 43-101 statement: one HTML file, with no script and
nothing to fetch, that prints on A4. A summary and every warning come first.

The block model alone gives the resource table by class, the grade-tonnage curves, plans,
sections and swath plots. The page says which of the other parts were not supplied:
  --samples      their statistics, and the samples on plans, sections and swaths
  --variogram    the table that variogram wrote
  --model        the model, and with samples the change of support check
  --validation   the rows that validate wrote, without --summary
  --total-file   the row that krige --total wrote: the global error
  MANIFEST...    what --manifest wrote in each step: its settings, notes and warnings

The files are checked against the manifests' SHA-256 digests, and the page warns of any that
differ. Figures are rounded to three digits; report tonnage gives them in full.`,
		Example: `  geostat report audit blocks.csv --var CU --density 3 --grade-unit percent -o blocks.html
  geostat report audit blocks.csv manifests/*.json --var CU --density 3 --grade-unit percent --cutoff 0.6 \
      --samples ore.csv --variogram variogram.csv --model model.yaml \
      --validation validation.csv --total-file total.csv -o audit.html`,
		Args: func(_ *cobra.Command, args []string) error {
			n := len(args) - 1
			return cmp.Or(cli.UsageIf(n < 0, "report audit takes a block model, and then any manifests"),
				cli.UsageIf(n > maxManifests, "there are %d manifests, over the limit of %d", n, maxManifests))
		},
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0], args[1:]) },
	}
	flags := cli.NewFlags(cmd)
	o.AddVariable(flags)
	flags.Float(&o.job.Cutoff, "cutoff", math.NaN(),
		"the cut-off `GRADE` of the resource table (default: the lowest of --cutoffs, or 0)")
	o.AddTonnes(flags, "about ten round ones")
	flags.String(&o.By, "by", "the `COLUMN` of the classes (default: class, if there is one)")
	flags.String(&o.job.Title, "title", "the `TEXT` at the head of the page")
	checks := flags.Group("Checks")
	checks.Path(&o.variogram, "variogram", "the `FILE` of the experimental variogram")
	checks.Path(&o.model, "model", "the `FILE` of the variogram model")
	o.AddDomain(checks, "the `COLUMN` of the blocks' domains, whose variograms and models to show (default: domain)")
	checks.Path(&o.validation, "validation", "the `FILE` of the cross-validation, from validate")
	checks.Path(&o.total, "total-file", "the `FILE` of the row of krige --total")
	checks.Alias("total", "total-file")
	checks.Bool(&o.job.Rescale, "rescale", "for the change of support, scale the samples to the estimate's mean")
	o.AddSamples(checks)
	o.AddBlocks(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string, manifests []string) error {
	a.Advise(remedies)
	extension := cli.FormatExtension(a.Output)
	if err := cmp.Or(
		cli.UsageIf(!slices.Contains([]string{"", ".html", ".htm"}, extension),
			"the report is a page, not a %s file; name it .html, and print it from a browser for a PDF", extension),
		cli.UsageIf(a.ToTerminal(), "the report is a page; name a file for it, as in -o report.html"),
		o.LimitCutoffs(maxCutoffs), a.Refuse("to report audit, which writes HTML", "format"),
		a.Require("var", "density"), o.Check(a),
	); err != nil {
		return err
	}
	if math.IsNaN(o.job.Cutoff) {
		if o.job.Cutoff = 0; len(o.Cutoffs) > 0 {
			o.job.Cutoff = slices.Min(o.Cutoffs)
		}
	}
	if top := strings.Join(o.Samples.Caps, ""); !strings.EqualFold(top, "none") {
		o.job.Cap = top
	}
	if err := o.read(a, path, manifests); err != nil {
		return err
	}
	if err := a.RefuseIf(!o.data.CanCheckSmoothing(), "without --model and samples", "rescale"); err != nil {
		return err
	}
	o.data.Log = a.Messages
	o.job.CurveOptions, o.job.By, o.job.Where = o.CurveOptions, o.By, o.Where
	o.job.CapFor = slices.DeleteFunc(o.Samples.CapFor, func(text string) bool { return text == "" })
	o.job.SomeSamples = strings.Join(o.Samples.Where, "") != ""
	page, log, err := audit.Build(o.data, o.job)
	if a.Print(log); err != nil {
		return err
	}
	out, err := a.Result()
	if err != nil {
		return err
	}
	return page.Write(out)
}

// read reads the files that were named, and lists each with its digest.
func (o *options) read(a *cli.App, path string, manifests []string) (err error) {
	a.DigestInputs()
	d, variable := &o.data, o.SampleVariable()
	for _, in := range [][2]string{
		{"block model", path}, {"samples", o.SamplePath}, {"model", o.model},
		{"variogram", o.variogram}, {"validation", o.validation}, {"total", o.total},
	} {
		var t *table.Table
		var log diag.Log
		use, path := in[0], in[1]
		switch {
		case use == "block model":
			d.Estimate, err = o.ReadEstimate(a, path, o.Variable, report.Nearest, report.IDW)
		case path == "":
			continue
		case use == "samples":
			d.Samples, err = o.ReadSamples(a, d.Estimate)
		case use == "model":
			o.models, err = shared.ReadModels(a, path)
		default:
			t, err = input.ReadTable(a, path, &input.TableFlags{})
		}
		if err == nil && (use == "validation" || use == "total") {
			t, log, err = audit.OfDomains(t, slices.Concat(o.Where, o.Samples.Where))
			a.Print(log)
			log = nil
		}
		switch {
		case err != nil:
		case use == "variogram":
			o.variograms = t
		case use == "validation":
			d.Validation, log, err = audit.ReadValidation(t, variable)
		case use == "total":
			d.Totals, err = audit.ReadTotals(t, o.Variable, d.Estimate.Dim)
		}
		if a.Print(log); err != nil {
			return err
		}
		file := audit.File{File: a.LastInput(), Use: use}
		path, _ = input.CutSheet(path)
		file.Name = cli.DisplayName(path)
		d.Files = append(d.Files, file)
	}
	if err := o.pickDomains(a); err != nil {
		return err
	}
	return o.readManifests(a, manifests)
}

// readManifests also warns of flags that kriging had, that this report lacks, and that the files do not show.
func (o *options) readManifests(a *cli.App, names []string) error {
	for _, name := range names {
		m, err := a.ReadManifest(name)
		if err != nil {
			return err
		}
		run := audit.Run{Manifest: m, Name: audit.BaseName(cli.DisplayName(name))}
		if o.data.Runs = append(o.data.Runs, run); m.Command != "krige" || run.Setting("total") == "true" {
			continue
		}
		if rotation, err := cli.ParseNumber(run.Setting("rotation")); err == nil && rotation != o.Rotation {
			a.Warnf("%s has --rotation %g, and the plans and swaths are drawn for %g; give the same",
				run.Name, rotation, o.Rotation)
		}
		for _, flag := range []string{"cap", "cap-for"} {
			top := cmp.Or(run.Setting(flag), "none")
			if !strings.EqualFold(top, "none") && o.data.Samples != nil && !a.Given(flag) {
				a.Warnf("%s has --%s %s, and the samples here are not capped; give the same", run.Name, flag, top)
			}
		}
	}
	return nil
}
