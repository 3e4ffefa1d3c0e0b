package stereology

import (
	"math"
	"math/rand/v2"
)

// distribution is a known population of sizes.
type distribution struct {
	name          string
	mean, largest float64
	draw          func(*rand.Rand) float64
}

func distributions() []distribution {
	return []distribution{
		{"equal", 2, 2, func(*rand.Rand) float64 { return 2 }},
		{"uniform", 2, 3, func(r *rand.Rand) float64 { return 1 + 2*r.Float64() }},
		{"lognormal", math.Exp(0.125), 12, func(r *rand.Rand) float64 { return math.Exp(0.5 * r.NormFloat64()) }},
		{"two kinds", 1.8, 4.5, func(r *rand.Rand) float64 {
			return []float64{1, 1, 1, 3, 3}[r.IntN(5)] * (1 + 0.08*r.NormFloat64())
		}},
	}
}

// slice places one ball per unit volume around a section whose area gives about n profiles,
// and measures them with a relative error.
func slice(r *rand.Rand, l distribution, thickness, noise float64, n int) (profiles []float64, area float64) {
	area = float64(n) / (l.mean + thickness)
	depth := l.largest + thickness
	for placed := r.ExpFloat64(); placed < area*depth; placed += r.ExpFloat64() {
		radius, away := l.draw(r)/2, max(0, (r.Float64()*depth-thickness)/2)
		if away < radius {
			profiles = append(profiles, 2*math.Sqrt(radius*radius-away*away)*(1+noise*r.NormFloat64()))
		}
	}
	return profiles, area
}

// look measures n pairs of planes with random normals, along x or on the plane of x and y.
func look(r *rand.Rand, l distribution, d View, n int) (apparent []float64) {
	for len(apparent) < n {
		x, y, z := r.NormFloat64(), r.NormFloat64(), r.NormFloat64()
		seen := math.Hypot(x, y)
		if d.OnLine {
			seen = math.Abs(x)
		}
		if v := seen / math.Sqrt(x*x+y*y+z*z); !d.Crossed || r.Float64() < v {
			apparent = append(apparent, l.draw(r)/v)
		}
	}
	return apparent
}

// probe draws, n times, the segments and the lines around a point, and returns
// ln Q(circle) / Q(disc) for each diameter.
func probe(r *rand.Rand, l distribution, density float64, diameters []float64, n int) []float64 {
	side := diameters[len(diameters)-1] + l.largest
	circles, discs := make([]float64, len(diameters)), make([]float64, len(diameters))
	for range n {
		var nearest, farthest []float64
		for placed := r.ExpFloat64(); placed < density*side*side; placed += r.ExpFloat64() {
			// In the segment's own axes, which serve since a disc is round.
			along, across, half := side/2*r.Float64(), side/2*r.Float64(), l.draw(r)/2
			nearest = append(nearest, math.Hypot(max(0, along-half), across))
			farthest = append(farthest, math.Hypot(along+half, across))
		}
		nearest, farthest = append(nearest, 10*r.ExpFloat64()), append(farthest, math.Inf(1)) // the nearest line
		for i, diameter := range diameters {
			circle, disc := 1.0, 1.0
			for k := range nearest {
				if nearest[k] <= diameter/2 {
					if disc = 0; farthest[k] >= diameter/2 {
						circle = 0
					}
				}
			}
			circles[i], discs[i] = circles[i]+circle, discs[i]+disc
		}
	}
	for i := range circles {
		circles[i] = math.Log(circles[i] / discs[i])
	}
	return circles
}

// cutBalls estimates balls from the profiles that slice gives.
func cutBalls(r *rand.Rand, l distribution, thickness, noise float64, n int) (*estimate, error) {
	profiles, area := slice(r, l, thickness, noise, n)
	return section{thickness}.unfold(profiles, nil, area)
}
