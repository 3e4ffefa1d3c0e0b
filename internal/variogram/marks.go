package variogram

import "math/bits"

// markedGroups bounds the memory of marks. In a larger tree groups share their words, so counts stop at 32 times this.
const markedGroups = 1024

// marks record which samples stand at the tails and at the heads of each bin's pairs: a bit a sample, a word a group.
type marks struct {
	bins, groups int
	words        [][][2]uint32 // by worker, then by group and bin
}

func (m *marks) prepareMarks(workers, bins, groups int) {
	m.bins, m.groups, m.words = bins, min(groups, markedGroups), make([][][2]uint32, workers)
}

// mark records pairs between groups a and b.
func (m *marks) mark(worker, a, b int, pairs []pair) {
	if m.words[worker] == nil {
		m.words[worker] = make([][2]uint32, m.groups*m.bins)
	}
	from, to := m.words[worker][a%m.groups*m.bins:], m.words[worker][b%m.groups*m.bins:]
	for n := range pairs {
		p := &pairs[n]
		end := one(p.backward)
		from[p.bin][end] |= 1 << p.i
		to[p.bin][1-end] |= 1 << p.j
	}
}

// marked returns the number of different samples at the end of a bin that has fewer.
func (m *marks) marked(bin int) int {
	tails, heads := 0, 0
	for at := bin; at < m.groups*m.bins; at += m.bins {
		var all [2]uint32
		for _, words := range m.words {
			if words != nil {
				all = [2]uint32{all[0] | words[at][0], all[1] | words[at][1]}
			}
		}
		tails, heads = tails+bits.OnesCount32(all[0]), heads+bits.OnesCount32(all[1])
	}
	return min(tails, heads)
}
