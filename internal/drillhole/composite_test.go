package drillhole

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
)

type averagingCase struct {
	assays   string
	overlaps Overlaps
	selected []bool
	options  Options
	want     string
}

func (c averagingCase) composite(t *testing.T, length float64, intercepts bool) *Result {
	tables, o := campaign{assays: c.assays}.tables(), c.options
	tables.Assays.Selected, o.Overlaps, o.Sliver = c.selected, c.overlaps, 0.01
	o.Length, o.Intercepts = length, intercepts
	return mustComposite(t, tables, o)
}

var (
	half = Options{MinCoverage: 0.5}
	zero = Options{MinCoverage: 0.5, UnassayedZero: true}
)

const twoLenses = "A 0 3 - - waste; A 3 6 2 - ore; A 6 7 - - ore; A 7 10 0.1 - waste; A 10 14 4 - ore"

func TestCompositesOfFour(t *testing.T) {
	for name, c := range map[string]averagingCase{
		"weights":              {assays: "A 0 1 1; A 1 6 5", options: half, want: "0 4 4 -; 4 6 5 -"},
		"short tail":           {assays: "A 0 5.9 1", options: half, want: "0 4 1 -"},
		"cut from the collar":  {assays: "A 101 107 1; A 107 120", options: half, want: "100 104 1 -; 104 108 1 -"},
		"coverage by variable": {assays: "A 0 1 1 7; A 1 4 1 -", options: half, want: "0 4 1 -"},
		"coverage rounded":     {assays: "A 0.3 2.3 1", options: half, want: "0 2.3 1 -"},
		"no coverage asked":    {assays: "A 3 4 1; A 4 12; A 12 13 2", want: "0 4 1 -; 12 13 2 -"},
		"average":              {assays: "A 0 3 2; A 1 4 5", overlaps: OverlapsAverage, want: "0 4 3.5 -"},
		"first in the table":   {assays: "A 1 4 5; A 0 3 2", overlaps: OverlapsFirst, want: "0 4 4.25 -"},
		"sliver":               {assays: "A 0 2.01 0; A 2 4 400", want: "0 4 199 -"},
		"cap": {
			assays: "A 0 2 1; A 2 4 99", options: Options{Caps: []float64{5, 5}}, want: "0 4 3 -",
		},
		"unassayed as zero": {
			assays: "A 5 6 4; A 7 8 4 2; A 8 10", options: zero, want: "0 4 0 0; 4 8 2 0.5; 8 10 0 0",
		},
		"contacts": {
			assays: twoLenses, options: half, want: "3 7 2 - ore; 7 10 0.1 - waste; 10 14 4 - ore",
		},
		"gap is no contact": {
			assays: "A 1 3 1 - ore; A 4 9 4 - ore", options: half, want: "1 5 2 - ore; 5 9 4 - ore",
		},
		"logged on other rows": {
			assays: "A 0 3 - - ore; A 3 6 - - waste; A 0 6 1 - -", want: "0 3 1 - ore; 3 6 1 - waste",
		},
		"selection keeps contacts": {
			assays: twoLenses, selected: []bool{false, true, true, false, true}, want: "3 7 2 - ore; 10 14 4 - ore",
		},
		"selection hides faults": {
			assays: "A 0 4 1; A 0 4 -2; A - - 3", selected: []bool{true, false, false}, want: "0 4 1 -",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if samples := c.composite(t, 4, false).Samples; describe(samples) != c.want {
				t.Errorf("got %s, want %s", describe(samples), c.want)
			}
		})
	}
}

func TestIntercepts(t *testing.T) {
	const gapped = "A 0 10; A 10 12 1 3; A 12 18; A 18 20 4 -; A 20 30"
	for name, c := range map[string]averagingCase{
		"gaps left out": {assays: gapped, options: half, want: "4 10 20 2.5 3"},
		"gaps as zero":  {assays: gapped, options: zero, want: "10 10 20 1 0.6"},
		"coverage":      {assays: gapped, options: Options{MinCoverage: 0.6}, want: "4 10 20 2.5 -"},
		"by domain":     {assays: twoLenses, options: half, want: "6 0 10 0.1 - waste; 8 3 14 3.14286 - ore"},
		"lost core in selected rows": {
			assays: "A 0 3 9; A 3 6 2; A 6 7", selected: []bool{false, true, true}, options: half, want: "4 3 7 2 -",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if samples := c.composite(t, 0, true).Samples; describe(samples) != c.want {
				t.Errorf("got %s, want %s", describe(samples), c.want)
			}
		})
	}
}

