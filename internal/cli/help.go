package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"
)

func init() {
	cobra.EnableCommandSorting = false // the help lists commands in the order of the work
	cobra.AddTemplateFunc("flagUsages", flagUsages)
}

// FlagGroup is the flags under one heading of a command's help.
type FlagGroup struct {
	Title string // empty for the first
	Flags *pflag.FlagSet
}

// FlagGroups returns a command's own flags by group.
func FlagGroups(cmd *cobra.Command) []FlagGroup {
	groups := []FlagGroup{{"", &pflag.FlagSet{}}}
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		title := strings.Join(f.Annotations[groupKey], "")
		i := slices.IndexFunc(groups, func(g FlagGroup) bool { return g.Title == title })
		if i < 0 {
			i, groups = len(groups), append(groups, FlagGroup{title, &pflag.FlagSet{}})
		}
		groups[i].Flags.AddFlag(f)
	})
	return groups
}

// flagUsages is what follows "Flags:" in the help. It is wrapped to the width of the terminal, if there is one.
func flagUsages(cmd *cobra.Command) string {
	var text strings.Builder
	width, _, _ := term.GetSize(int(os.Stdout.Fd()))
	for _, group := range FlagGroups(cmd) {
		if group.Title != "" {
			text.WriteString("\n" + group.Title + ":\n")
		}
		text.WriteString(group.Flags.FlagUsagesWrapped(max(width, 0)))
	}
	return text.String()
}
