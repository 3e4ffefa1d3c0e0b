package fit_test

import (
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
// nugget of 20% and an exponential structure with the given ranges. Holes are vertical for odd seeds, and else inclined.
func drill(ranges geom.Ellipsoid, seed uint64) *sample.Set {
	random := rand.New(rand.NewPCG(seed, 7))
	normal := func() geom.Vec { return geom.Vec{random.NormFloat64(), random.NormFloat64(), random.NormFloat64()} }
	s := &sample.Set{Dim: 3, Names: []string{"CU"}}
	for hole := range 100 {
		collar, down := geom.Vec{float64(hole % 10), float64(hole / 10)}.Scale(50).Add(normal().Scale(7)), geom.Direction(0, -90)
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

func fanOf(t *testing.T, s *sample.Set) []variogram.Curve {
	t.Helper()
	lag, err := variogram.FanLag(s)
	if err != nil {
		t.Fatal(err)
	}
	curves, err := variogram.Compute(s, variogram.Options{Fan: true, Lag: lag, Lags: variogram.FanLags(s, lag), Estimator: variogram.Correlogram, Threads: 2})
	if err != nil {
		t.Fatal(err)
	}
	return curves
}

// distortion maps one ellipsoid to a sphere, and returns the spread and the mean of the logarithms of the other's axes then.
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
		var points []fit.Point
		for _, c := range fanOf(t, drill(truth, uint64(seed))) {
			for _, p := range c.Points {
				points = append(points, fit.Point{
					Direction: geom.Direction(c.Direction.Azimuth, c.Direction.Dip),
					Distance:  p.Distance, Pairs: float64(p.Pairs), Gamma: p.Gamma, Moments: p.Moments, OwnWeight: p.FitWeight,
				})
			}
		}
		r, err := fit.Fit(points, fit.Options{Structures: []string{"nugget", "exponential"}, ThreeD: true, Threads: 2})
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
