package cli

import (
	"bytes"
	"cmp"
	"io"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/format/output"
)

const maxThreads = 1024

// Annotations of commands.
const (
	FlagsOnly   = "flags-only"   // it heeds neither the environment nor a config file, and cannot be replayed
	MakesFolder = "makes-folder" // its outputs go in a folder that may not exist yet
)

// Root returns the tree of commands, with the flags that they all share.
func (a *App) Root() *cobra.Command {
	root := a.newRoot(a)
	root.Version, root.SilenceErrors, root.SilenceUsage, root.DisableAutoGenTag = a.Version, true, true, true
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return plainFlagError(err) })
	root.SetIn(a.stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), "{{.LocalFlags.FlagUsages", "{{flagUsages .", 1))
	flags := Flags{cmd: root, set: root.PersistentFlags()}
	flags.set.VarP(pathValue(&a.Output), "output", "o", "write the result to `FILE`, whole or not at all")
	flags.Choice(&a.Format, "format", "",
		"by default the extension of -o decides, else table on a terminal and csv in a pipe", output.Formats()...)
	flags.Path(&a.config, "config", "read settings from a YAML `FILE`")
	flags.Path(&a.manifest, "manifest",
		"record the settings and the SHA-256 of inputs and outputs in `FILE`, for geostat verify")
	quiet := flags.set.VarPF((*switchValue)(&a.quiet), "quiet", "q", "print no notes and no progress; warnings stay")
	quiet.NoOptDefVal = "true"
	flags.Int(&a.Threads, "threads", 0, "use `N` threads; results do not depend on it (default: every core)")
	a.startBefore(root)
	return root
}

// FirstWord returns the first word of the command line, or "".
func (a *App) FirstWord() string {
	if len(a.words) == 0 {
		return ""
	}
	return a.words[0]
}

// startBefore makes every command of a tree start the frame before its own work.
func (a *App) startBefore(parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		a.startBefore(cmd)
	}
	if run := parent.RunE; run != nil {
		parent.RunE = func(cmd *cobra.Command, args []string) error {
			if err := a.start(cmd, args); err != nil {
				return err
			}
			return run(cmd, args)
		}
	}
}

// start fills the flags from the environment and the config file, and tries the outputs.
func (a *App) start(cmd *cobra.Command, args []string) error {
	if a.cmd = cmd; !a.Replaying() {
		a.typed = a.typedUses()
	}
	a.warnOfReplaced()
	if err := a.applySettings(); err != nil {
		return err
	}
	if a.Threads < 0 || a.Threads > maxThreads {
		return Usagef("--threads must be from 1 to %d, or 0 for every core", maxThreads)
	}
	a.Threads = cmp.Or(a.Threads, runtime.GOMAXPROCS(0))
	if err := a.resolveFormat(); err != nil || a.Replaying() {
		return err
	}
	if a.manifest == "-" {
		return Usagef("--manifest takes the name of a file")
	}
	if a.manifest != "" {
		a.startRecord(args)
		if a.config != "" { // it was read before anyone knew of the manifest
			a.record.reading(a.config, io.NopCloser(bytes.NewReader(a.configText)), IsStream(a.config))
		}
	}
	if cmd.Annotations[MakesFolder] != "" {
		return nil
	}
	return a.tryOutputs(a.Output, a.manifest, a.flagText("plot"))
}

// NewGroup returns a command that only holds others.
func NewGroup(name, short string, commands ...*cobra.Command) *cobra.Command {
	group := &cobra.Command{Use: name + " COMMAND", Short: short, Args: cobra.ArbitraryArgs}
	group.AddCommand(commands...)
	group.RunE = func(_ *cobra.Command, args []string) error {
		var names []string
		for _, sub := range group.Commands() {
			names = append(names, sub.Name())
		}
		if len(args) > 0 {
			return Usagef("unknown command %q; after %q comes one of: %s", args[0], name, strings.Join(names, ", "))
		}
		return Usagef("%q needs one of: %s", name, strings.Join(names, ", "))
	}
	return group
}

// CommandName returns a command's words after the program's name.
func CommandName(cmd *cobra.Command) string {
	return strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" ")
}

// Command returns the name of the running command, such as "report tonnage".
func (a *App) Command() string { return CommandName(a.cmd) }

// OneFile accepts the single file that most commands take; what names it in the error.
func OneFile(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		return UsageIf(len(args) != 1, "%s takes one %s (or - for standard input), and got %d; "+
			"lists in flags take commas and no spaces", CommandName(cmd), what, len(args))
	}
}

// flagText returns the value of a flag that the user set, and "" for any other.
func (a *App) flagText(flag string) string {
	if f := a.cmd.Flags().Lookup(flag); f != nil && f.Changed {
		return f.Value.String()
	}
	return ""
}

// Given reports whether the user set a flag: on the command line, in the environment or in the config file.
// An empty value takes a setting back.
func (a *App) Given(flag string) bool {
	return !slices.Contains([]string{"", "[]", "false"}, a.flagText(flag))
}

// Require fails unless all the flags were given.
func (a *App) Require(flags ...string) error {
	missing := slices.DeleteFunc(slices.Clone(flags), a.Given)
	return UsageIf(len(missing) > 0, "%s needs --%s", a.Command(), strings.Join(missing, " and --"))
}

// Refuse fails if one of the flags was given. The reason completes "--flag cannot apply ...".
func (a *App) Refuse(reason string, flags ...string) error { return a.RefuseIf(true, reason, flags...) }

// RefuseIf is Refuse under a condition. With cmp.Or, a command lists its rules as one expression.
func (a *App) RefuseIf(condition bool, reason string, flags ...string) error {
	if i := slices.IndexFunc(flags, a.Given); condition && i >= 0 {
		return Usagef("--%s cannot apply %s%s", flags[i], reason, a.inheritedRemedy(flags[i]))
	}
	return nil
}

// UsageIf is Usagef under a condition, for such a list of rules.
func UsageIf(condition bool, format string, args ...any) error {
	if !condition {
		return nil
	}
	return Usagef(format, args...)
}
