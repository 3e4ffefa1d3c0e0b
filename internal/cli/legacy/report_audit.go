package legacy

import (
	"cmp"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/report/audit"
)

// The limits of one report, which someone has to read.
const (
	maxAuditCutoffs   = 50
	maxAuditManifests = 200
)

type auditOptions struct {
	curveFlags
	samples                             checkSampleFlags
	variogram, model, validation, total string
	title, by                           string
	cutoff, rotation                    float64
	rescale                             bool
}

func NewAuditCommand(a *cli.App) *cobra.Command {
	var o auditOptions
	cmd := &cobra.Command{
		Use:   "audit BLOCKS [MANIFEST...] --var V --density D -o FILE.html",
		Short: "Write the estimate and its checks as one HTML page",
		Long: `Write a report to hand in: one HTML file, with no script and nothing to fetch, that prints
on A4. A summary and every warning come first.

The block model alone gives the resource table by class, the grade-tonnage curves, plans,
sections and swath plots. The page says which of the other parts were not supplied:
  --samples      their statistics, and the samples on plans, sections and swaths
  --variogram    the table that variogram wrote
  --model        the model, and with samples the check of smoothing
  --validation   the rows that validate wrote, without --summary
  --total        the row that krige --total wrote: the global error
  MANIFEST...    what --manifest wrote in each step: its settings, notes and warnings

The files are checked against the manifests' SHA-256 digests, and the page warns of any that
differ. Figures are rounded to three digits; report tonnage gives them in full.`,
		Example: `  geostat report audit blocks.csv --var CU --density 3 --grade-unit percent -o blocks.html
  geostat report audit blocks.csv manifests/*.json --var CU --density 3 --grade-unit percent --cutoff 0.6 \
      --samples ore.csv --variogram variogram.csv --model model.yaml \
      --validation validation.csv --total total.csv -o audit.html`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return cli.Usagef("report audit takes a block model, and then any manifests")
			} else if len(args)-1 > maxAuditManifests {
				return cli.Usagef("there are %d manifests, over the limit of %d", len(args)-1, maxAuditManifests)
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0], args[1:]) },
	}
	flags := cli.NewFlags(cmd)
	o.title = "Resource audit"
	flags.String(&o.title, "title", "the `TEXT` at the head of the page")
	flags.String(&o.variable, "var", "the `COLUMN` of the grade")
	flags.Float(&o.cutoff, "cutoff", math.NaN(), "the cut-off `GRADE` of the resource table (default: the lowest of --cutoffs, or 0)")
	flags.Floats(&o.cutoffs, "cutoffs", "the cut-off `GRADES` of the grade-tonnage table (default: about ten round ones)")
	flags.Choice(&o.gradeUnit, "grade-unit", "", "the unit of the grade, which sets that of the metal", "percent", "ppm", "g/t")
	flags.String(&o.by, "by", "the `COLUMN` of the classes (default: class, if there is one)")
	flags.Path(&o.variogram, "variogram", "the `FILE` of the experimental variogram")
	flags.Path(&o.model, "model", "the `FILE` of the variogram model")
	flags.Path(&o.validation, "validation", "the `FILE` of the rows of validate")
	flags.Path(&o.total, "total", "the `FILE` of the row of krige --total")
	flags.Bool(&o.rescale, "rescale", "for the check of smoothing, scale the samples to the estimate's mean")
	blockRotationVar(cmd, &o.rotation)
	o.samples.add(cmd)
	o.mass.add(cmd)
	o.blocks.add(cmd)
	return cmd
}

func (o *auditOptions) checkFlags(a *cli.App) error {
	if extension := cli.FormatExtension(a.Output); !slices.Contains([]string{"", ".html", ".htm"}, extension) {
		return cli.Usagef("the report is a page, not a %s file; name it .html, and print it from a browser for a PDF", extension)
	} else if a.ToTerminal() {
		return cli.Usagef("the report is a page; name a file for it, as in -o report.html")
	} else if len(o.cutoffs) > maxAuditCutoffs {
		return cli.Usagef("--cutoffs has %d grades, over the limit of %d", len(o.cutoffs), maxAuditCutoffs)
	}
	return cmp.Or(a.Refuse("to report audit, which writes HTML", "format"), a.Require("var", "density"), o.mass.check(a), o.samples.check(a))
}

func (o *auditOptions) run(a *cli.App, path string, manifests []string) error {
	if err := o.checkFlags(a); err != nil {
		return err
	}
	a.DigestInputs()
	s := &auditStudy{auditOptions: o, app: a, page: &audit.Page{Title: o.title, Version: a.Version}}
	if err := s.read(path, manifests); err != nil {
		return err
	}
	for _, section := range []func() error{
		s.resource, s.gradeTonnage, s.globalError, s.maps, s.statistics, s.variograms, s.swaths, s.smoothing, s.crossValidation,
	} {
		if err := section(); err != nil {
			return err
		}
	}
	s.gatherMessages()
	out, err := a.Result()
	if err != nil {
		return err
	}
	return s.page.Write(out)
}
