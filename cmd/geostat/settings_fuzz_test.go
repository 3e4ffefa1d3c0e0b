package main

import (
	"bytes"
	"errors"
	"io"
	"testing"
)

// FuzzConfig gives krige any text as its config file. The only failure allowed is a usage error.
func FuzzConfig(f *testing.F) {
	for _, seed := range []string{"var: CU\nkrige: {size: [1, 2], model-for: {a: b}}", "model: {eval: {at: [[1], 2]}}", "where: [{a: b}, [c]]",
		"a: &a [*a]", "krige: 3", "? [max]\n: ~", "shard: 1/0", "<<: {max: 3}"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		a := newApp(bytes.NewReader(text), io.Discard, io.Discard)
		cmd, _, err := newRootCommand(a).Find([]string{"krige"})
		if err = errors.Join(err, cmd.ParseFlags([]string{"--config", "-"})); err != nil {
			t.Fatal(err)
		}
		a.cmd = cmd
		if err := a.applySettings(); err != nil && !errors.As(err, new(usageError)) {
			t.Errorf("%q: %v", text, err)
		}
	})
}
