// Package manifest is the record of one run: what was asked, what was read, and what came of it.
package manifest

import (
	"bytes"
	"encoding/json"
	"strings"
)

// Layout is the version of the file format. It rises only when an older reader would misread a file.
const Layout = 1

// Manifest records a run. It holds no clock time, so the same run gives the same bytes.
type Manifest struct {
	Layout   int       `json:"geostat_manifest"`
	Version  string    `json:"version"`
	Command  string    `json:"command"` // such as "report tonnage"
	Args     []string  `json:"args"`
	Settings []Setting `json:"settings"`
	Terminal bool      `json:"terminal,omitempty"` // standard output was one
	Inputs   []File    `json:"inputs"`
	Outputs  []File    `json:"outputs"`
	Notes    []string  `json:"notes"`
	Warnings []string  `json:"warnings"`
	Error    string    `json:"error,omitempty"` // the verdict of a check that wrote its result and then failed
}

// Source is where a setting came from.
type Source string

// The sources, from the strongest to the weakest.
const (
	FromFlag        Source = "flag"
	FromEnvironment Source = "environment"
	FromConfig      Source = "config"
	FromDefault     Source = "default"
)

// Setting is a flag, with the text of each of its uses. One that is neither set nor has a default has none.
type Setting struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
	Source Source   `json:"source"`
}

// Value returns the uses as one text.
func (s Setting) Value() string { return strings.Join(s.Values, "; ") }

// Standard is the name and the path of standard input and standard output.
const Standard = "-"

// File is an input or an output.
type File struct {
	Name   string `json:"name"`             // as the arguments and settings have it
	Path   string `json:"path"`             // from the manifest's folder, with forward slashes; or absolute
	Stream bool   `json:"stream,omitempty"` // a pipe or a device, which cannot be read again
	Size   int64  `json:"size"`
	SHA256 string `json:"sha256"`
}

// SameBytes reports whether two files have the same content.
func (f File) SameBytes(g File) bool { return f.Size == g.Size && f.SHA256 == g.SHA256 }

// Marshal returns the manifest as JSON, with a line for each setting, file and message, so that it compares well.
func (m *Manifest) Marshal() []byte {
	fields := []string{
		`"geostat_manifest": ` + compact(m.Layout), `"version": ` + compact(m.Version), `"command": ` + compact(m.Command),
		`"args": ` + lines(m.Args), `"settings": ` + lines(m.Settings),
	}
	if m.Terminal {
		fields = append(fields, `"terminal": true`)
	}
	fields = append(fields, `"inputs": `+lines(m.Inputs), `"outputs": `+lines(m.Outputs), `"notes": `+lines(m.Notes), `"warnings": `+lines(m.Warnings))
	if m.Error != "" {
		fields = append(fields, `"error": `+compact(m.Error))
	}
	return []byte("{\n  " + strings.Join(fields, ",\n  ") + "\n}\n")
}

func lines[T string | Setting | File](items []T) string {
	if len(items) == 0 {
		return "[]"
	}
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = compact(item)
	}
	return "[\n    " + strings.Join(texts, ",\n    ") + "\n  ]"
}

func compact[T int | string | Setting | File](value T) string {
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // these types always encode
	return strings.TrimSuffix(text.String(), "\n")
}
