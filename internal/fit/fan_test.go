package fit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

var deposits = []geom.Ellipsoid{
	{Radii: geom.Vec{200, 110, 30}, Angles: geom.Angles{30, 0, 30}},
	{Radii: geom.Vec{240, 100, 50}, Angles: geom.Angles{120, -25, 0}},
	{Radii: geom.Vec{180, 120, 40}, Angles: geom.Angles{70, -10, -50}},
	{Radii: geom.Vec{150, 150, 25}},
	{Radii: geom.Vec{250, 80, 80}, Angles: geom.Angles{300, -40, 0}},
}

// drill returns 100 holes, 50 apart, through a synthetic deposit. Its grades are lognormal, and their logarithms have a
// nugget of 20% and an exponential structure with the given ranges. Holes are inclined for even seeds.
func drill(ranges geom.Ellipsoid, seed uint64) *sample.Set {
	random := rand.New(rand.NewPCG(seed, 7))
	normal := func() geom.Vec { return geom.Vec{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()} }
	s := &sample.Set{Dim: 3, Names: []string{"CU"}}
	for hole := range 100 {
		collar := geom.Vec{float64(hole % 10), float64(hole / 10)}.Scale(50).Add(normal().Scale(7))
		down := geom.Direction(0, -90)
		if seed%2 == 0 {
			down = geom.Direction(270+4*random.NormFloat64(), -60+4*random.NormFloat64())
		}
		for n := range 40 {
			s.Points = append(s.Points, collar.Add(down.Scale(4*float64(n))))
		}
	}
	const waves = 500
	grades, metric := make([]float64, s.Len()), ranges.Metric()
	back := metric.Transpose()
	for range waves {
		frequency, phase := back.Apply(normal().Scale(3/random.NormFloat64())), 2*math.Pi*random.Float64()
		for i, p := range s.Points {
			grades[i] += math.Sqrt(0.8*2/waves) * math.Cos(frequency.Dot(p)+phase)
		}
	}
	for i := range grades {
		grades[i] = math.Exp(0.8 * (grades[i] + math.Sqrt(0.2)*random.NormFloat64()))
	}
	s.Values = [][]float64{grades}
	return s
}

// distortion maps one ellipsoid to a sphere, and returns the spread and the mean of the other's log axes then.
func distortion(got, want geom.Ellipsoid) (shape, size float64) {
	product, metric, axes := mat.NewDense(3, 3, nil), want.Metric(), got.Angles.Axes()
	for k, axis := range axes {
		row := metric.Apply(axis.Scale(got.Radii[k]))
		product.SetRow(k, row[:])
	}
	var svd mat.SVD
	svd.Factorize(product, mat.SVDNone)
	values := svd.Values(nil)
	for k := range values {
		values[k] = math.Log(values[k])
	}
	size, shape = stat.PopMeanStdDev(values, nil)
	return shape, size
}

func TestTheFanFindsTheAnisotropyOfDrilledDeposits(t *testing.T) {
	for seed, truth := range deposits {
		v, _, err := variogram.Compute(drill(truth, uint64(seed)), variogram.Options{Fan: true, Threads: 2})
		if err != nil {
			t.Fatal(err)
		}
		r, _, err := fit.Variogram(v, fit.Options{Structures: []string{"nugget", "exponential"}, Threads: 2})
		if err != nil {
			t.Fatal(err)
		}
		s := r.Model.Structures[0]
		got := geom.Ellipsoid{Radii: s.Ranges(), Angles: s.Scale.Angles}
		unaided, _ := distortion(geom.Sphere(1), truth)
		if shape, size := distortion(got, truth); shape > 0.55*unaided || math.Abs(size) > 0.35 {
			t.Errorf("fitted %.0f for %.0f: the shape is off by %.2f, and the size by %.2f", got, truth, shape, size)
		}
	}
}

// Points on a spherical model give it back. One direction cannot show an anisotropy, and the log says so.
func ExampleVariogram() {
	v := &variogram.Result{Variables: []string{"CU"}, Transforms: []string{"log"}, Dim: 2}
	for h := 10.0; h <= 150; h += 10 {
		r := min(h/100, 1)
		gamma := 0.2 + 1.5*r - 0.5*r*r*r
		v.Points = append(v.Points, variogram.Point{Direction: geom.Vec{1}, Distance: h, Pairs: 100, Gamma: gamma})
	}
	r, log, err := fit.Variogram(v, fit.Options{Structures: []string{"nugget", "spherical"}})
	if err != nil {
		panic(err)
	}
	fmt.Println(r.Set.Variables, r.Model.Nugget, r.Model.Sill(), r.Model.Structures[0].Ranges()[0], log[0].Code)
	// Output: [log(CU)] 0.2 1.2 100 fit-assumption
}
