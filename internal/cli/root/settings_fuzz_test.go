package root

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
)

// FuzzConfig gives krige any text as its config file. The only failure allowed is a usage error.
func FuzzConfig(f *testing.F) {
	for _, seed := range []string{
		"var: CU\nkrige: {size: [1, 2], model-for: {a: b}}", "model: {eval: {at: [[1], 2]}}", "where: [{a: b}, [c]]",
		"a: &a [*a]", "krige: 3", "? [max]\n: ~", "shard: 1/0", "<<: {max: 3}",
	} {
		f.Add([]byte(seed))
	}
	settingsOnly := func(a *cli.App) *cobra.Command {
		root := NewCommand(a)
		krige, _, _ := root.Find([]string{"krige"})
		krige.Args, krige.RunE = nil, func(*cobra.Command, []string) error { return nil }
		return root
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		var said strings.Builder
		a := cli.New("test", settingsOnly, bytes.NewReader(text), io.Discard, &said)
		if a.Run([]string{"krige", "--config", "-", "--output=", "--manifest="}) == 1 {
			t.Errorf("%q: %s", text, &said)
		}
	})
}
