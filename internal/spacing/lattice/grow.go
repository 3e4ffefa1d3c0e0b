package lattice

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"geostat/internal/geom"
)

// A refit changes a basis by least squares. Its sums are about the means: row k of each is that of node[k] times the
// node, or times the place.
type refit func(basis []geom.Vec, nodeNode, nodePlace geom.Mat)

// grow fits a rough basis to the samples at the middle of the data, and then to ever more of them. Taken all at
// once, the far ones would go to the wrong nodes.
func grow(points, basis []geom.Vec, refit refit) *Mesh {
	ordered := fromMiddle(points, Dual(basis))
	count := min(len(points), 4<<len(basis))
	m := &Mesh{Origin: ordered[0], Basis: basis}
	m.align(ordered[:count])
	for passes := 0; passes < 3; count = min(len(points), count*3/2) {
		m.adjust(ordered[:count], refit)
		if count == len(points) {
			passes++
		}
	}
	m.assign(points)
	return m
}

// fromMiddle sorts the points by their distance, in cells, from the one nearest their median.
func fromMiddle(points []geom.Vec, dual geom.Mat) []geom.Vec {
	var middle geom.Vec
	values := make([]float64, len(points))
	for axis := range middle {
		for i, p := range points {
			values[i] = p[axis]
		}
		slices.Sort(values)
		middle[axis] = values[len(values)/2]
	}
	closer := func(p, q geom.Vec) int {
		u, v := dual.Apply(p.Sub(middle)), dual.Apply(q.Sub(middle))
		return cmp.Compare(u.Dot(u), v.Dot(v))
	}
	middle = slices.MinFunc(points, closer)
	return slices.SortedFunc(slices.Values(points), closer)
}

// align moves the origin by the circular mean of the points' offsets.
func (m *Mesh) align(points []geom.Vec) {
	dual := Dual(m.Basis)
	var shift geom.Vec
	for k := range m.Basis {
		var sines, cosines float64
		for _, p := range points {
			sin, cos := math.Sincos(2 * math.Pi * dual[k].Dot(p.Sub(m.Origin)))
			sines, cosines = sines+sin, cosines+cos
		}
		shift[k] = math.Atan2(sines, cosines) / (2 * math.Pi)
	}
	m.Origin = m.At(shift)
}

// adjust fits the basis and the origin to the points that are not strays.
func (m *Mesh) adjust(points []geom.Vec, refit refit) {
	dual := Dual(m.Basis)
	var nodes, places []geom.Vec
	var meanNode, meanPlace geom.Vec
	for _, p := range points {
		if node, offset, _ := m.nearest(&dual, p); offset <= StrayOffset {
			p = p.Sub(m.Origin)
			nodes, places = append(nodes, node), append(places, p)
			meanNode, meanPlace = meanNode.Add(node), meanPlace.Add(p)
		}
	}
	if nodes == nil {
		return
	}
	meanNode, meanPlace = meanNode.Scale(1/float64(len(nodes))), meanPlace.Scale(1/float64(len(nodes)))
	var nodeNode, nodePlace geom.Mat
	for i, node := range nodes {
		node = node.Sub(meanNode)
		for k, n := range node {
			nodeNode[k] = nodeNode[k].Add(node.Scale(n))
			nodePlace[k] = nodePlace[k].Add(places[i].Sub(meanPlace).Scale(n))
		}
	}
	refit(m.Basis, nodeNode, nodePlace)
	m.Origin = meanPlace.Add(m.Origin).Add(m.offset(meanNode.Scale(-1)))
}

// refitFree takes the least-squares basis, unless the nodes are too nearly in line to give one.
func refitFree(basis []geom.Vec, nodeNode, nodePlace geom.Mat) {
	normal := completed(nodeNode[:len(basis)])
	if determinant(normal) <= 1e-6*normal[0][0]*normal[1][1]*normal[2][2] {
		return
	}
	inverse, byAxis := Dual(normal[:]), nodePlace.Transpose()
	for k := range basis {
		basis[k] = byAxis.Apply(inverse[k])
	}
}

// refitRotation rotates the basis about the vertical by the least-squares angle.
func refitRotation(basis []geom.Vec, _, nodePlace geom.Mat) {
	var sin, cos float64
	for k, b := range basis {
		target := nodePlace[k]
		sin, cos = sin+b.Cross(target)[2], cos+b[0]*target[0]+b[1]*target[1]
	}
	if size := math.Hypot(sin, cos); size > 0 {
		rotate(basis, sin/size, cos/size)
	}
}

