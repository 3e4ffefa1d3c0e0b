package estimate

import (
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/model"
	"geostat/internal/sample"
)

func TestJobsTooLargeForMemoryAreRefused(t *testing.T) {
	refused := func(err error, code diag.Code, text string) {
		t.Helper()
		if chain := diag.Chain(err); chain == nil || chain[0].Code != code || !strings.Contains(err.Error(), text) {
			t.Errorf("got %v, want %s with %q", err, code, text)
		}
	}
	spherical := model.Structure{Shape: model.Spherical{}, Sill: 1, Scale: geom.Sphere(50), Axes: 1}
	o := Options{Models: []Model{{Set: model.Single(model.Model{Structures: []model.Structure{spherical}})}}}
	o.MemoryRoom = func() float64 { return 50e6 }

	line := &sample.Set{Dim: 2, Names: []string{"v"}, Values: [][]float64{make([]float64, 3000)}}
	for i := range 3000 {
		line.Points = append(line.Points, geom.Vec{float64(i)})
	}
	_, _, err := NewKriging(Data{Set: line}, twoBlocks(), KrigingOptions{Options: o})
	refused(err, SystemTooLarge, "3000 samples needs at least 72 MB of memory, and this machine has room for 50 MB")

	million := Targets{Grid: &grid.Grid{Size: geom.Vec{1, 1}, Count: [3]int{1000, 1000, 1}}}
	_, _, err = must(NewKriging(fourSamples(), million, KrigingOptions{Options: o})).Total(0.9)
	refused(err, TotalTooLarge, "1000000 blocks")

	_, _, err = NewSimulation(Data{}, twoBlocks(),
		SimulationOptions{Options: o, Variables: []string{"v"}, Realisations: 5000})
	refused(err, SimulationTooLarge, "5000 realisations")

	_, _, err = must(NewSimulation(Data{}, million, SimulationOptions{Options: o, Variables: []string{"v"}})).Check()
	refused(err, TooManyValues, "1000000 blocks")
}
