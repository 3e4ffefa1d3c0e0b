package main

import (
	"slices"

	"github.com/spf13/cobra"
)

// helpGroups lists the commands as the help shows them: in the order of the work, not of the alphabet.
var helpGroups = []struct {
	title string
	names []string
}{
	{"Start:", []string{"init"}},
	{"Prepare samples:", []string{"composite", "select", "stats"}},
	{"Model the variogram:", []string{"variogram", "fit", "model", "validate"}},
	{"Estimate:", []string{"krige", "simulate", "classify"}},
	{"Report and reproduce:", []string{"report", "verify"}},
	{"Plan drilling, and measure errors:", []string{"extend", "mesh-variance", "geometric"}},
	{"Study sections:", []string{"stereology"}},
}

func init() { cobra.EnableCommandSorting = false }

// groupCommands puts the root's commands in their groups. One that is in none shows last, with help and completion.
func groupCommands(root *cobra.Command) {
	all := slices.Clone(root.Commands())
	for _, group := range helpGroups {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, name := range group.names {
			cmd := all[slices.IndexFunc(all, func(c *cobra.Command) bool { return c.Name() == name })]
			cmd.GroupID = group.title
			root.RemoveCommand(cmd)
			root.AddCommand(cmd)
		}
	}
}