func rotate(basis []geom.Vec, sin, cos float64) {
	for k, b := range basis {
		basis[k] = geom.Vec{cos*b[0] - sin*b[1], sin*b[0] + cos*b[1], b[2]}
	}
}

// findSpaced fits a rectangular mesh, along the axes or else rotated. If that fails but the samples have a mesh with
// cells of the same size, as a staggered one has, it is that one.
func findSpaced(points []geom.Vec, spacing []float64) *Mesh {
	m := grow(points, rectangular(spacing, 0), refitRotation)
	if len(spacing) == 1 || (m.Regular() && m.Misfit < mostMisfit/2) {
		return m
	}
	rotated := grow(points, rectangular(spacing, likeliestAngle(points, spacing)), refitRotation)
	if rotated.Regular() && !m.Regular() || rotated.Regular() == m.Regular() && rotated.Misfit < 0.95*m.Misfit {
		m = rotated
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
	return grow(points, free.Basis, refitRotation)
}

// rectangular returns the basis of a spacing, rotated anticlockwise by an angle in degrees.
func rectangular(spacing []float64, angle float64) []geom.Vec {
	basis := make([]geom.Vec, len(spacing))
	for k, length := range spacing {
		basis[k][k] = length
	}
	sin, cos := geom.SinCos(angle)
	rotate(basis, sin, cos)
	return basis
}

// likeliestAngle returns the rotation at which the steps between neighbours in plan come closest to whole cells.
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

// probes returns a few of the points, the same ones each time. They are drawn at random, since every n-th row of a
// file may be one edge of the mesh.
func probes(points []geom.Vec) []geom.Vec {
	const probeCount = 256
	if len(points) <= probeCount {
		return points
	}
	rng, chosen := rand.New(rand.NewPCG(1, 1)), make([]geom.Vec, probeCount)
	for i := range chosen {
		chosen[i] = points[rng.IntN(len(points))]
	}
	return chosen
}

// shortSteps returns, for each probe, the step to the nearest sample out of the line or plane of the known steps.
func shortSteps(points, known []geom.Vec) (steps []geom.Vec) {
	least := 1e-6
	var units [2]geom.Vec
	for k, b := range known {
		least = max(least, 0.7*b.Norm()) // in a reduced basis each vector leaves the span of the shorter ones by more
		b = b.Sub(units[0].Scale(b.Dot(units[0])))
		units[k] = b.Scale(1 / b.Norm())
	}
	for _, p := range probes(points) {
		best, shortest := geom.Vec{}, math.Inf(1)
		for _, q := range points {
			d := q.Sub(p)
			if squared := d.Dot(d); squared < shortest {
				u, v := d.Dot(units[0]), d.Dot(units[1])
				if squared-u*u-v*v > max(least*least, squared/4) {
					best, shortest = d, squared
				}
			}
		}
		if best != (geom.Vec{}) {
			steps = append(steps, best)
		}
	}
	return steps
}

// commonStep returns the next vector of the basis: the commonest of the short steps, or 0 if there are none.
func commonStep(points, known []geom.Vec) (step geom.Vec) {
	steps, most := shortSteps(points, known), 0
	for _, s := range steps {
		votes := 0
		for _, t := range steps {
			if min(s.Sub(t).Norm(), s.Add(t).Norm()) < 0.2*s.Norm() {
				votes++
			}
		}
		if votes > most || (votes == most && s.Norm() < step.Norm()) {
			step, most = s, votes
		}
	}
	for range 3 {
		step = meanStep(points, step)
	}
	return step
}

// meanStep averages the steps between samples that are close to a guess. Steps to nearest neighbours alone would
// come out short.
func meanStep(points []geom.Vec, guess geom.Vec) geom.Vec {
	sum, count, reach := geom.Vec{}, 0, 0.16*guess.Dot(guess)
	for _, p := range probes(points) {
		target, miss, closest := p.Add(guess), geom.Vec{}, reach
		for _, q := range points {
			if d := q.Sub(target); d.Dot(d) < closest {
				miss, closest = d, d.Dot(d)
			}
		}
		if closest < reach {
			sum, count = sum.Add(miss), count+1
		}
	}
	return guess.Add(sum.Scale(1 / float64(max(count, 1))))
}
