package report

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
)

// randomModel has two metals with gaps, a density, fractions and two columns of labels.
func randomModel(n int) *blockmodel.Blocks {
	random, values := rand.New(rand.NewPCG(7, 13)), map[string][]float64{}
	for _, name := range []string{"au", "ag", "eq", "sg"} {
		for range n {
			x := 0.01 + random.ExpFloat64()
			if name != "sg" && random.IntN(6) == 0 {
				x = math.NaN()
			}
			values[name] = append(values[name], x)
		}
	}
	b := row(values)
	b.Labels = map[string][]string{}
	for range n {
		b.Fractions = append(b.Fractions, random.Float64())
		b.Labels["class"] = append(b.Labels["class"], strconv.Itoa(random.IntN(3)))
		b.Labels["rock"] = append(b.Labels["rock"], strconv.Itoa(random.IntN(4)))
	}
	return b
}

func metalOptions() TonnageOptions {
	o := TonnageOptions{Variable: "eq", Metals: []Metal{{"au", ""}, {"ag", ""}}, By: []string{"class", "rock"}}
	o.Cutoffs, o.Totals, o.Mass.Density.Column = []float64{1, 0, 0.5}, true, "sg"
	return o
}

func TestMetalsMatchPlainSums(t *testing.T) {
	b, o := randomModel(2000), metalOptions()
	r, log, err := Tonnage(b, o)
	if err != nil || len(r.Groups) != 12+3+1 || !hasCode(log, PartlyEstimated) || !hasCode(log, NoCutoffGrade) {
		t.Fatal(log, err)
	}
	for _, group := range r.Groups {
		for c, cutoff := range o.Cutoffs {
			for v, name := range []string{"eq", "au", "ag"} {
				var tonnes, content float64
				for i, grade := range b.Values[name] {
					labels := []string{b.Labels["class"][i], b.Labels["rock"][i]}[:len(group.Labels)]
					if slices.Equal(labels, group.Labels) && b.Values["eq"][i] >= cutoff && !math.IsNaN(grade) {
						mass := 1000 * b.Fractions[i] * b.Values["sg"][i]
						tonnes, content = tonnes+mass, content+mass*grade
					}
				}
				got := group.byVariable[v][c].Mean
				if !(math.Abs(got.Tonnes/tonnes-1)+math.Abs(got.Content/content-1) < 1e-12) {
					t.Errorf("%s of %q: got %+v, want %g and %g", name, group.Labels, got, tonnes, content)
				}
			}
		}
	}
}

func BenchmarkTonnageOfMetals(b *testing.B) {
	blocks := randomModel(1_000_000)
	for b.Loop() {
		if _, _, err := Tonnage(blocks, metalOptions()); err != nil {
			b.Fatal(err)
		}
	}
}

func TestMergingSubBlocksChangesNoSwath(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 9))
	merged, split := row(map[string][]float64{}), row(map[string][]float64{})
	add := func(b *blockmodel.Blocks, first, cells int, grade float64) {
		b.Centres = append(b.Centres, geom.Vec{2.5 * (float64(first) + float64(cells)/2), 5, 5})
		b.Sizes, b.Values["au"] = append(b.Sizes, geom.Vec{2.5 * float64(cells), 10, 10}), append(b.Values["au"], grade)
	}
	for first := 0; first < 200; {
		cells, grade := 1+random.IntN(4), random.Float64()
		add(merged, first, cells, grade)
		for range cells {
			add(split, first, 1, grade)
			first++
		}
	}
	axes := []Axis{{"x", geom.Vec{1}, 2.5}, {"x", geom.Vec{1}, 10}}
	got, _, err := Swath(estimateOf(t, merged), nil, axes)
	want, _, wantErr := Swath(estimateOf(t, split), nil, axes)
	if err != nil || wantErr != nil {
		t.Fatal(err, wantErr)
	}
	for k := range axes {
		equal := func(m, n Mean) bool { return math.Abs(m.Weight-n.Weight)+math.Abs(m.Sum-n.Sum) < 1e-9 }
		if !slices.EqualFunc(got.Swaths[k].Means[0], want.Swaths[k].Means[0], equal) {
			t.Errorf("slices of %g differ", axes[k].Width)
		}
	}
}
