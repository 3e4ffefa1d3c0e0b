package limits

import (
	"math/rand/v2"

	"geostat/internal/fit/likelihood"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// More holes or, with no names of holes, more samples than these are taken to determine a model.
const (
	manyHoles   = 100
	manySamples = 5000
)

// averageModel fits again the samples that gave a model of the scores. If they leave its anisotropy in doubt, it
// returns the mean of the covariances that they allow. Kriging with that has the variance of its error on average
// over those models, where any one of them would promise too much along its own axes. Otherwise it returns nil.
func averageModel(plan *krige.Plan, s *krige.Samples, fitted *model.Model) *model.Model {
	const draws = 16
	holes := countHoles(s)
	if holes > manyHoles || holes == 0 && len(s.Points) > manySamples {
		return nil
	}
	o := likelihood.Options{Threads: plan.Threads, Isotropic: true}
	for _, structure := range fitted.Structures {
		o.Structures = append(o.Structures, structure.Shape.Traits().Name)
		o.Isotropic = o.Isotropic && structure.Axes == 1
	}
	set := sample.Set{Dim: plan.Dim, Points: s.Points, Holes: s.Holes}
	set.Names, set.Values = []string{""}, [][]float64{s.Values}
	fit, _, err := likelihood.Fit(&set, o)
	if err != nil || fit.Doubt <= likelihood.MaxDoubt {
		return nil // a model that these samples cannot give came from others
	}
	mean, random := &model.Model{}, rand.New(rand.NewPCG(1, 1))
	for range draws {
		drawn := fit.Draw(random)
		mean.Nugget += drawn.Nugget / draws
		for _, structure := range drawn.Structures {
			structure.Sill /= draws
			mean.Structures = append(mean.Structures, structure)
		}
	}
	return mean
}
