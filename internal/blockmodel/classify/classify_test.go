package classify

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// squarePattern returns vertical holes with a sample every 2 down to 100.
func squarePattern(side float64, count int) (samples []geom.Vec, holes []int32) {
	for hole := range count * count {
		for depth := range 51 {
			p := geom.Vec{side * float64(hole%count), side * float64(hole/count), -2 * float64(depth)}
			samples, holes = append(samples, p), append(holes, int32(hole))
		}
	}
	return samples, holes
}

func parseRules(t *testing.T, texts ...string) (rules []Rule) {
	for _, text := range texts {
		rule, err := ParseRule(text)
		if err != nil {
			t.Fatal(err)
		}
		rules = append(rules, rule)
	}
	return rules
}

func TestExpressionsInRules(t *testing.T) {
	points, holes := squarePattern(45, 2)
	blocks := &blockmodel.Blocks{
		Dim:     3,
		Centres: []geom.Vec{{25, 25, 0}, {0, 0, 0}, {500, 0, 0}},
		Values:  map[string][]float64{"CU": {1, 2, 3}, "NI": {1, 0, 4}, "CU_slope": {0.95, math.NaN(), 0.5}},
		Labels:  map[string][]string{"rock": {"sand and gravel", "NI", "a, b"}, "zone": {"1", "O'Neil", "2"}},
	}
	for conditions, want := range map[string]string{
		"CU > NI":                         "-A-",
		"CU=NI":                           "A--",
		"rock=NI":                         "-A-",
		"rock=sand and gravel|NI, CU<=1":  "A--",
		"zone=O'Neil, rock!=O'Brien":      "-A-",
		`rock == "a, b", max(CU, NI) > 3`: "--A",
		"zone in [1, 2], distance_1 < 10 * CU + 30": "A--",
		"missing(slope) or slope >= 0.9":            "AA-",
		"not slope >= 0.9":                          "--A",
		"-CU > -2":                                  "A--",
	} {
		o := Options{Variable: "CU", Samples: &sample.Set{Dim: 3, Points: points, Holes: holes}}
		o.Rules = parseRules(t, "A: "+conditions, "-")
		r, _, err := classifyAll(blocks, o)
		if err != nil {
			t.Errorf("%s: %v", conditions, err)
		} else if got := strings.Join(r.Classes, ""); got != want {
			t.Errorf("%s gives %s, want %s", conditions, got, want)
		}
	}
}

func TestClassifyBlocksInMemory(t *testing.T) {
	points, holes := squarePattern(50, 2)
	nan := math.NaN()
	blocks := &blockmodel.Blocks{
		Dim:     3,
		Centres: []geom.Vec{{25, 25, 0}, {0, 0, 0}, {500, 0, 0}, {0, 25, 0}},
		Values:  map[string][]float64{"CU": {1, 1, 1, nan}, "CU_slope": {0.95, nan, 0.95, nan}},
		Labels:  map[string][]string{"rock": {"OX", "OX", "OX", "OX"}},
	}
	o := Options{Variable: "CU", Samples: &sample.Set{Dim: 3, Points: points, Holes: holes}, Rules: parseRules(t,
		"Measured: slope>=0.9, spacing<=50", "Indicated: distance_1<30, rock=ox")}
	r, log, err := classifyAll(blocks, o)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(r.Classes, []string{"Measured", "Indicated", Unclassified, ""}) || r.Measured[0][0] != 50 {
		t.Errorf("got %+v", r)
	}
	if !slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == MissingValues }) {
		t.Errorf("no warning of the missing slope in %v", log)
	}
	o.Samples = nil
	if _, _, err := classifyAll(blocks, o); !diag.IsInvalid(err) || diag.Chain(err)[0].Code != NeedsSamples {
		t.Errorf("without samples: %v", err)
	}
	o.Rules = []Rule{{"A", []Condition{{Name: "rock", Operator: "<", Values: []string{"1"}}}}}
	if _, _, err := classifyAll(blocks, o); err == nil {
		t.Error("a bound on labels was accepted")
	}
}

