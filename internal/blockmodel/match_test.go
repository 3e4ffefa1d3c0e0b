package blockmodel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/grid"
)

// ragged returns some cells of a rotated grid at mine coordinates, whole or shrunk about their centres.
func ragged(random *rand.Rand, azimuth float64) *Blocks {
	b := &Blocks{Rotation: grid.NewRotation(azimuth)}
	for i := range 300 {
		if random.IntN(3) > 0 {
			centre := geom.Vec{12.7 * float64(i%10), 7.3 * float64(i/10%10), 3.1 * float64(i/100)}
			b.Centres = append(b.Centres, b.Rotation.ToWorld(centre).Add(geom.Vec{512345.6, 7145678.9, -200}))
			b.Sizes = append(b.Sizes, geom.Vec{12.7, 7.3, 3.1}.Scale(1/float64(1+random.IntN(2))))
		}
	}
	return b
}

func TestHoldingMatchesThePlainSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, azimuth := range []float64{0, 30, 200} {
		b := ragged(random, azimuth)
		var points []geom.Vec
		var want []int
		for i := range 1000 {
			offset := geom.Vec{5 * random.NormFloat64(), 5 * random.NormFloat64(), random.NormFloat64()}
			p := b.Centres[i%len(b.Centres)].Add(offset)
			points = append(points, p)
			for n, centre := range b.Centres {
				if within(b.Rotation.ToGrid(p.Sub(centre)), b.Sizes[n].Scale(0.5)) {
					want = append(want, i)
				}
			}
		}
		got := (&Estimate{Blocks: *b}).Holds(points)
		missed := func(i int) bool { return !got[points[i]] }
		if len(want) < 100 || len(got) != len(want) || slices.ContainsFunc(want, missed) {
			t.Errorf("azimuth %g: %d points are inside, want %d", azimuth, len(got), len(want))
		}
	}
}

func TestMatchSurvivesOrderAndRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	a, b := ragged(random, 25), &Blocks{}
	var want [][2]int
	for j, i := range random.Perm(len(a.Centres)) {
		centre, size := a.Centres[i], a.Sizes[i]
		for k := range centre {
			centre[k] = math.Round(centre[k]*1000) / 1000
		}
		switch j % 5 {
		case 0:
			centre[0] += 0.1
		case 1:
			size[2] *= 2
		default:
			want = append(want, [2]int{i, j})
		}
		b.Centres, b.Sizes = append(b.Centres, centre), append(b.Sizes, size)
	}
	b.Centres, b.Sizes = append(b.Centres, b.Centres[2]), append(b.Sizes, b.Sizes[2]) // a twin finds its partner taken
	var m Matcher
	for i, centre := range a.Centres {
		m.Measure(centre, a.Sizes[i])
		m.Hold(centre, a.Sizes[i], float64(i))
	}
	var got [][2]int
	for j, centre := range b.Centres {
		if _, i, ok := m.Take(centre, b.Sizes[j]); ok {
			got = append(got, [2]int{int(i), j})
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("%d pairs, want %d", len(got), len(want))
	}
}
