package contact

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/sample"
)

// Composites of length 1 can be classed by walking from each, up and down, to the first of another domain.
func TestClassesAgreeWithWalking(t *testing.T) {
	const holes, depth, lags = 8, 40, 4
	random := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		var domains [holes][depth]string
		for h := range domains {
			for i := range depth {
				if domains[h][i] = []string{"a", "b", "c", ""}[random.IntN(4)]; i > 0 && random.IntN(5) > 0 {
					domains[h][i] = domains[h][i-1]
				}
			}
		}
		type key struct {
			domain, neighbour string
			class             int
		}
		lag, want := 0.5*float64(1+random.IntN(6)), map[key]Class{}
		c := Composites{Samples: &sample.Set{Names: []string{"cu"}, Values: [][]float64{nil}}}
		for row, at := range random.Perm(holes * depth) {
			h, i := at/depth, at%depth
			own, grade, weight := domains[h][i], random.Float64(), 1+random.Float64()
			c.Hole, c.Domain = append(c.Hole, string(rune('A'+h))), append(c.Domain, own)
			c.From, c.To = append(c.From, 0.1+float64(i)), append(c.To, 0.1+float64(i+1))
			if random.IntN(4) == 0 {
				continue // it has no grade, and still shows its domain
			}
			s := c.Samples
			s.Rows, s.Values[0], s.Weights = append(s.Rows, row), append(s.Values[0], grade), append(s.Weights, weight)
			nearest := map[string]float64{}
			for _, step := range []int{-1, 1} {
				j := i
				for j >= 0 && j < depth && domains[h][j] == own {
					j += step
				}
				if j >= 0 && j < depth {
					if d, other := float64((j-i)*step)-0.5, domains[h][j]; nearest[other] == 0 || d < nearest[other] {
						nearest[other] = d
					}
				}
			}
			for other, d := range nearest {
				if k := (key{own, other, int(d / lag)}); own != "" && other != "" && k.class < lags {
					want[k] = Class{want[k].Count + 1, want[k].weight + weight, want[k].sum + weight*grade}
				}
			}
		}
		r, _, err := Analyse(c, Options{Lag: lag, Lags: lags})
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range r.Pairs {
			for side, classes := range p.Classes {
				for class, got := range classes[0] {
					k := key{p.Domains[side], p.Domains[1-side], class}
					if got.Count != want[k].Count || math.Abs(got.Mean()-want[k].Mean()) > 1e-12 {
						t.Fatalf("%v with a lag of %g: got %v, want %v", k, lag, got, want[k])
					}
					delete(want, k)
				}
			}
		}
		if len(want) > 0 {
			t.Fatalf("the result lacks %v", want)
		}
	}
}
