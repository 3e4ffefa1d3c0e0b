package sample

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestNormalScoresOfWeightedTies(t *testing.T) {
	// The steps are 1 from 0 to 5%, 2 up to 95%, and 9 up to 100%.
	n, err := NewNormalScores([]float64{9, 2, math.NaN(), 1, 2, 50}, []float64{1, 10, 3, 1, 8, 0})
	if err != nil {
		t.Fatal(err)
	}
	const z = 1.959963984540054
	for value, want := range map[float64]float64{-5: -z, 1: -z, 2: 0, 9: z} {
		if got := n.Score(value); math.Abs(got-want) > 1e-12 {
			t.Errorf("%g scores %g, want %g", value, got, want)
		}
	}
	if n.Value(-9) != 1 || n.Value(math.Inf(1)) != 9 || !math.IsNaN(n.Score(math.NaN())) || n.SetTails(2, 20) == nil {
		t.Error("the tails must end at the extreme values, and hold them")
	}
	if err := n.SetTails(0, 19); err != nil {
		t.Fatal(err)
	}
	if got := n.Value(2.241402727604947); math.Abs(got-14) > 1e-9 { // 98.75%: half way along the tail
		t.Errorf("got %g, want 14", got)
	}
}

func TestNormalScoresGoBack(t *testing.T) {
	random, values := rand.New(rand.NewPCG(1, 2)), make([]float64, 2000)
	for i := range values {
		values[i] = math.Round(100*math.Exp(random.NormFloat64())) / 100
	}
	n, err := NewNormalScores(values, nil)
	if err != nil {
		t.Fatal(err)
	}
	variance := 0.0
	for _, x := range values {
		score := n.Score(x)
		if variance += score * score / float64(len(values)); math.Abs(n.Value(score)-x) > 1e-9 {
			t.Fatalf("%g comes back as %g", x, n.Value(score))
		}
	}
	if math.Abs(variance-1) > 0.01 {
		t.Errorf("the scores have a variance of %g", variance)
	}
}
