package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

// jointSample returns the direct and cross variograms of a model file, with a noise relative to the direct ones.
func jointSample(t *testing.T, file string, noise float64, seed uint64) (*variogram.Result, *model.Set) {
	t.Helper()
	set, err := model.Parse([]byte(file), "truth")
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(seed, 2))
	var points []Point
	for i := range set.Pairs {
		for j := i; j < len(set.Pairs); j++ {
			for _, p := range pointsOf(&set.Pairs[i][j], anyWay, 0, 0) {
				p.First, p.Second, p.Lag = i, j, p.Distance
				p.Distance *= 1 + 0.02*float64(i+j) // as for variables measured at different places
				size := math.Sqrt(Support{}.value(p, &set.Pairs[i][i]) * Support{}.value(p, &set.Pairs[j][j]))
				p.Gamma = Support{}.value(p, &set.Pairs[i][j]) + noise*size*(2*random.Float64()-1)
				points = append(points, p)
			}
		}
	}
	return &variogram.Result{Variables: set.Variables, Points: points}, set
}

func TestAJointFitRecoversAModelOfUnlikeUnits(t *testing.T) {
	v, truth := jointSample(t, `{variables: [a, b], nugget: [[2.0e-7, 0.1], [0.1, 300000]], structures: [
		{type: spherical, range: 45, sill: [[1.0e-6, -0.2], [-0.2, 100000]]},
		{type: spherical, range: 150, sill: [[3.0e-7, 0.6], [0.6, 2000000]]}]}`, 0, 0)
	r, _, err := Variogram(v, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, p := range r.Variogram.Points {
		size := math.Sqrt(truth.Pairs[p.First][p.First].Sill() * truth.Pairs[p.Second][p.Second].Sill())
		if math.Abs(r.Fitted[i]-p.Gamma) > 1e-4*size {
			t.Fatalf("%+v is fitted as %g by\n%s", p, r.Fitted[i], r.Set.Marshal())
		}
	}
}

func TestAJointFitIsValidOnceWritten(t *testing.T) {
	for seed := range uint64(6) { // perfectly correlated variables, so that noise asks for an invalid model
		v, _ := jointSample(t, `{variables: [a, b, c], nugget: [[1, 3, -7], [3, 9, -21], [-7, -21, 49]],
			structures: [{type: exponential, range: 90, sill: [[1, 3, -7], [3, 9, -21], [-7, -21, 49]]}]}`,
			0.05*float64(seed), seed)
		r, _, err := Variogram(v, Options{Structures: []string{"nugget", "exponential"}})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := model.Parse(r.Set.Marshal(), "fitted"); err != nil || r.Misfit > 0.05*float64(seed)+1e-4 {
			t.Errorf("seed %d: misfit %g, %v", seed, r.Misfit, err)
		}
	}
}

func TestAJointFitRefusesHeldSills(t *testing.T) {
	v, _ := jointSample(t, `{variables: [a, b], nugget: [[1, 0], [0, 1]]}`, 0, 0)
	o := options(t, "nugget,spherical", "nugget=1")
	if _, _, err := Variogram(v, o); !diag.IsInvalid(err) {
		t.Errorf("got %v", err)
	}
}
