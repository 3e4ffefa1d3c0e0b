package krige

import (
	"errors"
	"math"

	"geostat/internal/geom"
	"geostat/internal/krige/zone"
	"geostat/internal/numeric"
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
	z.blocks = numeric.Doubled(z.blocks)
	z.blocks = append(z.blocks, zone.Block{Centre: z.kriger.Rotation.ToGrid(place), Size: t.Size, Weight: volume})
	z.Volume, z.sum, z.moment = z.Volume+volume, z.sum+volume*r.Value, z.moment.Add(place.Scale(volume))
	for u, terms := range r.Terms {
		sums, weights := z.weights[u], terms.Weights
		for n, i := range terms.Samples {
			sums[i] += volume * weights[n]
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

// Work is what the sums over all the pairs of a zone may take for each structure: about a second. Past it, the
// variance comes from zone.Body.Extension.
const Work = 1e9

// Body returns the zone's blocks as one body, whose sums over pairs may take so many values of a covariance.
func (z *Zone) Body(work float64) *zone.Body {
	k, cells := z.kriger, z.kriger.Cells
	if k.Exact {
		cells = zone.Exact
	}
	return zone.New(z.blocks, cells, zone.Work{Samples: z.Samples(), Segments: k.segments, Most: work})
}

// Pick returns so many blocks that represent the zone's Body.
func (z *Zone) Pick(body *zone.Body, count int) (targets []Target) {
	for _, b := range body.Pick(count) {
		centre := z.kriger.origin.Add(z.kriger.Rotation.ToWorld(b.Centre))
		targets = append(targets, Target{Centre: centre, Size: b.Size})
	}
	return targets
}

// Variance returns the variance of the error of Value, and the mean variogram within the zone's Body.
func (z *Zone) Variance(body *zone.Body) (variance, within float64, err error) {
	k, v, nugget := z.kriger, z.variable, z.nuggetTerm()
	variance, within = nugget, k.Models[v][v].Nugget
	count := float64(len(k.structures)) // each takes its share of the nugget into its tolerance
	for n := range k.structures {
		s := &k.structures[n]
		rest := zone.Rest{Number: n, Earlier: variance - nugget*(1-float64(n)/count), Exact: nugget / count}
		var share, own float64
		if body.Small {
			share, own = z.sumPairs(s, body)
		} else if share, own, err = z.extend(s, body, rest); err != nil {
			return 0, 0, err
		}
		variance, within = variance+share, within+s.sills[v][v]*(s.top-own)
	}
	if math.IsNaN(variance + within) {
		return 0, 0, errors.New("a mean variogram of the zone could not be computed")
	}
	return max(variance, 0), within, nil
}

func (z *Zone) covariance(s *structure) zone.Covariance {
	c := zone.Covariance{Products: s.products, Reach: s.reach, Gentle: s.gentle, Between: s.between, ToCell: s.toCell}
	c.Top, c.Rotation = s.top, z.kriger.Rotation
	for a, row := range s.metric {
		c.Metric[a] = c.Rotation.ToGrid(row)
	}
	return c
}

// sumPairs returns a structure's share of the variance, and its mean within the body for a unit sill.
func (z *Zone) sumPairs(s *structure, body *zone.Body) (share, own float64) {
	v, field := z.variable, body.Field(z.covariance(s), z.kriger.Threads)
	own = field.Within()
	share = s.sills[v][v]*own + z.amongSamples(s, func(u, w int) float64 { return s.sills[u][w] })
	for u := range z.weights {
		share -= 2 * s.sills[u][v] * z.weigh(u, z.used(u), field.With(z.onGrid(u, 1)))
	}
	return share, own
}

// extend is sumPairs for a large body.
//
// In cokriging, each other variable is its regression on this one plus a residual. The first adds to the weights, and
// the second has nothing to do with the body.
func (z *Zone) extend(s *structure, body *zone.Body, rest zone.Rest) (share, own float64, err error) {
	v, sill := z.variable, s.sills[z.variable][z.variable]
	if sill == 0 {
		return z.amongSamples(s, func(u, w int) float64 { return s.sills[u][w] }), 0, nil
	}
	var samples []zone.Sample
	for u := range z.weights {
		samples = append(samples, z.onGrid(u, s.sills[u][v]/sill)...)
	}
	residual := z.amongSamples(s, func(u, w int) float64 {
		if u == v || w == v {
			return 0
		}
		return s.sills[u][w] - s.sills[u][v]*s.sills[w][v]/sill
	})
	rest.Earlier, rest.Exact = rest.Earlier/sill, (rest.Exact+residual)/sill
	share, own, err = body.Extension(z.covariance(s), samples, rest, z.kriger.Threads)
	return sill*share + residual, own, err
}

// amongSamples returns Σ Σ λᵢ λⱼ C(i,j) for a structure, with a sill for each pair of variables.
func (z *Zone) amongSamples(s *structure, sill func(u, w int) float64) (sum float64) {
	for u := range z.weights {
		used := z.used(u)
		for w := range z.weights {
			if factor := sill(u, w); factor != 0 {
				sum += factor * z.weigh(u, used, z.weighted(s, u, w, used))
			}
		}
	}
	return sum
}

// weigh returns Σ λᵢ times the value of each of the samples.
func (z *Zone) weigh(u int, samples []int32, values []float64) (sum float64) {
	for n, i := range samples {
		sum += z.weights[u][i] / z.Volume * values[n]
	}
	return sum
}

// onGrid returns the samples of variable u that have a weight, along the grid's axes, with a multiple of it.
func (z *Zone) onGrid(u int, factor float64) (samples []zone.Sample) {
	k := z.kriger
	for _, i := range z.used(u) {
		t := k.Samples[u].Target(int(i))
		middle, reach := k.Rotation.ToGrid(t.Centre.Sub(k.origin)), k.Rotation.ToGrid(t.Reach)
		weight := factor * z.weights[u][i] / z.Volume
		samples = append(samples, zone.Sample{Middle: middle, Reach: reach, Weight: weight})
	}
	return samples
}

// weighted returns Σ λⱼ C(i,j), over the samples j of variable w, for each given sample i of variable u.
func (z *Zone) weighted(s *structure, u, w int, samples []int32) []float64 {
	k, used, sums := z.kriger, z.used(w), make([]float64, len(samples))
	reduced := func(v int, i int32) geom.Vec { return s.metric.Apply(k.Samples[v].Points[i].Sub(k.origin)) }
	var cloud zone.Cloud
	for _, j := range used {
		cloud.Add(reduced(w, j), z.weights[w][j]/z.Volume)
	}
	parallel.For(k.Threads, len(samples), func(_, n int) {
		if !k.segments {
			sums[n] = cloud.Sum(s.products, reduced(u, samples[n]))
			return
		}
		own := k.Samples[u].support(samples[n], k.origin)
		for _, j := range used {
			sums[n] += z.weights[w][j] / z.Volume * s.between(own, k.Samples[w].support(j, k.origin))
		}
	})
	return sums
}

// products is simd.SetCurveProducts for the structure.
func (s *structure) products(dst []simd.Lanes, to [][3]float64, groups []simd.Points, weights []simd.Lanes) {
	if s.hasKernel {
		simd.SetCurveProducts(dst, to, groups, weights, s.curve, s.parameter)
	} else {
		simd.SetFuncProducts(dst, to, groups, weights, s.value)
	}
}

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
