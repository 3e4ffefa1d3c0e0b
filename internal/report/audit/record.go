package audit

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/format/manifest"
)

// File is a file that the report was made from. Build takes the folders off its Name, and sets the Status.
type File struct {
	manifest.File
	Use     string
	Status  string
	Flagged bool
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

// trace compares the page's files with its manifests, and the manifests with each other. It adds a warning for each
// disagreement, which it returns, and then the manifests' own.
func (p *Page) trace() (disagreements []Message) {
	for i := range p.Files {
		p.traceFile(&p.Files[i])
	}
	p.traceRuns()
	disagreements = p.Warnings
	for _, r := range p.Runs {
		if r.Error != "" {
			p.warn(r.Command+" ("+r.Name+")", "the step failed: "+r.Error)
		}
		for _, warning := range r.Warnings {
			p.warn(r.Command+" ("+r.Name+")", warning)
		}
	}
	return disagreements
}

// warn adds a warning, unless the page has it already.
func (p *Page) warn(source, text string) {
	if m := (Message{source, text}); !slices.Contains(p.Warnings, m) {
		p.Warnings = append(p.Warnings, m)
	}
}

// traceFile knows a file by its bytes, and a changed one by its name without the folders, since files get moved.
func (p *Page) traceFile(f *File) {
	var differ []string
	recorded := false
	for _, r := range p.Runs {
		sameName := func(g manifest.File) bool { return !g.Stream && BaseName(g.Name) == f.Name }
		if slices.ContainsFunc(r.files(), f.SameBytes) {
			recorded = true
		} else if slices.ContainsFunc(r.files(), sameName) {
			differ = append(differ, r.Name)
		}
	}
	switch {
	case len(p.Runs) == 0:
		f.Status = "none given"
	case differ != nil:
		f.Status, f.Flagged = "does not match", true
		p.warn("record", fmt.Sprintf("%s does not match the SHA-256 in %s: it was changed, or comes from another run",
			f.Name, strings.Join(differ, ", ")))
	case !recorded:
		f.Status, f.Flagged = "not recorded", true
		p.warn("record", f.Name+" is in none of the manifests, so its origin is not known")
	default:
		f.Status = "matches"
	}
}

// validationMethod says how the samples were validated, if a manifest records that very file.
func (p *Page) validationMethod() string {
	i := slices.IndexFunc(p.Files, func(f File) bool { return f.Use == "validation" })
	for _, run := range p.Runs {
		if i < 0 || run.Command != "validate" || !slices.ContainsFunc(run.Outputs, p.Files[i].SameBytes) {
			continue
		}
		if run.Setting("test") != "" {
			return " from another set of samples"
		}
		return ", each made without its own " + run.Setting("leave-out")
	}
	return ""
}

// traceRuns finds the files that changed between two steps.
func (p *Page) traceRuns() {
	type occurrence struct {
		manifest.File
		run string
	}
	first, reported := map[string]occurrence{}, map[string]bool{}
	for _, f := range p.Files {
		reported[f.Name] = f.Flagged
	}
	for _, r := range p.Runs {
		for _, f := range r.files() {
			earlier, seen := first[f.Path]
			switch name := BaseName(f.Name); {
			case f.Stream || reported[name]:
			case !seen:
				first[f.Path] = occurrence{f, r.Name}
			case !earlier.SameBytes(f):
				reported[name] = true
				p.warn("record", fmt.Sprintf("%s has one SHA-256 in %s and another in %s: it changed "+
					"between those steps", f.Name, earlier.run, r.Name))
			}
		}
	}
}
