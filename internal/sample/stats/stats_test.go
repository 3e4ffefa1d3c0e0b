package stats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

func describe(t *testing.T, s *sample.Set, o Options) (*Group, diag.Log) {
	t.Helper()
	r, log, err := Describe(s, nil, o)
	if err != nil {
		t.Fatal(err)
	}
	return r.Groups[0], log
}

func TestDeclusteringByLength(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	s := &sample.Set{Dim: 3, Names: []string{"v"}, Values: [][]float64{nil}}
	for range 200 {
		s.Points = append(s.Points, geom.Vec{random.NormFloat64(), random.NormFloat64(), random.Float64()})
		s.Values[0] = append(s.Values[0], random.ExpFloat64())
	}
	o := Options{Cell: geom.Vec{1, 0.7, 0.3}}
	whole, _ := describe(t, s, o)
	s.Weights = slices.Repeat([]float64{2}, 200)
	for i := range 50 { // cutting samples in two changes nothing
		s.Weights[i] = 0.5
		s.Points, s.Weights = append(s.Points, s.Points[i]), append(s.Weights, 1.5)
		s.Values[0] = append(s.Values[0], s.Values[0][i])
	}
	cut, _ := describe(t, s, o)
	if got, want := cut.Declustered.Moments().Mean, whole.Declustered.Moments().Mean; !(math.Abs(got-want) <= 1e-11) {
		t.Errorf("the declustered mean is %g, want %g", got, want)
	}
}

func TestSearchFindsTheDrillSpacing(t *testing.T) {
	for grade, extreme := range map[float64]string{0: "highest", 2: "lowest"} {
		s := &sample.Set{Dim: 1, Names: []string{"v"}, Values: [][]float64{nil}}
		for i := range 21 {
			s.Points, s.Values[0] = append(s.Points, geom.Vec{10 * float64(i)}), append(s.Values[0], 1)
		}
		s.Values[0][10] = grade
		for range 20 { // a cluster, poor or rich, on one node
			s.Points, s.Values[0] = append(s.Points, s.Points[10]), append(s.Values[0], grade)
		}
		g, log := describe(t, s, Options{Study: Cells, CellSizes: []float64{10, 40, 100}})
		if mean := g.Search.Means[g.Search.Chosen]; !(math.Abs(mean-(20+grade)/21) <= 1e-11) {
			t.Errorf("the mean is %g", mean)
		}
		if len(log) != 2 || !strings.Contains(log[0].Text, extreme) || log[1].Code != CellAtLimit {
			t.Errorf("the log is %v", log)
		}
	}
}

func ExampleDescribe() {
	set := &sample.Set{
		Points: make([]geom.Vec, 3), Names: []string{"cu"},
		Values: [][]float64{{1, 2, 8}}, Weights: []float64{2, 5, 1},
	}
	domains := []table.Group{{Label: "ore", Rows: []int{1, 2}}}
	result, _, _ := Describe(set, domains, Options{Study: TopCuts, Caps: []float64{5}})
	ore := result.Groups[0]
	fmt.Printf("mean %.4g, capped %.4g\n", ore.Plain.Moments().Mean, ore.Cuts[0].Mean)
	// Output: mean 3, capped 2.5
}
