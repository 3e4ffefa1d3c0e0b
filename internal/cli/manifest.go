package cli

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"geostat/internal/diag"
	"geostat/internal/format/manifest"
)

// recorder gathers what a manifest says of a run. The nil recorder does nothing.
type recorder struct {
	manifest manifest.Manifest
	inputs   []*manifest.Input
	outputs  []*manifest.Digest
}

// startRecord begins the record, once the settings are known.
func (a *App) startRecord(args []string) {
	a.record = &recorder{manifest: manifest.Manifest{
		Layout: manifest.Layout, Version: a.Version, Command: a.Command(), Args: slices.Clone(args),
		Settings: a.effectiveSettings(),
	}}
	a.stdout.record = a.record
}

// DigestInputs makes LastInput work for the inputs that are opened from now on, with or without --manifest.
func (a *App) DigestInputs() {
	if a.record == nil {
		a.record = &recorder{}
	}
}

// LastInput returns the size and the digest of the input that was read last.
func (a *App) LastInput() manifest.File {
	in := a.record.inputs[len(a.record.inputs)-1]
	in.Finish()
	return in.File()
}

// ReadManifest reads the record of another run.
func (a *App) ReadManifest(name string) (*manifest.Manifest, error) {
	a.Advise(Remedies{manifest.NotManifest: "name a file that --manifest wrote"})
	data, err := a.ReadAll(name)
	if err != nil {
		return nil, err
	}
	return manifest.Parse(data, DisplayName(name))
}

// affectsResult reports whether a flag belongs in a manifest.
func affectsResult(flag string) bool {
	return !slices.Contains([]string{"help", "version", "manifest", "quiet", "threads"}, flag)
}

// effectiveSettings lists the running command's flags by name, in the words that set them.
func (a *App) effectiveSettings() (settings []manifest.Setting) {
	a.cmd.Flags().VisitAll(func(f *pflag.Flag) {
		setting := manifest.Setting{Name: f.Name, Values: []string{}, Source: manifest.FromDefault}
		if uses, ok := a.typed[f.Name]; ok {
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
	slices.SortFunc(settings, func(s, t manifest.Setting) int { return strings.Compare(s.Name, t.Name) })
	return settings
}

// setDefault records the value that an input gave to a flag which was left out.
func (r *recorder) setDefault(flag, value string) {
	if r == nil {
		return
	}
	for i, s := range r.manifest.Settings {
		if s.Name == flag {
			r.manifest.Settings[i].Values = []string{value}
		}
	}
}

// reading returns an input that is digested as it is read.
func (r *recorder) reading(name string, in io.ReadCloser, stream bool) io.ReadCloser {
	if r == nil {
		return in
	}
	input := manifest.NewInput(name, in, stream)
	r.inputs = append(r.inputs, input)
	return input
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

// finishRecord ends the outputs, and completes the manifest.
func (a *App) finishRecord(verdict error) (*manifest.Manifest, error) {
	if err := a.files.flush(); err != nil {
		return nil, err
	}
	r, m := a.record, &a.record.manifest
	m.Notes, m.Warnings = a.Messages.Texts(diag.Note), a.Messages.Texts(diag.Warning)
	for _, in := range r.inputs {
		if err := in.Close(); err != nil {
			return nil, FileError("read", DisplayName(in.File().Name), err)
		}
		if f := in.File(); !slices.Contains(m.Inputs, f) {
			m.Inputs = append(m.Inputs, f)
		}
	}
	for _, digest := range r.outputs {
		m.Outputs = append(m.Outputs, digest.File())
	}
	if verdict != nil {
		m.Error = a.Explain(verdict)
	}
	return m, nil
}

// writeManifest adds the manifest to the outputs, so that it takes its name together with them.
func (a *App) writeManifest(verdict error) error {
	m, err := a.finishRecord(verdict)
	if err != nil {
		return err
	}
	placeManifest(m, a.manifest)
	a.record = nil
	return a.WriteFile(a.manifest, m.Marshal())
}
