// Package startup, by being imported, readies the heap for commands that are short, or that stream. It imports so
// little that it starts before the libraries, which make their tables in that heap.
package startup

import "runtime"

// ballast counts as live, so that at least its size of garbage comes between two collections. The libraries' tables
// alone come near the usual 4 MB. It is never touched, and takes no memory.
var ballast []byte

// The advice on the start of the heap stays with its addresses, which the collection frees for what comes next.
func init() {
	start := make([]byte, 48<<20)
	ballast = make([]byte, 16<<20)
	adviseHugePages(start)
	runtime.GC()
	runtime.KeepAlive(ballast)
}
