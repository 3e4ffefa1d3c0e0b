package meshvariance

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/legacy"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	cmd := legacy.NewMeshCommand(a)
	cmd.AddCommand(legacy.NewMeshVeinCommand(a))
	return cmd
}
