package pattern

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/spacing/lattice"
	"geostat/internal/spacing/transitive"
)

// A wave is a synthetic grade surface √2 cos(ω·x + φ), whose mean over a box is known. With ω normal, its
// variogram is the gaussian of that scale.
type wave struct {
	frequency geom.Vec
	phase     float64
}

func drawWave(random *rand.Rand, scale float64) wave {
	return wave{geom.Vec{random.NormFloat64(), random.NormFloat64()}.Scale(math.Sqrt2 / scale), 2 * math.Pi * random.Float64()}
}

func (w wave) at(x, y float64) float64 {
	return math.Sqrt2 * math.Cos(w.frequency[0]*x+w.frequency[1]*y+w.phase)
}

func (w wave) meanOver(field geom.Vec) float64 {
	a, b := w.frequency[0]*field[0]/2, w.frequency[1]*field[1]/2
	return w.at(field[0]/2, field[1]/2) * math.Sin(a) / a * math.Sin(b) / b
}

// drill returns the mean of the holes of a plan, each with an error of the nugget's variance.
func drill(random *rand.Rand, p Plan, w wave, nugget float64) float64 {
	sum, weights := 0.0, 0.0
	offset, cells := [2]float64{random.Float64(), random.Float64()}, p.Cells()
	for i := 0.0; i <= cells[0]; i++ {
		for j := 0.0; j <= cells[1]; j++ {
			at, weight := [2]float64{i, j}, 1.0
			for k := range at {
				switch edge := at[k] == cells[k]; {
				case p.Layout == Closed && (edge || at[k] == 0):
					weight /= 2
				case p.Layout == Floating && at[k]+offset[k] < cells[k]:
					at[k] += offset[k]
				case p.Layout == Floating || edge:
					weight = 0
				case p.Layout == Centred:
					at[k] += 0.5
				case p.Layout == Stratified:
					at[k] += random.Float64()
				case p.Layout == Random:
					at[k] = cells[k] * random.Float64()
				}
			}
			sum += weight * (w.at(at[0]*p.Spacing[0], at[1]*p.Spacing[1]) + math.Sqrt(nugget)*random.NormFloat64())
			weights += weight
		}
	}
	return sum / weights
}

func TestEveryLayoutByExperiment(t *testing.T) {
	const trials, nugget = 20000, 0.02
	m, random := parse(t, nugget, "type: gaussian, sill: 1, scale: 35"), rand.New(rand.NewPCG(12, 2))
	plans := []Plan{counted(Floating, geom.Vec{50, 30}, geom.Vec{3.4, 4.5})}
	for _, layout := range []Layout{Centred, Closed, Stratified, Random, Floating} {
		plans = append(plans, counted(layout, geom.Vec{50, 30}, geom.Vec{4, 3}))
	}
	for _, p := range plans {
		squares := 0.0
		for range trials {
			w := drawWave(random, 35)
			miss := drill(random, p, w, nugget) - w.meanOver(p.Field)
			squares += miss * miss
		}
		r := solve(t, m, p)
		if p.Whole() {
			near(t, string(p.Layout), squares/trials, r.Variance, 0.07)
		}
		if p.Layout == Floating {
			near(t, "the mean of a floating mesh", squares/trials, r.OfMean, 0.07)
		}
	}
}

// dropMesh returns the survey of a square mesh with a random origin over the square from -1 to 1, and its holes.
func dropMesh(t *testing.T, random *rand.Rand, spacing float64, scattered bool) (*Survey, []geom.Vec) {
	m := &lattice.Mesh{Basis: []geom.Vec{{spacing}, {0, spacing}}}
	m.Origin = geom.Vec{-1 - spacing*(1+random.Float64()), -1 - spacing*(1+random.Float64())}
	var holes []geom.Vec
	for n, side := 0, int(2/spacing)+5; n < side*side; n++ {
		m.Nodes = append(m.Nodes, [3]int{n % side, n / side})
		if holes = append(holes, m.Place(m.Nodes[n])); scattered {
			holes[n] = holes[n].Add(geom.Vec{random.Float64(), random.Float64()}.Scale(spacing))
		}
	}
	s, err := NewSurvey(m)
	if err != nil {
		t.Fatal(err)
	}
	return s, holes
}

func sampled(s *Survey, holes []geom.Vec, surface func(geom.Vec) float64) []float64 {
	values := make([]float64, len(holes))
	for i, p := range holes {
		values[i] = surface(p)
	}
	return s.Variable(values)
}

// The surface exp(-2 r² / s²) has the gaussian covariogram of scale s and sill π s² / 4, and the total π s² / 2.
func TestTotalsByExperiment(t *testing.T) {
	const trials, scale, spacing = 3000, 0.3, 0.4
	random := rand.New(rand.NewPCG(45, 1))
	m := &model.Model{Structures: []model.Structure{{Shape: model.Gaussian{}, Sill: math.Pi * scale * scale / 4, Scale: geom.Sphere(scale), Axes: 1}}}
	for _, scattered := range []bool{false, true} {
		var s *Survey
		squares := 0.0
		for range trials {
			var holes []geom.Vec
			s, holes = dropMesh(t, random, spacing, scattered)
			miss := s.Total(sampled(s, holes, func(p geom.Vec) float64 { return math.Exp(-2 * p.Dot(p) / (scale * scale)) })) - math.Pi*scale*scale/2
			squares += miss * miss
		}
		regular, err := transitive.Variance(m, s.Mesh.Basis)
		want := regular.Variance
		if scattered && err == nil {
			want, err = New(m).StratifiedTotal(s)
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
		for i, x := range []float64{s.Total(tonnage), s.Total(metal), s.Total(metal) / s.Total(tonnage)} {
			sums[i], squares[i] = sums[i]+x/trials, squares[i]+x*x/trials
		}
		if trial >= fits {
			continue
		}
		for i, variable := range [][]float64{tonnage, metal, s.Residual(metal, tonnage)} {
			m, err := s.FitCovariogram(variable, DefaultStructures(), 1)
			if err != nil {
				t.Fatal(err)
			}
			r, err := transitive.Variance(m, s.Mesh.Basis)
			if err != nil {
				t.Fatal(err)
			}
			claimed[i] += r.Variance / fits / [...]float64{1, 1, s.Total(tonnage) * s.Total(tonnage)}[i]
		}
	}
	for i, name := range []string{"tonnage", "metal", "grade"} {
		seen := squares[i] - sums[i]*sums[i]
		t.Logf("%s: claimed %.3g, seen %.3g", name, claimed[i], seen)
		near(t, "standard error of "+name, math.Sqrt(claimed[i]), math.Sqrt(seen), 0.2)
	}
}
