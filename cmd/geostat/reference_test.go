package main

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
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

func flagTable(flags *pflag.FlagSet, wanted func(*pflag.Flag) bool) string {
	var rows strings.Builder
	flags.VisitAll(func(f *pflag.Flag) {
		if value, usage := pflag.UnquoteUsage(f); !f.Hidden && wanted(f) {
			if f.DefValue != "" && f.DefValue != "0" && f.DefValue != "false" && f.DefValue != "[]" && !strings.Contains(usage, "(default") {
				usage += " (default " + f.DefValue + ")"
			}
			name := strings.TrimPrefix("-"+f.Shorthand+", --"+f.Name, "-, ")
			row := fmt.Sprintf("`%s`\x00%s", strings.TrimSpace(name+" "+value), strings.NewReplacer("<", "&lt;", "*", `\*`, "\n", " ").Replace(usage))
			rows.WriteString("| " + strings.NewReplacer("|", `\|`, "\x00", " | ").Replace(row) + " |\n")
		}
	})
	if rows.Len() == 0 {
		return ""
	}
	return "\n| flag | meaning |\n|---|---|\n" + rows.String()
}

// reference lists every command's help. The flags that say how a table was saved stand once.
func reference() string {
	root, reader := newRootCommand(newApp(nil, nil, nil)), &cobra.Command{}
	new(tableFlags).add(reader)
	every := func(*pflag.Flag) bool { return true }
	page := "# Command reference\n\n`make reference` writes this page from the help. The examples run in the project that\n" +
		"`geostat init` writes, after `make`.\n\n| command | what it does |\n|---|---|\n"
	for _, cmd := range runnable(root) {
		page += fmt.Sprintf("| [%s](#%s) | %s |\n", commandName(cmd), strings.ReplaceAll(commandName(cmd), " ", "-"), cmd.Short)
	}
	page += "\n## Every command\n" + flagTable(root.PersistentFlags(), every)
	page += "\n## Commands that read a table\n" + flagTable(reader.Flags(), every)
	for _, cmd := range runnable(root) {
		page += fmt.Sprintf("\n## %s\n\n```text\n%s\n\n%s\n\nExample:\n%s\n```\n", commandName(cmd), strings.TrimSuffix(cmd.UseLine(), " [flags]"), strings.TrimSpace(cmd.Long), cmd.Example)
		page += flagTable(cmd.LocalFlags(), func(f *pflag.Flag) bool { return reader.Flag(f.Name) == nil })
	}
	return page
}

func TestReferenceFollowsTheHelp(t *testing.T) {
	const path = "../../docs/reference.md"
	if *update {
		if err := os.WriteFile(path, []byte(reference()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if page, err := os.ReadFile(path); err != nil || string(page) != reference() {
		t.Errorf("docs/reference.md is out of date; run make reference (error: %v)", err)
	}
}
