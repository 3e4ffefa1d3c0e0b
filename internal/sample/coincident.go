package sample

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// Coincident is the distance within which two samples are at one place.
const Coincident = 1e-6

// Coincidences numbers the distinct places in order of appearance: a point joins the earliest place within Coincident.
// It returns each point's place, and each place's first point.
func Coincidences(points []geom.Vec) (place []int32, first []int) {
	place, first = make([]int32, len(points)), make([]int, 0, len(points))
	index := &placeIndex{points, make([]int32, 2*len(points)+1), make([]int32, len(points))}
	for i := range points {
		if earlier := index.findOrAdd(i); earlier != i {
			place[i] = place[earlier]
		} else {
			place[i], first = int32(len(first)), append(first, i)
		}
	}
	return place, first
}

// placeIndex hashes points by the small cell that holds them.
type placeIndex struct {
	points []geom.Vec
	heads  []int32 // by bucket: the last point added, plus 1
	links  []int32 // by point: the one before it in its bucket, plus 1
}

// cellOf numbers the cells along an axis. They are wide enough that most
// searches stay in one, and centred so that round coordinates do.
func cellOf(x float64) float64 { return math.Floor(x*(1/(50*Coincident)) + 0.5) }

func (p *placeIndex) bucket(x, y, z float64) int {
	var hash uint64
	for _, c := range [3]float64{x, y, z} {
		hash = (hash ^ hash>>32 ^ math.Float64bits(c)) * 0x9e3779b97f4a7c15
	}
	hash = (hash ^ hash>>32) * 0x9e3779b97f4a7c15
	return int(hash >> 32 * uint64(len(p.heads)) >> 32)
}

// findOrAdd returns the earliest added point that coincides with point i, or else adds i and returns it.
func (p *placeIndex) findOrAdd(i int) int {
	at := p.points[i]
	var ends [3][2]float64
	var cells [3][]float64
	for axis, x := range at {
		ends[axis] = [2]float64{cellOf(x - Coincident), cellOf(x + Coincident)}
		cells[axis] = slices.Compact(ends[axis][:])
	}
	first := i
	for _, x := range cells[0] {
		for _, y := range cells[1] {
			for _, z := range cells[2] {
				for j := int(p.heads[p.bucket(x, y, z)]) - 1; j >= 0; j = int(p.links[j]) - 1 {
					if d := p.points[j].Sub(at); d.Dot(d) <= Coincident*Coincident {
						first = min(first, j)
					}
				}
			}
		}
	}
	if first == i {
		head := &p.heads[p.bucket(cellOf(at[0]), cellOf(at[1]), cellOf(at[2]))]
		p.links[i], *head = *head, int32(i+1)
	}
	return first
}
