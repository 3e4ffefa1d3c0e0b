package estimate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/drillhole"
	"geostat/internal/estimate"
	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/report"
	"geostat/internal/variogram"
)

// trueGrade is a synthetic deposit of 200 × 200 × 40 m.
func trueGrade(p geom.Vec) float64 {
	return 1 + 0.5*math.Sin(p[0]/40)*math.Cos(p[1]/50) + 0.2*math.Sin(p[2]/9)
}

// drill returns vertical holes at 20 m, assayed by the metre with a random error.
func drill() (t drillhole.Tables) {
	random, c, a := rand.New(rand.NewPCG(1, 2)), &t.Collars, &t.Assays
	a.Names, a.Values = []string{"CU"}, make([][]float64, 1)
	for n := range 100 {
		hole, x, y := fmt.Sprint("DH", n), float64(10+n%10*20), float64(10+n/10*20)
		c.Hole, c.X, c.Y, c.Z = append(c.Hole, hole), append(c.X, x), append(c.Y, y), append(c.Z, 40)
		for depth := 0.0; depth < 40; depth++ {
			a.Hole, a.From, a.To = append(a.Hole, hole), append(a.From, depth), append(a.To, depth+1)
			a.Values[0] = append(a.Values[0], trueGrade(geom.Vec{x, y, 39.5 - depth})+0.1*random.NormFloat64())
		}
	}
	return t
}

// The jobs feed each other as functions, with no flag and no file, and recover a known deposit.
func TestFromDrillholesToTonnes(t *testing.T) {
	check := func(log diag.Log, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err, log)
		}
	}
	composites, log, err := drillhole.Composite(drill(), drillhole.Options{Length: 4, Vertical: true})
	check(log, err)
	samples := composites.Set()
	fan, log, err := variogram.Compute(samples, variogram.Options{Fan: true})
	check(log, err)
	fitted, log, err := fit.Variogram(fan, fit.Options{Structures: []string{"nugget", "spherical"}})
	check(log, err)

	g, err := grid.New(geom.Vec{}, geom.Vec{10, 10, 4}, geom.Vec{20, 20, 10}, grid.Rotation{})
	check(nil, err)
	options := estimate.Options{Models: []estimate.Model{{Set: fitted.Set}}, Search: search.Options{Max: 32}}
	kriging, log, err := estimate.NewKriging(
		estimate.Data{Set: samples}, estimate.Targets{Grid: g}, estimate.KrigingOptions{Options: options})
	check(log, err)
	blocks, log, err := kriging.BlockModel()
	check(log, err)

	const density = 2.7
	tonnage, log, err := report.Tonnage(blocks, report.TonnageOptions{
		CurveOptions: report.CurveOptions{Cutoffs: []float64{0, 1.2}},
		Variable:     "CU", Mass: blockmodel.Mass{Density: blockmodel.Attribute{Value: density}},
	})
	check(log, err)

	for c, tolerance := range []float64{0.01, 0.1} { // kriging smooths, and so misses some of the rich ore
		got, tonnes, metal := tonnage.Groups[0].Sums[c].Mean, 0.0, 0.0
		for i := range g.Len() {
			if grade := trueGrade(g.Centre(i)); grade >= got.Cutoff {
				tonnes, metal = tonnes+400*density, metal+400*density*grade
			}
		}
		if !(math.Abs(got.Tonnes/tonnes-1) < tolerance && math.Abs(got.Content/metal-1) < tolerance) {
			t.Errorf("above %g: %.0f t at %.4f, and the truth is %.0f t at %.4f",
				got.Cutoff, got.Tonnes, got.Grade(), tonnes, metal/tonnes)
		}
	}
}
