package implicit

import (
	"math"

	"geostat/internal/diag"
	"geostat/internal/fit/likelihood"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

// findAnisotropy fits a model to the indicator of the composites near the body, by likelihood. It rounds the result,
// so that giving it as it is printed makes the same wireframe.
func findAnisotropy(holes []hole, o *Options, log *diag.Log) geom.Ellipsoid {
	const most, flattest = 4000, 20
	core := newSegmentTree(side(holes, true))
	var near hole
	for _, h := range holes {
		for _, p := range h {
			if core.distance(p.Middle, o.Extrapolation) < o.Extrapolation {
				near = append(near, p)
			}
		}
	}
	set := &sample.Set{Dim: 3, Names: []string{"the indicator"}, Values: make([][]float64, 1)}
	for i := 0; i < len(near); i += len(near)/most + 1 {
		indicator := 0.0
		if near[i].inside {
			indicator = 1
		}
		set.Points, set.Values[0] = append(set.Points, near[i].Middle), append(set.Values[0], indicator)
	}
	fitted, _, err := likelihood.Fit(set, likelihood.Options{Structures: []string{"exponential"}, Threads: o.Threads})
	if err != nil {
		log.Warnf(ChosenAnisotropy, "no anisotropy could be found, so there is none: %v", err)
		return geom.Sphere(1)
	}
	e := fitted.Gaussian.Structures[0].Scale
	for k, ratio := range e.Radii.Scale(1 / e.Radii[e.Radii.LongestAxis()]) {
		e.Radii[k], e.Angles[k] = numeric.Significant(max(ratio, 1.0/flattest), 2), math.Round(e.Angles[k])
	}
	say, doubt := log.Hintf, ""
	if fitted.Doubt > likelihood.MaxDoubt {
		say, doubt = log.Warnf, ", but the holes leave it in doubt"
	}
	say(ChosenAnisotropy, "the anisotropy found has ranges as %s, at the angles %s%s",
		output.JoinNumbers(e.Radii[:]...), output.JoinNumbers(e.Angles[:]...), doubt)
	return e
}
