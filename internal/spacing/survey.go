package spacing

import (
	"fmt"
	"math"

	"geostat/internal/numeric"
	"geostat/internal/spacing/lattice"
)

// maxSurveyNodes limits the nodes in the box around a survey.
const maxSurveyNodes = 20_000_000

// A survey is the nodes of a mesh that samples occupy, in the box around them. A variable on it is a value for each
// node of the box, and is 0 outside, as in the transitive theory (ch. IV).
type survey struct {
	mesh    *lattice.Mesh
	size    [3]int
	samples []int32 // by node
	gap     []bool
	gaps    int // empty nodes that have samples on both sides, along every axis
}

// newSurvey returns the survey of the samples on a mesh.
func newSurvey(m *lattice.Mesh) (*survey, error) {
	s := &survey{mesh: m}
	for _, node := range m.Nodes {
		for k, i := range node {
			s.size[k] = max(s.size[k], i+1)
		}
	}
	nodes := float64(s.size[0]) * float64(s.size[1]) * float64(s.size[2])
	if nodes > maxSurveyNodes {
		return nil, fmt.Errorf("the samples span %.0f nodes, over the limit of %d; is one of them far from the rest?",
			nodes, maxSurveyNodes)
	}
	s.samples, s.gap = make([]int32, int(nodes)), make([]bool, int(nodes))
	for _, node := range m.Nodes {
		s.samples[s.index(node)]++
	}
	s.findGaps()
	return s, nil
}

func (s *survey) node(index int) [3]int {
	return [3]int{index % s.size[0], index / s.size[0] % s.size[1], index / (s.size[0] * s.size[1])}
}

// index is -1 outside the box.
func (s *survey) index(node [3]int) int {
	for k, i := range node {
		if i < 0 || i >= s.size[k] {
			return -1
		}
	}
	return node[0] + s.size[0]*(node[1]+s.size[1]*node[2])
}

// neighbours returns the nodes before and after one along each axis.
func (s *survey) neighbours(index int) []int {
	around := make([]int, 0, 6)
	for k := range s.mesh.Basis {
		before, after := s.node(index), s.node(index)
		before[k]--
		after[k]++
		around = append(around, s.index(before), s.index(after))
	}
	return around
}

func (s *survey) findGaps() {
	flanked, stride := make([]uint8, len(s.samples)), 1
	for k := range s.mesh.Basis {
		for start := range s.samples {
			if s.node(start)[k] > 0 {
				continue
			}
			last := -1
			for i := range s.size[k] {
				if s.samples[start+i*stride] == 0 {
					continue
				}
				for between := last + 1; last >= 0 && between < i; between++ {
					flanked[start+between*stride]++
				}
				last = i
			}
		}
		stride *= s.size[k]
	}
	for i, axes := range flanked {
		if s.gap[i] = int(axes) == len(s.mesh.Basis); s.gap[i] {
			s.gaps++
		}
	}
}

// known reports whether a node is sampled, or a gap among the samples.
func (s *survey) known(index int) bool { return index >= 0 && (s.samples[index] > 0 || s.gap[index]) }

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
		for _, j := range s.neighbours(i) {
			if !s.known(j) {
				open++
				break
			}
		}
	}
	return open, ore
}

func (s *survey) meanAround(variable []float64, around []int) (mean float64, ok bool) {
	count := 0.0
	for _, j := range around {
		if s.known(j) {
			mean, count = mean+variable[j], count+1
		}
	}
	return mean / max(count, 1), count > 0
}

// fill gives each gap the mean of its neighbours, relaxing until adjacent gaps agree.
func (s *survey) fill(variable []float64) {
	const sweeps, overRelaxation = 5000, 1.6
	var gaps []int
	var around [][]int
	for i, gap := range s.gap {
		if gap {
			gaps, around = append(gaps, i), append(around, s.neighbours(i))
		}
	}
	for range sweeps {
		change, size := 0.0, 0.0
		for g, i := range gaps {
			mean, _ := s.meanAround(variable, around[g])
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
		if s.gap[i] && value != 0 {
			gaps++
		} else if s.samples[i] > 0 {
			if mean, ok := s.meanAround(filled, s.neighbours(i)); ok && (mean != 0 || value != 0) {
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
