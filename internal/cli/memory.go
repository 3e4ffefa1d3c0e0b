package cli

import (
	"io/fs"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
)

// MemoryRoom returns how many more bytes the process could ever hold: by the machine's memory and swap, its control
// groups and its own limits. What other processes hold is not counted. It is infinite on systems other than Linux.
func MemoryRoom() float64 { return memoryRoom(os.DirFS("/")) }

func memoryRoom(root fs.FS) float64 {
	const kB = 1024
	// number returns the number after a line's key. A limit that is absent, "max" or "unlimited" is none.
	number := func(file, key string, absent float64) float64 {
		text, _ := fs.ReadFile(root, file)
		for line := range strings.Lines(string(text)) {
			if rest, ok := strings.CutPrefix(line, key); ok {
				word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
				if x, err := strconv.ParseFloat(word, 64); err == nil {
					return x
				}
			}
		}
		return absent
	}
	limit := func(file, key string) float64 { return number(file, key, math.Inf(1)) }
	used := func(key string) float64 { return kB * number("proc/self/status", key, 0) }
	memory := kB * limit("proc/meminfo", "MemTotal:")
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controller, group, _ := strings.Cut(rest, ":")
		name, ok := map[string]string{"": "memory.max", "memory": "memory.limit_in_bytes"}[controller]
		for group = path.Clean("/" + group); ok; group, ok = path.Dir(group), group != "/" {
			memory = min(memory, limit(path.Join("sys/fs/cgroup", controller, group, name), ""))
		}
	}
	return max(0, min(memory+kB*number("proc/meminfo", "SwapTotal:", 0)-used("VmRSS:"),
		limit("proc/self/limits", "Max address space")-used("VmSize:"),
		limit("proc/self/limits", "Max data size")-used("VmData:")))
}
