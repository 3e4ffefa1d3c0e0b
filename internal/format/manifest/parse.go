package manifest

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
)

// NotManifest is the code of the error for a file of another kind.
const NotManifest diag.Code = "not-manifest"

// Parse reads a manifest; name is what messages call it. Keys that it does not know are passed over.
func Parse(data []byte, name string) (*Manifest, error) {
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	var m Manifest
	err := json.Unmarshal(data, &m)
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	lineAt := func(offset int64) int { return 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n")) }
	switch {
	case m.Layout > Layout:
		return nil, fmt.Errorf("%s is a manifest of format %d, and this geostat reads format %d; use a newer geostat", name, m.Layout, Layout)
	case !bytes.Contains(data, []byte(`"geostat_manifest"`)):
		return nil, NotManifest.Errorf("%s is not a manifest", name)
	case errors.As(err, &syntax):
		err = fmt.Errorf("line %d: %w", lineAt(syntax.Offset), err)
	case errors.As(err, &mismatch):
		err = fmt.Errorf("line %d: %q cannot be a JSON %s", lineAt(mismatch.Offset), mismatch.Field, mismatch.Value)
	case err == nil:
		err = m.check()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w; the manifest is damaged, so get a fresh copy or write it again", name, err)
	}
	return &m, nil
}

func (m *Manifest) check() error {
	switch {
	case m.Layout != Layout:
		return fmt.Errorf("there is no format %d", m.Layout)
	case m.Version == "" || m.Command == "":
		return errors.New("the version or the command is missing")
	}
	for _, s := range m.Settings {
		if s.Name == "" || !slices.Contains([]Source{FromFlag, FromEnvironment, FromConfig, FromDefault}, s.Source) {
			return fmt.Errorf("the setting %q has no name or an unknown source", s.Name)
		}
	}
	for _, f := range slices.Concat(m.Inputs, m.Outputs) {
		if f.Name == "" || f.Path == "" || f.Size < 0 || len(f.SHA256) != 2*sha256.Size || strings.Trim(f.SHA256, "0123456789abcdef") != "" {
			return fmt.Errorf("the file %q needs a name, a path, a size and a SHA-256 of 64 digits", f.Name)
		}
	}
	return nil
}
