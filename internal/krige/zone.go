package krige

import (
	"errors"
	"math"

	"geostat/internal/geom"
	"geostat/internal/krige/zone"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

// Zone sums up blocks as one panel V. Its estimate is the mean of theirs, which gives each sample the mean λᵢ of its
// weights. Its variance is that of those weights: C(V,V) - 2 Σ λᵢ C(i,V) + Σ Σ λᵢ λⱼ C(i,j). That is the kriging
// variance of the whole panel when the neighbourhood is unique, and somewhat more when it moves, as the true error is.
type Zone struct {
	kriger   *Kriger
	variable int
	blocks   []zone.Block // along the grid's axes
	weights  [][]float64  // by variable and sample, times Volume
	sum      float64
	moment   geom.Vec

	Volume float64 // or area, or length
}

// NewZone starts an empty zone for variable v.
func (k *Kriger) NewZone(v int) *Zone {
	z := &Zone{kriger: k, variable: v}
	for _, s := range k.Samples {
		z.weights = append(z.weights, make([]float64, len(s.Points)))
	}
	return z
}

// Add adds the given fraction of an estimated block.
func (z *Zone) Add(t *Target, fraction float64, r *Result) {
	volume, place := fraction, t.Centre.Sub(z.kriger.origin)
	for _, side := range t.Size[:z.kriger.Dim] {
		volume *= side
	}
	if volume == 0 {
		return
	}
	z.blocks = append(z.blocks, zone.Block{Centre: z.kriger.Rotation.ToGrid(place), Size: t.Size, Weight: volume})
	z.Volume, z.sum, z.moment = z.Volume+volume, z.sum+volume*r.Value, z.moment.Add(place.Scale(volume))
	for u, terms := range r.Terms {
		for n, i := range terms.Samples {
			z.weights[u][i] += volume * terms.Weights[n]
		}
	}
}

// Under returns the zone and its weights under the model of another kriger of the same samples.
func (z *Zone) Under(k *Kriger) *Zone {
	other := *z
	other.kriger = k
	return &other
}

func (z *Zone) Blocks() int { return len(z.blocks) }

// Value returns the estimate of the zone's mean.
func (z *Zone) Value() float64 { return z.sum / z.Volume }

// Centre returns the zone's centre of gravity.
func (z *Zone) Centre() geom.Vec { return z.kriger.origin.Add(z.moment.Scale(1 / z.Volume)) }

// Samples returns how many of the variable's samples have a weight.
func (z *Zone) Samples() int { return len(z.used(z.variable)) }

func (z *Zone) used(u int) (samples []int32) {
	for i, weight := range z.weights[u] {
		if weight != 0 {
			samples = append(samples, int32(i))
		}
	}
	return samples
}

// Body returns the zone's blocks as one body.
func (z *Zone) Body() (*zone.Body, error) {
	if z.kriger.Exact {
		return zone.New(z.blocks, zone.Exact)
	}
	return zone.New(z.blocks, z.kriger.Cells)
}

// Variance returns the variance of the error of Value.
func (z *Zone) Variance() (float64, error) {
	body, err := z.Body()
	if err != nil {
		return 0, err
	}
	variance, _, err := z.VarianceOf(body)
	return variance, err
}

// VarianceOf is Variance, for a caller that has the zone's Body. It also returns the mean variogram within that.
func (z *Zone) VarianceOf(body *zone.Body) (variance, within float64, err error) {
	k, v := z.kriger, z.variable
	variance, within = z.nuggetTerm(), k.Models[v][v].Nugget
	for n := range k.structures {
		s := &k.structures[n]
		c := zone.Covariance{Add: s.addUnit, Reach: s.reach, Gentle: s.gentle, Between: s.between, ToCell: s.toCell}
		c.Rotation = k.Rotation
		for a, row := range s.metric {
			c.Metric[a] = k.Rotation.ToGrid(row)
		}
		field := body.Field(c, k.Threads)
		own := field.Within()
		variance, within = variance+s.sills[v][v]*own, within+s.sills[v][v]*(s.top-own)
		for u := range k.Samples {
			used := z.used(u)
			variance -= 2 * s.sills[u][v] * z.weigh(u, used, field.With(z.onGrid(u, used)))
			for w := range k.Samples {
				variance += s.sills[u][w] * z.weigh(u, used, z.weighted(s, u, w, used))
			}
		}
	}
	if math.IsNaN(variance) {
		return 0, 0, errors.New("a mean variogram of the zone could not be computed")
	}
	return max(variance, 0), within, nil
}

// weigh returns Σ λᵢ times the value of each of the samples.
func (z *Zone) weigh(u int, samples []int32, values []float64) (sum float64) {
	for n, i := range samples {
		sum += z.weights[u][i] / z.Volume * values[n]
	}
	return sum
}

// onGrid returns the middles and the reaches of samples, along the grid's axes.
func (z *Zone) onGrid(u int, samples []int32) (middles, reaches []geom.Vec) {
	k := z.kriger
	for _, i := range samples {
		t := k.Samples[u].Target(int(i))
		middles = append(middles, k.Rotation.ToGrid(t.Centre.Sub(k.origin)))
		reaches = append(reaches, k.Rotation.ToGrid(t.Reach))
	}
	return middles, reaches
}

// weighted returns Σ λⱼ C(i,j), over the samples j of variable w, for each given sample i of variable u.
func (z *Zone) weighted(s *structure, u, w int, samples []int32) []float64 {
	k, used, sums := z.kriger, z.used(w), make([]float64, len(samples))
	var cloud zone.Cloud
	for _, j := range used {
		cloud.Add(s.points[w][j], z.weights[w][j]/z.Volume)
	}
	parallel.For(k.Threads, len(samples), func(_, n int) {
		if !k.segments {
			sums[n] = cloud.Sum(s.addUnit, s.points[u][samples[n]])
			return
		}
		own := k.Samples[u].support(samples[n], k.origin)
		for _, j := range used {
			sums[n] += z.weights[w][j] / z.Volume * s.between(own, k.Samples[w].support(j, k.origin))
		}
	})
	return sums
}

func (s *structure) addUnit(dst, squared []simd.Lanes) { s.add(dst, squared, 1) }

// nuggetTerm returns the share of the nugget and of measurement errors, which only the samples have.
func (z *Zone) nuggetTerm() (sum float64) {
	k := z.kriger
	places, earlier := k.leaveOutGroups(false), map[int32][]member{}
	for u, s := range k.Samples {
		for _, i := range z.used(u) {
			own := z.weights[u][i] / z.Volume
			if s.Errors != nil {
				sum += own * own * s.Errors[i]
			}
			if !s.isPoint(i) {
				continue
			}
			sum += own * own * k.Models[u][u].Nugget
			for _, other := range earlier[places[u][i]] {
				w := other.variable
				sum += 2 * own * (z.weights[w][other.sample] / z.Volume) * k.Models[u][w].Nugget
			}
			earlier[places[u][i]] = append(earlier[places[u][i]], member{variable: u, sample: i})
		}
	}
	return sum
}
