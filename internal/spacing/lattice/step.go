package lattice

import (
	"math"
	"math/rand/v2"

	"geostat/internal/geom"
)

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
