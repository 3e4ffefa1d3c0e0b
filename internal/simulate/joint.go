package simulate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// maxCorrelation keeps a cokriging system regular.
const maxCorrelation = 0.995

// coefficients returns the matrix of one coefficient of a set's models.
func coefficients(set *model.Set, of func(*model.Model) float64) [][]float64 {
	rows := make([][]float64, len(set.Pairs))
	for i, pairs := range set.Pairs {
		for j := range pairs {
			rows[i] = append(rows[i], of(&pairs[j]))
		}
	}
	return rows
}

// sillFactors factorises the sills of structure n.
func sillFactors(set *model.Set, n int) [][]float64 {
	return factorise(coefficients(set, func(m *model.Model) float64 { return m.Structures[n].Sill }))
}

// factorise returns as few vectors as will do whose outer products add up to a positive semi-definite matrix, which it
// overwrites. This is Cholesky's method, with the variable that has most of its variance left as the pivot.
func factorise(rows [][]float64) (factors [][]float64) {
	var variances []float64
	for i, row := range rows {
		variances = append(variances, row[i])
	}
	for {
		pivot, left := -1, 1e-8
		for i, row := range rows {
			if row[i] > left*variances[i] {
				pivot, left = i, row[i]/variances[i]
			}
		}
		if pivot < 0 {
			return factors
		}
		deviation := math.Sqrt(rows[pivot][pivot])
		loadings := floats.ScaleTo(make([]float64, len(rows)), 1/deviation, rows[pivot])
		loadings[pivot] = deviation
		for i, row := range rows {
			floats.AddScaled(row, -loadings[i], loadings)
		}
		factors = append(factors, loadings)
	}
}

// Correlation is that of two variables on the Gaussian scale.
type Correlation struct {
	Total float64 // at one place
	Near  float64 // of their differences between neighbouring places, which stands for that of the nuggets
}

// Correlate takes the scores of two variables at the same places, and the weights of those, which may be nil. A tied
// score is drawn in its interval given the other variable's, in turn with the estimate (stochastic EM).
func Correlate(points []geom.Vec, weights []float64, a, b []sample.Interval) (c Correlation) {
	const rounds, settling = 60, 30
	nearest, searcher := make([]int32, len(points)), search.NewIndex(points, nil, search.Options{Max: 1}).NewSearcher()
	for i, p := range points {
		nearest[i] = searcher.Find(p, func(j int) bool { return j == i }).Samples[0]
	}
	random, intervals := rand.New(rand.NewPCG(1, 1)), [2][]sample.Interval{a, b}
	var scores, steps [2][]float64
	for v := range scores {
		for _, i := range intervals[v] {
			scores[v] = append(scores[v], i.Mean())
		}
		steps[v] = make([]float64, len(points))
	}
	correlation := func(values [2][]float64) float64 {
		if r := stat.Correlation(values[0], values[1], weights); !math.IsNaN(r) {
			return limited(r)
		}
		return 0
	}
	for round := range rounds {
		for v, own := range scores {
			other, r := scores[1-v], correlation(scores)
			mean, deviation := stat.PopMeanStdDev(own, weights)
			otherMean, otherDeviation := stat.PopMeanStdDev(other, weights)
			slope := r * deviation / max(otherDeviation, 1e-9)
			for i, within := range intervals[v] {
				if within.Low < within.High && deviation > 0 {
					own[i] = truncated(mean+slope*(other[i]-otherMean), deviation*math.Sqrt(1-r*r), within, random)
				}
			}
			for i, j := range nearest {
				steps[v][i] = own[i] - own[j]
			}
		}
		if round >= settling {
			c.Total += correlation(scores) / (rounds - settling)
			c.Near += correlation(steps) / (rounds - settling)
		}
	}
	return c
}

func limited(r float64) float64 { return max(-maxCorrelation, min(r, maxCorrelation)) }

// Join makes a linear model of coregionalisation of bounded models of one variable each. Every variable keeps its
// nugget and its sill, and takes a share of the others' structures, which is as small as their correlations allow.
// Only the correlations below the diagonal are read.
func Join(models []model.Model, correlations [][]Correlation) *model.Set {
	n := len(models)
	if n == 1 {
		return model.Single(models[0])
	}
	noises, fields := make([]float64, n), make([]float64, n) // standard deviations
	ofNoises, ofFields := mat.NewSymDense(n, nil), mat.NewSymDense(n, nil)
	for i, m := range models {
		noises[i], fields[i] = math.Sqrt(m.Nugget), math.Sqrt(m.Sill()-m.Nugget)
		ofNoises.SetSym(i, i, 1)
		ofFields.SetSym(i, i, 1)
		for j, c := range correlations[i][:i] {
			covariance := c.Total * math.Sqrt(m.Sill()*models[j].Sill())
			noise, field := noises[i]*noises[j], fields[i]*fields[j]
			if field > 0 {
				ofFields.SetSym(i, j, limited((covariance-c.Near*noise)/field))
			}
			if noise > 0 {
				ofNoises.SetSym(i, j, limited((covariance-ofFields.At(i, j)*field)/noise))
			}
		}
	}
	noiseRoot, fieldRoot := root(ofNoises), root(ofFields)
	set := &model.Set{Pairs: make([][]model.Model, n)}
	for i := range models {
		for j := range models {
			pair := model.Model{Nugget: noises[i] * noises[j] * floats.Dot(noiseRoot[i], noiseRoot[j])}
			for k, m := range models {
				for _, s := range m.Structures {
					if s.Sill > 0 {
						s.Sill *= fieldRoot[i][k] * fieldRoot[j][k] * (fields[i] * fields[j]) / (fields[k] * fields[k])
						pair.Structures = append(pair.Structures, s)
					}
				}
			}
			set.Pairs[i] = append(set.Pairs[i], pair)
		}
	}
	return set
}

// root returns the rows of the symmetric square root of some correlations. Those that were measured pair by pair may
// not be positive definite, so the eigenvalues have a floor, and the rows are scaled back to a length of 1.
func root(correlations *mat.SymDense) (rows [][]float64) {
	var eigen mat.EigenSym
	var vectors, product mat.Dense
	eigen.Factorize(correlations, true)
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for k, value := range values {
		values[k] = math.Sqrt(max(value, 1-maxCorrelation))
	}
	product.Product(&vectors, mat.NewDiagDense(len(values), values), vectors.T())
	for i := range values {
		rows = append(rows, slices.Clone(product.RawRowView(i)))
		floats.Scale(1/floats.Norm(rows[i], 2), rows[i])
	}
	return rows
}
