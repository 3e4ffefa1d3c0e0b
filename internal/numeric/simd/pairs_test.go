package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

// pairGroupOnMesh has n samples on a mesh of halves, where many pairs lie on the edge of a class or a cone.
func pairGroupOnMesh(random *rand.Rand, n int) *PairGroup {
	g := new(PairGroup)
	for i := range GroupSize {
		g.X[i], g.Y[i], g.Z[i] = float64(random.IntN(20))/2, float64(random.IntN(4))/2, float64(random.IntN(2))/2
		g.U[i], g.V[i] = random.NormFloat64(), random.NormFloat64()
		if i >= n {
			g.X[i] = math.NaN()
		}
	}
	return g
}

func TestPairKernelsGiveTheBitsOfTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	rule := &PairRule{Scale: 1, Offset: 0.5, Discard: 7}
	cones := []PairCone{
		{Across: [2][3]float64{{0, 1, 0}, {0, 0, 1}}, Sine: math.Sqrt(0.5), Band: 1},
		{Across: [2][3]float64{{0.36, 0.48, 0.8}, {0.48, 0.64, -0.6}}, Sine: 0.8, Slack: 1e-9, Band: math.Inf(1)},
	}
	for n := 1; n <= GroupSize; n++ {
		a, b := pairGroupOnMesh(random, n), pairGroupOnMesh(random, 1+random.IntN(GroupSize))
		var distances, twinDistances PairDistances
		var labels, twinLabels, kept, twinKept PairLabels
		PairClasses(a, b, rule, &distances, &labels)
		pairClassesGo(a, b, rule, &twinDistances, &twinLabels)
		PairsInCone(a, b, &cones[n%2], &distances, &labels, &kept, rule.Discard)
		pairsInConeGo(a, b, &cones[n%2], &twinDistances, &twinLabels, &twinKept, rule.Discard)
		if labels != twinLabels || kept != twinKept {
			t.Fatalf("%d samples: the labels differ", n)
		}
		table, twinTable := make(PairTable, rule.Discard+1), make(PairTable, rule.Discard+1)
		for _, chosen := range []*PairLabels{&labels, &kept} {
			table.Add(a, b, &distances, chosen)
			twinTable.addGo(a, b, &twinDistances, chosen)
		}
		table.AddAll(a, b, rule, new(PairDistances), new(PairLabels))
		twinTable.addGo(a, b, &twinDistances, &labels)
		for class := range int(rule.Discard) {
			if got, want := table.Drain(class), twinTable.Drain(class); got != want {
				t.Fatalf("%d samples, class %d: %v, and %v from the twin", n, class, got, want)
			}
		}
	}
}

func BenchmarkPairKernels(b *testing.B) {
	random := rand.New(rand.NewPCG(3, 4))
	from, to := pairGroupOnMesh(random, GroupSize), pairGroupOnMesh(random, GroupSize)
	rule := &PairRule{Scale: 0.3, Offset: 0.5, Discard: 7}
	cone := &PairCone{Across: [2][3]float64{{0, 1, 0}, {0, 0, 1}}, Sine: 0.4, Band: 1}
	distances, labels, kept := new(PairDistances), new(PairLabels), new(PairLabels)
	table := make(PairTable, rule.Discard+1)
	PairClasses(from, to, rule, distances, labels)
	measure := func(name string, kernel func()) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				kernel()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(GroupSize*GroupSize), "ns/pair")
		})
	}
	measure("classes", func() { PairClasses(from, to, rule, distances, labels) })
	measure("cone", func() { PairsInCone(from, to, cone, distances, labels, kept, rule.Discard) })
	measure("all", func() { table.AddAll(from, to, rule, distances, labels) })
	measure("add", func() { table.Add(from, to, distances, labels) })
}
