package main

import (
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"geostat/internal/format/manifest"
)

// app is what every command shares: the streams, the common flags and the files in use.
type app struct {
	stdin  io.Reader
	stdout *standardOutput
	stderr io.Writer

	output, format, config string
	manifest               string
	quiet                  bool
	threads                int

	cmd   *cobra.Command // the command that runs
	files fileSet
	out   io.Writer // the result's stream, once asked for
	bar   *progress

	words      []string                    // the command line
	inherited  map[string]manifest.Setting // what the environment and the config file set
	configText []byte
	record     *recorder
	replay     *replay // set in the second run of verify
}

func newApp(stdin io.Reader, stdout, stderr io.Writer) *app {
	return &app{stdin: stdin, stdout: &standardOutput{out: stdout, terminal: isTerminal(stdout)}, stderr: stderr, inherited: map[string]manifest.Setting{}}
}

// notef tells what was done to the data or chosen for the user. --quiet drops it.
func (a *app) notef(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	a.record.note(message)
	if !a.quiet {
		a.say("note", message)
	}
}

// warnf tells of a reason to doubt the result.
func (a *app) warnf(format string, args ...any) {
	message := fmt.Sprintf(format, args...)
	a.record.warning(message)
	a.say("warning", message)
}

func (a *app) say(kind, message string) {
	a.bar.done()
	printLines(a.stderr, kind+": "+message)
}

// given reports whether the user set a flag, in any of the three places. An empty value takes a setting back.
func (a *app) given(flag string) bool {
	f := a.cmd.Flags().Lookup(flag)
	return f != nil && f.Changed && f.Value.String() != "" && f.Value.String() != "[]" && f.Value.String() != "false"
}

// require fails unless all the flags were given.
func (a *app) require(flags ...string) error {
	var missing []string
	for _, flag := range flags {
		if !a.given(flag) {
			missing = append(missing, "--"+flag)
		}
	}
	if len(missing) > 0 {
		return usagef("%s needs %s", commandName(a.cmd), strings.Join(missing, " and "))
	}
	return nil
}

// refuse fails if one of the flags was given. The reason completes "--flag cannot apply ...",
// as in "without --direction".
func (a *app) refuse(reason string, flags ...string) error {
	for _, flag := range flags {
		if a.given(flag) {
			return usagef("--%s cannot apply %s%s", flag, reason, a.inheritedRemedy(flag))
		}
	}
	return nil
}

// commandName returns a command's words after the program's name.
func commandName(cmd *cobra.Command) string {
	return strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" ")
}

// oneFile accepts the single file that most commands take; what names it in the complaint.
func oneFile(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return usagef("%s takes one %s (or - for standard input), and got %d; lists in flags take commas and no spaces", commandName(cmd), what, len(args))
		}
		return nil
	}
}

func isTerminal(w io.Writer) bool {
	if standard, ok := w.(*standardOutput); ok {
		return standard.terminal
	}
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
