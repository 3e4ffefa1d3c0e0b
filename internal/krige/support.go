package krige

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige/zone"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
	"geostat/internal/varcalc"
)

// support is what all targets of one size and reach share.
type support struct {
	size, reach geom.Vec
	point       bool
	edges       []geom.Vec                      // where the target is averaged over exactly
	toBlock     []func(offset geom.Vec) float64 // by structure, for those edges: the mean covariance with a point
	points      []geom.Vec                      // where it is not: from the centre
	offsets     [][][3]float64                  // the same in units of each structure's scale
	whole       varcalc.Support                 // the target at the origin, for true averages
	spread      geom.Mat                        // the covariance matrix of the target's points
	variance    []float64                       // the covariance of the target with itself, by variable

	// Under local angles:
	turn   int           // the worker's turn that the offsets and the variance are of
	lags   []simd.Points // between the points
	shares []simd.Lanes
}

func (k *Kriger) newSupport(size, reach geom.Vec) *support {
	sup := &support{size: size, reach: reach, variance: make([]float64, len(k.Samples))}
	sup.point = size == geom.Vec{} && reach == geom.Vec{}
	switch {
	case reach != geom.Vec{}:
		sup.edges = []geom.Vec{reach.Scale(2)}
	case k.Exact && !sup.point:
		sup.edges = k.Rotation.Edges(size)
	default:
		sup.points = grid.Discretize(size, k.Cells)
	}
	for _, edge := range sup.edges {
		sup.spread.AddOuter(edge, 1.0/12)
	}
	for q, p := range sup.points {
		sup.points[q] = k.Rotation.ToWorld(p)
		sup.spread.AddOuter(sup.points[q], 1/float64(len(sup.points)))
	}
	if sup.edges != nil {
		sup.whole = varcalc.Cell(geom.Vec{}, sup.edges...)
	} else if k.segments {
		sup.whole = zone.Discretized(size, k.Cells, k.Rotation)
	}
	for n := range k.structures {
		within := sup.addStructure(k, &k.structures[n])
		for v := range sup.variance {
			sup.variance[v] += k.structures[n].sills[v][v] * within
		}
	}
	for v := range sup.variance {
		if sup.point {
			sup.variance[v] += k.Models[v][v].Nugget
		}
		if math.IsInf(sup.variance[v], 0) { // a point under a logarithmic model has an estimate and no variance
			sup.variance[v] = math.NaN()
		}
	}
	return sup
}

// addStructure readies the support for a structure, and returns the structure's mean covariance within it.
func (sup *support) addStructure(k *Kriger, s *structure) float64 {
	if sup.edges != nil {
		if !k.segments {
			sup.toBlock = append(sup.toBlock, s.toCell(sup.edges...))
		}
		return s.between(sup.whole, sup.whole)
	}
	offsets := make([][3]float64, len(sup.points))
	for q, p := range sup.points {
		offsets[q] = s.metric.Apply(p)
	}
	sup.offsets = append(sup.offsets, offsets)
	return grid.MeanWithin(sup.size, k.Cells, func(h geom.Vec) float64 {
		h = s.metric.Apply(k.Rotation.ToWorld(h))
		return s.value(h.Dot(h))
	})
}

// between returns the structure's true mean covariance of two supports. A failure is NaN, which fails any system.
func (s *structure) between(a, b varcalc.Support) float64 {
	mean, err := s.averages.Mean(a, b)
	if err != nil {
		return math.NaN()
	}
	return s.top - mean.Gamma
}

// toCell is between for a cell at the origin and a point, and far quicker.
func (s *structure) toCell(edges ...geom.Vec) func(offset geom.Vec) float64 {
	gamma := s.averages.ToCell(edges...)
	return func(offset geom.Vec) float64 { return s.top - gamma(offset) }
}

// between returns the true mean covariance of variables u and v on two supports, without the nugget.
func (k *Kriger) between(u, v int, a, b varcalc.Support) (sum float64) {
	for n := range k.structures {
		if s := &k.structures[n]; s.sills[u][v] != 0 {
			sum += s.sills[u][v] * s.between(a, b)
		}
	}
	return sum
}

// averageCovariances is targetCovariances by true averages, without the nugget.
func (y *system) averageCovariances(dst []float64, k *Kriger, v int, centre geom.Vec, sup *support) {
	clear(dst)
	for u, p := range y.parts {
		samples := &k.Samples[u]
		for j, i := range p.samples {
			if k.segments {
				dst[p.first+j] = k.between(u, v, samples.support(i, centre), sup.whole)
			}
			for n, covariance := range sup.toBlock {
				dst[p.first+j] += k.structures[n].sills[u][v] * covariance(samples.Points[i].Sub(centre))
			}
		}
	}
}

type segmentID struct{ variable, sample int32 }

// maxCachedPairs bounds the covariances of segments that a worker remembers.
const maxCachedPairs = 1 << 19

// fillSegments adds the structures to the columns of variable v.
func (y *system) fillSegments(k *Kriger, v int) {
	remember := y.threads == 1 && y.slots*y.slots < maxCachedPairs
	if remember && (y.pairs == nil || len(y.pairs) > maxCachedPairs) {
		y.pairs = map[[2]segmentID]float64{}
	}
	p := &y.parts[v]
	parallel.For(y.threads, len(p.samples), func(_, j int) {
		for u, q := range y.parts[:v+1] {
			for m := 0; m < len(q.samples) && q.first+m <= p.first+j; m++ {
				pair := [2]segmentID{{int32(u), q.samples[m]}, {int32(v), p.samples[j]}}
				cov, known := y.pairs[pair]
				if !known {
					a, b, origin := &k.Samples[u], &k.Samples[v], k.Samples[u].Points[q.samples[m]]
					cov = k.between(u, v, a.support(q.samples[m], origin), b.support(p.samples[j], origin))
					if remember {
						y.pairs[pair] = cov
					}
				}
				*y.matrix.At(q.first+m, p.first+j) = cov
			}
		}
	})
}
