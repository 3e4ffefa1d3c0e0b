package simd

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// On a mesh of whole numbers the distances are exact, and many lie on a shell's edge or between octants.
func TestNearKernelsMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	boxes := Boxes{make([]Block, 3), make([]Block, 3), make([][BlockSize]int32, 3)}
	for i := range 3 * BlockSize {
		b, g, lane := i/BlockSize, i%BlockSize/Width, i%Width
		boxes.Numbers[b][i%BlockSize] = int32(i)
		for k := range 3 {
			lo := float64(random.IntN(9))
			if i%29 == 0 {
				lo = math.NaN()
			}
			boxes.Lo[b][g][k][lane], boxes.Hi[b][g][k][lane] = lo, lo+float64(random.IntN(3))
		}
	}
	draw := func() *Shell {
		return &Shell{float64(random.IntN(10) - 1), float64(random.IntN(60)), uint8(random.Uint32())}
	}
	for trial := range 400 {
		from, centre, blocks, shell := boxes, &[3]float64{4, float64(trial % 9), 3}, []Tag{2, 0}, draw()
		if trial%4 < 2 {
			from.Hi = from.Lo
		}
		var got, want Near
		check := func(kernel string, count int) {
			if want.Resize(count); !slices.Equal(got.Squared, want.Squared) || !slices.Equal(got.Tags, want.Tags) {
				t.Fatalf("trial %d: %s gives %v, and its twin %v", trial, kernel, got, want)
			}
		}
		got.Scan(&from, blocks, centre, shell, trial%2 == 0)
		want.Resize(2 * BlockSize)
		check("Scan", scanGo(&want, &from, blocks, centre, shell, trial%2 == 0))
		shell = draw()
		got.Between(&got, shell)
		check("Between", betweenGo(&want, &want, len(want.Tags), shell))
	}
}

func TestRankerMatchesSorting(t *testing.T) {
	random, r := rand.New(rand.NewPCG(9, 10)), new(Ranker)
	for n := 1; n < 3*mostRanked; n++ {
		values, want := make([]float64, n), make([]int32, n)
		for i := range values {
			values[i], want[i] = float64(random.IntN(1+n%7*n/3)), int32(i)
		}
		slices.SortStableFunc(want, func(a, b int32) int { return cmp.Compare(values[a], values[b]) })
		if got := r.Order(values); !slices.Equal(got, want) {
			t.Fatalf("%v has the order %v", values, got)
		}
		if place := random.IntN(n); r.Nth(values, place) != values[want[place]] {
			t.Fatalf("%v has %g at %d", values, r.Nth(values, place), place)
		}
	}
}
