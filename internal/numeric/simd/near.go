package simd

import "slices"

// The kernels of the neighbourhood search: Near.Scan measures boxes or points and keeps the near ones, Near.Between
// sifts those again, and Order and Nth rank them.

// BlockSize is the number of boxes or points in a Block.
const BlockSize = 4 * Width

// Block holds the corners of boxes, or points. An unused place is NaN.
type Block [BlockSize / Width]Points

// Boxes are numbered boxes, in blocks. For points, Lo and Hi are one slice.
type Boxes struct {
	Lo, Hi  []Block
	Numbers [][BlockSize]int32
}

// Tag is the number of a box, and a bit for each open octant that it meets.
type Tag uint64

func NewTag(number int32, octants uint8) Tag { return Tag(uint32(number)) | Tag(octants)<<32 }
func (t Tag) Number() int32                  { return int32(t) }
func (t Tag) Octants() uint8                 { return uint8(t >> 32) }

// Shell holds what is at a squared distance over Inner and at most Outer, and meets an Open octant. Bit k of an
// octant's number says that it is at or above the centre on axis k.
type Shell struct {
	Inner, Outer float64
	Open         uint8
}

// Near lists boxes or points, with their squared distances.
type Near struct {
	Squared []float64
	Tags    []Tag
}

// Resize gives the list a length. It keeps what it held, if that was shorter.
func (n *Near) Resize(length int) {
	if length > cap(n.Tags) || length > cap(n.Squared) {
		n.Squared, n.Tags = slices.Grow(n.Squared, length), slices.Grow(n.Tags, length)
	}
	n.Squared, n.Tags = n.Squared[:length], n.Tags[:length]
}

// Scan lists, in order, the boxes of some blocks that are in a shell about a centre. Unless byOctant is set, a box
// counts as meeting every octant. A point's distance has the bits that SquaredDistances gives.
func (n *Near) Scan(boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) {
	if n.Resize(len(blocks) * BlockSize); len(blocks) > 0 {
		n.Resize(scan(n, boxes, blocks, centre, shell, byOctant))
	}
}

// Between lists, in order, those of another list that are in a shell. It may be the same list.
func (n *Near) Between(from *Near, shell *Shell) {
	count := len(from.Tags)
	from.Resize(count + Width) // the kernels work on whole Lanes
	n.Resize(count + Width)
	kept := between(n, from, count, shell)
	from.Resize(count)
	n.Resize(kept)
}

// upperOctants has, for each axis, the bits of the octants at or above the centre.
var upperOctants = [3]uint8{0xaa, 0xcc, 0xf0}

// Octants returns a bit for each octant about a centre that a box meets.
func Octants(lo, hi, centre *[3]float64) uint8 {
	met := uint8(0xff)
	for k, upper := range &upperOctants {
		met &^= ^upper*uint8(OneIf(lo[k] >= centre[k])) | upper*uint8(OneIf(hi[k] < centre[k]))
	}
	return met
}

func scanGo(n *Near, boxes *Boxes, blocks []Tag, centre *[3]float64, shell *Shell, byOctant bool) (count int) {
	x, y, z, inner, outer := centre[0], centre[1], centre[2], shell.Inner, shell.Outer
	squared, tags := n.Squared, n.Tags[:len(n.Squared)]
	for _, block := range blocks {
		b := block.Number()
		for g := range len(Block{}) {
			lo, hi, numbers := &boxes.Lo[b][g], &boxes.Hi[b][g], (*[Width]int32)(boxes.Numbers[b][g*Width:])
			for i, number := range numbers {
				dx, dy, dz := lo[0][i]-x, lo[1][i]-y, lo[2][i]-z
				if lo != hi {
					dx, dy, dz = max(dx, x-hi[0][i], 0), max(dy, y-hi[1][i], 0), max(dz, z-hi[2][i], 0)
				}
				d, open := dx*dx+dy*dy+dz*dz, shell.Open
				if byOctant && d <= outer {
					open &= Octants(&[3]float64{lo[0][i], lo[1][i], lo[2][i]},
						&[3]float64{hi[0][i], hi[1][i], hi[2][i]}, centre)
				}
				squared[count], tags[count] = d, NewTag(number, open)
				count += OneIf(d > inner) & OneIf(d <= outer) & OneIf(open != 0)
			}
		}
	}
	return count
}

func betweenGo(n, from *Near, count int, shell *Shell) (kept int) {
	for i, d := range from.Squared[:count] {
		tag := from.Tags[i]
		n.Squared[kept], n.Tags[kept] = d, tag
		kept += OneIf(d > shell.Inner) & OneIf(d <= shell.Outer) & OneIf(tag.Octants()&shell.Open != 0)
	}
	return kept
}

// OneIf compiles to no branch, which matters where the condition is a coin toss.
func OneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
