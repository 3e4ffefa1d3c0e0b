package main

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/example"
	"geostat/internal/format/manifest"
)

// replay is the second run of a recorded command. It reads only the files that the manifest lists,
// and its outputs go to their digests and nowhere else.
type replay struct {
	recorded *manifest.Manifest
	paths    map[string]string // where each input is now, by its name
	stdin    io.Reader
}

// isConfig reports whether an input is the config file, which a replay can do without.
func (r *replay) isConfig(f manifest.File) bool {
	return slices.ContainsFunc(r.recorded.Settings, func(s manifest.Setting) bool { return s.Name == "config" && s.Value() == f.Name })
}

// run returns the manifest of the second run.
func (r *replay) run(threads int) (*manifest.Manifest, error) {
	a := newApp(r.stdin, io.Discard, io.Discard)
	cmd, err := r.command(newRootCommand(a))
	if err != nil {
		return nil, err
	}
	a.replay, a.threads, a.stdout.terminal = r, threads, r.recorded.Terminal
	if cmd.Name() == "init" { // it would make a folder, and refuse one that is there
		cmd.RunE = func(_ *cobra.Command, args []string) error { return a.replayProject(args[0]) }
	}
	a.startRecord(cmd, r.recorded.Args)
	verdict := cmd.RunE(cmd, slices.Clone(r.recorded.Args))
	if verdict != nil && !a.files.committed {
		return nil, verdict
	}
	if err := a.files.flush(); err != nil {
		return nil, err
	}
	return a.record.finish(verdict)
}

// command finds the recorded command, and sets its flags.
func (r *replay) command(root *cobra.Command) (*cobra.Command, error) {
	m := r.recorded
	cmd, _, err := root.Find(strings.Fields(m.Command))
	if err != nil || commandName(cmd) != m.Command || cmd.RunE == nil || cmd.Hidden || cmd.Annotations[flagsOnly] != "" {
		return nil, fmt.Errorf("this geostat has no command %q that it can run again", m.Command)
	}
	if err := cmd.ParseFlags(nil); err != nil { // brings in the common flags
		return nil, err
	}
	for _, s := range m.Settings {
		if s.Source == manifest.FromDefault || !affectsResult(s.Name) {
			continue
		}
		for _, value := range s.Values {
			if err := cmd.Flags().Set(s.Name, value); err != nil {
				return nil, err
			}
		}
	}
	return cmd, cmd.ValidateArgs(m.Args)
}

// locate returns where an input is now.
func (r *replay) locate(name string) (string, error) {
	if path, ok := r.paths[name]; ok {
		return path, nil
	}
	return "", fmt.Errorf("the command asks for %s, which the manifest does not list", displayName(name))
}

func (a *app) replayProject(dir string) error {
	for _, file := range example.Files() {
		out, err := a.create(filepath.Join(dir, file.Name))
		if err != nil {
			return err
		}
		if _, err := out.Write(file.Data); err != nil {
			return err
		}
	}
	return nil
}
