//go:build unix

package bench

import (
	"bufio"
	"cmp"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
)

// BenchmarkTenMillionBlocks reads a synthetic model of 500 × 400 × 50 blocks.
func BenchmarkTenMillionBlocks(b *testing.B) {
	binary(b)
	dir, rng := deposit(b, 400, 50), rand.New(rand.NewPCG(3, 4))
	file, err := os.Create(filepath.Join(dir, "blocks.csv"))
	if err != nil {
		b.Fatal(err)
	}
	out := bufio.NewWriter(file)
	fmt.Fprintln(out, "x,y,z,dx,dy,dz,v,v_nearest,v_slope,rock")
	for i := range 10_000_000 {
		fmt.Fprintf(out, "%d,%d,%d,8,8,10,%.4f,%.4f,%.4f,%s\n", 500004+i%500*8, 7000004+i/500%400*8, 5+i/200_000*10,
			rng.ExpFloat64(), rng.ExpFloat64(), rng.Float64(), []string{"OX", "FRESH"}[i/100%2])
	}
	if err := cmp.Or(out.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	for _, job := range [][2]string{
		{"tonnage", "report tonnage blocks.csv --density 2.7 --cutoffs 0,0.5,1 --by rock --totals"},
		{"classify", "classify blocks.csv --samples samples.csv --rule A:slope>0.8,spacing<150 --rule B:rock=OX"},
		{"swath", "report swath blocks.csv --samples samples.csv --decluster 200"},
		{"targets", "krige samples.csv --targets blocks.csv --model model.yaml --max 8 --discretize 1,1,1"},
		{"audit", "report audit blocks.csv --density 2.7 --samples samples.csv --model model.yaml"},
		{"compare", "report compare blocks.csv blocks.csv --var-b v_nearest --summary"},
	} {
		b.Run(job[0], func(b *testing.B) { timeRuns(b, dir, job[1]+" --var v -o "+os.DevNull) })
	}
}
