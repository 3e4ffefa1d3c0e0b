package pattern

import (
	"errors"
	"fmt"

	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// Lag returns the vector of a lag given in steps of the mesh.
func (s *Survey) Lag(steps [3]int) (lag geom.Vec) {
	for k, b := range s.Mesh.Basis {
		lag = lag.Add(b.Scale(float64(steps[k])))
	}
	return lag
}

// Covariogram returns the experimental covariogram |a| Σ f(x) g(x + h) of two variables, made even (V,1,5).
func (s *Survey) Covariogram(f, g []float64, steps [3]int) float64 {
	shift := steps[0] + s.size[0]*(steps[1]+s.size[1]*steps[2])
	var sum wide
	for k := max(0, -steps[2]); k < min(s.size[2], s.size[2]-steps[2]); k++ {
		for j := max(0, -steps[1]); j < min(s.size[1], s.size[1]-steps[1]); j++ {
			start, line := s.size[0]*(j+s.size[1]*k), 0.0
			for i := start + max(0, -steps[0]); i < start+min(s.size[0], s.size[0]-steps[0]); i++ {
				line += f[i]*g[i+shift] + g[i]*f[i+shift]
			}
			sum = sum.add(widen(line))
		}
	}
	return s.Mesh.Cell() * sum.hi / 2
}

// Extent returns the number of nodes along each axis of the box around the samples.
func (s *Survey) Extent() [3]int { return s.size }

// NearLags lists one of each two opposite lags near the origin: those that a model is fitted to.
func (s *Survey) NearLags() (lags [][3]int) {
	var reach [3]int
	for k := range s.Mesh.Basis {
		reach[k] = [...]int{6, 4, 2}[len(s.Mesh.Basis)-1]
	}
	for k := 0; k <= reach[2]; k++ {
		for j := -reach[1]; j <= reach[1]; j++ {
			for i := -reach[0]; i <= reach[0]; i++ {
				if k > 0 || j > 0 || j == 0 && i > 0 {
					lags = append(lags, [3]int{i, j, k})
				}
			}
		}
	}
	return lags
}

// DefaultStructures are a drop at the origin and a slope. A sharp range would add a fluctuating term that the data
// do not show, and a smooth structure would claim, unseen, that the variable is regular between the holes.
func DefaultStructures() []string { return []string{"nugget", "exponential"} }

// FitCovariogram fits g(0) - g(h) as a variogram. The experimental covariogram itself always gives a variance
// of 0 (IV §1). What counts is the model within one mesh of the origin, so a lag of k steps weighs k⁻⁴.
func (s *Survey) FitCovariogram(variable []float64, structures []string, threads int) (*model.Model, error) {
	origin := s.Covariogram(variable, variable, [3]int{})
	if origin == 0 {
		return &model.Model{}, nil
	}
	var points []fit.Point
	for _, steps := range s.NearLags() {
		lag := s.Lag(steps)
		squared := float64(steps[0]*steps[0] + steps[1]*steps[1] + steps[2]*steps[2])
		p := fit.Point{Distance: lag.Norm(), Pairs: lag.Dot(lag) / (squared * squared), Gamma: 1 - s.Covariogram(variable, variable, steps)/origin}
		if len(s.Mesh.Basis) > 1 {
			p.Direction = lag.Scale(1 / p.Distance)
		}
		points = append(points, p)
	}
	far := s.Lag([3]int{s.size[0]}).Norm() + s.Lag([3]int{1: s.size[1]}).Norm() + s.Lag([3]int{2: s.size[2]}).Norm()
	result, err := fit.Fit(points, fit.Options{
		Structures: structures, Holds: []fit.Hold{{Key: "total-sill", Values: []float64{1}}},
		ThreeD: len(s.Mesh.Basis) == 3, MaxRange: 10 * far, Threads: threads,
	})
	if err != nil {
		return nil, fmt.Errorf("fitting the covariogram: %w", err)
	}
	m := &result.Model
	if !m.Bounded() {
		return nil, errors.New("a covariogram takes structures with a sill")
	}
	m.Nugget *= origin
	for i := range m.Structures {
		m.Structures[i].Sill *= origin
	}
	return m, nil
}

// FirstDrop returns how much a model falls over one step along each axis, over how much the experimental covariogram does.
func (s *Survey) FirstDrop(variable []float64, m *model.Model) float64 {
	origin, modelled, seen := s.Covariogram(variable, variable, [3]int{}), 0.0, 0.0
	for k, step := range s.Mesh.Basis {
		var lag [3]int
		lag[k] = 1
		modelled, seen = modelled+m.Gamma(step), seen+origin-s.Covariogram(variable, variable, lag)
	}
	return modelled / seen
}

// StratifiedTotal reads the model as the covariogram sill - gamma, and returns the variance of a total from one
// sample anywhere in each cell: |a| (g(0) - ḡ(cell, cell)) (IV,4,5).
func (e *Engine) StratifiedTotal(s *Survey) (float64, error) {
	var axes []axis
	for _, b := range s.Mesh.Basis {
		axes = append(axes, dispersionAxis(b, 0, 1))
	}
	variance, _, err := e.variance(axes)
	return s.Mesh.Cell() * variance, err
}
