// Package audit is the command report audit.
package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	shared "geostat/internal/cli/report"
	"geostat/internal/report/audit"
	"geostat/internal/variogram"
)

// The limits of one report, which someone has to read.
const (
	maxCutoffs   = 50
	maxManifests = 2000
)

var remedies = cli.Remedies{
	audit.TooManyClasses:    "name another column with --by",
	audit.NotTotals:         "give the table that krige --total writes",
	audit.NotValidation:     "give the table that validate writes, without --summary",
	audit.WiderValidation:   "validate the same samples, or give validate --domain",
	audit.NotPitTable:       "give what pit wrote",
	audit.EmptySection:      "check --section",
	variogram.PickVariables: "check --var and --sample-var",
}

type options struct {
	shared.Flags
	job    audit.Options
	data   audit.Data
	blocks *blockmodel.Reader

	variogram, model, validation, total  string
	cutoffOn, topography, tables         string
	modelFor, solids, sections, controls []string
	pit                                  pitFlags

	names, sampled []string // of the metals: in the blocks, and in the samples and models
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{UsualBy: "class", Several: true, Gathers: true}}
	o.job = audit.Options{Title: "Resource audit", Version: a.Version, Describe: a.Describe, Explain: a.Explain}
	cmd := &cobra.Command{
		Use:   "audit BLOCKS [MANIFEST...] --var V[,V...] --density D -o FILE.html",
		Short: "Audit report: the resource table and its validation, as one HTML page",
		Long: `Write a report to support a JORC or NI 43-101 statement: one HTML file, with no script and
nothing to fetch, that prints on A4. A summary and every warning come first. Measured and
Indicated are added up, Inferred stands apart, and unclassified blocks are no resource.

The block model alone gives the resource by class and domain, its sensitivity to the cut-off,
plans, sections and swath plots. The page says which of the other parts were not supplied:
  --samples      the drilling, statistics, box plots, contact plots and top-cuts, and the
                 holes on plans and sections
  --variogram    the table that variogram wrote
  --model        the models, and with samples the change of support check
  --validation   the rows that validate wrote, without --summary
  --total-file   the rows that krige --total wrote: the limits of the mean grade, of all the
                 blocks or of each class above the cut-off
  --solid        the volumes of the wireframes, and their outlines on the sections
  MANIFEST...    what --manifest wrote in each step: the compositing, the searches, the
                 class rules, and every warning

Sections go through the most metal above the cut-off, unless --section places them:
  east=X, north=Y          a vertical section
  elevation=Z              a level plan
  'from=X,Y to=X,Y'        a vertical section between two points
  'through=X,Y azimuth=A'  one through a point, along an azimuth
Add width=W, after a space, for the width of the slab whose holes are drawn.

The files are checked against the manifests' SHA-256 digests, and the page warns of any that
differ. Figures are rounded as in a statement; --save-tables gives them in full.`,
		Example: `  geostat report audit blocks.csv --var CU --density 3 --grade-unit percent -o blocks.html
  geostat report audit blocks.csv manifests/*.json --var CU --density 3 --grade-unit percent --cutoff 0.6 \
      --samples ore.csv --variogram variogram.csv --model model.yaml \
      --validation validation.csv --total-file total.csv --solid LENS=lens.stl \
      --section north=7145300 --save-tables tables.xlsx -o audit.html`,
		Args: func(_ *cobra.Command, args []string) error {
			n := len(args) - 1
			return cmp.Or(cli.UsageIf(n < 0, "report audit takes a block model, and then any manifests"),
				cli.UsageIf(n > maxManifests, "there are %d manifests, over the limit of %d", n, maxManifests))
		},
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0], args[1:]) },
	}
	o.addFlags(cli.NewFlags(cmd))
	return cmd
}

