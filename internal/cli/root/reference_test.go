package root

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
)

var update = flag.Bool("update", false, "rewrite docs/reference.md")

// runnable returns the commands that do work, in the order of the help.
func runnable(parent *cobra.Command) (all []*cobra.Command) {
	for _, cmd := range parent.Commands() {
		if !cmd.Hidden && !strings.HasSuffix(cmd.Use, " COMMAND") {
			all = append(all, cmd)
		}
		all = append(all, runnable(cmd)...)
	}
	return all
}

func newTree() *cobra.Command { return cli.New("test", NewCommand, nil, nil, nil).Root() }

func flagTable(title string, flags *pflag.FlagSet) string {
	var rows strings.Builder
	flags.VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		value, usage := pflag.UnquoteUsage(f)
		if !slices.Contains([]string{"", "0", "false", "[]"}, f.DefValue) && !strings.Contains(usage, "(default") {
			usage += " (default " + f.DefValue + ")"
		}
		name := strings.TrimPrefix("-"+f.Shorthand+", --"+f.Name, "-, ")
		fmt.Fprintf(&rows, "| `%s` | %s |\n", strings.ReplaceAll(strings.TrimSpace(name+" "+value), "|", `\|`),
			strings.NewReplacer("<", "&lt;", "*", `\*`, "|", `\|`, "\n", " ").Replace(usage))
	})
	if rows.Len() == 0 {
		return ""
	}
	return "\n| " + cmp.Or(title, "Flags") + " | Meaning |\n|---|---|\n" + rows.String()
}

// reference lists every command's help. The flags that say how a table was saved stand once.
func reference() string {
	root, reader := newTree(), &cobra.Command{}
	new(input.TableFlags).Add(cli.NewFlags(reader))
	page := "# Command reference\n\n`make reference` writes this page from the help. The examples run in the project " +
		"that\n`geostat init` writes, after `make`.\n\n| command | what it does |\n|---|---|\n"
	for _, cmd := range runnable(root) {
		name := cli.CommandName(cmd)
		page += fmt.Sprintf("| [%s](#%s) | %s |\n", name, strings.ReplaceAll(name, " ", "-"), cmd.Short)
	}
	page += "\n## Every command\n" + flagTable("", root.PersistentFlags())
	page += "\n## Commands that read a table\n" + flagTable(input.LayoutGroup, reader.Flags())
	for _, cmd := range runnable(root) {
		page += fmt.Sprintf("\n## %s\n\n```text\n%s\n\n%s\n\nExample:\n%s\n```\n", cli.CommandName(cmd),
			strings.TrimSuffix(cmd.UseLine(), " [flags]"), strings.TrimSpace(cmd.Long), cmd.Example)
		for _, group := range cli.FlagGroups(cmd) {
			if group.Title != input.LayoutGroup {
				page += flagTable(group.Title, group.Flags)
			}
		}
	}
	return page
}

func TestReferenceFollowsTheHelp(t *testing.T) {
	const path = "../../../docs/reference.md"
	if *update {
		if err := os.WriteFile(path, []byte(reference()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != reference() {
		t.Errorf("docs/reference.md is out of date; run make reference (error: %v)", err)
	}
}
