package main

import (
	"cmp"
	"fmt"
	"math"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// variogramModels reads the model of each variable, which must be a variogram of points.
func (a *app) variogramModels(path string, names []string, samples *sample.Set) ([]*model.Model, error) {
	set, err := a.readModelSet(path)
	if err != nil {
		return nil, err
	}
	if len(names) > 1 && len(set.Pairs) == 1 {
		return nil, usagef("%s is the model of one variable, and --var names %d", displayName(path), len(names))
	}
	var models []*model.Model
	for _, name := range names {
		i, err := a.modelIndex(set, path, name)
		if err != nil {
			return nil, err
		}
		m := &set.Pairs[i][i]
		if m.NeedsExtent() || m.DriftOrder() > 0 {
			return nil, fmt.Errorf("%s is not a variogram of points, so it cannot be compared with one: fit another type", displayName(path))
		}
		if err := cmp.Or(m.CheckDim(samples.Dim), checkReachAmong(m, samples.Points)); err != nil {
			return nil, fmt.Errorf("%s: %w", displayName(path), err)
		}
		models = append(models, m)
	}
	return models, nil
}

// checkReachAmong refuses a model that is not defined across the box of the points.
func checkReachAmong(m *model.Model, points []geom.Vec) error {
	lo, hi := geom.Bounds(points)
	d := hi.Sub(lo)
	return cmp.Or(m.CheckReach(d), m.CheckReach(geom.Vec{-d[0], d[1], d[2]}),
		m.CheckReach(geom.Vec{d[0], -d[1], d[2]}), m.CheckReach(geom.Vec{d[0], d[1], -d[2]}))
}

// compare adds the fluctuations of each direct variogram under its model, and says what they show.
func (r *variogramResult) compare(a *app, models []*model.Model, residuals bool) error {
	for v, m := range models {
		comparison, err := variogram.Compare(r.samples, v, m, r.opts)
		if err != nil {
			return err
		}
		outside, classes := 0, 0
		for _, curve := range comparison.Curves {
			for n, p := range r.curves[len(r.fluctuations)].Points {
				if lower, upper := curve[n].Band(r.confidence); p.Gamma < lower || p.Gamma > upper {
					outside++
				}
				classes++
			}
			r.fluctuations = append(r.fluctuations, curve)
		}
		name, level := r.names()[v], percentText(r.confidence)
		a.notef("%s: %d of %d classes lie outside the model's %s fluctuation band", name, outside, classes, level)
		if test := comparison.Drift; !residuals && !math.IsNaN(test.P) {
			verdict := "is not significant"
			if test.P < 1-r.confidence {
				verdict = "is significant"
			}
			a.notef("%s: the apparent linear drift %s at %s (chi-square %.3g, %s of freedom, p = %.2g)",
				name, verdict, level, test.ChiSquare, plural(test.Degrees, "degree", "degrees"), test.P)
		}
	}
	return nil
}
