package calc

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
)

// blockModel returns a synthetic model of 15 columns.
func blockModel(rows int) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("x,y,z,dx,dy,dz,domain,fraction,CU,CU_variance,CU_slope,CU_pass,MO,AG,class\n")
	for i := range rows {
		text = fmt.Appendf(text, "%d.5,%d.5,%d,5,5,2.50,%s,1,%.12g,%.12g,%.12g,%d,%.12g,%.12g,Indicated\n",
			512000+i%100*5, 7145000+i/100%100*5, i/10000*5, []string{"OX", "FRESH"}[i%2], random.Float64(),
			random.Float64(), random.Float64(), 1+i%3, random.Float64()/50, random.Float64()*9)
	}
	return text
}

func run(t testing.TB, in []byte, out io.Writer, sets ...string) {
	newRoot := func(a *cli.App) *cobra.Command {
		root := &cobra.Command{Use: "geostat"}
		root.AddCommand(NewCommand(a))
		return root
	}
	args := []string{"calc", "-"}
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	var messages strings.Builder
	status := cli.New("test", newRoot, bytes.NewReader(in), out, &messages).Run(args)
	if status != 0 || messages.Len() > 0 {
		t.Fatalf("status %d: %s", status, &messages)
	}
}

func TestALongTableKeepsItsBytes(t *testing.T) {
	model := blockModel(70_000) // three batches
	var got, want bytes.Buffer
	run(t, model, &got, `sg = domain == "ox" ? 2 : 3`)
	ending := ",sg"
	for line := range bytes.Lines(model) {
		fmt.Fprintf(&want, "%s%s\n", line[:len(line)-1], ending)
		if ending == ",2" {
			ending = ",3"
		} else {
			ending = ",2"
		}
	}
	if !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("got %d bytes that differ from the %d wanted", got.Len(), want.Len())
	}
}

func BenchmarkCalc(b *testing.B) {
	const rows = 1_000_000
	model := blockModel(rows)
	commas := []byte(strings.NewReplacer(",", ";", ".", ",").Replace(string(model)))
	for name, text := range map[string][]byte{"points": model, "commas": commas} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run(b, text, io.Discard, "CuEq = CU + 3.4 * MO + AG / 110", `sg = domain == "OX" ? 2.4 : 2.7`,
					"value = max(CuEq - 0.3, 0) * sg * dx * dy * dz")
			}
			b.ReportMetric(rows*float64(b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
