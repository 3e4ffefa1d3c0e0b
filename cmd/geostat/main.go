// Geostat estimates mineral reserves, from drillhole tables to tonnes and grade, and says how well they are known.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strings"
	"syscall"

	_ "geostat/internal/cli/startup"
	"geostat/internal/format/output"
)

// Exit statuses.
const (
	statusDone   = 0
	statusFailed = 1
	statusUsage  = 2
)

func main() {
	a := newApp(os.Stdin, os.Stdout, os.Stderr)
	a.files.discardOnSignal()
	os.Exit(a.run(os.Args[1:]))
}

// run carries out a command line and returns its exit status.
func (a *app) run(args []string) (status int) {
	defer a.files.discard()
	defer func() {
		if fault := recover(); fault != nil { // Go's own status would be that of wrong usage
			printLines(a.stderr, fmt.Sprintf("error: a fault in geostat %s itself; please report it with this text: %v\n%s", buildVersion(), fault, debug.Stack()))
			status = statusFailed
		}
	}()
	root := newRootCommand(a)
	a.words = args
	root.SetArgs(args)
	cmd, err := root.ExecuteC()
	if err == nil {
		err = a.stdout.err
	}
	err = a.finish(err)
	if err == nil || closedPipe(err) {
		return statusDone
	}
	a.say("error", err.Error())
	var usage usageError
	if errors.As(err, &usage) || errors.Is(err, output.ErrUnsuitable) || a.cmd == nil && a.stdout.err == nil { // cobra's own complaints come before any command starts
		fmt.Fprintf(a.stderr, "Run '%s --help' for the flags and an example.\n", cmd.CommandPath())
		return statusUsage
	}
	return statusFailed
}

// finish gives the outputs of a command their names, with the manifest if one was asked for.
// A check that has kept its result and then failed gets its manifest too.
func (a *app) finish(verdict error) error {
	if verdict != nil && !a.files.committed {
		if closedPipe(verdict) && a.record != nil {
			a.warnf("%s was not written, since the reader of the output left before its end", a.manifest)
		}
		return verdict
	}
	if a.record != nil {
		if err := a.writeManifest(verdict); err != nil {
			return err
		}
	}
	if err := a.files.commit(); err != nil {
		return err
	}
	return verdict
}

// closedPipe reports whether the reader of the output has left, as `head` does.
func closedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) || os.PathSeparator == '\\' && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

// usageError is a mistake in the command line or the settings, rather than in the data.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// printLines writes a message line by line, with its control characters spelt out.
func printLines(w io.Writer, message string) {
	for line := range strings.Lines(strings.TrimSpace(message)) {
		fmt.Fprintln(w, output.Printable(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "\t", "  ")))
	}
}
