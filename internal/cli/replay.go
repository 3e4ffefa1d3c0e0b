package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"geostat/internal/format/manifest"
)

// Replay is the second run of a recorded command. It reads only the files that the manifest lists,
// and its outputs go to their digests and nowhere else.
type Replay struct {
	Recorded *manifest.Manifest
	Paths    map[string]string // where each input is now, by its name
	Stdin    io.Reader
}

// Replaying reports whether this is such a second run.
func (a *App) Replaying() bool { return a.replay != nil }

// Replay runs a recorded command again, and returns the manifest of that run.
func (a *App) Replay(r *Replay) (*manifest.Manifest, error) {
	again := New(a.Version, a.newRoot, r.Stdin, io.Discard, io.Discard)
	cmd, err := r.command(again.Root())
	if err != nil {
		return nil, err
	}
	again.replay, again.cmd, again.Threads, again.stdout.terminal = r, cmd, a.Threads, r.Recorded.Terminal
	again.typed = map[string][]string{}
	for _, s := range r.Recorded.Settings {
		if f := cmd.Flag(s.Name); f != nil && s.Source == manifest.FromFlag && affectsResult(f.Name) {
			again.typed[f.Name] = s.Values
		}
	}
	again.startRecord(r.Recorded.Args)
	verdict := cmd.RunE(cmd, slices.Clone(r.Recorded.Args))
	if verdict != nil && !again.files.kept {
		return nil, errors.New(again.Explain(verdict))
	}
	return again.finishRecord(verdict)
}

// command finds the recorded command, and sets its flags.
func (r *Replay) command(root *cobra.Command) (*cobra.Command, error) {
	m := r.Recorded
	cmd, _, err := root.Find(strings.Fields(m.Command))
	runnable := err == nil && CommandName(cmd) == m.Command && cmd.RunE != nil
	if !runnable || cmd.Hidden || cmd.Annotations[FlagsOnly] != "" {
		return nil, fmt.Errorf("this geostat has no command %q that it can run again", m.Command)
	}
	if err := cmd.ParseFlags(nil); err != nil { // brings in the common flags
		return nil, err
	}
	for _, s := range m.Settings {
		if s.Source == manifest.FromDefault || !affectsResult(s.Name) {
			continue
		}
		for i, value := range s.Values {
			if i < len(s.Values)-1 && r.replaced(cmd.Flag(s.Name), value) {
				continue
			}
			if err := cmd.Flags().Set(s.Name, value); err != nil {
				return nil, plainFlagError(err)
			}
		}
	}
	return cmd, cmd.ValidateArgs(m.Args)
}

// replaced reports whether a use of a flag of files names one that the run did not read: the flag took one file then,
// and a later use replaced this one.
func (r *Replay) replaced(flag *pflag.Flag, value string) bool {
	_, read := r.Paths[value]
	return flag != nil && flag.Value.Type() == "files" && value != "" && !read
}
