package variogram

import (
	"math"
	"math/bits"
	"slices"

	"geostat/internal/geom"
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

// fan sorts pairs by the nearest dip, then by the nearest azimuth at that dip.
type fan struct {
	marks
	dim      int
	merged   []int32    // by plain class
	centres  []float64  // by merged class, in lags
	sines    [4]float64 // of the dips between rings
	tangents [4]float64 // of the azimuths between directions, in a quadrant
}

func newFan(dim, lags int) *fan {
	f := &fan{dim: dim}
	for first := 0; first <= lags; {
		width := max(1, int(math.Round(fanGrowth*float64(first))))
		if first+width+width/2 > lags { // the last class takes a short remainder
			width = lags + 1 - first
		}
		f.merged = append(f.merged, slices.Repeat([]int32{int32(len(f.centres))}, width)...)
		f.centres = append(f.centres, float64(first)+float64(width-1)/2)
		first += width
	}
	for k := range f.sines {
		sine, cosine := geom.SinCos(fanStep * (float64(k) + 0.5))
		f.sines[k], f.tangents[k] = sine, sine/cosine
	}
	return f
}

// sector returns the direction of a separation, or -1 for a zero one, and whether it points against that direction.
func (f *fan) sector(x, y, z, distance float64) (direction int, backward bool) {
	switch {
	case distance == 0:
		return -1, false
	case f.dim == 1:
		return 0, x < 0
	}
	ring := 0
	for ring < len(f.sines) && math.Abs(z) > f.sines[ring]*distance {
		ring++
	}
	if ring == 0 {
		k := f.sixteenth(x, y)
		return k % 8, k >= 8
	}
	if backward = z > 0; backward {
		x, y = -x, -y
	}
	switch ring {
	case 1:
		return 8 + f.sixteenth(x, y), backward
	case 4:
		return 40, backward
	}
	const eighth = math.Sqrt2 - 1 // the tangent of 22.5°
	east, north := math.Abs(x), math.Abs(y)
	return 8 + 8*ring + unfold(one(east > eighth*north)+one(eighth*east > north), 8, x, y), backward
}

// sixteenth returns the nearest of 16 azimuths.
func (f *fan) sixteenth(x, y float64) int {
	east, north, t := math.Abs(x), math.Abs(y), &f.tangents
	k := one(east > t[0]*north) + one(east > t[1]*north) + one(east > t[2]*north) + one(east > t[3]*north)
	return unfold(k, 16, x, y)
}

// unfold takes the k-th of n azimuths from the north-east quadrant to that of (x, y); n is a power of 2.
func unfold(k, n int, x, y float64) int {
	if y < 0 {
		k = n/2 - k
	}
	if x < 0 {
		k = n - k
	}
	return k & (n - 1)
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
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
	bins, groups int
	words        [][][2]uint32 // by worker, then by group and bin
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
