//go:build manpages

package root

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"

	"geostat/internal/cli"
)

// The man pages' generator is large, so only the build that `make share` runs has it.
func init() {
	extraCommands = append(extraCommands, func(a *cli.App) *cobra.Command {
		cmd := &cobra.Command{Use: "manpages DIR", Hidden: true, Args: cobra.ExactArgs(1)}
		cmd.RunE = func(_ *cobra.Command, args []string) error {
			keepLayout(cmd.Root())
			header := &doc.GenManHeader{Section: "1", Source: "geostat " + a.Version, Manual: "geostat manual"}
			return doc.GenManTree(cmd.Root(), header, args[0])
		}
		return cmd
	})
}

// keepLayout marks the help texts as preformatted, since they align their lists of columns.
func keepLayout(cmd *cobra.Command) {
	if cmd.Long != "" {
		cmd.Long = "```\n" + strings.TrimSpace(cmd.Long) + "\n```"
	}
	for _, sub := range cmd.Commands() {
		keepLayout(sub)
	}
}
