package main

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"geostat/internal/format/manifest"
)

// recorder gathers what a manifest says of a run. Without --manifest there is none, and the nil recorder does nothing.
type recorder struct {
	manifest manifest.Manifest
	inputs   []*recordedInput
	outputs  []*manifest.Digest
}

// startRecord begins the record, once the settings are known.
func (a *app) startRecord(cmd *cobra.Command, args []string) {
	a.cmd = cmd
	a.record = &recorder{manifest: manifest.Manifest{
		Layout: manifest.Layout, Version: buildVersion(), Command: commandName(a.cmd), Args: slices.Clone(args), Settings: a.effectiveSettings(),
	}}
	a.stdout.record = a.record
}

// affectsResult reports whether a flag belongs in a manifest.
func affectsResult(flag string) bool {
	return !slices.Contains([]string{"help", "version", "manifest", "quiet", "threads"}, flag)
}

// effectiveSettings lists the running command's flags by name, in the very words that set them.
func (a *app) effectiveSettings() (settings []manifest.Setting) {
	typed := map[string][]string{}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.AddFlagSet(a.cmd.Flags())
	_ = flags.ParseAll(a.words, func(f *pflag.Flag, value string) error { // they have passed once already
		typed[f.Name] = append(typed[f.Name], value)
		return nil
	})
	flags.VisitAll(func(f *pflag.Flag) {
		setting := manifest.Setting{Name: f.Name, Values: []string{}, Source: manifest.FromDefault}
		if uses, ok := typed[f.Name]; ok {
			setting.Values, setting.Source = uses, manifest.FromFlag
		} else if inherited, ok := a.inherited[f.Name]; ok {
			setting = inherited
		} else if f.DefValue != "" && f.DefValue != "[]" {
			setting.Values = []string{f.DefValue}
		}
		if affectsResult(f.Name) {
			settings = append(settings, setting)
		}
	})
	return settings
}

// reading returns an input that is digested as it is read, so that a pipe serves as well as a file.
func (r *recorder) reading(name string, in io.ReadCloser, stream bool) io.ReadCloser {
	if r == nil {
		return in
	}
	input := newRecordedInput(name, in, stream)
	r.inputs = append(r.inputs, input)
	return input
}

type recordedInput struct {
	io.Reader
	source io.Closer
	digest *manifest.Digest
	closed bool
	err    error
}

func newRecordedInput(name string, in io.ReadCloser, stream bool) *recordedInput {
	digest := manifest.NewDigest(name, stream)
	return &recordedInput{Reader: io.TeeReader(in, digest), source: in, digest: digest}
}

// Close digests what the command left unread.
func (in *recordedInput) Close() error {
	if !in.closed {
		_, in.err = io.Copy(io.Discard, in.Reader)
		in.closed, _ = true, in.source.Close()
	}
	return in.err
}

// writing returns a writer that digests what it passes on.
func (r *recorder) writing(name string, out io.Writer, stream bool) io.Writer {
	if r == nil {
		return out
	}
	digest := manifest.NewDigest(name, stream)
	r.outputs = append(r.outputs, digest)
	return io.MultiWriter(out, digest)
}

func (r *recorder) note(message string) {
	if r != nil {
		r.manifest.Notes = append(r.manifest.Notes, strings.TrimSpace(message))
	}
}

func (r *recorder) warning(message string) {
	if r != nil {
		r.manifest.Warnings = append(r.manifest.Warnings, strings.TrimSpace(message))
	}
}

// finish completes the manifest of a run whose outputs are closed.
func (r *recorder) finish(verdict error) (*manifest.Manifest, error) {
	m := &r.manifest
	for _, in := range r.inputs {
		if err := in.Close(); err != nil {
			return nil, fileError("read", displayName(in.digest.File().Name), err)
		}
		if f := in.digest.File(); !slices.Contains(m.Inputs, f) {
			m.Inputs = append(m.Inputs, f)
		}
	}
	for _, digest := range r.outputs {
		m.Outputs = append(m.Outputs, digest.File())
	}
	if verdict != nil {
		m.Error = verdict.Error()
	}
	return m, nil
}

// writeManifest adds the manifest to the outputs, so that it takes its name together with them.
func (a *app) writeManifest(verdict error) error {
	if err := a.files.flush(); err != nil {
		return err
	}
	m, err := a.record.finish(verdict)
	if err != nil {
		return err
	}
	placeManifest(m, a.manifest)
	a.record = nil
	out, err := a.create(a.manifest)
	if err == nil {
		_, err = out.Write(m.Marshal())
	}
	return err
}
