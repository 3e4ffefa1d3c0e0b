package fit

import (
	"math"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

// Down a hole, cores of length l that do not overlap and lie within the range a of a spherical model have the
// variogram 1.5 (h - l/3) / a - 0.5 (h³ + h l²/2 - l³/10) / a³. Beyond a + l they have 1 - l/2a + l³/20a³.
func TestRecoversSphericalFromCores(t *testing.T) {
	const l, a = 10, 65
	var points []Point
	for _, h := range []float64{10, 20, 30, 40, 50, 80, 90, 100} {
		gamma := 1 - l/(2.0*a) + l*l*l/(20.0*a*a*a)
		if h < a {
			gamma = 1.5*(h-l/3.0)/a - 0.5*(h*h*h+h*l*l/2-l*l*l/10)/(a*a*a)
		}
		points = append(points, Point{Distance: h, Pairs: 100, Gamma: 0.2 + 3*gamma})
	}
	core := Support{Size: geom.Vec{0, 0, l}}
	r, err := fitPoints(points, 2, Options{Structures: []string{"nugget", "spherical"}, Support: core})
	if err != nil {
		t.Fatal(err)
	}
	s := r.Model.Structures[0]
	if r.Model.Nugget != 0.2 || s.Sill != 3 || s.Scale.Radii[0] != a || r.Misfit > 1e-8 {
		t.Errorf("got %+v with a misfit of %g", r.Model, r.Misfit)
	}
}

// Between cores k lengths apart in one hole, the mean of ln r is a second difference of k² ln k / 2.
func TestRecoversDeWijsFromCores(t *testing.T) {
	f := func(k float64) float64 { return k * k * math.Log(max(k, 1)) / 2 }
	var points []Point
	for k := 1.0; k < 12; k++ {
		points = append(points, Point{Distance: 2 * k, Pairs: 50, Gamma: 3 * 0.05 * (f(k+1) - 2*f(k) + f(k-1))})
	}
	core := Support{Size: geom.Vec{2}}
	r, err := fitPoints(points, 2, Options{Structures: []string{"nugget", "dewijs"}, Support: core})
	if err != nil {
		t.Fatal(err)
	}
	if r.Model.Nugget != 0 || r.Model.Structures[0].Sill != 0.05 {
		t.Errorf("got %+v", r.Model)
	}
}

func TestRecoversAnisotropyFromSupports(t *testing.T) {
	scale := geom.Ellipsoid{Radii: geom.Vec{40, 15, 15}, Angles: geom.Angles{70}}
	truth := model.Structure{Shape: model.Exponential{}, Sill: 2, Scale: scale}
	engine := varcalc.New(&model.Model{Structures: []model.Structure{truth}})
	for _, size := range []geom.Vec{{12, 0}, {12, 8}} {
		var points []Point
		for _, azimuth := range []float64{10, 55, 100, 145} {
			for _, distance := range []float64{6, 12, 25, 50, 100} {
				p := Point{Direction: geom.Direction(azimuth, 0), Distance: distance, Pairs: 100}
				v, err := engine.Regularised(varcalc.Box(geom.Vec{}, size), p.Separation())
				if err != nil {
					t.Fatal(err)
				}
				p.Gamma = v.Gamma
				points = append(points, p)
			}
		}
		r, err := fitPoints(points, 2, Options{Structures: []string{"exponential"}, Support: Support{Size: size}})
		if err != nil {
			t.Fatal(err)
		}
		s := r.Model.Structures[0]
		if s.Sill != 2 || s.Scale.Radii.Sub(truth.Scale.Radii).Norm() > 1e-3 || math.Abs(s.Scale.Angles[0]-70) > 1e-3 {
			t.Errorf("support %v: got %+v", size, s)
		}
	}
}
