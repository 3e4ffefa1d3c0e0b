package main

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"geostat/internal/numeric/parallel"
)

// The script of failed writes needs a command that panics, on the main thread or on another.
func init() {
	if os.Getenv("WITH_CRASH_COMMAND") == "" {
		return
	}
	register("", func(a *app) *cobra.Command {
		return &cobra.Command{Use: "crash", RunE: func(_ *cobra.Command, args []string) error {
			if _, err := a.result(); err != nil {
				return err
			}
			parallel.For(2, len(args), func(_, _ int) { panic("in a worker") })
			panic("on the main thread")
		}}
	})
}

func TestVerifyRepeatsARunOnATerminal(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("m.yaml", []byte("nugget: 1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	var screen, said bytes.Buffer
	a := newApp(nil, &screen, &said)
	a.stdout.terminal = true
	if a.run(strings.Fields("model show m.yaml --manifest m.json")) != statusDone || !strings.Contains(screen.String(), "──") {
		t.Fatalf("no aligned table: %s%s", &screen, &said)
	}
	if newApp(nil, io.Discard, &said).run([]string{"verify", "m.json"}) != statusDone {
		t.Error(&said)
	}
}

// A command that touched files by itself would be missing from manifests, and could write during verify.
func TestCommandsLeaveFilesToTheFrame(t *testing.T) {
	direct := regexp.MustCompile(`\bos\.(Create|Open|ReadFile|WriteFile|Mkdir|Remove|Rename|Stdout|Stdin)|"os/exec"`)
	frame := regexp.MustCompile(`^(files.*|main|init|.*_test)\.go$`) // a replay never runs init's own code
	names, _ := filepath.Glob("*.go")
	for _, name := range names {
		if text, err := os.ReadFile(name); err != nil || !frame.MatchString(name) && direct.Match(text) {
			t.Errorf("%s uses %s; go through a.open and a.create (%v)", name, direct.Find(text), err)
		}
	}
}
