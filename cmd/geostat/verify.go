package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/format/manifest"
	"geostat/internal/format/output"
)

func init() { register("", newVerifyCommand) }

// What verify finds of an item.
const (
	verifySame      = "same"
	verifyChanged   = "changed"
	verifyMissing   = "missing"
	verifyFailed    = "failed"
	verifyUnchecked = "unchecked"
)

func newVerifyCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "verify MANIFEST...",
		Short: "Run a recorded command again, and say whether its result is the same",
		Long: `Run again the command that --manifest recorded, and compare. The second run writes no file, and
takes its settings from the manifest alone: verify heeds neither the environment nor a config file.
If the command read standard input, give verify the same bytes there.

The columns are manifest, item, file, status and detail. The items are:
  input     a file that the command read, as it is now
  output    a file that the command wrote, as it is now
  result    an output of the second run
  version   only if another version of geostat wrote the manifest
The status is same, changed, missing, failed or unchecked.

The exit status is 1 unless every input and result is the same and no output has changed.
A missing output or another version is only a warning.`,
		Example: `  geostat variogram composites.csv --var CU -o all.csv --manifest all.manifest.json
  geostat verify all.manifest.json`,
		Annotations: map[string]string{flagsOnly: "true"},
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return usagef("verify takes one or more files that --manifest wrote")
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error { return a.verify(args) },
	}
}

func (a *app) verify(names []string) error {
	if err := a.refuse("to verify, which takes all from the manifests", "config", "manifest"); err != nil {
		return err
	}
	t := output.NewTable("manifest", "item", "file", "status", "detail")
	checks := make([]verification, len(names))
	for i, name := range names {
		data, err := a.readAll(name)
		if err != nil {
			return err
		}
		m, err := manifest.Parse(data, displayName(name))
		if err != nil {
			return err
		}
		checks[i] = verification{a: a, name: displayName(name), folder: manifestFolder(name), recorded: m, table: t}
	}
	var faults []string
	for _, v := range checks {
		if v.run(); v.faults != nil {
			faults = append(faults, v.name+": "+strings.Join(v.faults, "; "))
		} else {
			a.notef("%s: %s gives the same result", v.name, v.recorded.Command)
		}
	}
	if err := a.writeTable(t); err != nil && (faults == nil || !closedPipe(err)) {
		return err
	}
	if err := a.files.commit(); err != nil || faults == nil {
		return err
	}
	return errors.New(strings.Join(faults, "\n"))
}

// verification is the check of one manifest.
type verification struct {
	a            *app
	name, folder string
	recorded     *manifest.Manifest
	table        *output.Table
	faults       []string
}

func (v *verification) row(item, file, status, detail string) {
	v.table.Add(output.Text(v.name), output.Text(item), output.Text(file), output.Text(status), output.Text(detail))
}

// found adds a file's row, and draws the consequence.
func (v *verification) found(item string, f manifest.File, status, detail string) {
	file := f.Path
	if file == manifest.Standard {
		if file = "standard output"; item == "input" {
			file = "standard input"
		}
	}
	v.row(item, file, status, detail)
	switch {
	case status == verifySame || status == verifyUnchecked:
	case item == "output" && status == verifyMissing:
		v.a.warnf("%s: the output %s is missing; only the second run can be compared with the record", v.name, file)
	case item == "result":
		v.faults = append(v.faults, "the second run does not give the same "+file)
	case status == verifyChanged:
		v.faults = append(v.faults, fmt.Sprintf("the %s %s has changed", item, file))
	default:
		v.faults = append(v.faults, fmt.Sprintf("the %s %s cannot be read (%s)", item, file, detail))
	}
}

