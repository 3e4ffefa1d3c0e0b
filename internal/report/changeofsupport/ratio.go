package changeofsupport

import (
	"errors"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

// depositPairs gives γ̄(V, V) to about a part in 2000.
const depositPairs = 1 << 18

// Gammas are the mean variograms within one block and within the deposit.
type Gammas struct{ Block, Deposit float64 }

// Ratio returns the variance of blocks over that of points, both within the deposit: by Krige's relation,
// 1 - γ̄(v, v) / γ̄(V, V). It needs no sill, and holds where the deposit is too small to reach one.
func (g Gammas) Ratio() float64 { return 1 - g.Block/g.Deposit }

// MeanGammas averages a model within a block of this size, and within the weighted blocks of a deposit.
// The second is a mean over pairs of points that a fixed seed draws.
func MeanGammas(m *model.Model, size geom.Vec, deposit *blockmodel.Blocks, weights []float64) (Gammas, error) {
	if m.NeedsExtent() || m.DriftOrder() > 0 {
		return Gammas{}, errors.New("under this model the samples have no variance; fit one with a sill")
	}
	block := varcalc.Cell(geom.Vec{}, deposit.Rotation.Edges(size)...)
	within, err := varcalc.New(m).Mean(block, block)
	if err != nil {
		return Gammas{}, err
	}
	random, running := rand.New(rand.NewPCG(1976, 1)), floats.CumSum(make([]float64, len(weights)), weights)
	draw := func() geom.Vec {
		i, _ := slices.BinarySearch(running, random.Float64()*running[len(running)-1])
		offset := deposit.Sizes[i]
		for k := range offset {
			offset[k] *= random.Float64() - 0.5
		}
		return deposit.Centres[i].Add(deposit.Rotation.ToWorld(offset))
	}
	sum, last := 0.0, draw()
	for range depositPairs {
		next := draw()
		sum, last = sum+m.Gamma(next.Sub(last)), next
	}
	return Gammas{within.Gamma, sum / depositPairs}, nil
}

// Influence declusters samples: each takes the weights of the blocks to whose centres it is the nearest.
func Influence(samples, centres []geom.Vec, weights []float64) []float64 {
	searcher := search.NewIndex(samples, nil, search.Options{Max: 1}).NewSearcher()
	influence := make([]float64, len(samples))
	for i, centre := range centres {
		influence[searcher.Find(centre, nil).Samples[0]] += weights[i]
	}
	return influence
}
