//go:build unix

package bench

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

// binary returns the path of the program that `make build` made.
func binary(b *testing.B) string {
	path, err := filepath.Abs("../bin/geostat")
	if _, missing := os.Stat(path); err != nil || missing != nil {
		b.Skip("bin/geostat is not built; run make bench")
	}
	return path
}

// timeRuns times a geostat command line in a folder, and reports its peak resident memory.
func timeRuns(b *testing.B, dir, line string) {
	peak := 0.0
	for b.Loop() {
		cmd := exec.Command(binary(b), append(strings.Fields(line), "--quiet")...)
		cmd.Dir, cmd.Stderr = dir, os.Stderr
		if err := cmd.Run(); err != nil {
			b.Fatal(err)
		}
		megabytes := float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
		if runtime.GOOS == "darwin" {
			megabytes /= 1024
		}
		peak = max(peak, megabytes)
	}
	b.ReportMetric(peak, "peak-MB")
}

// timeGstat reports the time of one gstat call, without reading or writing. The samples are d, the model m,
// the points of a block cells, and grid(n) is n benches.
func timeGstat(b *testing.B, dir, call string) {
	if exec.Command("Rscript", "-e", "library(gstat); library(sp)").Run() != nil {
		b.Skip("R with gstat is not installed")
	}
	write(b, dir, "job.R", `library(sp); library(gstat)
d <- read.csv("samples.csv"); coordinates(d) <- c("x", "y", "z")
m <- vgm(0.06, "Sph", 300, nugget = 0.02, anis = c(40, 340, 10, 2/3, 1/5))
m <- vgm(0.04, "Exp", 400, anis = c(40, 340, 10, 1/2, 1/4), add.to = m)
mids <- function(n, side) (seq_len(n) - 0.5) * side
cells <- expand.grid(x = mids(4, 12.5) - 25, y = mids(4, 12.5) - 25, z = mids(2, 5) - 5)
grid <- function(n) SpatialPoints(expand.grid(x = 500000 + mids(80, 50), y = 7000000 + mids(60, 50), z = mids(n, 10)))
g1 <- grid(1); g50 <- grid(50)
cat("\n", system.time(`+call+`)[["elapsed"]])`)
	cmd := exec.Command("Rscript", "job.R")
	cmd.Dir = dir
	out, err := cmd.Output()
	if err != nil {
		b.Fatal(err)
	}
	seconds, err := strconv.ParseFloat(string(out[bytes.LastIndexByte(out, ' ')+1:]), 64)
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(seconds*1e9, "ns/op")
}

func write(b *testing.B, dir, name, text string) {
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
		b.Fatal(err)
	}
}

// deposit makes a folder with model.yaml and samples.csv: inclined holes in a field of 4,000 by 3,000 by 500.
func deposit(b *testing.B, holes, perHole int) string {
	dir, rng := b.TempDir(), rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("hole,x,y,z,v\n")
	for hole := range holes {
		x, y, east, north := 500000+4000*rng.Float64(), 7000000+3000*rng.Float64(), rng.Float64()-0.5, rng.Float64()-0.5
		for i := range perHole {
			depth := (float64(i) + rng.Float64()/10) * 500 / float64(perHole)
			grade := math.Exp(math.Sin(x/300)*math.Cos(y/200+depth/90) + rng.NormFloat64()/3 - 1)
			fmt.Fprintf(&text, "H%d,%.3f,%.3f,%.3f,%.4f\n", hole, x+east*depth, y+north*depth, 500-depth, grade)
		}
	}
	write(b, dir, "samples.csv", text.String())
	write(b, dir, "model.yaml", `nugget: 0.02
structures:
  - {type: spherical, sill: 0.06, range: [300, 200, 60], angles: [40, -20, 10]}
  - {type: exponential, sill: 0.04, range: [1200, 600, 300], angles: [40, -20, 10]}
`)
	return dir
}
