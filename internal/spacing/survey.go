package spacing

import (
	"fmt"
	"math"

	"geostat/internal/numeric"
	"geostat/internal/spacing/lattice"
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
