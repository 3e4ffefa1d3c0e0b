package cli

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestMemoryRoomIsTheLeastLimit(t *testing.T) {
	root := fstest.MapFS{}
	for _, step := range []struct {
		file, text string
		want       float64
	}{
		{"proc/self/status", "VmSize:\t 200 kB\nVmRSS:\t 100 kB\n", math.Inf(1)},
		{"proc/meminfo", "MemTotal:  8000 kB\nSwapTotal:  100 kB\n", 8000 * 1024},
		{"proc/self/cgroup", "4:memory:/job\n0::/job/step\n", 8000 * 1024},
		{"sys/fs/cgroup/job/step/memory.max", "max\n", 8000 * 1024},
		{"sys/fs/cgroup/job/memory.max", "4000000\n", 4e6},
		{"sys/fs/cgroup/memory/memory.limit_in_bytes", "3000000\n", 3e6},
		{"proc/self/limits", "Max data size  unlimited  unlimited  bytes\nMax address space  1204800  9  bytes\n", 1e6},
	} {
		root[step.file] = &fstest.MapFile{Data: []byte(step.text)}
		if got := memoryRoom(root); got != step.want {
			t.Errorf("with %s: got %g, want %g", step.file, got, step.want)
		}
	}
}
