package krige

import "geostat/internal/geom"

// EstimateAround is Estimate for targets that share the neighbourhood of a place, and so one factorisation.
func (w *Worker) EstimateAround(place geom.Vec, targets []Target, deliver func(target, variable int, r *Result)) {
	k := w.kriger
	if k.unique != nil {
		w.Estimate(targets, deliver)
		return
	}
	w.find(&Target{Centre: place})
	w.solve(w.system(0), targets)
	for i := range targets {
		for v := range k.Samples {
			w.conclude(&w.equations[i*len(k.Samples)+v], &targets[i], v)
			w.result.Crowded = w.found[v].Crowded
			deliver(i, v, &w.result)
		}
	}
}
