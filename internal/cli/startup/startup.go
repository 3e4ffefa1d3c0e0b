// Package startup, by being imported, puts off the first garbage collection until the heap is 16 MB.
// The libraries' tables alone come near the usual 4 MB, and a short command would waste much of its time on it.
package startup

import (
	"os"
	"runtime"
	"runtime/debug"
)

func init() {
	if os.Getenv("GOGC") != "" {
		return
	}
	usual := debug.SetGCPercent(400) // the least heap grows in proportion
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