func TestABarrenHoleStandsLevelWithItsNeighbour(t *testing.T) {
	c := campaign{"A 0 0 100; B 500 0 100; C 550 0 110", "C 0 90 -30", "A 8 12 1; B 30 50 2; C 0 200"}
	samples := mustComposite(t, c.tables(), Options{MinCoverage: 0.5, Intercepts: true, Barren: true}).Samples
	if s := samples[2]; s.Thickness != 0 || s.Accumulation(0) != 0 || samples[1].Accumulation(0) != 40 {
		t.Errorf("got %v", samples)
	}
	checkPoint(t, samples[2].Centre(), geom.Vec{550 + 50*math.Sqrt(3), 0, 60})
}

// Intervals on a lattice of tenths can be composited by counting cells, with no interval arithmetic at all.
func TestCompositesAgreeWithCountingCells(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		var sums, counts [400]float64
		assays := "A 35 40 0;" // so that there is always a composite
		for i := 350; i < 400; i++ {
			counts[i] = 1
		}
		for range 1 + random.IntN(15) {
			from, cells, value := random.IntN(300), 1+random.IntN(40), float64(random.IntN(10))
			assays += fmt.Sprintf("A %g %g %g;", float64(from)/10, float64(from+cells)/10, value)
			for i := from; i < from+cells; i++ {
				sums[i], counts[i] = sums[i]+value, counts[i]+1
			}
		}
		cells := 1 + random.IntN(40)
		c := averagingCase{assays: assays, overlaps: OverlapsAverage, options: half}
		r := c.composite(t, float64(cells)/10, false)
		got, balances := r.Samples, r.Balances
		for from := 0; from < len(sums); from += cells {
			var sum, assayed float64
			for i := from; i < min(from+cells, len(sums)); i++ {
				if counts[i] > 0 {
					sum, assayed = sum+sums[i]/counts[i], assayed+1
				}
			}
			if 2*assayed < float64(cells) {
				continue
			}
			if len(got) == 0 || math.Abs(got[0].From-float64(from)/10)+math.Abs(got[0].Values[0]-sum/assayed) > 1e-9 {
				t.Fatalf("%s by %d tenths: got %s, want %g at %d", assays, cells, describe(got), sum/assayed, from)
			}
			got = got[1:]
		}
		b := balances[0]
		if len(got) > 0 || math.Abs(b.In.Metal-b.Out.Metal-b.Overlap.Metal-b.Dropped.Metal) > 1e-9 ||
			math.Abs(b.In.Length-b.Out.Length-b.Overlap.Length-b.Dropped.Length) > 1e-9 {
			t.Fatalf("%s by %d tenths: %d too many; balance %+v", assays, cells, len(got), b)
		}
	}
}

func TestTooManyCompositesAreRefused(t *testing.T) {
	for _, length := range []float64{0.001, 1e-300, 0, nan} {
		if _, _, err := Composite(campaign{assays: "A 0 1e6 1"}.tables(), Options{Length: length}); err == nil {
			t.Errorf("length %g was accepted", length)
		}
	}
}

func ExampleComposite() {
	tables := Tables{
		Collars: Collars{Hole: []string{"A"}, X: []float64{10}, Y: []float64{20}, Z: []float64{100}},
		Assays: Assays{
			Hole: []string{"A", "A"}, From: []float64{0, 1}, To: []float64{1, 8},
			Names: []string{"cu"}, Values: [][]float64{{1, 5}},
		},
	}
	result, log, _ := Composite(tables, Options{Length: 4})
	set := result.Set()
	fmt.Println(set.Points, set.Values[0], set.HoleNames)
	fmt.Println(log[0].Code, log[0].Text)
	// Output:
	// [[10 20 98] [10 20 94]] [4 5] [A]
	// no-survey collars: line 1: hole A: it has no survey, and is taken as vertical
}
