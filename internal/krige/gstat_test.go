package krige

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
)

// readGstat returns the rows of a table in testdata/gstat.
func readGstat(t *testing.T, name string) (rows [][]float64) {
	t.Helper()
	text, err := os.ReadFile("../../testdata/gstat/" + name + ".csv")
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for i, field := range record {
			if row[i], err = strconv.ParseFloat(field, 64); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// nestedModel is the function nested of record.R.
func nestedModel(nugget, spherical, exponential float64) model.Model {
	short := geom.Ellipsoid{Radii: geom.Vec{100, 75, 50}, Angles: geom.Angles{60, -10, 15}}
	long := geom.Ellipsoid{Radii: geom.Vec{80, 50, 20}, Angles: geom.Angles{120, 20, -25}}
	return model.Model{Nugget: nugget, Structures: []model.Structure{
		{Shape: model.Spherical{}, Sill: spherical, Scale: short, Axes: 3},
		{Shape: model.Exponential{}, Sill: exponential, Scale: long, Axes: 3},
	}}
}

func TestAgreesWithGstat(t *testing.T) {
	var a, b Samples
	var external []float64
	for _, row := range readGstat(t, "samples") { // x, y, z, e, a, b
		a.Points, a.Values = append(a.Points, geom.Vec(row)), append(a.Values, row[4])
		external = append(external, row[3])
		if !math.IsNaN(row[5]) {
			b.Points, b.Values = append(b.Points, geom.Vec(row)), append(b.Values, row[5])
		}
	}
	withExternal := a
	withExternal.External = [][]float64{external}
	own, cross, block := nestedModel(0.1, 0.4, 0.5), nestedModel(0.02, 0.15, 0.25), geom.Vec{20, 20, 10}
	both := [][]model.Model{{own, cross}, {cross, nestedModel(0.05, 0.2, 0.3)}}
	for name, c := range map[string]struct {
		plan Plan
		size geom.Vec
	}{
		"ordinary_point":       {},
		"ordinary_block":       {size: block},
		"simple":               {plan: Plan{Means: []float64{1.5}}},
		"moving":               {Plan{Search: search.Options{Max: 12, Ellipsoid: geom.Sphere(55)}}, block},
		"linear_drift":         {plan: Plan{Drift: 1}},
		"external_drift":       {plan: Plan{Samples: []Samples{withExternal}}},
		"cokriging":            {plan: Plan{Samples: []Samples{a, b}}},
		"leave_one_out":        {},
		"leave_one_out_moving": {plan: Plan{Search: search.Options{Max: 12}}},
	} {
		t.Run(name, func(t *testing.T) {
			plan := c.plan
			plan.Dim, plan.Cells, plan.Models = 3, [3]int{4, 4, 2}, both
			if plan.Samples == nil {
				plan.Samples = []Samples{a}
			}
			got, want := gstatCase(t, plan, c.size, strings.HasPrefix(name, "leave_one_out")), readGstat(t, name)
			if len(got) != len(want) {
				t.Fatalf("%d estimates, and gstat has %d", len(got), len(want))
			}
			for i, row := range want {
				if !near(got[i].Estimate, row[0], 1e-10) || !near(got[i].Variance, row[1], 1e-10) {
					t.Errorf("row %d: got %+v, and gstat %v", i+1, got[i], row)
				}
			}
		})
	}
}

// gstatCase estimates the first variable at the recorded targets, or at its samples by cross-validation.
func gstatCase(t *testing.T, plan Plan, size geom.Vec, leaveOut bool) (checks []Check) {
	t.Helper()
	if leaveOut {
		k, err := New(plan)
		if err != nil {
			t.Fatal(err)
		}
		return k.CrossValidate(false, func(int) {})[0]
	}
	for _, row := range readGstat(t, "targets") { // x, y, z, e
		target := Target{Centre: geom.Vec(row), Size: size, External: row[3:][:len(plan.Samples[0].External)]}
		r := estimate(t, plan, target)[0]
		checks = append(checks, Check{r.Status, r.Value, r.Variance, r.Crowded})
	}
	return checks
}
