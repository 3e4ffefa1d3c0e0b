//go:build manpages

package main

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// The man pages' generator is large, so only the build that `make share` runs has it.
func init() {
	register("", func(*app) *cobra.Command {
		return &cobra.Command{Use: "manpages DIR", Hidden: true, Args: cobra.ExactArgs(1), RunE: func(cmd *cobra.Command, args []string) error {
			keepLayout(cmd.Root())
			return doc.GenManTree(cmd.Root(), &doc.GenManHeader{Section: "1", Source: "geostat " + buildVersion(), Manual: "geostat manual"}, args[0])
		}}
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
