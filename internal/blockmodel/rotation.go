package blockmodel

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/spill"
)

const (
	probes     = 25   // blocks whose neighbours are sought
	neighbours = 4    // of each
	angleSlack = 0.5  // degrees
	stepSlack  = 5e-3 // of the distance between two centres
)

// A layout is some blocks, wherever they are held, and the rotation that they are taken to have.
type layout struct {
	count int
	block func(i int) (centre, size geom.Vec)
	taken grid.Rotation
}

func (b *Blocks) layout() layout {
	return layout{len(b.Centres), func(i int) (_, _ geom.Vec) { return b.Centres[i], b.Sizes[i] }, b.Rotation}
}

// mayBeRotated reports whether the blocks have sides and so many axes, and their file does not record those.
func (b *Blocks) mayBeRotated(dim int) bool {
	return b.Sizes != nil && b.Dim >= dim && (b.Table == nil || b.Table.Axes == nil)
}

// CheckRotationOf is CheckRotation, or CheckTilt, for a model in batches. It goes through them again, and keeps their
// places in a temporary file, unless they are a regular model with their Rotation.
func CheckRotationOf(batches iter.Seq2[*Blocks, error], tiltOnly bool) (diag.Log, error) {
	var first *Blocks
	var cells lattice
	regular := true
	for b, err := range batches {
		if err != nil {
			return nil, err
		} else if len(b.Centres) == 0 {
			continue
		} else if !b.mayBeRotated(2) || b.isWhole() {
			return b.checkRotation(b.layout(), tiltOnly), nil
		} else if first == nil {
			first, cells = b, newLattice(b.Rotation, b.Centres[0], b.Sizes[0])
		}
		for i := 0; i < len(b.Centres) && regular; i++ {
			_, regular = cells.cell(&b.Centres[i], &b.Sizes[i])
			regular = regular || b.Sizes[i] == geom.Vec{} && cells.size == geom.Vec{} // points show nothing
		}
		if !regular {
			break
		}
	}
	if regular {
		return nil, nil
	}
	var places spill.List[[2]geom.Vec]
	defer places.Close()
	for b, err := range batches {
		if err != nil {
			return nil, err
		}
		for i, centre := range b.Centres {
			places.Add([2]geom.Vec{centre, b.Sizes[i]})
		}
	}
	block := func(i int) (_, _ geom.Vec) { p := places.At(i); return p[0], p[1] }
	log := first.checkRotation(layout{places.Len(), block, first.Rotation}, tiltOnly)
	return log, places.Err
}

// CheckRotation warns if the centres of the blocks lie in rows that do not follow their Rotation.
func (b *Blocks) CheckRotation() diag.Log { return b.checkRotation(b.layout(), false) }

// CheckTilt is the part of CheckRotation that looks at the dip and the rake.
func (b *Blocks) CheckTilt() diag.Log { return b.checkTilt(b.layout()) }

func (b *Blocks) checkRotation(l layout, tiltOnly bool) (log diag.Log) {
	if log = b.checkTilt(l); log != nil || tiltOnly || !b.mayBeRotated(2) || b.Rotation.Tilted() {
		return log
	}
	if azimuth, ok := l.otherAzimuth(); ok {
		value := fmt.Sprint(math.Round(10*azimuth) / 10)
		text := b.Errorf(-1, "", "the blocks look rotated, with their y axis at an azimuth of about %s, and are "+
			"taken at %g", value, b.Rotation.Azimuth).Error()
		log.Add(diag.Message{Severity: diag.Warning, Code: LooksRotated, Text: text, Value: value})
	}
	return log
}

func (b *Blocks) checkTilt(l layout) diag.Log {
	if !b.mayBeRotated(3) {
		return nil
	}
	found, ok := l.findTilt()
	if !ok {
		return nil
	}
	angles := found.Angles()
	for k, angle := range angles {
		angles[k] = math.Round(10*angle)/10 + 0 // never minus zero
	}
	value := output.JoinNumbers(angles...)
	text := b.Errorf(-1, "", "the blocks look rotated, with an azimuth, dip and rake of about %s, and are taken at %s",
		value+strings.Repeat(",0", 3-len(angles)), output.JoinNumbers(b.Rotation.Angles()...)).Error()
	return diag.Log{{Severity: diag.Warning, Code: LooksRotated, Text: text, Value: value}}
}

// FindTilt is grid.FindTilt for blocks whose file does not record their axes.
func (b *Blocks) FindTilt() (grid.Rotation, bool) {
	if !b.mayBeRotated(3) {
		return b.Rotation, false
	}
	return b.layout().findTilt()
}

func (l layout) findTilt() (grid.Rotation, bool) {
	if l.isLargeGrid() {
		return l.taken, false
	}
	return grid.FindTilt(l.count, l.block, l.taken)
}

