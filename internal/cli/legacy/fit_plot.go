package legacy

import (
	"cmp"
	"slices"

	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/plot"
)

// fitFigure draws the points of a fit with the model. Where the points carry their pairs' true separations, the model is
// drawn at those, as it was fitted; otherwise it is drawn along each direction.
func fitFigure(v *experimental, r *fit.Result) *plot.Figure {
	type key struct {
		first, second int
		direction     geom.Vec
	}
	names := v.modelNames()
	if names == nil {
		names = []string{cmp.Or(v.variables[0], "variogram")}
	}
	far := slices.MaxFunc(r.Points, func(a, b fit.Point) int { return cmp.Compare(a.Distance, b.Distance) }).Distance
	var all []variogramSeries
	places := map[key]int{}
	for i, p := range r.Points {
		atPoints := p.Moments != geom.Mat{} || v.support != geom.Vec{}
		k := key{p.First, p.Second, p.Direction}
		if _, ok := places[k]; !ok {
			heading := v.headings[p.Direction]
			s := variogramSeries{subject: variogramSubject(names, p.First, p.Second), azimuth: heading[0], dip: heading[1]}
			const steps = 150
			for n := 0.0; n <= steps && !atPoints; n++ {
				distance := far * max(n/steps, 1e-6)
				s.modelAt = append(s.modelAt, distance)
				s.model = append(s.model, r.Set.Pairs[p.First][p.Second].Gamma(cmp.Or(p.Direction, geom.Vec{1}).Scale(distance)))
			}
			places[k], all = len(all), append(all, s)
		}
		s := &all[places[k]]
		if s.add(p.Distance, p.Gamma, p.Pairs); atPoints {
			s.modelAt, s.model = append(s.modelAt, p.Distance), append(s.model, r.Fitted[i])
		}
	}
	return variogramFigure("", all, r.Points[0].Moments != geom.Mat{})
}
