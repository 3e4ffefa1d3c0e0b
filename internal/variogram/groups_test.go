package variogram

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/sample"
)

// interleaved returns samples of two variables, of which the second has gaps, dealt in turn to three domains. The last
// domain lies on a bench.
func interleaved(seed uint64) (*sample.Set, []Domain) {
	random := rand.New(rand.NewPCG(seed, 1))
	s := &sample.Set{Dim: 3, Names: []string{"a", "b"}, Values: make([][]float64, 2)}
	domains := []Domain{{Label: "one"}, {Label: "two"}, {Label: "bench"}}
	for i := range 240 {
		p := geom.Vec{100 * random.Float64(), 50 * random.Float64(), 20 * random.Float64()}
		if i%3 == 2 {
			p[2] = 0
		}
		b := 1 + random.Float64()
		if i%4 == 0 {
			b = math.NaN()
		}
		s.Points = append(s.Points, p)
		s.Values[0], s.Values[1] = append(s.Values[0], random.ExpFloat64()), append(s.Values[1], b)
		domains[i%3].Samples = append(domains[i%3].Samples, i)
	}
	return s, domains
}

func TestEachGroupIsComputedAsIfAlone(t *testing.T) {
	for seed, o := range []Options{
		{}, {Fan: true}, {Transform: NormalScore, Drift: 1}, {Transform: Indicator, Cutoffs: []float64{1, 1.5}},
		{Directions: []Direction{{Azimuth: 30, Tolerance: 40}}, Estimator: Cressie},
	} {
		s, domains := interleaved(uint64(seed))
		groups, _, err := ComputeGroups(s, domains, false, o)
		if err != nil || len(groups) != 6 {
			t.Fatalf("%+v: %d groups, %v", o, len(groups), err)
		}
		for i, g := range groups {
			own, samples := o, s.Subset(domains[i/2].Samples).Variable(i%2)
			if o.Cutoffs != nil {
				own.Cutoffs = o.Cutoffs[i%2:][:1]
			}
			alone, _, err := Compute(samples, own)
			if err != nil || fmt.Sprint(alone.Points) != fmt.Sprint(g.Points) || g.Stats[0].Samples != samples.Len() {
				t.Errorf("%+v: %s differs from its samples alone (%v)", o, g.Title(), err)
			}
		}
	}
}

// A fan takes the correlogram in space and the classical estimator on a bench, which has no column for it.
func TestGroupsOfTwoEstimatorsShareATable(t *testing.T) {
	s, domains := interleaved(1)
	groups, _, err := ComputeGroups(s, domains, true, Options{Fan: true})
	if err != nil {
		t.Fatal(err)
	}
	all := groups.Table()
	estimator, weight := slices.Index(all.Columns, "estimator"), slices.Index(all.Columns, "fit_weight")
	for _, row := range all.Rows {
		_, weighed := row[weight].Number()
		if !weighed || (row[0].String() == "bench") != (row[estimator].String() == "") {
			t.Fatalf("under %v stands %v", all.Columns, row)
		}
	}
}

func TestABadValueIsFoundAmongAllTheSamples(t *testing.T) {
	s, domains := interleaved(1)
	s.Values[1][103] = 0
	_, _, err := ComputeGroups(s, domains, false, Options{Transform: Log})
	if e, ok := errors.AsType[SampleError](err); !ok || e.Sample != 103 {
		t.Errorf("got sample %d of %v", e.Sample, err)
	}
}

func BenchmarkComputeGroups(b *testing.B) {
	s, domains := interleaved(1)
	for b.Loop() {
		if _, _, err := ComputeGroups(s, domains, false, Options{Fan: true}); err != nil {
			b.Fatal(err)
		}
	}
}
