package variogram

import (
	"errors"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/sample"
)

// fanStep is the angle between neighbouring directions of the fan, in degrees. No edge between them has a rational tangent,
// so the pairs of a square mesh never lie on one.
const fanStep = 22.5

// fanRings are the numbers of directions at dips of 0, -22.5, -45, -67.5 and -90 degrees.
var fanRings = [...]int{8, 16, 8, 8, 1}

// FanDirections returns the directions of the fan: 41 in space, 8 in the plane and none on a line.
func FanDirections(dim int) []Direction {
	var directions []Direction
	for ring, count := range fanRings {
		if dim == 1 || dim == 2 && ring > 0 {
			break
		}
		step := 360 / float64(count)
		if ring == 0 {
			step = fanStep
		}
		for k := range count {
			directions = append(directions, Direction{Azimuth: step * float64(k), Dip: fanStep * float64(-ring)})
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
	eighth   float64    // the tangent of 22.5°
}

func newFan(dim, lags int) *fan {
	f := &fan{dim: dim, eighth: math.Sqrt2 - 1}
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

// sector returns the direction of a separation, and whether it points against it. Two samples at one place have none: -1.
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
	east, north := math.Abs(x), math.Abs(y)
	return 8 + 8*ring + unfold(one(east > f.eighth*north)+one(f.eighth*east > north), 8, x, y), backward
}

// sixteenth returns the nearest of 16 azimuths.
func (f *fan) sixteenth(x, y float64) int {
	east, north, t := math.Abs(x), math.Abs(y), &f.tangents
	return unfold(one(east > t[0]*north)+one(east > t[1]*north)+one(east > t[2]*north)+one(east > t[3]*north), 16, x, y)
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

// FanLag returns the width of a fan's first classes: the usual distance between neighbouring samples.
func FanLag(samples *sample.Set) (float64, error) {
	spacing, ok := medianSpacing(samples.Points, nil)
	if !ok {
		return 0, errors.New("a variogram needs samples at two places at least")
	}
	return significant(max(spacing, fanReach(samples)/MaxLags), 3), nil
}

// FanLags returns how many lags a fan should span.
func FanLags(samples *sample.Set, lag float64) int {
	return int(min(max(math.Round(fanReach(samples)/lag), 4), MaxLags))
}

// fanReach is 1.5 times the root mean square distance of the samples from their centre: about half the length of a field,
// beyond which a local variogram says little of the model. Unlike a bounding box, it hardly heeds a stray hole.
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

// fitWeight returns the weight that a point of a fan deserves in a fit: samples / √distance. The many pairs between two
// holes repeat the same few samples, so it is those that count. Far classes repeat each other, whatever their direction.
// The distance counts as half a lag at least, or a few twinned samples would outweigh all the rest.
func fitWeight(p Point, lag float64) float64 {
	return float64(p.Samples) / math.Sqrt(max(p.Distance, lag/2))
}
