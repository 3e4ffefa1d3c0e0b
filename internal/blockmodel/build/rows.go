package build

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric/parallel"
	"geostat/internal/region"
)

// sliver is the share of a block that the rounding of mine coordinates may leave between two solids that touch.
const sliver = 1e-8

type row struct {
	centre, size geom.Vec
	domain       int
	fraction     float64
}

// tally is what some parents hold. Volumes are in parents.
type tally struct {
	exact, written  []float64 // by owner, and by domain
	rows, uncovered int
}

func (m *Model) newTally() tally {
	return tally{exact: make([]float64, len(m.domainOf)), written: make([]float64, len(m.labels))}
}

// tile is a run of parents on its way from a thread to the output. Its memory is used again.
type tile struct {
	tally
	rows  []row
	batch output.Batch

	// Scratch space, for one parent.
	cursor            *region.Cursor
	shares, fractions []float64 // by owner, and by domain
	cells             []int
}

// stream fills and formats the tiles on all the threads, and collects them in order.
func (m *Model) stream(format func(*tile), collect func(*tile) error) (diag.Log, error) {
	cells := m.SubBlocks[0] * m.SubBlocks[1] * m.SubBlocks[2]
	parents, length := m.Grid.Len(), max(1, min(512, MaxSubBlocks/(cells+1)))
	total := m.newTally()
	err := parallel.Ordered(m.Threads, (parents+length-1)/length, func(_, n int, t *tile) error {
		if t.cursor == nil {
			t.cursor, t.cells = m.partition.NewCursor(), make([]int, cells)
			t.shares, t.fractions = make([]float64, len(m.domainOf)), make([]float64, len(m.labels))
		}
		t.tally, t.rows = m.newTally(), t.rows[:0]
		for i := n * length; i < min((n+1)*length, parents); i++ {
			m.addParent(t, i)
		}
		format(t)
		return nil
	}, func(n int, t *tile) error {
		floats.Add(total.exact, t.exact)
		floats.Add(total.written, t.written)
		total.rows, total.uncovered = total.rows+len(t.rows), total.uncovered+t.uncovered
		if m.Progress != nil {
			m.Progress(min(length, parents-n*length))
		}
		return collect(t)
	})
	if err != nil {
		return nil, err
	}
	return m.review(total)
}

func (m *Model) addParent(t *tile, i int) {
	owner, whole := t.cursor.Move(i)
	if t.cursor.Uncovered() {
		t.uncovered++
	}
	if whole {
		if owner != region.Nobody {
			t.exact[owner]++
			m.addRow(t, row{m.Grid.Centre(i), m.Size, m.domainOf[owner], 1})
		}
		return
	}
	t.cursor.Shares(t.shares)
	clear(t.fractions)
	for owner, share := range t.shares {
		if share > sliver {
			t.exact[owner] += share
			t.fractions[m.domainOf[owner]] += share
		}
	}
	if len(t.cells) > 0 {
		m.addSubBlocks(t, m.Grid.Centre(i))
		return
	}
	for domain, fraction := range t.fractions {
		if fraction > 1-sliver {
			fraction = 1
		}
		if fraction > 0 {
			m.addRow(t, row{m.Grid.Centre(i), m.Size, domain, fraction})
		}
	}
}

func (m *Model) addRow(t *tile, r row) {
	t.rows = append(t.rows, r)
	t.written[r.domain] += r.fraction * volume(r.size) / volume(m.Size)
}

func volume(size geom.Vec) float64 { return size[0] * size[1] * size[2] }

func (m *Model) addSubBlocks(t *tile, centre geom.Vec) {
	t.cursor.Owners(m.SubBlocks, t.cells)
	for i, owner := range t.cells {
		if owner != region.Nobody {
			t.cells[i] = m.domainOf[owner]
		}
	}
	merge(t.cells, m.SubBlocks, func(first, span [3]int, domain int) {
		var offset, size geom.Vec
		for k, n := range m.SubBlocks {
			offset[k] = m.Size[k] * float64(2*first[k]+span[k]-n) / float64(2*n)
			size[k] = m.Size[k] * (float64(span[k]) / float64(n))
		}
		m.addRow(t, row{centre.Add(m.Rotation.ToWorld(offset)), size, domain, 1})
	})
}

// merge covers the cells of a parent, x fastest, with boxes of one domain each, and uses the cells up. From the
// first cell that is left, a box grows as far as it can along x, then y, then z.
func merge(cells []int, count [3]int, box func(first, span [3]int, domain int)) {
	for i, domain := range cells {
		if domain == region.Nobody {
			continue
		}
		// take clears the cells of a box, if they are all of the domain.
		take := func(first, span [3]int) bool {
			run := func(n int) []int {
				y, z := first[1]+n%span[1], first[2]+n/span[1]
				return cells[(z*count[1]+y)*count[0]+first[0]:][:span[0]]
			}
			for n := range span[1] * span[2] {
				if slices.ContainsFunc(run(n), func(other int) bool { return other != domain }) {
					return false
				}
			}
			for n := range span[1] * span[2] {
				for x := range span[0] {
					run(n)[x] = region.Nobody
				}
			}
			return true
		}
		first, span := [3]int{i % count[0], i / count[0] % count[1], i / (count[0] * count[1])}, [3]int{1, 1, 1}
		for k := range span {
			next, slab := first, span
			for next[k]++; next[k] < count[k] && take(next, slab); next[k]++ {
				span[k]++
			}
		}
		box(first, span, domain)
	}
}
