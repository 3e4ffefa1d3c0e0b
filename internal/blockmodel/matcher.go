package blockmodel

import (
	"math"

	"geostat/internal/geom"
)

// A Matcher holds some blocks of a model, and finds those that have the same centre and sides as another's, to a
// thousandth of the model's shortest side. Blocks that share a place pair off in their order.
type Matcher struct {
	first    *geom.Vec // the centre of the model's first block
	shortest float64

	blocks    []heldBlock
	low, high geom.Vec // of their centres
	heads     []int32  // by the hash of a cell: its first block, counting from 1
}

type heldBlock struct {
	centre, size geom.Vec
	grade        float64
	next         int32
}

// Measure must see each block of the model before the first Hold.
func (m *Matcher) Measure(centre, size geom.Vec) {
	if m.first == nil {
		m.first, m.shortest = new(centre), math.Inf(1)
	}
	for _, side := range size {
		if side > 0 && side < m.shortest {
			m.shortest = side
		}
	}
}

// Hold adds a block, before the first Take or after a Release.
func (m *Matcher) Hold(centre, size geom.Vec, grade float64) {
	m.blocks = append(m.blocks, heldBlock{centre: centre, size: size, grade: grade})
}

// Release drops the blocks that are held.
func (m *Matcher) Release() { m.blocks, m.heads = nil, nil }

// lattice returns cells much wider than the slack, centred on the first block, so that a search seldom visits two.
func (m *Matcher) lattice() (origin, half, sides geom.Vec) {
	slack := m.shortest * matchSlack
	if math.IsInf(slack, 1) {
		slack = FaceSlack
	}
	half = geom.Vec{slack, slack, slack}
	sides = half.Scale(0.25 / matchSlack)
	return m.first.Sub(sides.Scale(0.5)), half, sides
}

// head keeps the cells of a row together, since files mostly run along those.
func (m *Matcher) head(key cellKey) *int32 {
	return &m.heads[uint64(key[0]+key[1]*2654435761+key[2]*22468225197)%uint64(len(m.heads))]
}

func (m *Matcher) index() {
	origin, half, sides := m.lattice()
	m.heads, m.low, m.high = make([]int32, 2*len(m.blocks)+1), m.blocks[0].centre, m.blocks[0].centre
	for i := len(m.blocks) - 1; i >= 0; i-- {
		b := &m.blocks[i]
		head := m.head(cellOf(b.centre.Sub(origin), sides))
		b.next, *head = *head, int32(i+1)
		m.low, m.high = geom.Bounds([]geom.Vec{m.low, m.high, b.centre})
	}
	m.low, m.high = m.low.Sub(half.Scale(2)), m.high.Add(half.Scale(2))
}

// Take returns the centre and the grade of the first block that is like one of the other model, and gives it up.
func (m *Matcher) Take(centre, size geom.Vec) (own geom.Vec, grade float64, ok bool) {
	if m.blocks == nil {
		return own, 0, false
	} else if m.heads == nil {
		m.index()
	}
	for k, x := range centre {
		if x < m.low[k] || x > m.high[k] {
			return own, 0, false
		}
	}
	origin, half, sides := m.lattice()
	for key := range cellsAround(centre.Sub(origin), half, sides) {
		for link := m.head(key); *link > 0; link = &m.blocks[*link-1].next {
			if b := &m.blocks[*link-1]; within(b.centre.Sub(centre), half) && within(b.size.Sub(size), half) {
				*link = b.next
				return b.centre, b.grade, true
			}
		}
	}
	return own, 0, false
}
