// Package recoverable is the command recoverable.
package recoverable

import (
	"cmp"

	"github.com/spf13/cobra"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	shared "geostat/internal/cli/report"
	"geostat/internal/recoverable"
	"geostat/internal/report"
)

var remedies = cli.Remedies{
	recoverable.UnevenUnits:   "check --smu, or krige panels that hold a whole number of units",
	recoverable.SmallPanels:   "krige whole panels, with a fraction for each domain",
	recoverable.TooManyUnits:  "check --smu",
	recoverable.PooledDomains: "give --domain",
	recoverable.NoSpread:      "krige them with more samples, and check the model and --cap",
	recoverable.RichPanels:    "give the samples and the --cap that they were kriged with",
	recoverable.Unranked:      "give the model a small nugget",
	recoverable.FewPairs:      "give --correlation",
	recoverable.PanelAmounts:  "do not sum it; report tonnage weighs the units by their sides",
}

type options struct {
	shared.Flags
	job   recoverable.Options
	model string
	smu   []float64
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	o := options{Flags: shared.Flags{Several: true}}
	cmd := &cobra.Command{
		Use:   "recoverable PANELS --var V[,V...] --samples FILE --model FILE --smu DX,DY,DZ",
		Short: "Recoverable resources: grades of mining units, by localised uniform conditioning",
		Long: `Cut each kriged panel into selective mining units (SMU), and give them the spread of grades
that the discrete Gaussian model expects within it. The units are ranked by kriging, and keep
their panel's metal. Their grade-tonnage curve is free of kriging's smoothing, but where the
rich ones lie within a panel is a guess: plan on them, and do not dig by them.

The first of --var is the main metal. The others follow it, and are right only above a cut-off
on the main one. The model is that of the grades, as given to krige.

Columns, a row for each unit:
  x, y, z, dx, dy, dz  its centre and sides
  V                    its grade; empty where the panel has none
  panel                the number of its panel, from 1
  V_panel              the panel's grade
The panel's other columns follow unchanged, such as its fraction, domain, class and V_slope.`,
		Example: `  geostat recoverable blocks.csv --var CU --samples ore.csv --model model.yaml --smu 5,5,5 \
      --plot units.svg -o units.csv`,
		Args: cli.OneFile("block model"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.AddVariable(flags)
	flags.Path(&o.model, "model", "the `FILE` of the variogram model of the samples")
	flags.Floats(&o.smu, "smu", "the `SIDES` of a selective mining unit, which must divide those of the panels")
	flags.String(&o.Domain, "domain", "condition each value of this `COLUMN` on its own samples and model")
	flags.Floats(&o.job.Correlations, "correlation",
		"the `CORRELATIONS` of the other metals with the first (default: those of the samples' normal scores)")
	flags.Bool(&o.job.Rescale, "rescale", "scale the samples' histogram to the panels' mean")
	flags.Plot()
	o.AddTonnes(flags.Group("Grade and tonnage"), "about ten round ones")
	flags.Lookup("cutoffs").Usage = "the cut-off `GRADES` of the plot (default about ten round ones)"
	o.AddSamples(flags)
	o.AddBlocks(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	if err := cmp.Or(a.Require("var", "samples", "model", "smu"),
		o.LimitCutoffs(shared.MaxCutoffs), o.Check(a)); err != nil {
		return err
	}
	a.Advise(remedies)
	parts, err := o.ReadParts(a, path)
	if err != nil {
		return err
	}
	if err := cmp.Or(o.AddModels(a, parts, o.model), readQuality(parts)); err != nil {
		return err
	}
	panels := parts.List[0].Model.Blocks
	reader := blockmodel.Reader{Table: panels.Table, Coordinates: o.Samples.Columns, Layout: o.Layout}
	for _, part := range parts.List {
		reader.Replace(panels, part.Variable)
	}
	if o.job.SMU, err = cli.Lengths("smu", o.smu, panels.Dim); err != nil {
		return err
	}
	o.job.Cutoffs, o.job.Plot, o.job.Threads = o.Cutoffs, a.Given("plot"), a.Threads
	units, log, err := recoverable.New(parts, o.job)
	if a.Print(log); err != nil {
		return err
	}
	bar := a.RowProgress("conditioning", units.Panels())
	log, err = units.Write(a.RowWriter, bar.Add)
	bar.Done()
	if a.Print(log); err != nil {
		return err
	}
	return a.WritePlot(units.Figure)
}

// readQuality adds the panels' efficiencies and slopes, if they have them. Read as grades, they would raise doubts.
func readQuality(parts report.Parts) (err error) {
	for _, part := range parts.List {
		for _, suffix := range []string{recoverable.Efficiency, recoverable.Slope} {
			panels, name := part.Model, part.Variable+suffix
			if col, ok := panels.Table.Find(name); ok && blockmodel.Find(panels, name) == "" {
				if panels.Values[name], err = panels.Table.Numbers(col); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
