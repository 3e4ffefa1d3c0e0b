package variogram_test

import (
	"fmt"
	"math"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

func line() *sample.Set {
	return &sample.Set{
		Dim: 2, Points: []geom.Vec{{0}, {10}, {20}, {30}}, Names: []string{"CU"}, Values: [][]float64{{1, 2, 4, 8}},
	}
}

// Grades that double at each step have logarithms whose variogram is (k ln 2)² / 2 at k steps.
func ExampleCompute() {
	samples := line()
	r, log, err := variogram.Compute(samples, variogram.Options{
		Lag: 10, Lags: 2, Transform: variogram.Log, Directions: []variogram.Direction{{Azimuth: 90}, {Azimuth: 0}},
	})
	if err != nil {
		panic(err)
	}
	for _, p := range r.Points {
		fmt.Printf("%s at %g: %g pairs, %.3f ln²2\n", r.Names()[0], p.Distance, p.Pairs, p.Gamma/math.Ln2/math.Ln2)
	}
	fmt.Println(log[0].Code, samples.Values[0])
	// Output:
	// log(CU) at 10: 3 pairs, 0.500 ln²2
	// log(CU) at 20: 2 pairs, 2.000 ln²2
	// empty-variogram [1 2 4 8]
}

// A linear variogram regularised on a segment of length l is h - l/3, from h = l on.
func ExampleEvaluate() {
	linear := model.Structure{Shape: model.Power{Exponent: 1}, Sill: 1, Scale: geom.Sphere(1), Axes: 1}
	c, err := variogram.Evaluate(&model.Model{Structures: []model.Structure{linear}}, []geom.Vec{{10}}, geom.Vec{3})
	fmt.Printf("%.6f %v\n", c.Values, err)
	// Output: [9.000000] <nil>
}

func TestOptionsThatCannotApplyAreInvalid(t *testing.T) {
	nugget := []*model.Model{{Nugget: 1}}
	for name, o := range map[string]variogram.Options{
		"no holes":       {Downhole: true},
		"no cut-off":     {Transform: variogram.Indicator},
		"fan and map":    {Fan: true, Map: &variogram.Plane{}},
		"estimator":      {Estimator: "median"},
		"robust band":    {Estimator: variogram.Cressie, Models: nugget},
		"map with band":  {Map: &variogram.Plane{}, Models: nugget},
		"short external": {External: []variogram.Covariate{{Values: []float64{1}}}},
	} {
		if _, _, err := variogram.Compute(line(), o); !diag.IsInvalid(err) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
