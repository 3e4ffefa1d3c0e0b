package drillhole

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
)

func TestPathFollowsAQuarterCircle(t *testing.T) {
	const radius, straight = 100, 20
	arc := radius * math.Pi / 2
	stations := []Station{{straight, geom.Direction(0, -90)}, {straight + arc, geom.Direction(90, 0)}}
	path := NewPath(geom.Vec{5, 6, 7}, stations)
	checkPoint(t, path.At(8), geom.Vec{5, 6, -1})
	for _, angle := range []float64{0, 0.1, 1, math.Pi / 2} {
		want := geom.Vec{5 + radius*(1-math.Cos(angle)), 6, 7 - straight - radius*math.Sin(angle)}
		checkPoint(t, path.At(straight+radius*angle), want)
	}
	checkPoint(t, path.At(straight+arc+30), geom.Vec{5 + radius + 30, 6, 7 - straight - radius})
}

// The drillers' form of minimum curvature steps by (s/2) (t1 + t2) (2/b) tan(b/2), for a dogleg b over a length s.
func TestPathAgreesWithTheRatioFactor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	stations := []Station{{0, geom.Direction(350, -60)}}
	for i := range 50 {
		depth := stations[i].Depth + 1 + 50*random.Float64()
		stations = append(stations, Station{depth, geom.Direction(360*random.Float64(), -90*random.Float64())})
	}
	path, want := NewPath(geom.Vec{}, stations), geom.Vec{}
	for i, s := range stations[1:] {
		above := stations[i]
		dogleg := math.Acos(above.Direction.Dot(s.Direction))
		want = want.Add(above.Direction.Add(s.Direction).Scale((s.Depth - above.Depth) * math.Tan(dogleg/2) / dogleg))
		checkPoint(t, path.At(s.Depth), want)
	}
}

func TestPathOfANearlyStraightHole(t *testing.T) {
	for _, bend := range []float64{0, 1e-14, 1e-11} {
		path := NewPath(geom.Vec{}, []Station{{0, geom.Direction(37, -61)}, {90000, geom.Direction(37+bend, -61)}})
		checkPoint(t, path.At(1000), geom.Direction(37, -61).Scale(1000))
	}
}
