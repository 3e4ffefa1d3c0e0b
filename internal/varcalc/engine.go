package varcalc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// Value is a mean variogram or a variance.
type Value struct {
	Gamma float64
	Error float64 // a cautious estimate of the absolute error
}

// Plus returns v + k w.
func (v Value) Plus(k float64, w Value) Value {
	return Value{v.Gamma + k*w.Gamma, v.Error + math.Abs(k)*w.Error}
}

// ErrPoint is the error for a point paired with itself under a model that is infinite at the origin.
var ErrPoint = errors.New("the model is infinite at the origin, so a point has no variance: " +
	"give the support a length, an area or a volume")

// Engine averages one model. It is safe for concurrent use.
type Engine struct {
	nugget float64
	terms  []term
}

// term is a structure: its variogram at h is sill × shape.gamma(|metric h|).
type term struct {
	sill   float64
	metric geom.Mat
	shape  *radial
}

// New returns the engine of a model, whose sills may be negative. It does not check that the model is valid
// in the dimension of the supports. Engines share the tables of their shapes, so New is cheap.
func New(m *model.Model) *Engine {
	e := &Engine{nugget: m.Nugget}
	for _, s := range m.Structures {
		if s.Sill != 0 {
			e.terms = append(e.terms, term{s.Sill, s.Scale.Metric(), radialOf(s.Shape)})
		}
	}
	return e
}

// Mean returns γ̄(a, b), the mean of γ(x - y) for x in a and y in b. Every pair of parts holds the whole
// nugget, except a point with itself, whose mean is 0.
func (e *Engine) Mean(a, b Support) (Value, error) {
	if err := cmp.Or(a.err, b.err); err != nil {
		return Value{}, err
	}
	sum, err := e.overPairs(a, b)
	sum.Error += roundoff * math.Abs(sum.Gamma)
	return sum, err
}

// Extension returns 2 γ̄(v, V) - γ̄(v, v) - γ̄(V, V), the variance of the error made in giving V the grade of v.
func (e *Engine) Extension(v, V Support) (Value, error) {
	return e.combine([]weighted{{-1, v, v}, {-1, V, V}, {2, v, V}})
}

// Dispersion returns γ̄(V, V) - γ̄(v, v), the variance of the grades of supports like v within V.
func (e *Engine) Dispersion(v, V Support) (Value, error) {
	return e.combine([]weighted{{-1, v, v}, {1, V, V}})
}

// Regularised returns γ̄(v, v + h) - γ̄(v, v), the variogram at the lag h of grades averaged over v.
// The nugget drops out unless v holds points.
func (e *Engine) Regularised(v Support, h geom.Vec) (Value, error) {
	return e.combine([]weighted{{-1, v, v}, {1, v, v.Shift(h)}})
}

// weighted is a multiple of γ̄(a, b).
type weighted struct {
	factor float64
	a, b   Support
}

// combine sums mean variograms. A sum that is lost in its own rounding is 0.
func (e *Engine) combine(means []weighted) (Value, error) {
	var sum Value
	size := 0.0
	for _, m := range means {
		v, err := e.Mean(m.a, m.b)
		if err != nil {
			return Value{}, err
		}
		sum = sum.Plus(m.factor, v)
		size += math.Abs(v.Gamma)
	}
	if math.Abs(sum.Gamma) < roundoff*size {
		sum.Gamma = 0
	}
	return sum, nil
}

// between returns the mean variogram of two parts whose centres are lag apart.
func (e *Engine) between(p, q *part, lag geom.Vec) (Value, error) {
	points := len(p.edges)+len(q.edges) == 0
	sum := Value{Gamma: e.nugget}
	if points && lag == (geom.Vec{}) {
		sum.Gamma = 0
	}
	for i := range e.terms {
		t := &e.terms[i]
		var v Value
		switch {
		case points:
			v.Gamma = t.shape.gamma(t.metric.Apply(lag).Norm())
		case p.outline != nil || q.outline != nil:
			v = t.withPolygon(p, q, lag)
		default:
			v = t.betweenCells(p.edges, q.edges, lag)
		}
		if !finite(v.Gamma) {
			return Value{}, t.explain(v, points)
		}
		sum = sum.Plus(t.sill, v)
	}
	return sum, nil
}

// explain says why a structure's mean is not finite.
func (t *term) explain(v Value, points bool) error {
	const tooWide = "the supports span more than %g times the scale of the %s structure, "
	switch {
	case t.shape.needsExtent && math.IsInf(v.Gamma, -1) && points:
		return ErrPoint
	case t.shape.needsExtent && math.IsInf(v.Gamma, -1):
		return fmt.Errorf("the supports have no extent across a zonal structure, and count as one point: %w", ErrPoint)
	case t.shape.defined < t.shape.limit:
		return fmt.Errorf(tooWide+"and it is not defined further", t.shape.defined, t.shape.name)
	}
	return fmt.Errorf(tooWide+"which is too many to average it: check the units of both", t.shape.limit, t.shape.name)
}

// overPairs returns the weighted sum of the means between the parts of two supports.
func (e *Engine) overPairs(a, b Support) (Value, error) {
	if len(a.parts) < len(b.parts) {
		a, b = b, a
	}
	if len(a.parts) == 1 {
		p, q := &a.parts[0], &b.parts[0]
		return e.between(p, q, q.centre.Sub(p.centre))
	}
	var sum Value
	symmetric, known := slices.EqualFunc(a.parts, b.parts, part.equal), map[pairKey]Value{}
	for i := range a.parts {
		others := b.parts
		if symmetric {
			others = others[:i+1]
		}
		var row Value
		for j := range others {
			v, err := e.cached(known, &a.parts[i], &others[j])
			if err != nil {
				return Value{}, err
			}
			weight := others[j].weight
			if symmetric && j < i {
				weight *= 2
			}
			row = row.Plus(weight, v)
		}
		sum = sum.Plus(a.parts[i].weight, row)
	}
	return sum, nil
}

// pairKey is all that the mean between two cells depends on.
type pairKey struct {
	lag  geom.Vec
	p, q [3]geom.Vec
}

// cached is between, but keeps the costly pairs, which a regular layout repeats.
func (e *Engine) cached(known map[pairKey]Value, p, q *part) (Value, error) {
	const maxKnown = 1 << 17 // bounds the memory
	lag := q.centre.Sub(p.centre)
	if len(p.edges)+len(q.edges) < 4 || p.outline != nil || q.outline != nil {
		return e.between(p, q, lag)
	}
	key := pairKey{lag: lag}
	copy(key.p[:], p.edges)
	copy(key.q[:], q.edges)
	if v, ok := known[key]; ok {
		return v, nil
	}
	v, err := e.between(p, q, lag)
	if err == nil && len(known) < maxKnown {
		known[key] = v
	}
	return v, err
}
