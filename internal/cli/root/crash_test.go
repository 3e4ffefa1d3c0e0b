package root

import (
	"os"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/numeric/parallel"
)

// The script of failed writes needs a command that panics, on the main thread or on another.
func init() {
	if os.Getenv("WITH_CRASH_COMMAND") == "" {
		return
	}
	extraCommands = append(extraCommands, func(a *cli.App) *cobra.Command {
		return &cobra.Command{Use: "crash", RunE: func(_ *cobra.Command, args []string) error {
			if _, err := a.Result(); err != nil {
				return err
			}
			parallel.For(2, len(args), func(_, _ int) { panic("in a worker") })
			panic("on the main thread")
		}}
	})
}
