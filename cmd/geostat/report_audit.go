package main

import (
	"cmp"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/report/audit"
)

func init() { register("report", newAuditCommand) }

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

func newAuditCommand(a *app) *cobra.Command {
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
				return usagef("report audit takes a block model, and then any manifests")
			} else if len(args)-1 > maxAuditManifests {
				return usagef("there are %d manifests, over the limit of %d", len(args)-1, maxAuditManifests)
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0], args[1:]) },
	}
	flags := cmd.Flags()
	flags.StringVar(&o.title, "title", "Resource audit", "the `TEXT` at the head of the page")
	flags.StringVar(&o.variable, "var", "", "the `COLUMN` of the grade")
	floatVar(flags, &o.cutoff, "cutoff", math.NaN(), "the cut-off `GRADE` of the resource table (default: the lowest of --cutoffs, or 0)")
	floatsVar(flags, &o.cutoffs, "cutoffs", "the cut-off `GRADES` of the grade-tonnage table (default: about ten round ones)")
	choiceVar(flags, &o.gradeUnit, "grade-unit", "", "the unit of the grade, which sets that of the metal", "percent", "ppm", "g/t")
	flags.StringVar(&o.by, "by", "", "the `COLUMN` of the classes (default: class, if there is one)")
	pathVar(flags, &o.variogram, "variogram", "the `FILE` of the experimental variogram")
	pathVar(flags, &o.model, "model", "the `FILE` of the variogram model")
	pathVar(flags, &o.validation, "validation", "the `FILE` of the rows of validate")
	pathVar(flags, &o.total, "total", "the `FILE` of the row of krige --total")
	flags.BoolVar(&o.rescale, "rescale", false, "for the check of smoothing, scale the samples to the estimate's mean")
	blockRotationVar(cmd, &o.rotation)
	o.samples.add(cmd)
	o.mass.add(cmd)
	o.blocks.add(cmd)
	return cmd
}

func (o *auditOptions) checkFlags(a *app) error {
	if extension := formatExtension(a.output); !slices.Contains([]string{"", ".html", ".htm"}, extension) {
		return usagef("the report is a page, not a %s file; name it .html, and print it from a browser for a PDF", extension)
	} else if a.toStdout() && a.stdout.terminal {
		return usagef("the report is a page; name a file for it, as in -o report.html")
	} else if len(o.cutoffs) > maxAuditCutoffs {
		return usagef("--cutoffs has %d grades, over the limit of %d", len(o.cutoffs), maxAuditCutoffs)
	}
	return cmp.Or(a.refuse("to report audit, which writes HTML", "format"), a.require("var", "density"), o.mass.check(a), o.samples.check(a))
}

func (o *auditOptions) run(a *app, path string, manifests []string) error {
	if err := o.checkFlags(a); err != nil {
		return err
	}
	if a.record == nil { // the page needs the digests and the messages, manifest or no manifest
		a.record = &recorder{}
		defer func() { a.record = nil }()
	}
	s := &auditStudy{auditOptions: o, app: a, page: &audit.Page{Title: o.title, Version: buildVersion()}}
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
	out, err := a.result()
	if err != nil {
		return err
	}
	return s.page.Write(out)
}
