package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// On a mesh of halves the sums are exact, so the kernels give the bits of their twins.
func TestPairSetsMatchTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for n := 1; n <= GroupSize; n++ {
		a, b := pairGroupOnMesh(random, n), pairGroupOnMesh(random, 1+random.IntN(GroupSize))
		var distances PairDistances
		PairClasses(a, b, &PairRule{Scale: 1, Discard: 7}, &distances, new(PairLabels))
		terms, length := [3]PairTerm{{From: &a.X, To: &b.X}, {From: &a.Y, To: &b.Y}, {From: &a.Z, To: &b.Z}},
			&PairTerm{Matrix: &distances}
		over := func(test PairTest, x, y *PairTerm) *PairSet {
			var got, want PairSet
			got.Over(&test, x, y)
			if want.overGo(&test, x, y); got != want {
				t.Fatalf("%d samples: the pairs that pass %+v differ", n, test)
			}
			return &got
		}
		over(PairTest{Left: -1}, &terms[1], &terms[1])
		set := over(PairTest{Left: 1, Constant: 2, Size: true}, length, length)
		by := over(PairTest{Left: 2, Right: 0.5, Size: true}, &terms[1], length)
		twin, passed, twinPassed := *set, PairSet{}, PairSet{}
		left, moved := set.Split(by, &passed)
		if l, m := twin.splitGo(by, &twinPassed); l != left || m != moved || twin != *set || passed != twinPassed {
			t.Fatalf("%d samples: the splits differ", n)
		}
		first, second, count := set.Members()
		if f, s, c := set.membersGo(); f != first || s != second || c != count {
			t.Fatalf("%d samples: the members differ", n)
		}
		for i := range GroupSize * GroupSize {
			distances[i/GroupSize][i%GroupSize] = math.Round(distances[i/GroupSize][i%GroupSize])
		}
		var got, want PairMoments
		set.Moments(&got, first, &terms, &distances)
		if set.momentsGo(&want, &terms, &distances); got != want {
			t.Fatalf("%d samples: %v, and %v from the twin", n, got, want)
		}
	}
}
