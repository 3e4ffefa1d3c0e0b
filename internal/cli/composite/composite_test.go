package composite_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"geostat/internal/cli"
	"geostat/internal/cli/root"
)

// BenchmarkCompositeTwoMillionRows runs the whole command, from files to CSV, on 10,000 curved holes with four metals.
// peak-MB is all the memory that the process took from the system, so run it on its own.
func BenchmarkCompositeTwoMillionRows(b *testing.B) { benchmark(b, false) }

// BenchmarkCompositeWithIntervals adds a table of weathering and density, a condition on it, and weights.
func BenchmarkCompositeWithIntervals(b *testing.B) { benchmark(b, true) }

func benchmark(b *testing.B, intervals bool) {
	const holes, rows = 10_000, 200
	random := rand.New(rand.NewPCG(1, 2))
	args := []string{"composite", "--length", "2", "--domain", "rock"}
	write := func(name, header string, hole func(w io.Writer, h int)) {
		path := filepath.Join(b.TempDir(), name+".csv")
		file, err := os.Create(path)
		if err != nil {
			b.Fatal(err)
		}
		w := bufio.NewWriter(file)
		fmt.Fprintln(w, header)
		for h := range holes {
			hole(w, h)
		}
		if w.Flush() != nil || file.Close() != nil {
			b.Fatal("cannot write", path)
		}
		args = append(args, "--"+name, path)
	}
	write("collar", "hole,x,y,z", func(w io.Writer, h int) {
		fmt.Fprintf(w, "DH%05d,%d,%d,400\n", h, 500000+h%100*25, 7000000+h/100*25)
	})
	write("survey", "hole,depth,azimuth,dip", func(w io.Writer, h int) {
		for i := range 10 {
			fmt.Fprintf(w, "DH%05d,%d,%d,%d\n", h, 30*i, 90+i, i-70)
		}
	})
	write("assay", "hole,from,to,cu,ni,co,s,rock", func(w io.Writer, h int) {
		for i := range rows {
			fmt.Fprintf(w, "DH%05d,%g,%g,%.3f,%.3f,%.4f,%.2f,R%d\n", h, 1.5*float64(i), 1.5*float64(i+1),
				random.ExpFloat64(), random.ExpFloat64(), random.ExpFloat64(), random.ExpFloat64(), i/50)
		}
	})
	if intervals {
		write("intervals", "hole,from,to,weathering,sg", func(w io.Writer, h int) {
			for i := range rows / 4 {
				fmt.Fprintf(w, "DH%05d,%g,%g,W%d,%.2f\n", h, float64(61*i)/10, float64(61*(i+1))/10, i/10,
					2.5+random.Float64())
			}
		})
		args = append(args, "--where", "weathering!=W0", "--weight-by", "sg")
	}
	for b.Loop() {
		runtime.GC() // or the last round's tables would count in this one's peak
		var stderr bytes.Buffer
		if cli.New("test", root.NewCommand, nil, io.Discard, &stderr).Run(args) != 0 {
			b.Fatal(stderr.String())
		}
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/(1<<20), "peak-MB")
}
