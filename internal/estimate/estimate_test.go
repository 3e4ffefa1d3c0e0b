package estimate

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/model"
	"geostat/internal/region"
	"geostat/internal/sample"
)

// fourSamples have a mean of 11. Under a pure nugget of 1, that is the estimate everywhere, with a variance of 1/4.
func fourSamples() Data {
	return Data{Set: &sample.Set{
		Dim: 2, Names: []string{"v"}, Values: [][]float64{{1, 3, 10, 30}},
		Points: []geom.Vec{{1, 1}, {1, 9}, {19, 1}, {19, 9}}, Holes: []int32{0, 0, 1, 1}, HoleNames: []string{"A", "B"},
	}}
}

func nugget(sill float64) Options {
	return Options{Models: []Model{{Set: model.Single(model.Model{Nugget: sill})}}}
}

func twoBlocks() Targets {
	return Targets{Grid: &grid.Grid{Size: geom.Vec{10, 10}, Count: [3]int{2, 1, 1}}}
}

func must[T any](result T, _ diag.Log, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

func near(t *testing.T, name string, got []float64, want ...float64) {
	t.Helper()
	if len(got) != len(want) || !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("%s: got %v, want %v", name, got, want)
	}
}

func hasCode(log diag.Log, code diag.Code) bool {
	return slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == code && m.Severity == diag.Warning })
}

func ExampleNewKriging() {
	kriging, _, err := NewKriging(fourSamples(), twoBlocks(), KrigingOptions{Options: nugget(1)})
	if err != nil {
		panic(err)
	}
	blocks, log, _ := kriging.BlockModel()
	fmt.Printf("%.4g %.4g\n%s\n", blocks.Values["v"], blocks.Values["v_variance"], log[0].Text)
	// Output:
	// [11 11] [0.25 0.25]
	// v: estimated 2 of 2 blocks
}

func TestDomainsAndBoundariesReachTheBlockModel(t *testing.T) {
	data, targets := fourSamples(), twoBlocks()
	data.DomainName, data.Domains = "rock", []string{"ore", "ORE", "waste", ""}
	targets.Region = region.New(region.Shapes{
		Outline: &geom.Polygon{Rings: [][]geom.Vec{{{0, 0}, {15, 0}, {15, 10}, {0, 10}}}},
	})
	k, log, err := NewKriging(data, targets, KrigingOptions{Options: nugget(1)})
	if err != nil || !hasCode(log, SamplesLeftOut) {
		t.Fatal(log, err)
	}
	b := must(k.BlockModel())
	near(t, "grades", b.Values["v"], 2, 10)
	near(t, "fractions", b.Fractions, 1, 0.5)
	if !slices.Equal(b.Labels["rock"], []string{"ore", "waste"}) {
		t.Errorf("domains %v", b.Labels)
	}

	// The model can be the targets of the next job, and keeps its columns.
	data.Names = []string{"w"}
	b = must(must(NewKriging(data, Targets{Blocks: b}, KrigingOptions{Options: nugget(1)})).BlockModel())
	near(t, "both variables", slices.Concat(b.Values["v"], b.Values["w"], b.Fractions), 2, 10, 2, 10, 1, 0.5)
}

func TestBlocksInMemoryAreWrittenWithTheirFractions(t *testing.T) {
	b := &blockmodel.Blocks{Dim: 2, Centres: []geom.Vec{{5, 5}}, Sizes: []geom.Vec{{2, 4}}, Fractions: []float64{0.5}}
	k := must(NewKriging(fourSamples(), Targets{Blocks: b}, KrigingOptions{Options: nugget(1), ValueOnly: true}))
	var text strings.Builder
	_, err := k.Write(func(columns []string) (*output.Writer, error) {
		return output.NewWriter(&text, columns, output.Options{Format: output.CSV})
	})
	if err != nil || text.String() != "x,y,dx,dy,v,fraction\n5,5,2,4,11,0.5\n" {
		t.Errorf("%q, %v", text.String(), err)
	}
}

