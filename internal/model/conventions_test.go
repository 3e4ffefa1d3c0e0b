package model_test

import (
	"fmt"
	"math"
	"os"
	"slices"
	"testing"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/model"
)

// These tests hold the rows of the table "Moving a model from GSLIB or gstat" in docs/conventions.md.

// recorded returns the places in a table of testdata/gstat, and a reader of its columns.
func recorded(t *testing.T, name string) (places []geom.Vec, column func(string) []float64) {
	t.Helper()
	f, err := os.Open("../../testdata/gstat/" + name)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = f.Close() }()
	rows, err := table.Read(f, name, table.Options{})
	if err != nil {
		t.Fatal(err)
	}
	column = func(name string) []float64 {
		values, err := rows.Numbers(slices.Index(rows.Header, name))
		if err != nil {
			t.Fatal(err)
		}
		return values
	}
	y, z := column("y"), column("z")
	for i, x := range column("x") {
		places = append(places, geom.Vec{x, y[i], z[i]})
	}
	return places, column
}

// moved returns a model with the nugget and the angles of the function one in record.R.
func moved(t *testing.T, structure string) *model.Model {
	t.Helper()
	file := fmt.Appendf(nil, "{nugget: 0.1, structures: [{type: %s, angles: [60, -10, -25]}]}", structure)
	set, err := model.Parse(file, "moved")
	if err != nil {
		t.Fatal(err)
	}
	return &set.Pairs[0][0]
}

func TestModelsMoveToGstat(t *testing.T) {
	lags, column := recorded(t, "variograms.csv")
	for _, c := range [][2]string{
		{"spherical", "spherical, sill: 0.9, range: [80, 60, 40]"},
		{"exponential", "exponential, sill: 0.9, scale: [80, 60, 40]"},
		{"exponential", "exponential, sill: 0.9, range: [240, 180, 120]"},
		{"gaussian", "gaussian, sill: 0.9, scale: [80, 60, 40]"},
		{"gaussian", fmt.Sprintf("gaussian, sill: 0.9, range: [%g, %g, %g]",
			80*math.Sqrt(3), 60*math.Sqrt(3), 40*math.Sqrt(3))},
		{"matern", "matern, sill: 0.9, smoothness: 1.3, scale: [80, 60, 40]"},
		{"stable", "stable, sill: 0.9, exponent: 1.3, scale: [80, 60, 40]"},
		{"hole_effect", "hole-effect, sill: 0.9, scale: [80, 60, 40]"},
		{"power", "power, slope: 0.9, exponent: 1.3, scale: [80, 60, 40]"},
	} {
		m := moved(t, c[1])
		for i, want := range column(c[0]) {
			if got := m.Gamma(lags[i]); !(math.Abs(got-want) < 1e-9) {
				t.Errorf("%s at %v: %.12g, and gstat has %.12g", c[1], lags[i], got, want)
			}
		}
	}
}

// gslibModel is a model of one structure, as a parameter file of GSLIB gives it.
type gslibModel struct {
	c0, cc           float64
	it               int
	ang1, ang2, ang3 float64
	hmax, hmin, vert float64
}

// gamma follows the formulas of GSLIB's cova3. A lag is rotated onto the axes, one angle at a time, and stretched to
// the units of the first. The ratios are taken to a_hmax even where that is the power model's exponent.
func (g gslibModel) gamma(lag geom.Vec) float64 {
	rotate := func(a, b, degrees float64) (float64, float64) {
		sin, cos := math.Sincos(degrees * math.Pi / 180)
		return a*cos + b*sin, b*cos - a*sin
	}
	u, v := rotate(lag[0], lag[1], 90-g.ang1)
	u, w := rotate(u, lag[2], g.ang2)
	v, w = rotate(v, w, g.ang3)
	h := geom.Vec{u, v * g.hmax / g.hmin, w * g.hmax / g.vert}.Norm()
	r := h / g.hmax
	byType := map[int]float64{
		1: 1.5*min(r, 1) - 0.5*math.Pow(min(r, 1), 3),
		2: 1 - math.Exp(-3*r),
		3: 1 - math.Exp(-3*r*r),
		4: math.Pow(h, g.hmax),
		5: 1 - math.Cos(math.Pi*r),
	}
	return g.c0 + g.cc*byType[g.it]
}

func TestModelsMoveToGSLIB(t *testing.T) {
	lags, _ := recorded(t, "variograms.csv")
	for _, c := range []struct {
		structure string
		it        int
		cc        float64
		a         geom.Vec
	}{
		{"spherical, sill: 0.9, range: [40, 30, 20]", 1, 0.9, geom.Vec{40, 30, 20}},
		{"exponential, sill: 0.9, range: [80, 60, 40]", 2, 0.9, geom.Vec{80, 60, 40}},
		{"gaussian, sill: 0.9, range: [80, 60, 40]", 3, 0.9, geom.Vec{80, 60, 40}},
		{"power, slope: 0.9, exponent: 1.3", 4, 0.9, geom.Vec{1.3, 1.3, 1.3}},
		{"power, slope: 0.9, exponent: 1.3, scale: [80, 60, 40]",
			4, 0.9 / math.Pow(80, 1.3), geom.Vec{1.3, 1.3 * 60 / 80, 1.3 * 40 / 80}},
		{fmt.Sprintf("bessel-j, sill: 0.9, order: -0.5, scale: [%g, .inf, .inf]", 20/math.Pi),
			5, 0.9, geom.Vec{20, 1e20, 1e20}},
	} {
		m, theirs := moved(t, c.structure), gslibModel{0.1, c.cc, c.it, 60, -10, -25, c.a[0], c.a[1], c.a[2]}
		for _, h := range lags {
			if got, want := m.Gamma(h), theirs.gamma(h); !(math.Abs(got-want) < 1e-9*want) {
				t.Errorf("%s at %v: %.12g, and GSLIB has %.12g", c.structure, h, got, want)
			}
		}
	}
}

func TestAGridsOriginIsACorner(t *testing.T) {
	g, err := grid.New(geom.Vec{100, 200, 30}, geom.Vec{20, 10, 5}, geom.Vec{2, 2, 2}, grid.Rotation{})
	if err != nil {
		t.Fatal(err)
	}
	nodes, _ := recorded(t, "grid.csv")
	for i := range g.Len() {
		gslib := geom.Vec{110 + 20*float64(i%2), 205 + 10*float64(i/2%2), 32.5 + 5*float64(i/4)} // xmn + ix xsiz
		if centre := g.Centre(i); centre != gslib || !slices.Contains(nodes, centre) {
			t.Errorf("block %d is at %v; GSLIB has %v, and gstat %v", i, centre, gslib, nodes)
		}
	}
}
