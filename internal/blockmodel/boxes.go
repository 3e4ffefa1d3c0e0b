package blockmodel

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
	"geostat/internal/spill"
)

const (
	mostBoxes = 500_000 // that are held in memory, of those that are in a file
	fewBoxes  = 16      // are sooner tried in pairs than halved
)

// box is the room that a block takes, on the model's own axes.
type box struct {
	low, high geom.Vec
	row
}

// row is what tells whether two blocks in one place count its rock twice.
type row struct {
	line     int     // or the block's number
	fraction float64 // infinite if the model has none
	text     uint64  // a hash of the cells, if the fraction is so small that a repeat would not fill the block
}

// parting finds a plane at a face of some boxes, which has some of them wholly on either side.
type parting struct {
	lastLow, firstHigh geom.Vec
	axis               int
	middle, plane      float64
}

func newParting() parting {
	far := math.Inf(1)
	return parting{lastLow: geom.Vec{-far, -far, -far}, firstHigh: geom.Vec{far, far, far}}
}

// bound must see every box before choose.
func (p *parting) bound(b *box) {
	for k := range 3 {
		if b.low[k] > p.lastLow[k] { // max would take longer, for its care of NaN
			p.lastLow[k] = b.low[k]
		}
		if b.high[k] < p.firstHigh[k] {
			p.firstHigh[k] = b.high[k]
		}
	}
}

// choose takes the axis, and returns the gap on it. That is 0 or less if the boxes all share a point.
func (p *parting) choose() (gap float64) {
	gaps := p.lastLow.Sub(p.firstHigh)
	if p.axis = slices.Index(gaps[:], slices.Max(gaps[:])); p.axis < 0 {
		return math.NaN()
	}
	p.middle, p.plane = p.firstHigh[p.axis]+gaps[p.axis]/2, p.lastLow[p.axis]
	return gaps[p.axis]
}

// approach must see every box after choose. It moves the plane to the first face beyond the middle.
func (p *parting) approach(b *box) {
	if low := b.low[p.axis]; low > p.middle && low < p.plane {
		p.plane = low
	}
}

func (p *parting) below(b *box) bool { return b.low[p.axis] < p.plane }
func (p *parting) above(b *box) bool { return b.high[p.axis] >= p.plane }

// overlapping returns the lines of two blocks whose rock counts twice, or nil. It halves the boxes at a face until no
// plane parts any two, when they all share a point.
func overlapping(boxes []box) []int {
	if len(boxes) <= fewBoxes && allApart(boxes) {
		return nil
	}
	p := newParting()
	for n := range boxes {
		p.bound(&boxes[n])
	}
	if gap := p.choose(); math.IsNaN(gap) {
		return nil
	} else if gap <= 0 {
		return countedTwice(boxes)
	}
	for n := range boxes {
		p.approach(&boxes[n])
	}
	if pair := overlapping(gather(boxes, p.below)); pair != nil {
		return pair
	}
	return overlapping(gather(boxes, p.above))
}

// allApart reports whether a plane parts every two boxes.
func allApart(boxes []box) bool {
	for n := range boxes {
		for m := range n {
			a, b, apart := &boxes[n], &boxes[m], 0
			for k := range 3 {
				apart |= simd.OneIf(a.low[k] > b.high[k]) | simd.OneIf(b.low[k] > a.high[k])
			}
			if apart == 0 {
				return false
			}
		}
	}
	return true
}

// overlappingAmong is overlapping for a list, which it closes. It halves that until so many boxes are left.
func overlappingAmong(list *spill.List[box], most int) ([]int, error) {
	defer list.Close()
	p := newParting()
	for n := range list.Len() {
		p.bound(list.At(n))
	}
	if gap := p.choose(); list.Len() <= most || !(gap > 0) {
		boxes := make([]box, min(list.Len(), most))
		for n := range boxes {
			boxes[n] = *list.At(n)
		}
		if list.Close(); list.Err != nil {
			return nil, list.Err
		}
		return overlapping(boxes), nil
	}
	for n := range list.Len() {
		p.approach(list.At(n))
	}
	var below, above spill.List[box]
	defer below.Close()
	defer above.Close()
	for n := range list.Len() {
		b := list.At(n)
		if p.below(b) {
			below.Add(*b)
		}
		if p.above(b) {
			above.Add(*b)
		}
	}
	if list.Close(); list.Err != nil {
		return nil, list.Err
	} else if pair, err := overlappingAmong(&below, most); pair != nil || err != nil {
		return pair, err
	}
	return overlappingAmong(&above, most)
}

// gather moves the boxes that meet a test to the front, and returns them.
func gather(boxes []box, meets func(*box) bool) []box {
	count := 0
	for n := range boxes {
		if meets(&boxes[n]) {
			boxes[n], boxes[count] = boxes[count], boxes[n]
			count++
		}
	}
	return boxes[:count]
}

// countedTwice is overlapping for boxes that share a point.
func countedTwice(boxes []box) []int {
	sum := 0.0
	for n, x := range boxes {
		sum += x.fraction
		for _, earlier := range boxes[:n] {
			if sum > 1+fractionSlack || earlier.text == x.text {
				return []int{earlier.line, x.line}
			}
		}
	}
	return nil
}
