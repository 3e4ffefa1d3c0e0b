package simulate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

func newField(t *testing.T, m *model.Model, dim, bands, count int) *Field {
	t.Helper()
	f, err := NewField(slices.Repeat([]*model.Set{model.Single(*m)}, count), dim, bands, 7, 2)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestEveryModelsVariogramIsReproducedAlongAndAcrossItsAxes(t *testing.T) {
	const count, origins = 40, 200
	rng := rand.New(rand.NewPCG(1, 1))
	for _, shape := range []model.Shape{
		model.Spherical{}, model.Cubic{}, model.Exponential{}, model.Gaussian{}, model.Matern{Smoothness: 0.2},
		model.Matern{Smoothness: 2.5}, model.Power{Exponent: 0.4}, model.Power{Exponent: 1.5}, model.Circular{},
		model.Triangular{}, model.Pentaspherical{}, model.Cauchy{Decay: 0.3}, model.HoleEffect{},
		model.BesselJ{Order: 2},
	} {
		dim := min(3, shape.Traits().MaxDim)
		scale := geom.Ellipsoid{Radii: geom.Vec{60, 25, 10}, Angles: geom.Angles{35, -20, 15}}
		m := &model.Model{Nugget: 0.002, Structures: []model.Structure{{Shape: shape, Sill: 2, Scale: scale, Axes: 3}}}
		f, axes := newField(t, m, dim, DefaultBands, count), scale.Angles.Axes()
		for _, h := range []geom.Vec{
			axes[0].Scale(2), axes[0].Scale(40), axes[1].Scale(10), axes[2].Scale(7), axes[0].Add(axes[2]).Scale(15),
		} {
			clear(h[dim:])
			points, values, gamma := make([]geom.Vec, 2*origins), make([]float64, 2*origins*count), 0.0
			for i := 0; i < len(points); i += 2 {
				for k := range dim {
					points[i][k] = 7e6 * rng.Float64()
				}
				points[i+1] = points[i].Add(h)
			}
			f.At(values, points, true)
			for pair := range slices.Chunk(values, 2*count) {
				for r := range count {
					step := pair[r] - pair[count+r]
					gamma += step * step / (2 * origins * count)
				}
			}
			if want := m.Gamma(h); !(math.Abs(gamma/want-1) < 0.06) { // 3.8 standard errors
				t.Errorf("%#v at %v: gamma %v, want %v", shape, h, gamma, want)
			}
		}
	}
}

func TestAValueDependsOnSeedRealisationAndPositionAlone(t *testing.T) {
	structure := model.Structure{Shape: model.Exponential{}, Sill: 1, Scale: geom.Sphere(9), Axes: 1}
	m := &model.Model{Nugget: 0.3, Structures: []model.Structure{structure}}
	points := make([]geom.Vec, 13)
	for i := range points {
		points[i] = geom.Vec{float64(i), 5}
	}
	many, one := make([]float64, 13*5), make([]float64, 2)
	newField(t, m, 2, 50, 5).At(many, points, true)
	newField(t, m, 2, 50, 2).At(one, points[11:12], true)
	if !slices.Equal(one, many[55:57]) || one[0] == one[1] {
		t.Errorf("alone %v, among others %v", one, many[55:60])
	}
}

func TestConditionalRealisationsHaveTheKrigingMeanAndVariance(t *testing.T) {
	const count = 4000
	structure := model.Structure{Shape: model.Spherical{}, Sill: 0.8, Scale: geom.Sphere(40), Axes: 1}
	m := model.Model{Nugget: 0.2, Structures: []model.Structure{structure}}
	plan := krige.Plan{Dim: 2, Models: [][]model.Model{{m}}, Means: []float64{0.5},
		Samples: []krige.Samples{{Points: []geom.Vec{{0, 0}, {20, 5}, {8, 18}}, Values: []float64{2, -1, 0.3}}}}
	kriger, err := krige.New(plan)
	if err != nil {
		t.Fatal(err)
	}
	field := newField(t, &m, 2, 100, count)
	for _, target := range []krige.Target{
		{Centre: geom.Vec{20, 5}}, {Centre: geom.Vec{5, 4}}, {Centre: geom.Vec{5, 5}, Size: geom.Vec{20, 20}},
	} {
		if target.Size[0] > 0 {
			plan.Cells = [3]int{2, 2, 1} // one of its points is on a sample, whose nugget the block does not share
		}
		s, err := New(Plan{Field: field, Variables: []Variable{{Mean: 0.5}}, Kriger: kriger, Cells: plan.Cells}, 2)
		reference, err2 := krige.New(plan)
		if err != nil || err2 != nil {
			t.Fatal(err, err2)
		}
		values := make([]float64, count)
		s.NewWorker().Grades(values, make([]Outcome, 1), []krige.Target{target})
		reference.NewWorker().Estimate([]krige.Target{target}, func(_, _ int, want *krige.Result) {
			got := SpreadOf(values)
			if !(math.Abs(got.Mean-want.Value) <= 4*math.Sqrt(want.Variance/count) &&
				math.Abs(got.Variance-want.Variance) <= 0.09*want.Variance) {
				t.Errorf("%+v: got %+v, want %v and %v", target, got, want.Value, want.Variance)
			}
		})
	}
}

func TestBlockGradesKeepTheMeanOfSkewedData(t *testing.T) {
	grades := make([]float64, 2000)
	for i := range grades {
		grades[i] = math.Exp(numeric.NormalQuantile((float64(i) + 0.5) / 2000))
	}
	scores, err := sample.NewNormalScores(grades, nil)
	if err != nil {
		t.Fatal(err)
	}
	// Under a pure nugget every block has the mean grade, which for lognormal grades is above the median of 1.
	field := newField(t, &model.Model{Nugget: 1}, 1, 1, 1)
	s, err := New(Plan{Field: field, Variables: []Variable{{Scores: scores}}, Cells: [3]int{2, 1, 1}}, 1)
	if err != nil {
		t.Fatal(err)
	}
	values := make([]float64, 1)
	s.NewWorker().Grades(values, make([]Outcome, 1), []krige.Target{{Size: geom.Vec{5}}})
	if math.Abs(values[0]-math.Exp(0.5)) > 0.005 {
		t.Errorf("got %v", values)
	}
}
