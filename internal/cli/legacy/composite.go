package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/drillhole"
)

type compositeOptions struct {
	drillholeFlags
	length, minCoverage, sliver            float64
	dipDown, overlaps, negative, unassayed string
	intercepts, barren, ends, check        bool
}

func NewCompositeCommand(a *cli.App) *cobra.Command {
	o := &compositeOptions{}
	cmd := &cobra.Command{
		Use:   "composite --collar FILE --survey FILE --assay FILE --length L",
		Short: "Check drillhole tables and average the assays over equal lengths",
		Long: `Check the collar, survey and assay tables, place the holes by minimum curvature, and
average the assays over lengths of L, counted from the collar or from each contact.

The columns are hole, from, to, the mid-depth's x, y, z, then each variable and the
--domain column. A variable is its mean over the assayed length, and is empty where too
little was assayed. Notes balance length and metal, in and out.

--intercepts gives one row a hole (and domain): hole, from, to, x, y, z, thickness, then
VAR and VAR_accumulation for each variable. Thickness is measured along the hole: it is
the assayed length, or with --where or --domain the length of the rows that they pick.

--check gives the faults of the tables instead: severity, problem, file, line, column,
hole, message, remedy. Its exit status is 1 if any of them is an error.`,
		Example: `  geostat composite --collar collar.csv --survey survey.csv --assay assay.csv --length 4 --domain ROCK
  geostat composite --collar collar.csv --survey survey.csv --assay assay.csv --intercepts --where ROCK=ORE --barren
  geostat composite --collar collar.csv --survey survey.csv --assay assay.csv --check`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return cli.Usagef("composite takes its tables as --collar, --survey and --assay, and got %q too; lists in flags take commas and no spaces", args[0])
			}
			return nil
		},
		RunE: func(*cobra.Command, []string) error { return o.run(a) },
	}
	flags := cli.NewFlags(cmd)
	o.addContent(flags)
	flags.Float(&o.length, "length", math.NaN(), "the length `L` of a composite")
	flags.Float(&o.minCoverage, "min-coverage", 0.5, "the `SHARE` of L, or of an intercept's thickness, that must be assayed")
	flags.Choice(&o.unassayed, "unassayed", "missing", "whether what has no assay is left out of the means or counts as grade 0", "missing", "zero")
	flags.Bool(&o.intercepts, "intercepts", "give one row a hole, with its thickness and accumulations")
	flags.Bool(&o.barren, "barren", "with --intercepts, keep the holes that have none, with thickness 0")
	flags.Bool(&o.ends, "ends", "add each row's top and bottom as x1,y1,z1,x2,y2,z2")
	flags.Bool(&o.check, "check", "list every problem of the tables, and composite nothing")
	flags.Choice(&o.dipDown, "dip-down", "auto", "the sign of a downward dip; auto takes that of 90% of the stations", "auto", "negative", "positive")
	flags.Choice(&o.overlaps, "overlaps", "error", "what to do where two rows assay the same length", "error", "average", "first")
	flags.Float(&o.sliver, "sliver", 0.01, "overlaps up to this `LENGTH` are put down to rounding, and trimmed")
	flags.Choice(&o.negative, "negative", "", "what negative assays mean; detection reads -0.01 as <0.01", "detection", "missing", "keep")
	o.addColumns(cmd)
	return cmd
}

func (o *compositeOptions) checkFlags(a *cli.App) error {
	required := []string{"collar", "survey", "assay", "length"}
	required = slices.DeleteFunc(required, func(flag string) bool {
		return flag == "survey" && o.vertical || flag == "length" && (o.intercepts || o.check)
	})
	if err := a.Require(required...); err != nil {
		return err
	}
	if err := o.CheckVariables(); err != nil {
		return err
	}
	switch {
	case o.length <= 0:
		return cli.Usagef("--length must be above 0")
	case o.minCoverage < 0 || o.minCoverage > 1:
		return cli.Usagef("--min-coverage is a share, from 0 to 1")
	case o.sliver < 0:
		return cli.Usagef("--sliver cannot be negative")
	case len(o.Caps) > 0 && len(o.Columns.Variables) == 0:
		return cli.Usagef("--cap needs --var, to say which columns it cuts")
	case o.barren && !o.intercepts:
		return a.Refuse("without --intercepts", "barren")
	case o.survey == "":
		return a.Refuse("without --survey", "depth", "azimuth", "dip", "dip-down")
	}
	return nil
}

func (o *compositeOptions) run(a *cli.App) error {
	if err := o.checkFlags(a); err != nil {
		return err
	}
	caps, err := o.CapValues()
	if err != nil {
		return err
	}
	in, err := readDrillholes(a, &o.drillholeFlags)
	if err != nil {
		return err
	}
	holes, problems := drillhole.Build(in.Tables, drillhole.Options{
		DipDown:        drillhole.DipDown(o.dipDown),
		Overlaps:       drillhole.Overlaps(o.overlaps),
		Sliver:         o.sliver,
		Negative:       drillhole.Negative(o.negative),
		DetectionShare: o.GradeOptions().BelowDetection.Value(1),
		Vertical:       o.vertical,
	})
	problems = in.withBadCells(problems)
	if o.check {
		return listProblems(a, in, problems)
	}
	if err := tellProblems(a, in, problems); err != nil {
		return err
	}
	settings := drillhole.Settings{MinCoverage: o.minCoverage, UnassayedZero: o.unassayed == "zero", Caps: caps}
	if o.intercepts {
		return o.writeIntercepts(a, in, holes, settings)
	}
	return o.writeComposites(a, in, holes, settings)
}
