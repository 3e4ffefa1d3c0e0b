package kna

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/estimate"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// deposit has 36 vertical holes, 20 apart, in two domains. The east has no second variable.
func deposit() estimate.Data {
	random := rand.New(rand.NewPCG(5, 6))
	d := estimate.Data{Set: &sample.Set{Dim: 3, Names: []string{"a", "b"}, Values: make([][]float64, 2)}}
	d.DomainName = "rock"
	for hole := range 36 {
		for depth := range 10 {
			p := geom.Vec{float64(hole%6)*20 + random.Float64(), float64(hole/6) * 20, 4 * float64(depth)}
			domain, b := "west", random.Float64()
			if p[0] > 70 {
				domain, b = "east", math.NaN()
			}
			d.Points, d.Holes, d.Domains = append(d.Points, p), append(d.Holes, int32(hole)), append(d.Domains, domain)
			d.Values[0], d.Values[1] = append(d.Values[0], random.Float64()), append(d.Values[1], b)
		}
	}
	return d
}

func kriging(t testing.TB, most int, radius float64, cells int) (o estimate.KrigingOptions) {
	set, err := model.Parse([]byte("nugget: 0.2\nstructures: [{type: spherical, sill: 0.8, range: 60}]"), "model")
	if err != nil {
		t.Fatal(err)
	}
	o.Models, o.Cells = []estimate.Model{{Set: set}}, [3]int{cells, cells, cells}
	o.Search = search.Options{Max: most, Ellipsoid: geom.Ellipsoid{Radii: geom.Vec{radius, radius, radius}}}
	return o
}

// cubes is a grid over the holes and a margin around them.
func cubes(side, margin float64) estimate.Targets {
	n := int((100 + 2*margin) / side)
	return estimate.Targets{Grid: &grid.Grid{
		Origin: geom.Vec{-margin, -margin}, Size: geom.Vec{side, side, side}, Count: [3]int{n, n, int(40 / side)},
	}}
}

func run(t testing.TB, o Options) *Result {
	r, _, err := Run(deposit(), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func krigeAll(t *testing.T, ts estimate.Targets, o estimate.KrigingOptions) *blockmodel.Blocks {
	k, _, err := estimate.NewKriging(deposit(), ts, o)
	if err != nil {
		t.Fatal(err)
	}
	blocks, _, err := k.BlockModel()
	if err != nil {
		t.Fatal(err)
	}
	return blocks
}

func TestRowsAreTheMeansOfKriging(t *testing.T) {
	o := Options{Targets: []estimate.Targets{cubes(10, 0), cubes(20, 40)}, Near: math.Inf(1)}
	o.Krigings = []estimate.KrigingOptions{kriging(t, 8, 14, 2), kriging(t, 24, 50, 3), kriging(t, 8, 0.01, 2)}
	r := run(t, o)
	if len(r.Groups) != 3 {
		t.Fatalf("got %d groups", len(r.Groups))
	}
	for n := range len(o.Targets) * len(o.Krigings) {
		blocks := krigeAll(t, o.Targets[n/3], o.Krigings[n%3])
		narrow := krigeAll(t, o.Targets[n/3], o.Krigings[0]) // the third estimates nothing, and has no say
		for _, g := range r.Groups {
			mean := func(suffix string, where *blockmodel.Blocks) float64 {
				sum, count := 0.0, 0.0
				for i, x := range blocks.Values[g.Variable+suffix] {
					if blocks.Labels["rock"][i] == g.Domain && !math.IsNaN(where.Values[g.Variable][i]) {
						sum, count = sum+x, count+1
					}
				}
				return sum / count
			}
			for where, m := range map[*blockmodel.Blocks]Means{blocks: g.Rows[n].Own, narrow: g.Rows[n].Common} {
				for suffix, got := range map[string]float64{
					"_slope": m.Slope, "_efficiency": m.Efficiency, "_negative_weights": m.NegativeWeights,
					"_variance": m.Variance, "_samples": m.Samples, "_holes": m.Holes,
				} {
					want := mean(suffix, where)
					if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-10 {
						t.Errorf("%s%s with %v: got %g, want %g", g.title(), suffix, g.Rows[n].Setting, got, want)
					}
				}
			}
		}
	}
}

func TestANarrowSearchGainsNothingByEstimatingLess(t *testing.T) {
	o := Options{Targets: []estimate.Targets{cubes(10, 60)}, Near: math.Inf(1)}
	o.Krigings = []estimate.KrigingOptions{kriging(t, 16, 12, 2), kriging(t, 16, 100, 2)}
	rows := run(t, o).Groups[0].Rows
	narrow, wide := rows[0], rows[1]
	if !(narrow.Own.Efficiency > wide.Own.Efficiency && narrow.Common.Efficiency < wide.Common.Efficiency) {
		t.Errorf("got %+v and %+v", narrow, wide)
	}
}

func TestASubsampleStandsForTheBlocksNearTheHoles(t *testing.T) {
	o := Options{Targets: []estimate.Targets{cubes(5, 30)}, MaxBlocks: 100_000}
	o.Krigings = []estimate.KrigingOptions{kriging(t, 8, 100, 2)}
	whole := run(t, o)
	o.Targets[0], o.MaxBlocks = cubes(5, 300), 0 // a wider grid only adds far blocks
	part := run(t, o)
	for i, g := range part.Groups {
		got, want := g.Rows[0], whole.Groups[i].Rows[0]
		if got.Blocks != DefaultBlocks || want.Blocks < 2000 || math.Abs(got.Own.Slope-want.Own.Slope) > 0.01 {
			t.Errorf("%s: got %+v, want %+v", g.title(), got, want)
		}
	}
	if o.Krigings[0].Threads = 3; !reflect.DeepEqual(run(t, o).Groups, part.Groups) {
		t.Error("the threads changed the result")
	}
}

func TestSpreadTakesEveryCellOnce(t *testing.T) {
	for _, count := range [][3]int{{1, 1, 1}, {97, 1, 1}, {7, 12, 5}} {
		cells, n := slices.Sorted(spread(count)), count[0]*count[1]*count[2]
		if len(cells) != n || len(slices.Compact(cells)) != n || cells[n-1] != n-1 {
			t.Errorf("%v gives %v", count, cells)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	o := Options{Targets: []estimate.Targets{cubes(2, 100), cubes(10, 100)}}
	for _, most := range []int{8, 16, 32} {
		o.Krigings = append(o.Krigings, kriging(b, most, 60, 4))
	}
	for b.Loop() {
		run(b, o)
	}
}
