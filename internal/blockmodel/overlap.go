package blockmodel

import (
	"cmp"
	"hash/maphash"
	"iter"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/spill"
)

// Other packages round their centres and fractions, so blocks may reach a little into each other.
const (
	overlapSlack  = 0.02 // of a side
	roundingSlack = 0.01 // as a length
	fractionSlack = 0.015
)

// A rock is an estimated block that has a place and a volume.
type rock struct {
	centre, size geom.Vec
	row
}

// sizeOf returns the sides of a block: its own, or else those given.
func (b *Blocks) sizeOf(i int, given []float64) (size geom.Vec) {
	for k := range size {
		if b.Sizes != nil && b.Sizes[i][k] > 0 {
			size[k] = b.Sizes[i][k]
		} else if k < len(given) {
			size[k] = given[k]
		}
	}
	return size
}

func (w *Weighed) isRock(i int) bool {
	return w.Volumes[i] != 0 && !math.IsNaN(w.Centres[i][0]+w.Centres[i][1]+w.Centres[i][2])
}

// rocks returns the blocks that could overlap, and their layout.
func (w *Weighed) rocks(given []float64) ([]int, layout) {
	blocks := slices.DeleteFunc(slices.Clone(w.Estimated), func(i int) bool { return !w.isRock(i) })
	block := func(n int) (_, _ geom.Vec) { return w.Centres[blocks[n]], w.sizeOf(blocks[n], given) }
	return blocks, layout{len(blocks), block, w.Rotation}
}

var rowSeed = maphash.MakeSeed()

func (w *Weighed) rock(i int, given []float64) rock {
	r := rock{w.Centres[i], w.sizeOf(i, given), row{line: w.First + i + 1, fraction: math.Inf(1)}}
	if r.text = uint64(r.line); w.Table != nil {
		r.line = w.Table.Line(i)
	}
	if w.Fractions != nil {
		r.fraction = w.Fractions[i]
	}
	if 2*r.fraction <= 1+fractionSlack && w.Table != nil {
		r.text = 0
		for col := range w.Table.Header {
			r.text = (r.text ^ maphash.String(rowSeed, w.Table.Text(i, col))) * 0x9e3779b97f4a7c15
		}
	}
	return r
}

// box returns the room that a block takes on the axes of a lattice.
func (r *rock) box(l *lattice) box {
	centre, half := l.rotation.ToGrid(r.centre.Sub(l.origin)), r.size
	for k, side := range half {
		half[k] = max(side/2-max(overlapSlack*side, roundingSlack), side/4, FaceSlack)
	}
	return box{centre.Sub(half), centre.Add(half), r.row}
}

func (l layout) occupancy() *occupancy {
	cells := &occupancy{lattice: lattice{rotation: l.apparentRotation()}}
	for i := 0; i < l.count && !cells.irregular; i++ {
		centre, size := l.block(i)
		cells.add(&centre, &size)
	}
	return cells
}

// CheckOverlap warns if some rock counts twice: if blocks share a point and their fractions add up to over 1, or if a
// row comes twice. It says nothing of a model that has heights and no levels.
func (w *Weighed) CheckOverlap(given []float64) diag.Log {
	if w.Centres == nil || w.Dim < 2 {
		return w.noteUnplaced()
	}
	blocks, l := w.rocks(given)
	if len(blocks) < 2 || w.Dim == 2 && w.sizeOf(blocks[0], given)[2] > 0 {
		return nil
	}
	cells := l.occupancy()
	if cells.clear() {
		return nil
	}
	var boxes []box
	for n, i := range blocks {
		if centre, size := l.block(n); cells.crowded(&centre, &size) {
			r := w.rock(i, given)
			boxes = append(boxes, r.box(&cells.lattice))
		}
	}
	return w.warnOfOverlap(overlapping(boxes))
}

func (w *Weighed) noteUnplaced() (log diag.Log) {
	if w.badCentre != nil {
		log.Warnf("", "the blocks are not checked for overlaps: %v", w.badCentre)
	} else if w.Table != nil { // whose centres may have unusual names
		log.Notef("%s: with no x and y of the centres, the blocks are not checked for overlaps", w.Name())
	}
	return log
}

func (w *Weighed) warnOfOverlap(lines []int) (log diag.Log) {
	if lines == nil {
		return nil
	}
	place, other := "block", "block"
	if w.Table != nil {
		place, other = "line", "that of line"
	}
	log.Warnf(Overlap, "%s: %s %d: the block repeats or overlaps %s %d, so its rock counts twice, and others may too",
		w.Name(), place, slices.Max(lines), other, slices.Min(lines))
	return log
}

// occupy adds a batch to the cells of a model, whose rotation is taken from the first batch that has rock.
func (w *Weighed) occupy(cells *occupancy, given []float64) {
	if w.Dim < 2 || cells.irregular {
		return
	} else if cells.blocks == 0 {
		_, l := w.rocks(given)
		l.count = min(l.count, 4096)
		cells.rotation = l.apparentRotation()
	}
	var size geom.Vec
	for n, i := range w.Estimated {
		if n == 0 || w.Sizes != nil && w.Sizes[i] != w.Sizes[w.Estimated[n-1]] {
			size = w.sizeOf(i, given)
		}
		if w.isRock(i) {
			cells.add(&w.Centres[i], &size)
		}
	}
}

// checkBatches is CheckOverlap for a model whose last batch this is, and whose batches have occupied some cells. Unless
// each block has its own, it goes through them again, and keeps those that may overlap in a temporary file.
func (w *Weighed) checkBatches(cells *occupancy, given []float64, again iter.Seq2[*Weighed, error]) (diag.Log, error) {
	if w.Dim < 2 {
		return w.noteUnplaced(), nil
	} else if cells.clear() || w.Dim == 2 && cells.size[2] > 0 {
		return nil, nil
	}
	var rocks spill.List[rock]
	defer rocks.Close()
	for w, err := range again {
		if err != nil {
			return nil, err
		}
		for _, i := range w.Estimated {
			if size := w.sizeOf(i, given); w.isRock(i) && cells.crowded(&w.Centres[i], &size) {
				rocks.Add(w.rock(i, given))
			}
		}
	}
	l := layout{rocks.Len(), func(i int) (_, _ geom.Vec) { r := rocks.At(i); return r.centre, r.size }, w.Rotation}
	if cells.irregular { // the first batch may have shown another rotation than all of them do
		cells = l.occupancy()
	}
	var boxes spill.List[box]
	for i := 0; i < l.count && !cells.clear(); i++ {
		if r := rocks.At(i); cells.crowded(&r.centre, &r.size) {
			boxes.Add(r.box(&cells.lattice))
		}
	}
	rocks.Close()
	lines, err := overlappingAmong(&boxes, mostBoxes)
	return w.warnOfOverlap(lines), cmp.Or(rocks.Err, err)
}
