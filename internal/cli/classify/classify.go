package classify

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/legacy"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	return legacy.NewClassifyCommand(a)
}
