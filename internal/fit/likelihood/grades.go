package likelihood

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/report/changeofsupport"
)

// shortenings are the factors on the field's ranges among which those of the grades are chosen.
var shortenings = []float64{1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2}

// gradeModel returns the model of the grades that an anamorphosis makes of a field. Its nugget is exact. Its structures
// are the field's, shortened, and one more if that is needed to come within 1% of the variance.
func gradeModel(field model.Model, a *changeofsupport.Anamorphosis) model.Model {
	const lagsPerAxis, tolerance = 16, 0.01
	var candidates []model.Structure
	var lags []geom.Vec
	for _, s := range field.Structures {
		for k, axis := range s.Scale.Angles.Axes() {
			for i := 1; i <= lagsPerAxis && k < s.Axes; i++ {
				lags = append(lags, axis.Scale(s.Ranges()[k]*math.Pow(float64(i)/lagsPerAxis, 2)))
			}
		}
		for _, factor := range shortenings {
			shorter := s
			shorter.Scale.Radii = s.Scale.Radii.Scale(factor)
			candidates = append(candidates, shorter)
		}
	}
	// The shares of the structured variance are fitted, with a heavy last row that makes them add up to 1.
	const heavy = 1e3
	sill := a.Covariance(1 - field.Nugget)
	target, columns := mat.NewVecDense(len(lags)+1, nil), make([][]float64, len(candidates))
	for i, h := range lags {
		target.SetVec(i, a.Covariance(1-field.Gamma(h))/sill)
	}
	target.SetVec(len(lags), heavy)
	for c, s := range candidates {
		metric := s.Scale.Metric()
		for _, h := range lags {
			columns[c] = append(columns[c], 1-s.Shape.Gamma(metric.Apply(h).Norm()))
		}
		columns[c] = append(columns[c], heavy)
	}
	best, least := model.Model{Nugget: max(0, a.Variance-sill)}, math.Inf(1)
	var choose func(chosen []int, from, count int)
	choose = func(chosen []int, from, count int) {
		if len(chosen) < count {
			for c := from; c < len(candidates); c++ {
				choose(append(chosen, c), c+1, count)
			}
			return
		}
		design := mat.NewDense(target.Len(), count, nil)
		for k, c := range chosen {
			design.SetCol(k, columns[c])
		}
		var shares, miss mat.VecDense
		if shares.SolveVec(design, target) != nil || mat.Min(&shares) <= 0 {
			return
		}
		miss.MulVec(design, &shares)
		if miss.SubVec(&miss, target); mat.Norm(&miss, math.Inf(1)) < least {
			least, best.Structures = mat.Norm(&miss, math.Inf(1)), nil
			for k, c := range chosen {
				best.Structures = append(best.Structures, candidates[c])
				best.Structures[k].Sill = sill * shares.AtVec(k) / mat.Sum(&shares)
			}
		}
	}
	for count := 1; count <= len(field.Structures)+1 && least*sill > tolerance*a.Variance; count++ {
		choose(nil, 0, count)
	}
	return tidy(best)
}

// tidy rounds a model to the digits that a model file needs, and puts the shortest structure first.
func tidy(m model.Model) model.Model {
	m.Nugget = numeric.Significant(m.Nugget, 5)
	for k := range m.Structures {
		s := &m.Structures[k]
		s.Sill = numeric.Significant(s.Sill, 5)
		for i, r := range s.Ranges() {
			s.Scale.Radii[i] = numeric.Significant(r, 5) / model.RangeOverScale(s.Shape)
			s.Scale.Angles[i] = math.Round(100*s.Scale.Angles[i]) / 100
		}
	}
	slices.SortStableFunc(m.Structures, func(a, b model.Structure) int {
		return cmp.Compare(volume(a.Ranges()), volume(b.Ranges()))
	})
	return m
}

func volume(ranges geom.Vec) float64 { return ranges[0] * ranges[1] * ranges[2] }
