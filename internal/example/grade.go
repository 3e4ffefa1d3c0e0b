package example

import (
	"math"
	"math/rand/v2"

	"geostat/internal/geom"
)

// ranges are those of the logarithms of the grades, along the axes of the lens.
var ranges = geom.Vec{200, 110, 30}

const (
	nuggetShare = 0.25 // of the variance of the logarithm of an assay
	correlation = 0.8  // between the logarithms of copper and nickel
)

// field is a random function of unit variance with an exponential covariance, nearly Gaussian: a sum of cosines whose
// frequencies are drawn from the covariance's spectrum, which is a Cauchy distribution in three dimensions.
type field []wave

type wave struct {
	frequency geom.Vec
	phase     float64
}

func newField(random *rand.Rand) field {
	f := make(field, 400)
	for i := range f {
		spread := 3 / math.Abs(random.NormFloat64()) // the range is three times the scale
		for axis, length := range ranges {
			f[i].frequency[axis] = spread * random.NormFloat64() / length
		}
		f[i].phase = 2 * math.Pi * random.Float64()
	}
	return f
}

func (f field) at(p geom.Vec) float64 {
	q, sum := toLens(p), 0.0
	for _, w := range f {
		sum += math.Cos(w.frequency.Dot(q) + w.phase)
	}
	return sum * math.Sqrt(2/float64(len(f)))
}

// deposit draws assays. Both metals follow one field; nickel has a second of its own.
type deposit struct {
	shared, nickel field
	random         *rand.Rand
}

// assay returns lognormal grades in percent for a piece of core. Outside the ore they fade away from the lens.
func (d *deposit) assay(p geom.Vec, rock string) (cu, ni float64) {
	draw := func(f field) float64 {
		return math.Sqrt(1-nuggetShare)*f.at(p) + math.Sqrt(nuggetShare)*d.random.NormFloat64()
	}
	lognormal := func(mean, sigma, score float64) float64 { return mean * math.Exp(sigma*score-sigma*sigma/2) }
	strength := 1.0
	if rock != ore {
		strength = 0.04 + 0.11*math.Exp(-4*math.Abs(lensRadius(p)-1))
	}
	copper := draw(d.shared)
	nickel := correlation*copper + math.Sqrt(1-correlation*correlation)*draw(d.nickel)
	return strength * lognormal(0.8, 0.6, copper), strength * lognormal(0.35, 0.5, nickel)
}
