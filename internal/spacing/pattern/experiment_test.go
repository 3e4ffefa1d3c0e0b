package pattern

import (
	"math"
	"math/rand/v2"
	"testing"

	"geostat/internal/geom"
)

// A wave is a synthetic grade surface √2 cos(ω·x + φ), whose mean over a box is known. With ω normal, its
// variogram is the gaussian of that scale.
type wave struct {
	frequency geom.Vec
	phase     float64
}

func drawWave(random *rand.Rand, scale float64) wave {
	frequency := geom.Vec{random.NormFloat64(), random.NormFloat64()}.Scale(math.Sqrt2 / scale)
	return wave{frequency, 2 * math.Pi * random.Float64()}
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
