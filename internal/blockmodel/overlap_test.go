package blockmodel

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/spill"
)

// rotated returns the rows of 6 by 5 by 2 blocks of 10 by 20 by 5, with rounded centres.
func rotated(azimuth float64) (rows string) {
	for n := range 60 {
		p := grid.NewRotation(azimuth).ToWorld(geom.Vec{float64(n % 6 * 10), float64(n / 6 % 5 * 20)})
		rows += fmt.Sprintf("%.2f,%.2f,%d,10,20,5,1,1\n", 5e5+p[0], 7e6+p[1], n/30*5)
	}
	return rows
}

const blockHeader = "x,y,z,dx,dy,dz,fraction,au\n"

func TestOverlap(t *testing.T) {
	const parent = "5,5,5,10,10,10,1,1\n"
	for name, c := range map[string]struct {
		rows string
		want bool
	}{
		"regular":            {rotated(0), false},
		"rotated":            {rotated(35), false},
		"rotated, repeated":  {rotated(35) + "500000,7000000,5,10,20,5,1,3\n", true},
		"sub-blocks beside":  {parent + "11.67,1.67,5,3.333,3.333,10,1,2\n11.67,5,5,3.333,3.333,10,1,2\n", false},
		"a sub-block within": {parent + "15,5,5,10,10,10,1,1\n9,9,9,2,2,2,1,2\n", true},
		"shifted":            {parent + "13,13,5,10,10,10,1,2\n", true},
		"not estimated":      {parent + "5,5,5,10,10,10,1,\n", false},
		"two domains":        {"5,5,5,10,10,10,0.4,1\n5,5,5,10,10,10,0.6,2\n", false},
		"three, overfull":    {"5,5,5,10,10,10,0.4,1\n5,5,5,10,10,10,0.4,2\n5,5,5,10,10,10,0.4,3\n", true},
		"a thin one twice":   {strings.Repeat("5,5,5,10,10,10,0.1,1\n", 2), true},
	} {
		_, log, err := ReadEstimate(readerOf(t, blockHeader+c.rows), "au", Mass{}, Request{})
		if got := slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == Overlap }); got != c.want {
			t.Errorf("%s: got %v, %v", name, log, err)
		}
	}
}

func TestCheckRotation(t *testing.T) {
	for azimuth, want := range map[float64]string{0: "", 180: "", 35: "35", 90: "90", -20: "160"} {
		b, err := readerOf(t, blockHeader+rotated(azimuth)).Targets(3)
		if err != nil {
			t.Fatal(err)
		}
		if log := append(b.CheckRotation(), diag.Message{}); log[0].Value != want {
			t.Errorf("at %g: got %v", azimuth, log)
		}
		if b.Rotation = grid.NewRotation(azimuth); b.CheckRotation() != nil {
			t.Errorf("a warning with the rotation of %g given", azimuth)
		}
	}
}

func TestBoxesInAFileOverlapAsInMemory(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 7))
	for trial := range 20 {
		var boxes []box
		var list spill.List[box]
		for line := range 300 {
			low := geom.Vec{random.Float64(), random.Float64(), random.Float64()}.Scale(float64(10 + 3*trial))
			boxes = append(boxes, box{low, low.Add(geom.Vec{1, 1, 1}), row{line, 0.6, uint64(line)}})
			list.Add(boxes[line])
		}
		got, err := overlappingAmong(&list, 10)
		want := overlapping(boxes)
		if err != nil || !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Errorf("trial %d: got %v, %v, want %v", trial, got, err, want)
		}
	}
}

func TestALargeGridShowsItsRotation(t *testing.T) {
	for _, angles := range []geom.Angles{{}, {30}, {90}, {30, 20, 10}} {
		rotation, size := grid.RotationBy(angles), geom.Vec{10, 25, 4}
		g := grid.Grid{Size: size, Count: [3]int{30, 20, 20}, Rotation: rotation}
		b := &Blocks{Dim: 3}
		for i := range 30 * 20 * 20 {
			b.Centres, b.Sizes = append(b.Centres, g.Centre(i)), append(b.Sizes, size)
		}
		if warned := b.CheckRotation() != nil; warned != rotation.Rotates() {
			t.Errorf("%v, taken as level: warned is %v", angles, warned)
		}
		if b.Rotation = rotation; b.CheckRotation() != nil {
			t.Errorf("%v: %v", angles, b.CheckRotation())
		}
	}
}
