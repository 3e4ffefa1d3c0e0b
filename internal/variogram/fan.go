package variogram

import (
	"math"
	"math/bits"
	"sync/atomic"

	"geostat/internal/geom"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// fanStep is the angle between neighbouring directions of the fan, in degrees. No edge between them has a rational
// tangent, so the pairs of a square mesh never lie on one.
const fanStep = 22.5

// fanDirections returns the directions of the fan: 41 in space, 8 in the plane and none on a line.
func fanDirections(dim int) (directions []Direction) {
	rings := []struct{ step, end float64 }{{fanStep, 180}, {fanStep, 360}, {45, 360}, {45, 360}, {360, 360}} // by dip
	for k, ring := range rings {
		if dim == 1 || dim == 2 && k > 0 {
			break
		}
		for azimuth := 0.0; azimuth < ring.end; azimuth += ring.step {
			directions = append(directions, Direction{Azimuth: azimuth, Dip: fanStep * float64(-k)})
		}
	}
	return directions
}

// fanGrowth is the width of a class of the fan, as a share of the distance at which it starts.
const fanGrowth = 0.3

// fan sorts pairs by class and direction.
type fan struct {
	marks
	centres []float64 // by class, in lags
	root    *branch
	edges   int // their number
}

func newFan(dim int, rule simd.PairRule) *fan {
	f, lags := &fan{}, int(rule.Discard)-1
	var starts []int
	for first := 0; first <= lags; {
		width := max(1, int(math.Round(fanGrowth*float64(first))))
		if first+width+width/2 > lags { // the last class takes a short remainder
			width = lags + 1 - first
		}
		starts, f.centres = append(starts, first), append(f.centres, float64(first)+float64(width-1)/2)
		first += width
	}
	f.root = f.byClass(rule, starts, dim)
	return f
}

// fanReach is 1.5 times the root mean square distance of the samples from their centre: about half the length of a
// field, beyond which a variogram says little of the model. A stray hole moves it far less than it does a bounding box.
func fanReach(samples *sample.Set) float64 {
	var centre geom.Vec
	for _, p := range samples.Points {
		centre = centre.Add(p.Scale(1 / float64(samples.Len())))
	}
	squares := 0.0
	for _, p := range samples.Points {
		squares += p.Sub(centre).Dot(p.Sub(centre))
	}
	return 1.5 * math.Sqrt(squares/float64(samples.Len()))
}

// fitWeight returns the weight in a fit of a point of a fan: samples / √distance. The many pairs between two
// holes repeat the same few samples, so it is those that count. Far classes repeat each other, in any direction.
// The distance counts as half a lag at least, or a few twinned samples would outweigh all the rest.
func fitWeight(p Point, lag float64) float64 {
	return float64(p.Samples) / math.Sqrt(max(p.Distance, lag/2))
}

// markedGroups bounds the memory of marks. In a larger tree groups share their words, so counts stop at 32 times this.
const markedGroups = 1024

// marks record which samples are at the tails and the heads of each bin's pairs: a bit a sample, a word a group.
type marks struct {
	groups int
	words  [][2]atomic.Uint32 // by bin, then by group
}

// mark records some samples of a group at one end of a bin's pairs.
func (m *marks) mark(group, bin, end int, samples uint32) {
	if word := &m.words[bin*m.groups+group%markedGroups][end]; samples&^word.Load() != 0 {
		word.Or(samples)
	}
}

// marked returns the number of different samples at the end of a bin that has fewer.
func (m *marks) marked(bin int) int {
	tails, heads := 0, 0
	for at := bin * m.groups; at < (bin+1)*m.groups; at++ {
		tails, heads = tails+bits.OnesCount32(m.words[at][0].Load()), heads+bits.OnesCount32(m.words[at][1].Load())
	}
	return min(tails, heads)
}
