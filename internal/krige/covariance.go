package krige

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
	"geostat/internal/varcalc"
)

// coincident is the distance under which two points are one, and so share their nugget.
const coincident = sample.Coincident

// structure is a structure of the model as a covariance: 1 - gamma, or -gamma where there is no sill.
type structure struct {
	metric    geom.Mat
	sills     [][]float64 // by pair of variables
	value     func(r2 float64) float64
	hasKernel bool
	curve     simd.Curve
	parameter float64
	top       float64         // 1 if the structure has a sill, else 0
	reach     float64         // the reduced lag beyond which the covariance is nothing, or rounding
	gentle    bool            // see zone.Covariance
	averages  *varcalc.Engine // for a unit sill, where true averages are needed
}

func (k *Kriger) newStructures() []structure {
	structures := make([]structure, len(k.Models[0][0].Structures))
	for n, given := range k.Models[0][0].Structures {
		s := &structures[n]
		s.metric = given.Scale.Metric()
		s.setShape(given.Shape)
		given.Sill = 1
		if k.Exact || k.segments {
			s.averages = varcalc.New(&model.Model{Structures: []model.Structure{given}})
		}
		for v := range k.Samples {
			sills := make([]float64, len(k.Samples))
			for u := range sills {
				sills[u] = k.Models[v][u].Structures[n].Sill
			}
			s.sills = append(s.sills, sills)
		}
	}
	return structures
}

func (s *structure) setShape(shape model.Shape) {
	traits, gamma := shape.Traits(), model.Fast(shape)
	s.value = func(r2 float64) float64 { return s.top - gamma(math.Sqrt(r2)) }
	s.hasKernel, s.reach, s.gentle = true, math.Inf(1), !traits.Bounded
	if traits.Bounded {
		s.top = 1
		if traits.Compact {
			s.reach = 1
		}
	}
	switch shape := shape.(type) {
	case model.Spherical:
		s.curve = simd.Spherical
	case model.Cubic:
		s.curve = simd.Cubic
	case model.Exponential:
		s.curve, s.reach, s.gentle = simd.Exponential, 37, true
	case model.Gaussian:
		s.curve, s.reach = simd.Gaussian, 6.1
	case model.Power:
		s.curve, s.parameter = simd.NegativePower, shape.Exponent
	case model.Spline:
		s.curve = simd.SquareLog
	case model.Matern, model.Cauchy:
		s.hasKernel, s.gentle = false, true
	default:
		s.hasKernel = false
	}
}

// add is simd.AddCurve for the structure.
func (s *structure) add(dst, squared []simd.Lanes, weight float64) {
	switch {
	case weight == 0:
	case s.hasKernel:
		simd.AddCurve(dst, squared, s.curve, s.parameter, weight)
	default:
		simd.AddFunc(dst, squared, weight, s.value)
	}
}

// fillMatrix sets the covariances among the system's samples.
func (y *system) fillMatrix(k *Kriger) {
	y.matrix.Reset(y.slots)
	for v := range y.parts {
		if k.segments {
			y.fillSegments(k, v)
		} else {
			y.fillPoints(k, v)
		}
		p, s, nugget := &y.parts[v], &k.Samples[v], k.Models[v][v].Nugget
		if v == 0 && s.Errors == nil && s.Reach == nil { // the usual case
			y.matrix.AddToDiagonal(nugget, len(p.samples))
			continue
		}
		for j, i := range p.samples {
			own := y.matrix.At(p.first+j, p.first+j)
			if s.Errors != nil {
				*own += s.Errors[i]
			}
			if !s.isPoint(i) {
				continue
			}
			*own += nugget
			for u := range v {
				if twin := y.sampleAt(k, u, s.Points[i]); twin >= 0 {
					*y.matrix.At(twin, p.first+j) += k.Models[u][v].Nugget
				}
			}
		}
	}
}

// fillPoints adds the structures to the columns of variable v.
func (y *system) fillPoints(k *Kriger, v int) {
	y.squared = resize(y.squared, y.slots)
	for group := y.parts[v].first / simd.Width; group < y.parts[v].end()/simd.Width; group++ {
		strip := y.matrix.Strip(group)
		for n := range k.structures {
			s := &k.structures[n]
			simd.StripDistances(y.squared, &y.groups[n][group], y.groups[n][:group+1])
			for u := range y.parts[:v+1] {
				first, end := y.parts[u].first, min(y.parts[u].end(), len(strip))
				s.add(strip[first:end], y.squared[first:end], s.sills[u][v])
			}
		}
	}
}

// sampleAt returns the slot of the point sample of variable v at a place, or -1.
func (y *system) sampleAt(k *Kriger, v int, place geom.Vec) int {
	s := &k.Samples[v]
	for j, i := range y.parts[v].samples {
		p := &s.Points[i]
		if math.Abs(p[0]-place[0]) <= coincident && p.Sub(place).Norm() <= coincident && s.isPoint(i) {
			return y.parts[v].first + j
		}
	}
	return -1
}

// targetCovariances sets dst to the covariances of the system's samples with variable v at the target.
func (w *Worker) targetCovariances(dst []float64, y *system, v int, centre geom.Vec, sup *support) {
	k := w.kriger
	if k.segments || sup.toBlock != nil {
		y.averageCovariances(dst, k, v, centre, sup)
	} else {
		w.sumCovariances(dst, y, v, centre, sup)
	}
	for u := range y.parts {
		if nugget := k.Models[u][v].Nugget; sup.point && nugget != 0 {
			if slot := y.sampleAt(k, u, centre); slot >= 0 {
				dst[slot] += nugget
			}
		}
	}
}

// sumCovariances is targetCovariances for point samples and a discretised target, without the nugget.
func (w *Worker) sumCovariances(dst []float64, y *system, v int, centre geom.Vec, sup *support) {
	k := w.kriger
	w.sums = resize(w.sums, y.slots/simd.Width)
	clear(w.sums)
	for n := range k.structures {
		s, c := &k.structures[n], &w.centre
		c[0], c[1], c[2] = s.metric.Times(centre[0]-k.origin[0], centre[1]-k.origin[1], centre[2]-k.origin[2])
		for u := range y.parts {
			first, end := y.parts[u].first/simd.Width, y.parts[u].end()/simd.Width
			sums, groups := w.sums[first:end], y.groups[n][first:end]
			switch weight := s.sills[u][v] / float64(len(sup.points)); {
			case weight == 0:
			case s.hasKernel:
				simd.AddCurveSums(sums, groups, c, sup.offsets[n], s.curve, s.parameter, weight)
			default:
				simd.AddFuncSums(sums, groups, c, sup.offsets[n], weight, s.value)
			}
		}
	}
	for g := range w.sums {
		*(*simd.Lanes)(dst[g*simd.Width:]) = w.sums[g]
	}
}

// resize returns a slice of n elements, in the old storage if that is large enough.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
