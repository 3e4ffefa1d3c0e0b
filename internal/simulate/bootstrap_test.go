package simulate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// Over many draws, the richest hundredth of the samples must stand for a hundredth of the deposit.
func TestCentredHistogramsKeepTheShareOfATail(t *testing.T) {
	const trials, tail = 1000, 0.01
	var points []geom.Vec
	for i := range 320 { // 16 holes
		points = append(points, geom.Vec{float64(i % 4 * 80), float64(i / 4 % 4 * 80), float64(i / 16)})
	}
	weights := slices.Repeat([]float64{1}, len(points))
	m := model.Model{Nugget: 0.1, Structures: []model.Structure{
		{Shape: model.Exponential{}, Sill: 0.9, Scale: geom.Sphere(15), Axes: 1},
	}}
	centring, err := newCentring(m, 3, points, weights, 2)
	if err != nil {
		t.Fatal(err)
	}
	field, err := NewField(slices.Repeat([]*model.Set{model.Single(m)}, trials), 3, 200, 77, 2)
	if err != nil {
		t.Fatal(err)
	}
	nodes := Nodes{Points: points, Count: trials, Values: make([]float64, len(points)*trials)}
	field.At(nodes.Values, points, true)
	score, plain, centred := distuv.UnitNormal.Quantile(1-tail), 0.0, 0.0
	for r := range trials {
		w := newWarp(nodes.realisation(r), weights, 1)
		plain += distuv.UnitNormal.Survival(w.forth(score)) / trials
		w.centre(centring)
		centred += distuv.UnitNormal.Survival(w.forth(score)) / trials
	}
	if plain < 1.5*tail || math.Abs(centred/tail-1) > 0.25 {
		t.Errorf("the share is %.4f as drawn, and %.4f once centred; want more, then %g", plain, centred, tail)
	}
}
