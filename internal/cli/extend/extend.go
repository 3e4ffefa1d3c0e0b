package extend

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/legacy"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	cmd := legacy.NewExtendCommand(a)
	cmd.AddCommand(legacy.NewExtendChartCommand(a), legacy.NewExtendFunctionsCommand(a), legacy.NewExtendEquivalentCommand(a))
	return cmd
}
