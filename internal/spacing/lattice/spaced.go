package lattice

import (
	"math"

	"geostat/internal/geom"
)

// findSpaced fits a rectangular mesh, along the axes or else turned. If that fails but the samples have a mesh with
// cells of the same size, as a staggered one has, it is that one.
func findSpaced(points []geom.Vec, spacing []float64) *Mesh {
	m := grow(points, rectangular(spacing, 0), refitTurn)
	if len(spacing) == 1 || (m.Regular() && m.Misfit < mostMisfit/2) {
		return m
	}
	if turned := grow(points, rectangular(spacing, likeliestAngle(points, spacing)), refitTurn); turned.beats(m) {
		m = turned
	}
	if m.Regular() {
		return m
	}
	free, err := findFree(points, len(spacing))
	if err != nil || math.Abs(free.Cell()/m.Cell()-1) > 0.03 {
		return m
	}
	scale := math.Pow(m.Cell()/free.Cell(), 1/float64(len(spacing)))
	for k, b := range free.Basis {
		free.Basis[k] = b.Scale(scale)
	}
	return grow(points, free.Basis, refitTurn)
}

func (m *Mesh) beats(other *Mesh) bool {
	if m.Regular() != other.Regular() {
		return m.Regular()
	}
	return m.Misfit < 0.95*other.Misfit
}

// rectangular returns the basis of a spacing, turned anticlockwise by an angle in degrees.
func rectangular(spacing []float64, angle float64) []geom.Vec {
	basis := make([]geom.Vec, len(spacing))
	for k, length := range spacing {
		basis[k][k] = length
	}
	sin, cos := geom.SinCos(angle)
	turn(basis, sin, cos)
	return basis
}

// likeliestAngle returns the turn at which the steps between neighbours in plan come closest to whole cells.
func likeliestAngle(points []geom.Vec, spacing []float64) float64 {
	steps := planSteps(points, 2.5*max(spacing[0], spacing[1]))
	widest := 180 // in half degrees
	if spacing[0] == spacing[1] {
		widest = 90
	}
	likeliest, best := 0.0, math.Inf(-1)
	for half := 1 - widest; half <= widest; half++ {
		dual, score := Dual(rectangular(spacing, float64(half)/2)), 0.0
		for _, step := range steps {
			score += math.Cos(2*math.Pi*dual[0].Dot(step)) + math.Cos(2*math.Pi*dual[1].Dot(step))
		}
		if score > best {
			likeliest, best = float64(half)/2, score
		}
	}
	return likeliest
}

// planSteps returns a few thousand of the steps between samples that are within reach in plan.
func planSteps(points []geom.Vec, reach float64) (steps []geom.Vec) {
	const perProbe = 16
	for _, p := range probes(points) {
		var near []geom.Vec
		for _, q := range points {
			if d := q.Sub(p); d[0]*d[0]+d[1]*d[1] < reach*reach {
				near = append(near, d)
			}
		}
		for i := 0; i < len(near); i += 1 + len(near)/perProbe {
			steps = append(steps, near[i])
		}
	}
	return steps
}