func TestSpacingOfASquarePattern(t *testing.T) {
	samples, holes := squarePattern(50, 6)
	places := []geom.Vec{{125, 125, -40}, {100, 100, -40}, {125, 100, -40}}
	for i := range 2500 {
		places = append(places, geom.Vec{100 + float64(i%50), 100 + float64(i/50), -40})
	}
	got := newHoleTree(samples, holes).measure(places, []Measure{Spacing}, 2)[0]
	for i, want := range []float64{50, 100 * math.Sqrt2 / 3, math.Sqrt2 * (50 + 25*math.Sqrt(5)) / 3} {
		if math.Abs(got[i]-want) > 1e-6 {
			t.Errorf("at %v the spacing is %v, want %v", places[i], got[i], want)
		}
	}
	if low, high := slices.Min(got), slices.Max(got); low < 0.9*50 || high > 50 {
		t.Errorf("the spacing runs from %v to %v in a pattern of 50", low, high)
	}
}

func TestDistancesAgainstEverySample(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	point := func() geom.Vec { return geom.Vec{random.Float64(), random.Float64(), random.Float64()}.Scale(100) }
	const count = 30
	var samples, places []geom.Vec
	var holes []int32
	for hole := range int32(count) {
		collar, direction := point(), point().Sub(point())
		for range 1 + random.IntN(60) {
			samples, holes = append(samples, collar.Add(direction.Scale(random.Float64()))), append(holes, hole)
		}
	}
	for range 300 {
		places = append(places, point().Scale(1.5))
	}
	measures := []Measure{1, 2, 5}
	got := newHoleTree(samples, holes).measure(places, measures, 2)
	for i, p := range places {
		nearest := slices.Repeat([]float64{math.Inf(1)}, count)
		for s, hole := range holes {
			nearest[hole] = min(nearest[hole], samples[s].Sub(p).Norm())
		}
		slices.Sort(nearest)
		for k, m := range measures {
			if !(math.Abs(got[k][i]-nearest[m-1]) < 1e-6) {
				t.Fatalf("hole %d from %v is at %v, want %v", m, p, got[k][i], nearest[m-1])
			}
		}
	}
}

func TestTooFewHoles(t *testing.T) {
	tree := newHoleTree([]geom.Vec{{3, 4}, {9, 9}}, nil)
	got := tree.measure([]geom.Vec{{}, {math.NaN()}}, []Measure{Spacing, 1}, 1)
	if !math.IsNaN(got[0][0]) || got[1][0] != 5 || !math.IsNaN(got[1][1]) {
		t.Errorf("got %v", got)
	}
}

func TestConditions(t *testing.T) {
	values := []float64{1, 2, 3, math.NaN()}
	for text, want := range map[string][]int{
		"a<2": {0}, "a <= 2": {0, 1}, "a>2": {2}, "a>=2": {1, 2}, "a=1|3": {0, 2}, "a!=1": {1, 2},
	} {
		rule, err := ParseRule("A: " + text)
		if err != nil {
			t.Fatal(err)
		}
		for i := range values {
			if got := rule.Conditions[0].onNumbers(values)(i); got != slices.Contains(want, i) {
				t.Errorf("%s of %v is %v", text, values[i], got)
			}
		}
	}
	for _, text := range []string{
		"", "a<1", ": a<1", "A: a", "A: a<0,9", "A: a<1|2",
		"A: a>1 and", "A: max(a, b", "A: a + b", "A: a=>1", "A: a<1,",
	} {
		if _, err := ParseRule(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func BenchmarkSpacing(b *testing.B) {
	samples, holes := squarePattern(50, 20)
	places := make([]geom.Vec, 100_000)
	for i := range places {
		places[i] = geom.Vec{float64(i%100) * 10, float64(i/100%100) * 10, float64(i/10000) * -10}
	}
	for b.Loop() {
		newHoleTree(samples, holes).measure(places, []Measure{Spacing}, 1)
	}
}

// classifyAll classifies blocks that come as one batch.
func classifyAll(blocks *blockmodel.Blocks, o Options) (r *Result, log diag.Log, err error) {
	log, err = Classify(blocks, o, func(all *Result) error {
		r = all
		return nil
	})
	return r, log, err
}
