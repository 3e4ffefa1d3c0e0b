package model

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/legacy"
)

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	return cli.NewGroup("model", "Inspect and transform a variogram model: show, eval, montee, bands",
		legacy.NewModelShowCommand(a), legacy.NewModelEvalCommand(a), legacy.NewModelMonteeCommand(a), legacy.NewModelBandsCommand(a))
}
