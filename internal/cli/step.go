package cli

import (
	"errors"
	"io"
	"maps"
	"path"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/diag"
	"geostat/internal/format/manifest"
)

// Step is a plain command, as a part of a longer job. It heeds neither the environment nor a config file.
type Step struct {
	Command  string // such as "report tonnage"
	Args     []string
	Flags    Uses
	Manifest string // the file of its record
}

// Uses holds the texts of the uses of flags, by their names.
type Uses map[string][]string

// Last returns the text of a flag's last use, or "".
func (u Uses) Last(name string) string {
	if uses := u[name]; len(uses) > 0 {
		return uses[len(uses)-1]
	}
	return ""
}

// With returns a copy that has the flags of others in place of its own.
func (u Uses) With(others ...Uses) Uses {
	all := Uses{}
	for _, uses := range append([]Uses{u}, others...) {
		maps.Copy(all, uses)
	}
	return all
}

// Find returns a command of a new tree, whose flags may be set to try a value.
func (a *App) Find(name string) *cobra.Command {
	cmd, _, _ := New(a.Version, a.newRoot, nil, io.Discard, io.Discard).Root().Find(strings.Fields(name))
	return cmd
}

// TrySetting sets a flag of a command, and returns its uses as a manifest would record them.
func TrySetting(cmd *cobra.Command, name string, uses []string) (recorded []string, err error) {
	for _, use := range uses {
		if err := cmd.Flags().Set(name, use); err != nil {
			return nil, plainFlagError(err)
		}
		recorded = append(recorded, recordedUse(cmd.Flag(name), use))
	}
	return recorded, nil
}

// Words returns a step's command line after the program's name, as the command and its arguments, then each flag
// with its value. The outputs come last.
func (a *App) Words(s Step) [][]string {
	cmd, groups := a.Find(s.Command), [][]string{append(strings.Fields(s.Command), s.Args...)}
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(s.Flags)), func(name string) bool { return name == "output" })
	for _, name := range append(names, "output") {
		for _, use := range s.Flags[name] {
			switch f := cmd.Flag(name); {
			case name == "output":
				groups = append(groups, []string{"-o", use})
			case f != nil && f.NoOptDefVal == use && use != "":
				groups = append(groups, []string{"--" + name})
			case f != nil && f.NoOptDefVal != "":
				groups = append(groups, []string{"--" + name + "=" + use})
			default:
				groups = append(groups, []string{"--" + name, use})
			}
		}
	}
	return append(groups, []string{"--manifest", s.Manifest})
}

// recordedIn reports whether a manifest is of this very command line.
func (s Step) recordedIn(m *manifest.Manifest) bool {
	typed := Uses{}
	for _, setting := range m.Settings {
		if setting.Source != manifest.FromDefault {
			typed[setting.Name] = setting.Values
		}
	}
	wanted := s.Flags.With()
	maps.DeleteFunc(wanted, func(_ string, uses []string) bool { return len(uses) == 0 })
	return m.Command == s.Command && slices.Equal(m.Args, s.Args) && maps.EqualFunc(typed, wanted, slices.Equal)
}

// Reuse returns the record of a step that is done already, or nil. The step must have been the same command of the
// same version, on inputs of the same bytes, and its results must be as it left them.
func (f *Folder) Reuse(s Step) *manifest.Manifest {
	for _, record := range f.versions(s.Manifest) {
		m, err := f.a.ReadManifest(record)
		if err != nil || m.Version != f.a.Version || m.Error != "" || !s.recordedIn(m) ||
			slices.ContainsFunc(m.Inputs, func(in manifest.File) bool { return !f.holds(f.source(in.Name), in) }) {
			continue
		}
		found := map[string]string{s.Manifest: record}
		for _, out := range m.Outputs {
			versions := f.versions(out.Name)
			if i := slices.IndexFunc(versions, func(file string) bool { return f.holds(file, out) }); i >= 0 {
				found[out.Name] = versions[i]
			}
		}
		if len(found) > len(m.Outputs) {
			maps.Copy(f.current, found)
			return m
		}
	}
	return nil
}

// Run carries out a step, and returns its record. If it fails, the record has only the warnings that came before.
func (f *Folder) Run(s Step) (*manifest.Manifest, error) {
	step := New(f.a.Version, f.a.newRoot, strings.NewReader(""), io.Discard, io.Discard)
	step.folder = f
	defer runtime.GC() // so that the next step has this one's memory, and the job needs no more than the largest
	defer step.Discard()
	_, err := step.execute(append(slices.Concat(f.a.Words(s)...), "--threads="+strconv.Itoa(f.a.Threads)))
	if step.bar.Done(); err != nil {
		failure := &diag.Error{Err: errors.New(step.Explain(err)), Invalid: diag.IsInvalid(err)}
		return &manifest.Manifest{Warnings: step.Messages.Texts(diag.Warning)}, failure
	}
	m, err := f.a.ReadManifest(f.stage(s.Manifest))
	if err != nil {
		return &manifest.Manifest{}, err
	}
	f.current[s.Manifest] = f.stage(s.Manifest)
	for _, out := range m.Outputs {
		f.current[out.Name], f.digests[f.stage(out.Name)] = f.stage(out.Name), out
	}
	return m, nil
}

// Reader returns a run that sees the folder as the steps so far have left it, and prints nothing.
func (f *Folder) Reader() *App {
	reader := New(f.a.Version, f.a.newRoot, strings.NewReader(""), io.Discard, io.Discard)
	reader.folder, reader.cmd, reader.Threads = f, f.a.cmd, f.a.Threads
	return reader
}

// within returns a file's name within the folder, if it lies there.
func (f *Folder) within(name string) (string, bool) {
	if f == nil {
		return "", false
	}
	return strings.CutPrefix(path.Clean(name), f.name+"/")
}
