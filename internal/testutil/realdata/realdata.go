// Package realdata finds the real data sets that some tests use. They are not part of the repository:
// they are looked for in ../shared/data, beside the checkout.
package realdata

import (
	"os"
	"path/filepath"
	"testing"
)

// Dir returns the folder of the data sets, and whether it exists.
func Dir() (string, bool) {
	dir, err := os.Getwd()
	for ; err == nil && dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			data := filepath.Join(dir, "..", "shared", "data")
			_, err := os.Stat(data)
			return data, err == nil
		}
	}
	return "", false
}

// Path returns the path of a data file, and skips the test where the data sets are absent.
func Path(t testing.TB, name string) string {
	t.Helper()
	dir, ok := Dir()
	if !ok {
		t.Skipf("needs the real data set %s in ../shared/data", name)
	}
	return filepath.Join(dir, name)
}
