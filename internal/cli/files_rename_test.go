package cli

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestOutputsAppearTogetherOrNotAtAll(t *testing.T) {
	for blocked, want := range map[string][]string{
		"": {"last", "middle", "new", "old"}, "middle": {"middle", "old"}, "last": {"last", "old"},
	} {
		t.Chdir(t.TempDir())
		a := New("test", newTestRoot, nil, nil, nil)
		err := os.WriteFile("old", []byte("earlier"), 0o666)
		for _, name := range []string{"old", "new", "middle", "last"} {
			err = cmp.Or(err, a.WriteFile(name, []byte("later")))
		}
		wantText := "later"
		if blocked != "" {
			wantText, err = "earlier", cmp.Or(err, os.Mkdir(blocked, 0o777))
		}
		if err != nil {
			t.Fatal(err)
		}
		if err = a.Commit(); (err != nil) != (blocked != "") || err != nil && strings.Contains(err.Error(), ".tmp") {
			t.Errorf("with a folder at %q: the error is %v", blocked, err)
		}
		a.Discard()
		names, _ := filepath.Glob("*")
		if text, _ := os.ReadFile("old"); string(text) != wantText || !slices.Equal(names, want) {
			t.Errorf("with a folder at %q: old holds %q, and the files are %v", blocked, text, names)
		}
	}
}