func TestTotalAndExplanation(t *testing.T) {
	k := must(NewKriging(fourSamples(), twoBlocks(), KrigingOptions{Options: nugget(1)}))
	total := must(k.Total(0.9)).Domains[0]
	near(t, "total", []float64{total.Panel.Volume, total.Means[0].Value, total.Means[0].Variance}, 200, 11, 0.25)
	terms := must(k.Explain(geom.Vec{12, 2})).Terms
	near(t, "nearest sample", []float64{terms[0].Value, terms[0].Distance, terms[0].Weight}, 10, math.Sqrt(32), 0.25)
}

func TestIndicators(t *testing.T) {
	k := must(NewKriging(fourSamples(), twoBlocks(), KrigingOptions{Options: nugget(1), Cutoffs: []float64{2, 20}}))
	v := must(k.BlockModel()).Values
	near(t, "first block", []float64{v["v_above_2"][0], v["v_above_20"][0], v["v"][0]}, 0.75, 0.25, 11)
	if _, _, err := k.Total(0.9); !diag.IsInvalid(err) {
		t.Errorf("a total of indicators gives %v", err)
	}
}

func TestValidation(t *testing.T) {
	estimates := func(v *Validation) (values []float64) {
		for _, s := range v.Samples {
			values = append(values, s.Estimate)
		}
		return values
	}
	v := must(NewValidator(fourSamples(), nugget(1)))
	near(t, "without the hole", estimates(must(v.CrossValidate(true))), 20, 20, 2, 2)
	near(t, "against themselves", estimates(must(v.Test(fourSamples()))), 1, 3, 10, 30)
}

func TestSimulationHonoursTheSamplesAndLeavesItsInputAlone(t *testing.T) {
	data, o := fourSamples(), SimulationOptions{Options: nugget(0), Realisations: 2}
	m := &o.Models[0].Pairs[0][0]
	m.Structures = []model.Structure{{Shape: model.Spherical{}, Sill: 30, Scale: geom.Sphere(20), Axes: 1}}
	s, log, err := NewSimulation(data, Targets{Blocks: &blockmodel.Blocks{Dim: 2, Centres: data.Points}}, o)
	if err != nil || !hasCode(log, ModelMismatch) {
		t.Fatal(log, err)
	}
	near(t, "realisation", must(s.BlockModel()).Values["v_2"], 1, 3, 10, 30)
	near(t, "input", append(data.Values[0], m.Sill()), 1, 3, 10, 30, 30)
	mean := must(s.Check()).Comparisons[0]
	if math.Abs(mean.Mean-11) > 1e-9 || math.Abs(mean.Expected-11) > 1e-3 {
		t.Errorf("%+v", mean)
	}
}

func TestShardsCoverTheTargetsOnce(t *testing.T) {
	for _, count := range []int{1, 7, 1000, 5000} {
		next := 0
		for number := 1; number <= count; number++ {
			first, end := Shard{number, count}.of(1000)
			if first != next || end < first {
				t.Fatalf("shard %d of %d runs from %d to %d", number, count, first, end)
			}
			next = end
		}
		if next != 1000 {
			t.Errorf("%d shards end at %d", count, next)
		}
	}
}

func TestBadInputIsAnError(t *testing.T) {
	for want, spoil := range map[string]func(*Data, *Targets, *KrigingOptions){
		"no shard 3 of 2":        func(_ *Data, ts *Targets, _ *KrigingOptions) { ts.Shard = Shard{3, 2} },
		"the targets are 3-D":    func(_ *Data, ts *Targets, _ *KrigingOptions) { ts.Grid.Size[2] = 1 },
		"there is no model":      func(_ *Data, _ *Targets, o *KrigingOptions) { o.Models = nil },
		"2 means for 1 variable": func(_ *Data, _ *Targets, o *KrigingOptions) { o.Means = []float64{1, 2} },
		"with a drift":           func(_ *Data, _ *Targets, o *KrigingOptions) { o.Means, o.Drift = []float64{1}, 1 },
	} {
		data, targets, o := fourSamples(), twoBlocks(), KrigingOptions{Options: nugget(1)}
		spoil(&data, &targets, &o)
		if _, _, err := NewKriging(data, targets, o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
