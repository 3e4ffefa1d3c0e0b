package geom

import "math/rand/v2"

// Entry is a point on its way into a k-d tree.
type Entry struct {
	At    Vec
	Index int32 // its place in the caller's list
	Group int32 // the caller's own, such as its drillhole
}

// Partition puts the k entries that are lowest on an axis first (Hoare's selection).
// Drawn pivots keep it quick on points that come in order, as those of drillholes do.
func Partition(entries []Entry, k, axis int, pivots *rand.PCG) {
	for lo, hi := 0, len(entries)-1; lo < hi; {
		pivot := entries[lo+int(pivots.Uint64()%uint64(hi-lo+1))].At[axis]
		i, j := lo, hi
		for i <= j {
			for entries[i].At[axis] < pivot {
				i++
			}
			for entries[j].At[axis] > pivot {
				j--
			}
			if i <= j {
				entries[i], entries[j] = entries[j], entries[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			lo = i
		}
		if k < i {
			hi = j
		}
	}
}