func (v *verification) run() {
	m := v.recorded
	if m.Version != buildVersion() {
		v.row("version", "", verifyChanged, fmt.Sprintf("was %s, is %s", m.Version, buildVersion()))
		v.a.warnf("%s was written by geostat %s, and this is %s; a result may differ for that reason alone", v.name, m.Version, buildVersion())
	}
	again, complete := replay{recorded: m, paths: map[string]string{}}, true
	var piped *recordedInput
	for _, f := range m.Inputs {
		if !f.Stream {
			status := v.checkFile("input", f)
			again.paths[f.Name] = v.path(f)
			complete = complete && (status == verifySame || status == verifyChanged || again.isConfig(f))
		} else if in := v.standardInput(f); in != nil {
			piped, again.paths[f.Name], again.stdin = in, "-", in
		} else {
			complete = false
		}
	}
	var second *manifest.Manifest
	var err error
	if complete {
		second, err = again.run(v.a.threads)
	}
	if piped != nil {
		f := m.Inputs[slices.IndexFunc(m.Inputs, func(f manifest.File) bool { return f.Stream })]
		if err := piped.Close(); err != nil {
			v.found("input", f, verifyFailed, err.Error())
		} else {
			v.compare("input", f, piped.digest.File())
		}
	}
	for _, f := range m.Outputs {
		if !f.Stream {
			v.checkFile("output", f)
		}
	}
	v.checkResults(second, err)
}

// standardInput returns what stands in for a pipe that the command read, or nil after saying that nothing does.
func (v *verification) standardInput(f manifest.File) *recordedInput {
	if v.a.files.usedStdin {
		v.found("input", f, verifyMissing, "standard input can stand for one pipe only")
		return nil
	}
	v.a.files.usedStdin = true
	if file, ok := v.a.stdin.(*os.File); !ok || !isTerminal(file) {
		in := bufio.NewReader(v.a.stdin)
		if _, err := in.Peek(1); err == nil || f.Size == 0 {
			return newRecordedInput(f.Name, io.NopCloser(in), true)
		}
	}
	v.found("input", f, verifyMissing, "pipe the same data into verify")
	return nil
}

func (v *verification) path(f manifest.File) string {
	path := filepath.FromSlash(f.Path)
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(v.folder, path)
}

// checkFile compares a file on disk with its record, and returns its status.
func (v *verification) checkFile(item string, f manifest.File) string {
	now, err := v.digest(v.path(f))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		v.found(item, f, verifyMissing, "no such file")
		return verifyMissing
	case err != nil:
		v.found(item, f, verifyFailed, err.Error())
		return verifyFailed
	}
	return v.compare(item, f, now)
}

func (v *verification) digest(path string) (manifest.File, error) {
	if isNetworkPath(path) && !isNetworkPath(v.folder) || isStream(path) {
		return manifest.File{}, errors.New("it is not a plain local file")
	}
	in, err := v.a.open(path) // which also keeps -o off it
	if err != nil {
		return manifest.File{}, err
	}
	whole := newRecordedInput(path, in, false)
	err = whole.Close()
	return whole.digest.File(), err
}

// isNetworkPath reports whether a path names a Windows share.
func isNetworkPath(path string) bool { return len(filepath.VolumeName(path)) > len("C:") }

func (v *verification) compare(item string, was, is manifest.File) string {
	status, detail := verifyChanged, "same size, other content"
	if was.SameBytes(is) {
		status, detail = verifySame, ""
	} else if was.Size != is.Size {
		detail = fmt.Sprintf("was %d bytes, is %d", was.Size, is.Size)
	}
	v.found(item, was, status, detail)
	return status
}

// checkResults compares the outputs of the second run, which is nil if it failed or could not start.
func (v *verification) checkResults(second *manifest.Manifest, failure error) {
	if failure != nil {
		reason, _, _ := strings.Cut(failure.Error(), "\n")
		v.row("result", "", verifyFailed, reason)
		v.faults = append(v.faults, "the second run failed: "+reason)
		return
	}
	for _, f := range v.recorded.Outputs {
		if second == nil {
			v.found("result", f, verifyUnchecked, "an input is missing")
		} else if i := slices.IndexFunc(second.Outputs, func(g manifest.File) bool { return g.Name == f.Name }); i < 0 {
			v.found("result", f, verifyMissing, "the second run does not write it")
		} else {
			v.compare("result", f, second.Outputs[i])
			second.Outputs = slices.Delete(second.Outputs, i, i+1)
		}
	}
	if second == nil {
		return
	}
	for _, f := range second.Outputs {
		v.found("result", f, verifyChanged, "the manifest does not list it")
	}
	if (second.Error == "") != (v.recorded.Error == "") {
		v.row("result", "", verifyChanged, "one run passed its check and the other did not")
		v.faults = append(v.faults, "the second run ends with another status")
	}
}
