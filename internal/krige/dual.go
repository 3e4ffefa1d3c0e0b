package krige

import (
	"slices"

	"geostat/internal/geom"
)

// dualForm is the estimate as a function of the target: a sum of its covariances with the samples and of its drift
// functions, whose coefficients are solved for once (Matheron, Splines et krigeage, 1980).
type dualForm struct {
	coefficients []float64 // by slot
	drift        []float64 // by anchor
}

// solveDual solves the system with the data as its right-hand side. Under a restriction the form holds only at the
// given place.
func (y *system) solveDual(k *Kriger, place geom.Vec) *dualForm {
	values := make([]float64, y.slots)
	for v, p := range y.parts {
		for j, i := range p.samples {
			values[p.first+j] = k.Counted(v, i, place) - k.means[v]
		}
	}
	d := &dualForm{coefficients: slices.Clone(values)}
	y.subtractDrift(d.coefficients, values)
	for _, slot := range y.idle {
		d.coefficients[slot] = 0
	}
	y.matrix.Solve(d.coefficients)
	for _, a := range y.anchors {
		d.drift = append(d.drift, values[a.slot]-dot(a.residual, d.coefficients))
	}
	for _, a := range y.anchors {
		d.coefficients[a.slot] = -dot(a.basis, d.coefficients)
	}
	return d
}

func (w *Worker) estimateDual(targets []Target, deliver func(target, variable int, r *Result)) {
	k, y, r := w.kriger, w.kriger.unique, &w.result
	for i := range targets {
		for v := range k.Samples {
			w.equations = resize(w.equations, 1)
			e := &w.equations[0]
			w.setUp(e, y, v, &targets[i])
			*r = Unestimated(e.status)
			if e.status == Estimated {
				r.Value, r.Pass = k.means[v]+dot(k.dual.coefficients, e.cov), w.found[v].Pass
				for n, share := range e.anchored {
					r.Value += share * k.dual.drift[n]
				}
				if k.couldBeUnstable(y, r.Value, v) { // only the weights can tell
					w.solve(y, targets[i:i+1])
					w.conclude(&w.equations[v], &targets[i], v)
				}
			}
			deliver(i, v, r)
		}
	}
}
