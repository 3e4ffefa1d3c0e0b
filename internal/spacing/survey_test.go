package spacing

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/spacing/lattice"
	"geostat/internal/spacing/pattern"
	"geostat/internal/spacing/transitive"
)

// dropMesh returns the survey of a square mesh with a random origin over the square from -1 to 1, and its holes.
func dropMesh(t *testing.T, random *rand.Rand, spacing float64, scattered bool) (*survey, []geom.Vec) {
	m := &lattice.Mesh{Basis: []geom.Vec{{spacing}, {0, spacing}}}
	m.Origin = geom.Vec{-1 - spacing*(1+random.Float64()), -1 - spacing*(1+random.Float64())}
	var holes []geom.Vec
	for n, side := 0, int(2/spacing)+5; n < side*side; n++ {
		m.Nodes = append(m.Nodes, [3]int{n % side, n / side})
		if holes = append(holes, m.Place(m.Nodes[n])); scattered {
			holes[n] = holes[n].Add(geom.Vec{random.Float64(), random.Float64()}.Scale(spacing))
		}
	}
	s, err := newSurvey(m)
	if err != nil {
		t.Fatal(err)
	}
	return s, holes
}

func sampled(s *survey, holes []geom.Vec, surface func(geom.Vec) float64) []float64 {
	values := make([]float64, len(holes))
	for i, p := range holes {
		values[i] = surface(p)
	}
	return s.onNodes(values)
}

// The surface exp(-2 r² / s²) has the gaussian covariogram of scale s and sill π s² / 4, and the total π s² / 2.
func TestTotalsByExperiment(t *testing.T) {
	const trials, scale, spacing = 3000, 0.3, 0.4
	random := rand.New(rand.NewPCG(45, 1))
	m := &model.Model{Structures: []model.Structure{
		{Shape: model.Gaussian{}, Sill: math.Pi * scale * scale / 4, Scale: geom.Sphere(scale), Axes: 1},
	}}
	surface := func(p geom.Vec) float64 { return math.Exp(-2 * p.Dot(p) / (scale * scale)) }
	for _, scattered := range []bool{false, true} {
		var s *survey
		squares := 0.0
		for range trials {
			var holes []geom.Vec
			s, holes = dropMesh(t, random, spacing, scattered)
			miss := s.total(sampled(s, holes, surface)) - math.Pi*scale*scale/2
			squares += miss * miss
		}
		regular, err := transitive.Variance(m, s.mesh.Basis)
		want := regular.Variance
		if scattered && err == nil {
			want, err = pattern.New(m).StratifiedTotal(s.mesh)
		}
		if err != nil {
			t.Fatal(err)
		}
		near(t, "variance of the total", squares/trials, want, 0.07)
	}
}

// On a synthetic deposit with a sharp, lobed edge, the variances that single surveys give for themselves are compared
// with the spread of the estimates. Only a model can say what lies within a mesh, so they agree in size, not in digits.
func TestVariancesFromDataByExperiment(t *testing.T) {
	const trials, fits = 3000, 4
	random := rand.New(rand.NewPCG(5, 26))
	thickness := func(p geom.Vec) float64 {
		if angle := math.Atan2(p[1], p[0]); p.Norm() > 0.75+0.15*math.Cos(3*angle)+0.06*math.Sin(7*angle) {
			return 0
		}
		return 2 + math.Sin(3*p[0])
	}
	accumulation := func(p geom.Vec) float64 { return thickness(p) * (1.5 + p[1] + 0.3*math.Cos(5*p[0])) }
	var sums, squares, claimed [3]float64
	for trial := range trials {
		spacing := 0.11 + 0.02*random.Float64() // so that the fluctuating term averages out
		s, holes := dropMesh(t, random, spacing, false)
		tonnage, metal := sampled(s, holes, thickness), sampled(s, holes, accumulation)
		for i, x := range []float64{s.total(tonnage), s.total(metal), s.total(metal) / s.total(tonnage)} {
			sums[i], squares[i] = sums[i]+x/trials, squares[i]+x*x/trials
		}
		if trial >= fits {
			continue
		}
		for i, variable := range [][]float64{tonnage, metal, s.residual(metal, tonnage)} {
			m, err := s.fitCovariogram(variable, DefaultStructures(), 1)
			if err != nil {
				t.Fatal(err)
			}
			r, err := transitive.Variance(m, s.mesh.Basis)
			if err != nil {
				t.Fatal(err)
			}
			claimed[i] += r.Variance / fits / [...]float64{1, 1, s.total(tonnage) * s.total(tonnage)}[i]
		}
	}
	for i, name := range []string{"tonnage", "metal", "grade"} {
		seen := squares[i] - sums[i]*sums[i]
		t.Logf("%s: claimed %.3g, seen %.3g", name, claimed[i], seen)
		near(t, "standard error of "+name, math.Sqrt(claimed[i]), math.Sqrt(seen), 0.2)
	}
}

func TestSurveyOfAPlaneWithAGap(t *testing.T) {
	m := &lattice.Mesh{Basis: []geom.Vec{{10}, {0, 5}}}
	var values []float64
	for n := range 20 {
		if i, j := n%5, n/5; n != 6 && n != 7 && n != 19 { // two gaps, and a corner that is none
			m.Nodes, values = append(m.Nodes, [3]int{i, j}), append(values, float64(1+i+2*j))
		}
	}
	s, err := newSurvey(m)
	if err != nil {
		t.Fatal(err)
	}
	f := s.onNodes(values)
	if open, ore := s.open(f); len(s.gaps) != 2 || open != 13 || ore != 17 {
		t.Errorf("%d gaps, and %d of %d nodes open", len(s.gaps), open, ore)
	}
	near(t, "total", s.total(f), 50*(120-4-5-11), 1e-14)
	s.fill(f)
	near(t, "filled total", s.total(f), 50*(120-11), 1e-12)

	// The experimental covariogram sums to the square of the total, which is why it gives no variance (IV §1).
	sum := 0.0
	for n := range 11 * 9 {
		sum += 50 * s.covariogram(f, f, [3]int{n%11 - 5, n/11 - 4})
	}
	near(t, "sum of the covariogram", sum, s.total(f)*s.total(f), 1e-12)
}
