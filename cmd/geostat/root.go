package main

import (
	"bytes"
	"io"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// version is set by the linker in a release.
var version string

const maxThreads = 1024

// commands holds the constructors of the commands, by the name of their parent; "" is the root.
var commands = map[string][]func(*app) *cobra.Command{}

// register adds a command. Each command's file calls it from init.
func register(parent string, constructor func(*app) *cobra.Command) {
	commands[parent] = append(commands[parent], constructor)
}

func init() {
	register("", func(*app) *cobra.Command {
		return newGroup("model", "Inspect and transform a variogram model: show, eval, montee, bands")
	})
	register("", func(*app) *cobra.Command {
		return newGroup("report", "Sum up and check a block model: tonnage, swath, smoothing, compare, audit")
	})
}

// newGroup returns a command that only holds others.
func newGroup(name, short string) *cobra.Command {
	return &cobra.Command{Use: name + " COMMAND", Short: short, Args: cobra.ArbitraryArgs, RunE: func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, sub := range cmd.Commands() {
			names = append(names, sub.Name())
		}
		if len(args) > 0 {
			return usagef("unknown command %q; after %q comes one of: %s", args[0], name, strings.Join(names, ", "))
		}
		return usagef("%q needs one of: %s", name, strings.Join(names, ", "))
	}}
}

func newRootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "geostat",
		Short: "Mining reserve estimation, and how well the reserves are known",
		Long: `geostat takes drillhole tables to tonnes and grade, and says how well they are known.

The main job is composite, variogram, fit, krige, report tonnage. Each reads a file, or
standard input as "-", and writes a table. Any flag can also come from a --config file or
from the environment, as GEOSTAT_FLAG_NAME. Exit status: 0 done, 1 bad data or a failed
calculation, 2 wrong usage.

The examples in each command's help run in the project that init writes, after make.`,
		Example:           "  geostat init demo && make -C demo",
		Version:           buildVersion(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		DisableAutoGenTag: true,
	}
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	flags := root.PersistentFlags()
	pathVarP(flags, &a.output, "output", "o", "write the result to `FILE`, whole or not at all")
	choiceVar(flags, &a.format, "format", "", "by default the extension of -o decides, else table on a terminal and csv in a pipe", formatNames()...)
	pathVar(flags, &a.config, "config", "read settings from a YAML `FILE`")
	pathVar(flags, &a.manifest, "manifest", "record the settings and the SHA-256 of inputs and outputs in `FILE`, for geostat verify")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "print no notes and no progress; warnings stay")
	flags.IntVar(&a.threads, "threads", 0, "use `N` threads; results do not depend on it (default: every core)")
	a.addCommands(root, "")
	groupCommands(root)
	return root
}

func (a *app) addCommands(parent *cobra.Command, name string) {
	for _, constructor := range commands[name] {
		cmd := constructor(a)
		parent.AddCommand(cmd)
		a.addCommands(cmd, cmd.Name())
	}
	parent.Flags().SortFlags = false
	completeChoices(parent)
	if run := parent.RunE; run != nil {
		parent.RunE = func(cmd *cobra.Command, args []string) error {
			if err := a.start(cmd, args); err != nil {
				return err
			}
			return run(cmd, args)
		}
	}
}

// start fills the flags from the environment and the config file, before a command runs.
func (a *app) start(cmd *cobra.Command, args []string) error {
	a.cmd = cmd
	if err := a.applySettings(); err != nil {
		return err
	}
	if a.threads < 0 || a.threads > maxThreads {
		return usagef("--threads must be from 1 to %d, or 0 for every core", maxThreads)
	}
	if a.threads == 0 {
		a.threads = runtime.GOMAXPROCS(0)
	}
	if err := a.settleFormat(); err != nil || a.replay != nil {
		return err
	}
	if a.manifest == "-" {
		return usagef("--manifest takes the name of a file")
	}
	if a.manifest != "" {
		a.startRecord(cmd, args)
		if a.config != "" { // it was read before anyone knew of the manifest
			a.record.reading(a.config, io.NopCloser(bytes.NewReader(a.configText)), isStream(a.config))
		}
	}
	outputs := []string{a.output, a.manifest}
	if plot := cmd.Flags().Lookup("plot"); plot != nil && plot.Value.Type() == "file" {
		outputs = append(outputs, plot.Value.String())
	}
	if cmd.Name() == "init" { // it makes its own folder, where the manifest may go
		return nil
	}
	return a.files.tryOutputs(outputs...)
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "development"
}
