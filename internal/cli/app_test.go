package cli

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"geostat/internal/format/manifest"
	"geostat/internal/format/output"
)

func newTestRoot(a *App) *cobra.Command {
	var weight string
	show := &cobra.Command{Use: "show", RunE: func(*cobra.Command, []string) error {
		t := output.NewTable("weight")
		t.Add(output.Text(weight))
		return a.WriteTable(t)
	}}
	flags := NewFlags(show)
	flags.String(&weight, "sample-weight", "a column")
	flags.Alias("weight", "sample-weight")
	root := &cobra.Command{Use: "geostat"}
	root.AddCommand(show)
	return root
}

func TestReplayRepeatsARunOnATerminal(t *testing.T) {
	t.Chdir(t.TempDir())
	var screen bytes.Buffer
	a := New("test", newTestRoot, nil, &screen, &screen)
	a.stdout.terminal = true
	if a.Run(strings.Fields("show --weight w --manifest m.json")) != 0 || !strings.Contains(screen.String(), "──") {
		t.Fatalf("no aligned table: %s", &screen)
	}
	text, _ := os.ReadFile("m.json")
	for _, name := range []string{"sample-weight", "weight"} { // an old manifest has the old name
		first, err := manifest.Parse(bytes.ReplaceAll(text, []byte("sample-weight"), []byte(name)), "m.json")
		if err != nil {
			t.Fatal(err)
		}
		second, err := a.Replay(&Replay{Recorded: first})
		if err != nil || !second.Outputs[0].SameBytes(first.Outputs[0]) {
			t.Errorf("%s: the second run gives %v, %v; want %v", name, second, err, first.Outputs)
		}
	}
}

func TestAnOldNameWorksInEveryLayer(t *testing.T) {
	for _, c := range []struct{ flag, variable, config, want string }{
		{"", "", "weight: top", "top"},
		{"", "", "show: {weight: inner}\nsample-weight: top", "inner"},
		{"", "environment", "sample-weight: top", "environment"},
		{"--weight typed", "environment", "sample-weight: top", "typed"},
	} {
		t.Setenv("GEOSTAT_WEIGHT", c.variable)
		var out bytes.Buffer
		a := New("test", newTestRoot, strings.NewReader(c.config), &out, &out)
		if a.Run(strings.Fields("show --config - " + c.flag)); out.String() != "weight\n"+c.want+"\n" {
			t.Errorf("%+v: got %q", c, &out)
		}
	}
}