func (o *options) addFlags(flags cli.Flags) {
	o.AddVariable(flags)
	flags.Float(&o.job.Cutoff, "cutoff", math.NaN(),
		"the cut-off `GRADE` of the resource table (default: the lowest of --cutoffs, or 0)")
	flags.String(&o.cutoffOn, "cutoff-on",
		"the `COLUMN` that the cut-off is on, such as an equivalent grade (default: the first of --var)")
	flags.String(&o.job.CutoffUnit, "cutoff-unit",
		"the `UNIT` of that column, such as $/t, if it is none of --var (default: that of CU for CUEQ)")
	o.AddTonnes(flags, "about ten round ones")
	flags.String(&o.By, "by", "the `COLUMN` of the classes (default: class, if there is one)")
	o.AddDomain(flags, "the `COLUMN` of the domains (default: domain)")

	page := flags.Group("The page")
	page.String(&o.job.Title, "title", "the `TEXT` at the head of the page")
	page.Bool(&o.job.Provisional, "provisional", "call the classes provisional: they come from an automatic rule")
	page.Repeated(&o.job.Assumed, "assumed", "a warning's `TEXT`, of something that had to be assumed; may be repeated")
	page.Repeated(&o.sections, "section", "the `PLACE` of a section or a level plan; may be repeated")
	page.KeyedPaths(&o.solids, "solid", "a domain and its wireframe, as `LABEL=FILE`; may be repeated")
	page.Path(&o.topography, "topography", "draw the surface in this `FILE`: a wireframe, or points x, y, z")
	page.Path(&o.tables, "save-tables", "also write every table as a sheet of this .xlsx `FILE`")

	checks := flags.Group("Checks")
	checks.Path(&o.variogram, "variogram", "the `FILE` of the experimental variograms")
	checks.Path(&o.model, "model", "the `FILE` of the variogram models")
	checks.KeyedPaths(&o.modelFor, "model-for",
		"`KEY=FILE`: the model of a DOMAIN, DOMAIN:VARIABLE or :VARIABLE, in place of --model; may be repeated")
	checks.Path(&o.validation, "validation", "the `FILE` of the cross-validation, from validate")
	checks.Path(&o.total, "total-file", "the `FILE` of the rows of krige --total")
	checks.Alias("total", "total-file")
	checks.Bool(&o.job.Rescale, "rescale", "for the change of support, scale the samples to the estimate's mean")
	checks.Paths(&o.controls, "qaqc", "the `FILE` of the --save-rows of a qaqc command; may be repeated")
	o.addPitFlags(flags.Group("The pit"))
	page.OwnSectionOnly("solid")
	page.OwnSectionOnly("topography")
	checks.OwnSectionOnly("model-for")
	o.AddSamples(checks)
	o.AddBlocks(flags)
}

func (o *options) check(a *cli.App) (err error) {
	extension := cli.FormatExtension(a.Output)
	o.job.Sections, err = parseSections(inForce(o.sections))
	return cmp.Or(
		cli.UsageIf(!slices.Contains([]string{"", ".html", ".htm"}, extension),
			"the report is a page, not a %s file; name it .html, and print it from a browser for a PDF", extension),
		cli.UsageIf(a.ToTerminal(), "the report is a page; name a file for it, as in -o report.html"),
		cli.UsageIf(o.tables != "" && cli.FormatExtension(o.tables) != ".xlsx",
			"--save-tables writes a workbook; name it .xlsx"),
		o.LimitCutoffs(maxCutoffs), a.Refuse("to report audit, which writes HTML", "format"),
		a.Require("var", "density"), o.Check(a), err,
	)
}

// inForce returns the uses of a repeated flag but for the empty ones, which only take a setting back.
func inForce(uses []string) []string {
	return slices.DeleteFunc(slices.Clone(uses), func(use string) bool { return strings.TrimSpace(use) == "" })
}

func (o *options) run(a *cli.App, path string, manifests []string) error {
	a.Advise(remedies)
	if err := o.check(a); err != nil {
		return err
	}
	if math.IsNaN(o.job.Cutoff) {
		if o.job.Cutoff = 0; len(o.Cutoffs) > 0 {
			o.job.Cutoff = slices.Min(o.Cutoffs)
		}
	}
	o.job.Assumed, o.job.SomeSamples = inForce(o.job.Assumed), len(inForce(o.Samples.Where)) > 0
	defer o.close()
	if err := o.read(a, path, manifests); err != nil {
		return err
	}
	placed := o.job.Sections != nil
	if err := cmp.Or(a.RefuseIf(!o.data.CanCheckSmoothing(), "without --model and samples", "rescale"),
		cli.UsageIf(placed && o.data.Estimate.Dim < 3, "--section cannot apply to blocks with no elevation"),
		a.RefuseIf(slices.Contains(o.names, o.data.Estimate.Variable),
			"when the cut-off is on one of --var, whose unit is that of --grade-unit", "cutoff-unit"),
	); err != nil {
		return err
	}
	o.data.Log = a.Messages
	o.job.Cutoffs, o.job.By, o.job.Where, o.job.Threads = o.Cutoffs, o.By, o.Where, a.Threads
	page, log, err := audit.Build(o.data, o.job)
	if a.Print(log); err != nil {
		return err
	}
	out, err := a.Result()
	if err != nil {
		return err
	}
	if err := page.WriteHTML(out, a.Threads); err != nil || o.tables == "" {
		return err
	}
	if out, err = a.CreateNamed(o.tables); err != nil {
		return err
	}
	return page.WriteWorkbook(out)
}
