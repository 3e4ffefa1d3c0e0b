package grid

import (
	"math"
	"testing"

	"geostat/internal/geom"
)

func TestLocateFindsEachCentre(t *testing.T) {
	size := geom.Vec{10, 5, 2}
	points := []geom.Vec{{-13, 7, 0}, {20, 21, 5}}
	g, err := Reaching(CornerBelow(points, size, Rotation{}), size, Rotation{}, points)
	if err != nil || g.Origin != (geom.Vec{-20, 5, 0}) || g.Count != [3]int{4, 4, 3} {
		t.Fatalf("grid %+v, error %v", g, err)
	}
	if got := g.Centre(5); got != (geom.Vec{-5, 12.5, 1}) {
		t.Errorf("block 5 stands at %v", got)
	}
	if g.Rotation = NewRotation(90); g.Centre(5) != (geom.Vec{-12.5, -10, 1}) {
		t.Errorf("with its y axis east, block 5 stands at %v", g.Centre(5))
	}
	g.Rotation = NewRotation(33)
	for i := range g.Len() {
		if block, inside := g.Locate(g.Centre(i)); block != i || !inside {
			t.Fatalf("the centre of block %d is in block %d", i, block)
		}
	}
}

func TestMeanWithinIsTheMeanOverPairs(t *testing.T) {
	size, cells := geom.Vec{3, 7, 0}, [3]int{2, 5, 4}
	f := func(h geom.Vec) float64 { return math.Abs(h[0] + 2*h[1]) }
	points, want := Discretize(size, cells), 0.0
	for _, p := range points {
		for _, q := range points {
			want += f(p.Sub(q)) / 100
		}
	}
	if got := MeanWithin(size, cells, f); len(points) != 10 || math.Abs(got-want) > 1e-13 {
		t.Errorf("%d points, mean %v, want %v", len(points), got, want)
	}
}
