//go:build unix

package bench

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// BenchmarkTwoMetals is Krige/240k with a second variable in the same samples, under the same model or its own.
func BenchmarkTwoMetals(b *testing.B) {
	dir := deposit(b, 400, 50)
	samples, err := os.ReadFile(filepath.Join(dir, "samples.csv"))
	if err != nil {
		b.Fatal(err)
	}
	text := regexp.MustCompile(`(?m),\d+(\.\d+)$`).ReplaceAllString(string(samples), "$0,0$1")
	write(b, dir, "samples.csv", strings.Replace(text, ",v\n", ",v,w\n", 1))
	write(b, dir, "w.yaml", `nugget: 0.03
structures:
  - {type: spherical, sill: 0.03, range: [400, 200, 80], angles: [40, -20, 10]}
  - {type: exponential, sill: 0.02, range: [900, 600, 200], angles: [40, -20, 10]}
`)
	const one = blocks + "--size 50,50,10 --count 80,60,50"
	two := strings.Replace(one, "--var v", "--var v,w", 1)
	b.Run("one-metal", func(b *testing.B) { timeRuns(b, dir, one) })
	b.Run("one-model", func(b *testing.B) { timeRuns(b, dir, two) })
	b.Run("two-models", func(b *testing.B) { timeRuns(b, dir, two+" --model-for :w=w.yaml") })
}
