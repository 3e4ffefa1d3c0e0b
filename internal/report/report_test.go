package report

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/sample"
)

// row returns cubes of side 10 along x.
func row(values map[string][]float64) *blockmodel.Blocks {
	b := &blockmodel.Blocks{Dim: 3, Values: values}
	for i := range values["au"] {
		b.Centres = append(b.Centres, geom.Vec{10*float64(i) + 5, 5, 5})
		b.Sizes = append(b.Sizes, geom.Vec{10, 10, 10})
	}
	return b
}

func estimateOf(t *testing.T, b *blockmodel.Blocks) *blockmodel.Estimate {
	t.Helper()
	e, _, err := blockmodel.ReadEstimate(b, "au", blockmodel.Mass{}, blockmodel.Request{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func hasCode(log diag.Log, code diag.Code) bool {
	return slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == code })
}

func ExampleTonnage() {
	blocks := &blockmodel.Blocks{
		Sizes:  []geom.Vec{{10, 10, 10}, {10, 10, 10}, {10, 10, 10}, {}},
		Values: map[string][]float64{"au": {2, 4, 0.5, math.NaN()}, "sg": {2, 3, 3000, 0}},
	}
	result, log, _ := Tonnage(blocks, TonnageOptions{
		CurveOptions: CurveOptions{Cutoffs: []float64{1}},
		Variable:     "au", Mass: blockmodel.Mass{Density: blockmodel.Attribute{Column: "sg"}},
	})
	total := result.Groups[0].Sums[0].Mean
	fmt.Println(total.Tonnes, total.Grade(), log[1].Code)
	// Output: 5000 3.2 high-density
}

// batched yields a model a few blocks at a time.
type batched struct {
	*blockmodel.Blocks
	size int
}

func (b batched) Batches(blockmodel.Request) iter.Seq2[*blockmodel.Blocks, error] {
	return func(yield func(*blockmodel.Blocks, error) bool) {
		for i := 0; i < len(b.Sizes); i += b.size {
			j := min(i+b.size, len(b.Sizes))
			batch := &blockmodel.Blocks{
				Dim: 3, Centres: b.Centres[i:j], Sizes: b.Sizes[i:j], First: i, More: j < len(b.Sizes),
				Values: map[string][]float64{"au": b.Values["au"][i:j]},
				Labels: map[string][]string{"zone": b.Labels["zone"][i:j]},
			}
			if !yield(batch, nil) {
				return
			}
		}
	}
}

func TestBatchesChangeNoBit(t *testing.T) {
	random, grades, zones := rand.New(rand.NewPCG(4, 4)), make([]float64, 1000), make([]string, 1000)
	for i := range grades {
		grades[i], zones[i] = random.ExpFloat64(), []string{"b", "10", "", "9", "B"}[i%5]
		if i < 20 || i%9 == 0 {
			grades[i] = math.NaN()
		}
	}
	whole := row(map[string][]float64{"au": grades})
	whole.Labels = map[string][]string{"zone": zones}
	o := TonnageOptions{Variable: "au", By: []string{"zone"}, Plot: true}
	o.Cutoffs, o.Mass.Density.Value = []float64{0.5}, 2.7
	want, wantLog, err := Tonnage(whole, o)
	if err != nil {
		t.Fatal(err)
	}
	var labels []string
	for _, group := range want.Groups {
		labels = append(labels, group.Labels...)
	}
	if !slices.Equal(labels, []string{"9", "10", "b", ""}) {
		t.Errorf("the groups are %q", labels)
	}
	got, log, err := Tonnage(batched{whole, 7}, o)
	if err != nil || fmt.Sprint(got.Groups) != fmt.Sprint(want.Groups) || !slices.Equal(log, wantLog) {
		t.Errorf("batches give other sums or messages: %v, %v", log, err)
	}
	collected, _, err := blockmodel.ReadEstimate(batched{whole, 7}, "au", blockmodel.Mass{}, blockmodel.Request{})
	if err != nil || !reflect.DeepEqual(collected.Centres, estimateOf(t, whole).Centres) {
		t.Errorf("batches collect to other blocks: %v", err)
	}
}

func TestTonnageRefusesWhatWouldGiveAWrongSum(t *testing.T) {
	for name, spoil := range map[string]func(*blockmodel.Blocks, *TonnageOptions){
		"no density":      func(_ *blockmodel.Blocks, o *TonnageOptions) { o.Mass = blockmodel.Mass{} },
		"no such column":  func(_ *blockmodel.Blocks, o *TonnageOptions) { o.By = []string{"zone"} },
		"an unknown unit": func(_ *blockmodel.Blocks, o *TonnageOptions) { o.Unit = "%" },
		"a NaN cut-off":   func(_ *blockmodel.Blocks, o *TonnageOptions) { o.Cutoffs = []float64{math.NaN()} },
		"a negative side": func(b *blockmodel.Blocks, _ *TonnageOptions) { b.Sizes[1][0] = -10 },
	} {
		b, o := row(map[string][]float64{"au": {1, 2}}), TonnageOptions{Variable: "au"}
		o.Mass.Density.Value = 2
		spoil(b, &o)
		if _, _, err := Tonnage(b, o); err == nil {
			t.Errorf("%s gives no error", name)
		}
	}
}

func TestSwath(t *testing.T) {
	e := estimateOf(t, row(map[string][]float64{"au": {1, 3, 5, 7}}))
	set := &sample.Set{
		Dim: 3, Points: []geom.Vec{{1, 1, 1}, {39, 1, 1}, {90, 1, 1}},
		Names: []string{"au"}, Values: [][]float64{{4, 8, 100}},
	}
	samples, _, err := selectSamples(e, set, e.Holds(set.Points))
	if err != nil {
		t.Fatal(err)
	}
	r, _, err := Swath(e, samples, []Axis{{"x", geom.Vec{1}, 20}})
	if err != nil {
		t.Fatal(err)
	}
	means := r.Swaths[0].Means
	if len(means[0]) != 2 || means[0][0].Value() != 2 || means[0][1].Value() != 6 || means[1][1].Value() != 8 {
		t.Errorf("got %v", means)
	}
	_, _, err = Swath(e, nil, []Axis{{"x", geom.Vec{1}, 1e-9}})
	if chain := diag.Chain(err); chain == nil || chain[0].Code != TooManySlices {
		t.Errorf("no limit on the slices: %v", err)
	}
}

func TestSlicesFollowTheRowsOfARotatedGrid(t *testing.T) {
	b, direction := &blockmodel.Blocks{Rotation: grid.NewRotation(30)}, geom.Direction(30, 0)
	var places []float64
	for i := range 200 {
		centre := b.Rotation.ToWorld(geom.Vec{12.7 * float64(i%10), 7.3 * float64(i/10%10), 3.1 * float64(i/100)})
		b.Centres = append(b.Centres, centre.Add(geom.Vec{512345.6, 7145678.9, -200}))
		b.Sizes = append(b.Sizes, geom.Vec{12.7, 7.3, 3.1}.Scale(1/float64(1+i%2)))
		places = append(places, b.Centres[i].Dot(direction))
	}
	axis := Axis{Direction: direction}
	s, err := newSwaths(spansOf(&blockmodel.Estimate{Blocks: *b}, []Axis{axis})[0], axis, nil)
	if err != nil || s.Count != 10 || math.Abs(s.Width-7.3) > 1e-9 {
		t.Fatalf("got %+v, %v", s, err)
	}
	means := make([]Mean, s.Count)
	s.add(means, b.Centres, reachesOf(b, direction), places, nil)
	for i, mean := range means {
		if middle := s.Face(i) + s.Width/2; !(math.Abs(mean.Value()-middle) < 1e-6) {
			t.Errorf("slice %d has its blocks at %f, want %f", i, mean.Value(), middle)
		}
	}
}

// Half zeros and half ones, at a third of their variance, give uniform block grades.
func TestSmoothing(t *testing.T) {
	e := estimateOf(t, row(map[string][]float64{"au": {0.5, 0.7}, "au_nearest": {0, 1}}))
	r, log, err := Smoothing(e, nil, SmoothingOptions{VarianceRatio: 1.0 / 3})
	if err != nil || !hasCode(log, MeansDiffer) {
		t.Fatal(log, err)
	}
	if p := r.Predicted([]float64{0.3})[0]; math.Abs(p.Tonnes-1400) > 1e-6 || math.Abs(p.Grade()-0.65) > 1e-9 {
		t.Errorf("got %+v", p)
	}
}

func TestCompare(t *testing.T) {
	a := estimateOf(t, row(map[string][]float64{"au": {1, 3}}))
	b := estimateOf(t, row(map[string][]float64{"au": {1, 3.4}}))
	for tolerance, fails := range map[float64]bool{0: false, 0.1: false, 0.09: true} {
		c, _, err := Compare(a, b, CompareOptions{Tolerance: tolerance})
		if err != nil || c.Matched != 2 || (c.Failure != nil) != fails {
			t.Errorf("10%% more metal at a tolerance of %g: %v, %v", tolerance, c.Failure, err)
		}
	}
}