// isLargeGrid reports whether the blocks are many, and each fills a cell of one grid with the rotation that is taken.
// That is sooner seen than the neighbours of a few, which may be anywhere among them.
func (l layout) isLargeGrid() bool {
	const many = 10_000
	if l.count < many {
		return false
	}
	origin, sides := l.block(0)
	cells, regular := newLattice(l.taken, origin, sides), true
	for i := 0; i < l.count && regular; i++ {
		centre, size := l.block(i)
		_, regular = cells.cell(&centre, &size)
	}
	return regular
}

// apparentRotation returns the rotation that the blocks show, or else the one taken. A tilt that only exchanges the
// mine's axes does not count, since sides in the wrong order look the same.
func (l layout) apparentRotation() grid.Rotation {
	oblique := func(angle float64) bool { return math.Abs(math.Remainder(angle, 90)) > angleSlack }
	found, ok := l.findTilt()
	if ok && (!found.Tilted() || slices.ContainsFunc(found.Angles(), oblique)) {
		return found
	} else if l.taken.Tilted() {
		return l.taken
	} else if azimuth, ok := l.otherAzimuth(); ok {
		return grid.NewRotation(azimuth)
	}
	return l.taken
}

// vote is an azimuth of the y axis under which a probe and another block would meet at a corner, in plan.
type vote struct {
	azimuth float64
	probe   int
}

// otherAzimuth returns the azimuth of the y axis, if most of a few blocks agree on one that suits them clearly better
// than the one taken. The blocks may differ in size, as merged sub-blocks do.
func (l layout) otherAzimuth() (float64, bool) {
	if l.isLargeGrid() {
		return 0, false
	}
	oblong, reach := 0, 0.0 // only oblong blocks tell the y axis from the x axis
	for i := range l.count {
		_, size := l.block(i)
		if reach = max(reach, size[0], size[1]); size[0] != size[1] {
			oblong++
		}
	}
	var votes []vote
	period, count := 180.0, min(probes, l.count)
	if oblong == 0 {
		period = 90
	}
	place, seen := -1, 0 // of the last oblong block, and their number so far
	for probe := range count {
		at := probe * l.count / count
		if probe < oblong {
			for rank := probe * max(oblong, count) / count; seen <= rank; {
				place++
				if _, size := l.block(place); size[0] != size[1] {
					seen++
				}
			}
			at = place
		}
		for _, azimuth := range l.azimuthsAt(at, reach) {
			votes = append(votes, vote{azimuth, probe})
		}
	}
	// support returns how far the votes near an azimuth are from it, and the number of probes that cast them.
	support := func(azimuth float64) (offsets []float64, voters int) {
		last := -1
		for _, v := range votes {
			if off := math.Remainder(v.azimuth-azimuth, period); math.Abs(off) < angleSlack {
				if offsets = append(offsets, off); v.probe != last {
					voters, last = voters+1, v.probe
				}
			}
		}
		return offsets, voters
	}
	own, _ := support(l.taken.Azimuth)
	best, most := 0.0, 0
	for _, v := range votes {
		if offsets, voters := support(v.azimuth); len(offsets) > most && voters > 2 && 2*voters > count {
			slices.Sort(offsets)
			best, most = v.azimuth+offsets[len(offsets)/2], len(offsets)
		}
	}
	apart := math.Abs(math.Remainder(best-l.taken.Azimuth, period)) > angleSlack
	return math.Mod(best+360, period), apart && 2*most > 3*len(own)
}

// azimuthsAt finds the y axis from a block's neighbours in plan. Where two blocks meet at a corner, their centres are
// apart on each axis by half the sum of their sides, or half the difference. No side is longer than reach.
func (l layout) azimuthsAt(at int, reach float64) (azimuths []float64) {
	centre, size := l.block(at)
	var seen []geom.Vec // the benches below and above repeat the plan
	for n := 1; n < l.count && len(seen) < neighbours && size[0] > 0 && size[1] > 0; n++ {
		place, other := l.block((at + n) % l.count)
		d := geom.Vec{place[0] - centre[0], place[1] - centre[1]}
		if !(d.Dot(d) < 2.1*reach*reach) || slices.Contains(seen, d) {
			continue
		}
		before := len(azimuths)
		for _, x := range []float64{size[0] + other[0], size[0] - other[0]} {
			for _, y := range []float64{size[1] + other[1], size[1] - other[1]} {
				if step := math.Hypot(x, y) / 2; math.Abs(d.Norm()-step) < stepSlack*step {
					bearing, off := math.Atan2(d[0], d[1])*180/math.Pi, math.Atan2(x, y)*180/math.Pi
					azimuths = append(azimuths, bearing-off, bearing+off)
				}
			}
		}
		if len(azimuths) > before {
			seen = append(seen, d)
		}
	}
	return azimuths
}
