package stereology

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/legacy"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	return cli.NewGroup("stereology", "Find sizes in space from sizes in sections",
		legacy.NewBallsCommand(a), legacy.NewDoubletsCommand(a), legacy.NewSegmentsCommand(a))
}
