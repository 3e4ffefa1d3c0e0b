package audit

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/format/manifest"
)

// File is a file that the report was made from. Trace sets its Status.
type File struct {
	manifest.File
	Use     string
	Status  string
	Doubted bool
}

// Run is a manifest and the name of its own file.
type Run struct {
	*manifest.Manifest
	Name string
}

// CommandLine returns the arguments, and the settings that are not defaults, as flags.
func (r Run) CommandLine() string {
	words := slices.Clone(r.Args)
	for _, setting := range r.Settings {
		for _, value := range setting.Values {
			if setting.Source == manifest.FromDefault {
				continue
			} else if value == "" || strings.ContainsAny(value, " \"") {
				value = strconv.Quote(value)
			}
			words = append(words, "--"+setting.Name+"="+value)
		}
	}
	return strings.Join(words, " ")
}

// Setting returns the value of a flag, or "" if the run has none.
func (r Run) Setting(name string) string {
	for _, setting := range r.Settings {
		if setting.Name == name {
			return setting.Value()
		}
	}
	return ""
}

func (r Run) files() []manifest.File { return slices.Concat(r.Inputs, r.Outputs) }

// BaseName returns the last word of a path from any system.
func BaseName(name string) string { return path.Base(strings.ReplaceAll(name, `\`, "/")) }

// Trace holds the page's files against its manifests, and the manifests against each other. It adds a warning for each
// disagreement, and then the manifests' own.
func (p *Page) Trace() {
	for i := range p.Files {
		p.traceFile(&p.Files[i])
	}
	p.traceRuns()
	for _, r := range p.Runs {
		if r.Error != "" {
			p.Warn(r.Command+" ("+r.Name+")", "the step failed: "+r.Error)
		}
		for _, warning := range r.Warnings {
			p.Warn(r.Command+" ("+r.Name+")", warning)
		}
	}
}

// Warn adds a warning, unless the page has it already.
func (p *Page) Warn(source, text string) {
	if m := (Message{source, text}); !slices.Contains(p.Warnings, m) {
		p.Warnings = append(p.Warnings, m)
	}
}

// RecordSource is the source of the warnings of disagreement that Trace adds.
const RecordSource = "record"

// traceFile knows a file by its bytes, and a changed one by its name without the folders, since files get moved.
func (p *Page) traceFile(f *File) {
	var differ []string
	recorded := false
	for _, r := range p.Runs {
		if slices.ContainsFunc(r.files(), f.SameBytes) {
			recorded = true
		} else if slices.ContainsFunc(r.files(), func(g manifest.File) bool { return !g.Stream && BaseName(g.Name) == f.Name }) {
			differ = append(differ, r.Name)
		}
	}
	switch {
	case len(p.Runs) == 0:
		f.Status = "none given"
	case differ != nil:
		f.Status, f.Doubted = "does not match", true
		p.Warn(RecordSource, fmt.Sprintf("%s does not match the SHA-256 in %s: it was changed, or comes from another run", f.Name, strings.Join(differ, ", ")))
	case !recorded:
		f.Status, f.Doubted = "not recorded", true
		p.Warn(RecordSource, fmt.Sprintf("%s is in none of the manifests, so its origin is not known", f.Name))
	default:
		f.Status = "matches"
	}
}

// traceRuns finds the files that changed between two steps.
func (p *Page) traceRuns() {
	type sighting struct {
		manifest.File
		run string
	}
	first, told := map[string]sighting{}, map[string]bool{}
	for _, f := range p.Files {
		told[f.Name] = f.Doubted
	}
	for _, r := range p.Runs {
		for _, f := range r.files() {
			earlier, seen := first[f.Path]
			switch name := BaseName(f.Name); {
			case f.Stream || told[name]:
			case !seen:
				first[f.Path] = sighting{f, r.Name}
			case !earlier.SameBytes(f):
				told[name] = true
				p.Warn(RecordSource, fmt.Sprintf("%s has one SHA-256 in %s and another in %s: it changed between those steps", f.Name, earlier.run, r.Name))
			}
		}
	}
}
