package legacy

import (
	"cmp"
	"fmt"
	"math"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// variogramModels reads the model of each variable, which must be a variogram of points.
func variogramModels(a *cli.App, path string, names []string, samples *sample.Set) ([]*model.Model, error) {
	set, err := input.ReadModelSet(a, path)
	if err != nil {
		return nil, err
	}
	if len(names) > 1 && len(set.Pairs) == 1 {
		return nil, cli.Usagef("%s is the model of one variable, and --var names %d", cli.DisplayName(path), len(names))
	}
	var models []*model.Model
	for _, name := range names {
		i, err := input.ModelIndex(a, set, path, name)
		if err != nil {
			return nil, err
		}
		m := &set.Pairs[i][i]
		if m.NeedsExtent() || m.DriftOrder() > 0 {
			return nil, fmt.Errorf("%s is not a variogram of points, so it cannot be compared with one: fit another type", cli.DisplayName(path))
		}
		if err := cmp.Or(m.CheckDim(samples.Dim), checkReachAmong(m, samples.Points)); err != nil {
			return nil, fmt.Errorf("%s: %w", cli.DisplayName(path), err)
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
func (r *variogramResult) compare(a *cli.App, models []*model.Model, residuals bool) error {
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
		name, level := r.names()[v], output.Percent(r.confidence)
		a.Notef("%s: %d of %d classes lie outside the model's %s fluctuation band", name, outside, classes, level)
		if test := comparison.Drift; !residuals && !math.IsNaN(test.P) {
			verdict := "is not significant"
			if test.P < 1-r.confidence {
				verdict = "is significant"
			}
			a.Notef("%s: the apparent linear drift %s at %s (chi-square %.3g, %s of freedom, p = %.2g)",
				name, verdict, level, test.ChiSquare, diag.Plural(test.Degrees, "degree", "degrees"), test.P)
		}
	}
	return nil
}
