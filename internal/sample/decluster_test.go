package sample

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/testutil/realdata"
)

func TestAClusterWeighsAsOneSample(t *testing.T) {
	s := &Set{
		Dim: 3, Points: []geom.Vec{{}, {}, {}, {0, 0, 50}, {0, 0, 50}},
		Names: []string{"v"}, Values: [][]float64{{1, 2, 3, 4, math.NaN()}},
	}
	check := func(want []float64, warns bool) {
		t.Helper()
		got, log, err := s.HistogramWeights(0, geom.Vec{10, 10, 10})
		warned := log != nil && log[0].Code == LengthsIgnored
		if err != nil || !floats.EqualApprox(got, want, 1e-12) || warned != warns {
			t.Errorf("got %v, %v, %v", got, log, err)
		}
	}
	alike := []float64{1. / 6, 1. / 6, 1. / 6, 0.5, 0}
	check(alike, false)
	s.Lengths = []float64{1, 1, 1.1, 9, 1} // the mean would go from 3 to 3.016
	check(alike, false)
	s.Lengths[2] = 2 // and now to 3.125
	check(alike, true)
	s.Weights = s.Lengths
	check([]float64{1. / 8, 1. / 8, 1. / 4, 0.5, 0}, false)
	if _, _, err := s.HistogramWeights(0, geom.Vec{10, 10, 0}); err == nil {
		t.Error("a flat cell was taken")
	}
}

// Isaaks and Srivastava's samples have a plain mean of 435, in a field whose mean is 278.
func TestDeclusteringWalkerLake(t *testing.T) {
	file, err := os.Open(realdata.Path(t, "walker.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	s := &Set{Dim: 2, Names: []string{"V"}, Values: make([][]float64, 1)}
	for _, row := range rows[1:] {
		var numbers [3]float64
		for k := range numbers {
			if numbers[k], err = strconv.ParseFloat(row[k], 64); err != nil {
				t.Fatal(err)
			}
		}
		s.Points, s.Values[0] = append(s.Points, geom.Vec{numbers[0], numbers[1]}), append(s.Values[0], numbers[2])
	}
	weights, err := Decluster(s.Points, nil, 2, geom.Vec{20, 20})
	if err != nil {
		t.Fatal(err)
	}
	if mean := floats.Dot(weights, s.Values[0]); math.Abs(mean-292) > 2 {
		t.Errorf("the declustered mean is %g", mean)
	}
}
