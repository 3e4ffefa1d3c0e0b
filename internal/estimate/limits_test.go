package estimate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/sample"
)

func box(origin, count geom.Vec) Targets {
	g, _ := grid.New(origin, geom.Vec{10, 10, 10}, count, grid.Rotation{})
	return Targets{Grid: g}
}

// A box of whole productions falls into those, and each has the limits of its own total.
func TestPanelsAreTotals(t *testing.T) {
	d, o := deposit(), KrigingOptions{Options: oneModel(), Limits: 0.9}
	d.Domains, d.DomainName, o.Search.Max = nil, "", 16
	total := must(must(NewKriging(d, box(geom.Vec{30, 0, 20}, geom.Vec{3, 5, 2}), o)).Total(0.9)).Domains[0].Means[1]
	o.Productions = []Production{{"year", geom.Vec{30, 50, 20}}}
	b := must(must(NewKriging(d, box(geom.Vec{}, geom.Vec{9, 10, 4}), o)).BlockModel())
	blocks := map[float64]int{}
	for i, p := range b.Centres {
		blocks[b.Values["year_panel"][i]]++
		grade, relative := b.Values["b_year_grade"][i], b.Values["b_year_error"][i]
		same := math.Abs(grade-total.Value) < 1e-9 && math.Abs(relative-total.RelativeError) < 1e-6
		if inside := p[0] > 30 && p[0] < 60 && p[1] < 50 && p[2] > 20; same != inside {
			t.Fatalf("the panel at %v has %g ± %g, and the total is %+v", p, grade, relative, total)
		}
		if x := b.Values["b"][i]; !(b.Values["b_lower"][i] <= x && x <= b.Values["b_upper"][i]) {
			t.Fatalf("the estimate at %v is outside its limits", p)
		}
	}
	for panel, count := range blocks {
		if count != 30 {
			t.Errorf("panel %g has %d blocks, want 30", panel, count)
		}
	}
}

// holes are vertical, 30 apart, with a sample every 2.
func holes() Data {
	d := Data{Set: &sample.Set{Dim: 3, Names: []string{"a"}, Values: [][]float64{make([]float64, 36*20)}}}
	for i := range 36 * 20 {
		hole := i / 20
		d.Points = append(d.Points, geom.Vec{float64(hole % 6 * 30), float64(hole / 6 * 30), float64(i % 20 * 2)})
		d.Holes = append(d.Holes, int32(hole))
	}
	return d
}

func TestChosenSearchNearsTheUniqueOne(t *testing.T) {
	m := spherical(1, 60)
	m.Structures[0].Scale = geom.Ellipsoid{Radii: geom.Vec{100, 50, 20}, Angles: geom.Angles{40, -20, 30}}
	o := KrigingOptions{Options: Options{Models: []Model{{Set: model.Single(m)}}}, Cells: [3]int{2, 2, 2}}
	d, blocks := holes(), box(geom.Vec{}, geom.Vec{15, 8, 4})
	rms := func() float64 { return math.Sqrt(stat.Mean(kriged(d, blocks, o)["a_variance"], nil)) }
	unique := rms()
	for _, names := range [][]int32{d.Holes, nil} {
		d.Holes = names
		searches, err := ChooseSearches(d, o.Options, nil)
		if o.Searches = searches; err != nil || !(rms() < 1.04*unique) {
			t.Errorf("%+v has %g times the error of the unique neighbourhood (%v)", searches, rms()/unique, err)
		}
	}
}

func TestChosenSearchKeepsWhatIsFixed(t *testing.T) {
	o := oneModel()
	o.Search = search.Options{Ellipsoid: geom.Sphere(70), Max: 10, MinHoles: 5}
	searches, err := ChooseSearches(holes(), o, map[sample.Key]krige.Fixed{{Variable: "a"}: {Radii: true, Max: true}})
	if err != nil {
		t.Fatal(err)
	}
	s := searches[0]
	if s.Ellipsoid != o.Search.Ellipsoid || s.Max != 10 || s.MinHoles != 5 || len(s.Passes) != 1 ||
		!slices.Contains([]int{1, 2}, s.MaxPerHole) {
		t.Errorf("chose %+v", s)
	}
}
