// Package cli is the frame of the command line: flags, settings, files, output, progress and manifests.
//
// Each command is a package below this one. It turns flags into a job's options, calls the job, and writes the
// table. Commands touch files only through App.Open and App.Create. That makes outputs whole or absent, and lets a
// manifest record a run and verify repeat it without writing.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"geostat/internal/diag"
	"geostat/internal/format/manifest"
	"geostat/internal/format/output"
)

// Exit statuses.
const (
	statusDone   = 0
	statusFailed = 1
	statusUsage  = 2
)

// App is one run of the program: its streams, the flags of every command, and the files in use.
type App struct {
	Version        string
	Output, Format string
	Threads        int
	Messages       diag.Log // all that was said so far, with the remedies

	stdin  io.Reader
	stdout *standardOutput
	stderr io.Writer

	config, manifest string
	quiet            bool

	newRoot        func(*App) *cobra.Command
	cmd            *cobra.Command // the command that runs
	remedies       Remedies
	files          fileSet
	out            io.Writer                     // the result's stream, once asked for
	piped          atomic.Pointer[output.Writer] // of rows that go to standard output as they are made
	layout         output.Layout                 // what the inputs say of the result's blocks
	wroteWireframe bool
	bar            *Progress
	status         string // the line that Status left on the terminal

	words      []string                    // the command line
	typed      map[string][]string         // the uses of each flag in it
	inherited  map[string]manifest.Setting // what the environment and the config file set
	configText []byte
	record     *recorder
	replay     *Replay // set in the second run of verify
	folder     *Folder // set in a step of a longer job
}

// New returns a run of the commands that newRoot makes.
func New(version string, newRoot func(*App) *cobra.Command, stdin io.Reader, stdout, stderr io.Writer) *App {
	return &App{
		Version: version, newRoot: newRoot, remedies: Remedies{}, inherited: map[string]manifest.Setting{},
		stdin: stdin, stdout: &standardOutput{out: stdout, terminal: isTerminal(stdout)}, stderr: stderr,
	}
}

// Run carries out a command line and returns its exit status.
func (a *App) Run(args []string) (status int) {
	defer a.Discard()
	defer func() {
		if fault := recover(); fault != nil { // Go's own status would be that of wrong usage
			a.say("error", fmt.Sprintf("a fault in geostat %s itself; please report it with this text: %v\n%s",
				a.Version, fault, debug.Stack()))
			status = statusFailed
		}
		if status != statusDone {
			a.abandonRows()
		}
	}()
	cmd, err := a.execute(args)
	if err == nil || closedPipe(err) {
		return statusDone
	}
	a.Discard() // after a signal this never returns, and the error was its doing
	a.say("error", a.Explain(err))
	if diag.IsInvalid(err) || a.cmd == nil && a.stdout.err == nil { // cobra complains before any command starts
		fmt.Fprintf(a.stderr, "Run '%s --help' for the flags and an example.\n", cmd.CommandPath())
		return statusUsage
	}
	return statusFailed
}

func (a *App) execute(args []string) (*cobra.Command, error) {
	a.words = args
	root := a.Root()
	root.SetArgs(args)
	cmd, err := root.ExecuteC()
	return cmd, a.finish(cmp.Or(err, a.stdout.err))
}

// finish gives the outputs of a command their names, with the manifest if one was asked for.
// A check that has kept its result and then failed gets its manifest too.
// A closed pipe leaves the files that are complete, and no manifest.
func (a *App) finish(verdict error) error {
	ended := verdict == nil || a.files.kept
	if !ended && !closedPipe(verdict) {
		return verdict
	}
	switch {
	case !ended || closedPipe(a.stdout.err) || closedPipe(a.files.flush()):
		lost := a.files.dropCutShort(ended)
		if a.manifest != "" {
			lost = append(lost, a.manifest)
		}
		for _, name := range lost {
			a.Warnf("%s was not written, since the reader of the output left before its end", name)
		}
	case a.manifest != "" && a.record != nil:
		if err := a.writeManifest(verdict); err != nil {
			return err
		}
	}
	return cmp.Or(a.Commit(), verdict)
}

// EndCheck ends a command that writes its findings and may then fail. The findings are kept either way, and a
// reader that left early does not hide the verdict. writeErr is the error of writing them.
func (a *App) EndCheck(writeErr, verdict error) error {
	if writeErr != nil && (verdict == nil || !closedPipe(writeErr)) {
		return writeErr
	}
	a.files.kept = verdict != nil
	return verdict
}

// closedPipe reports whether the reader of the output has left, as `head` does.
func closedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		os.PathSeparator == '\\' && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}
