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

// A survey is the nodes of a mesh that samples occupy, in the box around them. A variable on it is a value for each
// node of the box, and is 0 outside, as in the transitive theory (ch. IV).
type survey struct {
	mesh    *lattice.Mesh
	size    [3]int
	samples []int32 // by node
	known   []bool  // by node: it is sampled, or a gap
	gaps    []int   // empty nodes that have samples on both sides, along every axis
}

func newSurvey(m *lattice.Mesh) (*survey, error) {
	const maxNodes = 20_000_000
	s := &survey{mesh: m}
	for _, node := range m.Nodes {
		for k, i := range node {
			s.size[k] = max(s.size[k], i+1)
		}
	}
	nodes := float64(s.size[0]) * float64(s.size[1]) * float64(s.size[2])
	if nodes > maxNodes {
		return nil, fmt.Errorf("the samples span %.0f nodes, over the limit of %d; is one of them far from the rest?",
			nodes, maxNodes)
	}
	s.samples, s.known = make([]int32, int(nodes)), make([]bool, int(nodes))
	for _, node := range m.Nodes {
		s.samples[s.index(node)]++
		s.known[s.index(node)] = true
	}
	s.findGaps()
	return s, nil
}

func (s *survey) node(index int) [3]int {
	return [3]int{index % s.size[0], index / s.size[0] % s.size[1], index / (s.size[0] * s.size[1])}
}

func (s *survey) index(node [3]int) int { return node[0] + s.size[0]*(node[1]+s.size[1]*node[2]) }

func (s *survey) stride(axis int) int { return s.index(lattice.Moved([3]int{}, axis, 1)) }

// neighbours returns the known nodes among those before and after one along each axis.
func (s *survey) neighbours(index int) []int {
	around := make([]int, 0, 6)
	for k, at := range s.node(index) {
		for _, by := range [2]int{-1, 1} {
			if next := index + by*s.stride(k); at+by >= 0 && at+by < s.size[k] && s.known[next] {
				around = append(around, next)
			}
		}
	}
	return around
}

func (s *survey) findGaps() {
	flanked := make([]uint8, len(s.samples)) // along how many axes a node lies between samples
	for k := range s.mesh.Basis {
		stride := s.stride(k)
		for from, n := range s.samples {
			if n == 0 {
				continue
			}
			to, end := from+stride, from+(s.size[k]-s.node(from)[k])*stride
			for to < end && s.samples[to] == 0 {
				to += stride
			}
			for between := from + stride; between < to && to < end; between += stride {
				flanked[between]++
			}
		}
	}
	for i, axes := range flanked {
		if int(axes) == len(s.mesh.Basis) {
			s.known[i], s.gaps = true, append(s.gaps, i)
		}
	}
}

// onNodes puts the samples' values on their nodes, averaging those that share one.
func (s *survey) onNodes(values []float64) []float64 {
	variable := make([]float64, len(s.samples))
	for i, node := range s.mesh.Nodes {
		variable[s.index(node)] += values[i] / float64(s.samples[s.index(node)])
	}
	return variable
}

// total returns |a| Σ f, the estimate of the variable's integral (IV,1,2).
func (s *survey) total(variable []float64) float64 {
	var sum numeric.Sum
	for _, value := range variable {
		sum.Add(value)
	}
	return s.mesh.Cell() * sum.Value()
}

// open counts the sampled nodes that hold ore, and those of them that no sample closes off on some side.
func (s *survey) open(variable []float64) (open, ore int) {
	for i, value := range variable {
		if value == 0 || s.samples[i] == 0 {
			continue
		}
		ore++
		if len(s.neighbours(i)) < 2*len(s.mesh.Basis) {
			open++
		}
	}
	return open, ore
}

func meanAt(variable []float64, nodes []int) float64 {
	sum := 0.0
	for _, i := range nodes {
		sum += variable[i]
	}
	return sum / float64(max(len(nodes), 1))
}

// fill gives each gap the mean of its neighbours, relaxing until adjacent gaps agree.
func (s *survey) fill(variable []float64) {
	const sweeps, overRelaxation = 5000, 1.6
	around := make([][]int, len(s.gaps))
	for g, i := range s.gaps {
		around[g] = s.neighbours(i)
	}
	for range sweeps {
		change, size := 0.0, 0.0
		for g, i := range s.gaps {
			mean := meanAt(variable, around[g])
			change, size = max(change, math.Abs(mean-variable[i])), max(size, math.Abs(mean))
			variable[i] += overRelaxation * (mean - variable[i])
		}
		if change <= 1e-13*size {
			return
		}
	}
}

// fillVariance returns what fill adds to the variance of the total, from how far the mean of the neighbours misses
// the sampled nodes in and beside the ore. It takes the gaps' errors as independent.
func (s *survey) fillVariance(filled []float64) float64 {
	squares, tried, gaps := 0.0, 0.0, 0.0
	for i, value := range filled {
		if s.samples[i] == 0 && s.known[i] && value != 0 {
			gaps++
		} else if s.samples[i] > 0 {
			around := s.neighbours(i)
			if mean := meanAt(filled, around); len(around) > 0 && (mean != 0 || value != 0) {
				squares, tried = squares+(mean-value)*(mean-value), tried+1
			}
		}
	}
	return s.mesh.Cell() * s.mesh.Cell() * gaps * squares / max(tried, 1)
}

// residual returns accumulation - grade × thickness, for the mean grade Q / T. Its covariogram is
// g_Q - 2 grade g_QT + grade² g_T, so the variance of its total, over T², is that of the ratio (V,2,6).
func (s *survey) residual(accumulation, thickness []float64) []float64 {
	grade := s.total(accumulation) / s.total(thickness)
	residual := make([]float64, len(thickness))
	for i := range residual {
		if r := accumulation[i] - grade*thickness[i]; math.Abs(r) > 1e-12*math.Abs(accumulation[i]) {
			residual[i] = r
		}
	}
	return residual
}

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
