package spacing

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/fit"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/spacing/lattice"
	"geostat/internal/variogram"
)

// covariogram returns the experimental covariogram |a| Σ f(x) g(x + h) of two variables, made even (V,1,5).
func (s *survey) covariogram(f, g []float64, steps [3]int) float64 {
	shift := steps[0] + s.size[0]*(steps[1]+s.size[1]*steps[2])
	var sum numeric.Sum
	for k := max(0, -steps[2]); k < min(s.size[2], s.size[2]-steps[2]); k++ {
		for j := max(0, -steps[1]); j < min(s.size[1], s.size[1]-steps[1]); j++ {
			start, line := s.size[0]*(j+s.size[1]*k), 0.0
			for i := start + max(0, -steps[0]); i < start+min(s.size[0], s.size[0]-steps[0]); i++ {
				line += f[i]*g[i+shift] + g[i]*f[i+shift]
			}
			sum.Add(line)
		}
	}
	return s.mesh.Cell() * sum.Value() / 2
}

// nearLags lists one of each two opposite lags near the origin: those that a model is fitted to.
func (s *survey) nearLags() (lags [][3]int) {
	reach := [...][3]int{{6}, {4, 4}, {2, 2, 2}}[len(s.mesh.Basis)-1]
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
// do not show, and a smooth structure would assume that the variable is regular between the holes.
func DefaultStructures() []string { return []string{"nugget", "exponential"} }

// fitCovariogram fits g(0) - g(h) as a variogram. The experimental covariogram itself always gives a variance
// of 0 (IV §1). What counts is the model within one mesh of the origin, so a lag of k steps weighs k⁻⁴.
func (s *survey) fitCovariogram(variable []float64, structures []string, threads int) (*model.Model, error) {
	origin := s.covariogram(variable, variable, [3]int{})
	if origin == 0 {
		return &model.Model{}, nil
	}
	if structures == nil {
		structures = DefaultStructures()
	}
	experimental := &variogram.Result{Variables: []string{""}, Dim: len(s.mesh.Basis)}
	for _, steps := range s.nearLags() {
		lag := s.mesh.Lag(steps)
		squared := float64(steps[0]*steps[0] + steps[1]*steps[1] + steps[2]*steps[2])
		gamma := 1 - s.covariogram(variable, variable, steps)/origin
		p := variogram.Point{Distance: lag.Norm(), Pairs: lag.Dot(lag) / (squared * squared), Gamma: gamma}
		if len(s.mesh.Basis) > 1 {
			p.Direction = lag.Scale(1 / p.Distance)
		}
		experimental.Points = append(experimental.Points, p)
	}
	far := 0.0
	for k, spacing := range s.mesh.Basis {
		far += spacing.Scale(float64(s.size[k])).Norm()
	}
	result, _, err := fit.Variogram(experimental, fit.Options{
		Structures: structures, Holds: []fit.Hold{{Key: "total-sill", Values: []float64{1}}},
		MaxRange: 10 * far, Threads: threads,
	})
	if diag.IsInvalid(err) {
		return nil, BadStructures.Invalidf("fitting the covariogram: %w", err)
	} else if err != nil {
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

// firstDrop returns how much a model falls over one step along each axis, as a share of the experimental fall.
func (s *survey) firstDrop(variable []float64, m *model.Model) float64 {
	origin, modelled, seen := s.covariogram(variable, variable, [3]int{}), 0.0, 0.0
	for k, step := range s.mesh.Basis {
		modelled += m.Gamma(step)
		seen = seen + origin - s.covariogram(variable, variable, lattice.Moved([3]int{}, k, 1))
	}
	return modelled / seen
}

// axisLags returns the lags along an axis, from 0 to where the covariogram vanishes, or to 100 steps.
func (s *survey) axisLags(axis int) [][3]int {
	lags := make([][3]int, min(s.size[axis], 100)+1)
	for i := range lags {
		lags[i][axis] = i
	}
	return lags
}

// CovariogramTable lists the experimental and fitted covariograms, along the axes and at the lags that were fitted.
func (t *Totals) CovariogramTable() *output.Table {
	var lags [][3]int
	for axis := range t.mesh.Basis {
		lags = append(lags, t.axisLags(axis)[min(axis, 1):]...)
	}
	for _, lag := range t.nearLags() {
		if !slices.Contains(lags, lag) {
			lags = append(lags, lag)
		}
	}
	table := output.NewTable("variable", "variable2", "step_a", "step_b", "step_c", "distance", "covariogram", "fitted")
	add := func(u, v *variable) {
		for _, lag := range lags {
			h, second, fitted := t.mesh.Lag(lag), v.name, math.NaN()
			if u == v {
				second, fitted = "", v.model.Sill()-v.model.Gamma(h)
			}
			table.Add(output.Text(u.name), output.Text(second),
				output.Int(lag[0]), output.Int(lag[1]), output.Int(lag[2]),
				output.Num(h.Norm()), output.Num(t.covariogram(u.values, v.values, lag)), output.Num(fitted))
		}
	}
	for _, v := range t.variables {
		add(v, v)
	}
	if len(t.variables) > 1 {
		add(t.variables[0], t.variables[1])
	}
	return table
}
