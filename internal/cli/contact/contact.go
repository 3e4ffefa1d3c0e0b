// Package contact is the command that gives grades by their distance from the contacts between domains.
package contact

import (
	"cmp"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/drillhole/contact"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

var remedies = cli.Remedies{
	contact.BadInterval:   "give the result of composite --domain, or check --hole, --from and --to",
	contact.UnknownDomain: "check --between and --domain",
	contact.NoContact:     "check --domain, --between and --max-gap, and that the file has every domain",
	contact.WideGaps:      "see --max-gap",
	contact.OutOfReach:    "give a greater --lag or --lags",
}

type options struct {
	job contact.Options
	input.SampleFlags
	weights input.WeightFlags
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "contact COMPOSITES --var V --domain COL [--between A,B]",
		Short: "Contact analysis: mean grade by distance from the boundary between domains",
		Long: `Class composites by the distance along the hole from their middle to the nearest contact of
two domains that bounds their own run. A step in grade at the contact calls for a hard
boundary, and a gradual change for a soft one.

Columns:
  variable   if --var names several
  domain     that of the composites: A first, then B, each from the contact outward
  neighbour  without --between, the domain across the contact
  distance   the centre of the class; class k holds k to k + 1 lags
  count      how many composites with a value it holds
  mean       their mean

Without --between, every pair of domains that touch is given, those with the most contacts
first. Rows that --where rejects still show where the contacts are.`,
		Example: `  geostat contact composites.csv --var CU --domain ROCK --plot contact.svg
  geostat contact composites.csv --var CU,NI --domain ROCK --between GABBRO,ORE --lag 4 --lags 5`,
		Args: cli.OneFile("composites"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	flags.Strings(&o.Columns.Variables, "var", "the `COLUMNS` of the variables")
	flags.String(&o.Domain, "domain", "the `COLUMN` of rock types or zones")
	flags.Strings(&o.job.Between, "between", "two domains, `A,B` (default: every pair that touch)")
	flags.Float(&o.job.Lag, "lag", math.NaN(), "the `WIDTH` of a class of distance (default: a composite's length)")
	flags.Int(&o.job.Lags, "lags", contact.DefaultLags, "`N` classes on each side")
	flags.Float(&o.job.MaxGap, "max-gap", math.NaN(),
		"two domains touch across a gap of up to this `LENGTH` (default: half a composite's)")
	flags.Plot()

	flags = flags.Group(input.SampleGroup)
	flags.Repeated(&o.Where, "where", "average the rows where `COLUMN=VALUE`, or an expression holds; may be repeated")
	flags.Strings(&o.Caps, "cap", input.CapUsage)
	o.weights.Add(flags)
	flags.String(&o.Columns.Hole, "hole", "the `COLUMN` of hole names, if its name is unusual")
	flags.String(&o.weights.From, "from", "the `COLUMN` of top depths, if its name is unusual")
	flags.String(&o.weights.To, "to", "the `COLUMN` of bottom depths, if its name is unusual")
	o.TableFlags.Add(flags)
	o.AddNegative(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(input.SampleRemedies)
	a.Advise(remedies)
	job := &o.job
	caps, err := o.CapValues()
	err = cmp.Or(a.Require("var", "domain"), o.CheckVariables(), err,
		cli.UsageIf(len(o.Columns.Variables) == 0 || o.Domain == "", "--var and --domain must each name a column"),
		cli.UsageIf(len(job.Between) != 0 && len(job.Between) != 2, "--between takes two domains, as A,B"),
		cli.UsageIf(job.Lag <= 0 || job.Lags < 1, "--lag and --lags must be above 0"),
		cli.UsageIf(job.MaxGap < 0, "--max-gap cannot be negative"))
	if err != nil {
		return err
	}
	if math.IsNaN(job.Lag) {
		job.Lag = 0
	}
	if math.IsNaN(job.MaxGap) {
		job.MaxGap = -1
	}
	t, err := input.ReadTable(a, path, &o.TableFlags)
	if err != nil {
		return err
	}
	composites, err := o.readPlaces(t)
	if err != nil {
		return err
	}
	if composites.Samples, err = o.readGrades(a, t, caps); err != nil {
		return err
	}
	return a.Finish(contact.Analyse(composites, *job))
}

func (o *options) readPlaces(t *table.Table) (c contact.Composites, err error) {
	hole, holeErr := t.Require(table.Hole, o.Columns.Hole)
	from, fromErr := t.Require(table.From, o.weights.From)
	to, toErr := t.Require(table.To, o.weights.To)
	domain, err := t.Require(table.Role{What: "domain", Choosable: true}, o.Domain)
	if err = cmp.Or(holeErr, fromErr, toErr, err, o.CheckDistinct(t)); err != nil {
		return c, err
	}
	c = contact.Composites{Hole: t.Texts(hole), Domain: t.Texts(domain), Source: t}
	c.From, fromErr = t.Numbers(from)
	c.To, toErr = t.Numbers(to)
	return c, cmp.Or(fromErr, toErr)
}

// readGrades returns the samples that --where keeps, capped and weighted. Their Rows index the whole table.
func (o *options) readGrades(a *cli.App, t *table.Table, caps []float64) (*sample.Set, error) {
	kept, err := input.FilterRows(a, t, o.Where, &o.TableFlags)
	if err != nil {
		return nil, err
	}
	set, log, err := sample.Unplaced(kept, o.Columns.Variables, o.GradeOptions())
	if a.Print(log); err != nil {
		return nil, err
	}
	set, log, err = sample.Cap(set, caps)
	if a.Print(log); err != nil {
		return nil, err
	}
	if !strings.EqualFold(o.weights.Weight, input.WeightLength) {
		o.weights.From, o.weights.To = "", "" // they only place the composites
	}
	if err := input.ReadWeights(a, kept, set, &o.weights); err != nil {
		return nil, err
	}
	var rows []int
	for row, isKept := range t.Mask(kept) {
		if isKept {
			rows = append(rows, row)
		}
	}
	set.Rows = sample.Pick(rows, set.Rows)
	return set, nil
}
