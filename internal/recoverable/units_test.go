package recoverable

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/estimate"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/report"
	"geostat/internal/sample"
)

// The synthetic deposit is a square of nodes 1 apart, with lognormal grades of mean 1.
const (
	side, unitSide, panelSide = 480, 4, 16
	scale, sigma, rho         = 10, 0.8, 0.7
)

// field draws a standard Gaussian field of covariance exp(-h / scale), as a sum of waves.
func field(random *rand.Rand) []float64 {
	const waves = 400
	values := make([]float64, side*side)
	var sines, cosines [side]float64
	for range waves {
		radius := math.Sqrt(math.Pow(random.Float64(), -2)-1) / scale
		v, u := math.Sincos(2 * math.Pi * random.Float64())
		phase := 2 * math.Pi * random.Float64()
		for i := range side {
			sines[i], cosines[i] = math.Sincos(radius*u*float64(i) + phase)
		}
		for j := range side {
			sin, cos := math.Sincos(radius * v * float64(j))
			for i := range side {
				values[j*side+i] += math.Sqrt(2.0/waves) * (cosines[i]*cos - sines[i]*sin)
			}
		}
	}
	return values
}

// deposit returns the kriged panels of two metals, and the true grades of their units. The west is sampled every
// 4 nodes, and the east every 24.
func deposit(t testing.TB, seed uint64) (parts report.Parts, truth [2][]float64) {
	random := rand.New(rand.NewPCG(1974, seed))
	a, b := field(random), field(random)
	set := &sample.Set{Dim: 2, Names: []string{"A", "B"}, Values: make([][]float64, 2)}
	const across = side / unitSide
	truth = [2][]float64{make([]float64, across*across), make([]float64, across*across)}
	for node := range a {
		i, j, spacing := node%side, node/side, 4
		if i >= side/2 {
			spacing = 24
		}
		sampled := i%spacing == spacing/2 && j%spacing == spacing/2
		if sampled {
			set.Points = append(set.Points, geom.Vec{float64(i) + 0.4, float64(j) + 0.4})
			set.Rows = append(set.Rows, node)
		}
		for v, y := range []float64{a[node], rho*a[node] + math.Sqrt(1-rho*rho)*b[node]} {
			grade := math.Exp(sigma*y - sigma*sigma/2)
			if truth[v][j/unitSide*across+i/unitSide] += grade / unitSide / unitSide; sampled {
				set.Values[v] = append(set.Values[v], grade)
			}
		}
	}
	text := "structures:\n" // the covariance is exp(σ² ρ) - 1
	for k, sill := 1.0, sigma*sigma; k < 6; k, sill = k+1, sill*sigma*sigma/(k+1) {
		text += fmt.Sprintf("  - {type: exponential, sill: %g, scale: %g}\n", sill, scale/k)
	}
	models, err := model.Parse([]byte(text), "model")
	must(t, err)
	g, err := grid.New(geom.Vec{}, geom.Vec{panelSide, panelSide}, geom.Vec{side / panelSide, side / panelSide},
		grid.Rotation{})
	must(t, err)
	options := estimate.Options{Models: []estimate.Model{{Set: models}}, Search: search.Options{Max: 40}}
	kriging, _, err := estimate.NewKriging(estimate.Data{Set: set}, estimate.Targets{Grid: g},
		estimate.KrigingOptions{Options: options})
	must(t, err)
	panels, _, err := kriging.BlockModel()
	must(t, err)
	for _, name := range set.Names {
		e, _, err := blockmodel.ReadEstimate(panels, name, blockmodel.Mass{}, blockmodel.Request{})
		must(t, err)
		parts.List = append(parts.List, report.Part{Estimate: e, Variogram: &models.Pairs[0][0]})
	}
	_, err = parts.SelectSamples(set, nil, false)
	must(t, err)
	return parts, truth
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// unitsOf returns the units' grades of the two metals, in the order of the truth.
func unitsOf(t testing.TB, parts report.Parts, threads int) (grades [2][]float64) {
	units, _, err := New(parts, Options{SMU: geom.Vec{unitSide, unitSide}, Threads: threads})
	must(t, err)
	var text bytes.Buffer
	_, err = units.Write(func(columns []string) (*output.Writer, error) {
		return output.NewWriter(&text, columns, output.Options{Format: output.CSV})
	}, func(int) {})
	must(t, err)
	rows, err := csv.NewReader(&text).ReadAll()
	must(t, err)
	grades = [2][]float64{make([]float64, len(rows)-1), make([]float64, len(rows)-1)}
	for _, row := range rows[1:] {
		var x [6]float64 // x, y, dx, dy, A, B
		for col := range x {
			x[col], _ = strconv.ParseFloat(row[col], 64)
		}
		i := int(x[1]/unitSide)*side/unitSide + int(x[0]/unitSide)
		grades[0][i], grades[1][i] = x[4], x[5]
	}
	return grades
}

// recovered returns the share of a metal that lies where the main one reaches 1.5, in one half of the deposit.
func recovered(grades [2][]float64, v, half int) float64 {
	var above, all float64
	for i, grade := range grades[v] {
		if i*2*unitSide/side%2 == half {
			if all += grade; grades[0][i] >= 1.5 {
				above += grade
			}
		}
	}
	return above / all
}

// One coefficient for all the panels would overstate the densely sampled half, and understate the other.
func TestKnownTruth(t *testing.T) {
	const deposits = 2
	var ratios [2][2]float64 // by half, then by metal
	for seed := range uint64(deposits) {
		parts, truth := deposit(t, seed)
		units := unitsOf(t, parts, 1)
		for v, part := range parts.List {
			near(t, "mean", stat.Mean(units[v], nil), stat.Mean(part.Grades, nil), 1e-10)
			for half := range ratios {
				ratios[half][v] += recovered(units, v, half) / recovered(truth, v, half) / deposits
			}
		}
		if seed == 0 && !reflect.DeepEqual(units, unitsOf(t, parts, 3)) {
			t.Error("the units depend on the threads")
		}
		if r := stat.Correlation(units[0], truth[0], nil); r < 0.55 {
			t.Errorf("the units have a correlation of %.2f with the truth", r)
		}
	}
	for v := range 2 {
		near(t, fmt.Sprint("dense half, metal ", v), ratios[0][v], 1, 0.04)
		near(t, fmt.Sprint("sparse half, metal ", v), ratios[1][v], 1, 0.1)
	}
}

func BenchmarkUnits(b *testing.B) {
	parts, _ := deposit(b, 0)
	for b.Loop() {
		unitsOf(b, parts, 1)
	}
}
