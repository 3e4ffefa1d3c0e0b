//go:build unix

package bench

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"geostat/internal/testutil/realdata"
)

// BenchmarkAudit times the example's Makefile from the tables to report.html, on its own deposit and on Babbitt.
func BenchmarkAudit(b *testing.B) {
	b.Run("example", func(b *testing.B) { timeMake(b, "run.yaml") })
	b.Run("babbitt", func(b *testing.B) {
		dir := b.TempDir() // the config names the data beside itself
		if err := cmp.Or(
			os.CopyFS(dir, os.DirFS(realdata.Path(b, "babbitt"))), os.CopyFS(dir, os.DirFS("../configs")),
		); err != nil {
			b.Fatal(err)
		}
		timeMake(b, filepath.Join(dir, "babbitt.yaml"))
	})
}

func timeMake(b *testing.B, config string) {
	if _, err := exec.LookPath("make"); err != nil {
		b.Skip("make is not installed")
	}
	dir := b.TempDir()
	run := func(name string, args ...string) *os.ProcessState {
		cmd := exec.Command(name, args...)
		cmd.Dir, cmd.Env = dir, append(os.Environ(), "MAKEFLAGS=")
		if out, err := cmd.CombinedOutput(); err != nil {
			b.Fatalf("%v\n%s", err, out)
		}
		return cmd.ProcessState
	}
	run(binary(b), "init", ".")
	for b.Loop() {
		state := run("make", "-B", "GEOSTAT="+binary(b), "CONFIG="+config)
		b.ReportMetric((state.UserTime() + state.SystemTime()).Seconds(), "CPU-s")
	}
	info, err := os.Stat(filepath.Join(dir, "report.html"))
	if err != nil {
		b.Fatal(err)
	}
	b.ReportMetric(float64(info.Size())/1e6, "report-MB")
}
