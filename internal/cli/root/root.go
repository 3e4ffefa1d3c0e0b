// Package root puts the commands together. Its tests run the whole program: the end-to-end scripts, the help's
// examples and the manual.
package root

import (
	"cmp"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/blocks"
	"geostat/internal/cli/calc"
	"geostat/internal/cli/classify"
	"geostat/internal/cli/composite"
	"geostat/internal/cli/contact"
	"geostat/internal/cli/convert"
	"geostat/internal/cli/extend"
	"geostat/internal/cli/fit"
	"geostat/internal/cli/geometric"
	"geostat/internal/cli/initcmd"
	"geostat/internal/cli/join"
	"geostat/internal/cli/kna"
	"geostat/internal/cli/krige"
	"geostat/internal/cli/merge"
	"geostat/internal/cli/meshvariance"
	"geostat/internal/cli/model"
	"geostat/internal/cli/pit"
	"geostat/internal/cli/qaqc"
	"geostat/internal/cli/recoverable"
	"geostat/internal/cli/report/audit"
	"geostat/internal/cli/report/compare"
	"geostat/internal/cli/report/smoothing"
	"geostat/internal/cli/report/swath"
	"geostat/internal/cli/report/tonnage"
	"geostat/internal/cli/run"
	"geostat/internal/cli/selectcmd"
	"geostat/internal/cli/simulate"
	"geostat/internal/cli/stats"
	"geostat/internal/cli/stereology"
	"geostat/internal/cli/validate"
	"geostat/internal/cli/variogram"
	"geostat/internal/cli/verify"
	"geostat/internal/cli/view"
	"geostat/internal/cli/wireframe"
)

// Main runs the process's command line, and exits. An empty version is taken from the build.
func Main(version string) {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok && strings.HasPrefix(info.Main.Version, "v") {
		version = info.Main.Version
	}
	a := cli.New(cmp.Or(version, "development"), NewCommand, os.Stdin, os.Stdout, os.Stderr)
	a.DiscardOnSignal()
	os.Exit(a.Run(os.Args[1:]))
}

// The groups of commands in the help.
const (
	start     = "Start:"
	prepare   = "Prepare samples:"
	modelling = "Model the variogram:"
	estimate  = "Estimate:"
	reserve   = "From resource to reserve:"
	reporting = "Report and reproduce:"
	spacing   = "Plan drillhole spacing:"
	sections  = "Study sections:"
)

type command struct {
	group, name string
	create      func(*cli.App) *cobra.Command
}

// commands are in the order of the work.
var commands = []command{
	{start, "init", initcmd.NewCommand},
	{start, "run", run.NewCommand},
	{prepare, "composite", composite.NewCommand},
	{prepare, "select", selectcmd.NewCommand},
	{prepare, "calc", calc.NewCommand},
	{prepare, "convert", convert.NewCommand},
	{prepare, "merge", merge.NewCommand},
	{prepare, "stats", stats.NewCommand},
	{prepare, "contact", contact.NewCommand},
	{prepare, "qaqc", qaqc.NewCommand},
	{modelling, "variogram", variogram.NewCommand},
	{modelling, "fit", fit.NewCommand},
	{modelling, "model", model.NewCommand},
	{modelling, "validate", validate.NewCommand},
	{estimate, "wireframe", wireframe.NewCommand},
	{estimate, "blocks", blocks.NewCommand},
	{estimate, "kna", kna.NewCommand},
	{estimate, "krige", krige.NewCommand},
	{estimate, "simulate", simulate.NewCommand},
	{estimate, "recoverable", recoverable.NewCommand},
	{estimate, "join", join.NewCommand},
	{estimate, "classify", classify.NewCommand},
	{reserve, "pit", pit.NewCommand},
	{reporting, "report", newReport},
	{reporting, "view", view.NewCommand},
	{reporting, "verify", verify.NewCommand},
	{spacing, "extend", extend.NewCommand},
	{spacing, "mesh-variance", meshvariance.NewCommand},
	{spacing, "geometric", geometric.NewCommand},
	{sections, "stereology", stereology.NewCommand},
}

// extraCommands are those that only some builds have.
var extraCommands []func(*cli.App) *cobra.Command

// NewCommand returns the tree of commands, or as much of it as the command line needs.
func NewCommand(a *cli.App) *cobra.Command {
	root := &cobra.Command{
		Use:   "geostat",
		Short: "Mineral resource estimation, and how well the resources are known",
		Long: `geostat takes drillhole tables to tonnes and grade, and says how well they are known.

init --from finds the tables of a database, and run makes the whole estimate and its report.
Its steps are plain commands: composite, wireframe, fit, krige, report and others. Each reads a
file, or standard input as "-", and writes a table. Any flag can also come from a --config file
or from the environment, as GEOSTAT_FLAG_NAME. Exit status: 0 done, 1 bad data or a failed
calculation, 2 wrong usage.

The examples in each command's help run in the project that init writes, after make.`,
		Example: "  geostat init job --from path/to/database && geostat run job/run.yaml\n" +
			"  geostat init demo && make -C demo",
	}
	only := a.FirstWord() // making all the flags of the others would be a tenth of a short run
	if !slices.ContainsFunc(commands, func(c command) bool { return c.name == only }) {
		only = ""
	}
	for _, c := range commands {
		if only != "" && c.name != only {
			continue
		}
		if !root.ContainsGroup(c.group) {
			root.AddGroup(&cobra.Group{ID: c.group, Title: c.group})
		}
		cmd := c.create(a)
		cmd.GroupID = c.group
		root.AddCommand(cmd)
	}
	for _, newCommand := range extraCommands {
		root.AddCommand(newCommand(a))
	}
	return root
}

func newReport(a *cli.App) *cobra.Command {
	report := cli.NewGroup("report", "Grade-tonnage tables, block model validation and the audit report",
		tonnage.NewCommand(a), swath.NewCommand(a), smoothing.NewCommand(a), compare.NewCommand(a), audit.NewCommand(a))
	for _, cmd := range report.Commands() {
		report.SuggestFor = append(report.SuggestFor, cmd.Name())
	}
	return report
}
