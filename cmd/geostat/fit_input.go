package main

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/fit"
	"geostat/internal/geom"
	"geostat/internal/table"
)

// experimental is the variogram of one variable, as fit reads it.
type experimental struct {
	variable string
	points   []fit.Point
	threeD   bool
	headings map[geom.Vec][2]float64 // the azimuth and dip of each direction, as the file has them
}

// readExperimental reads the direct variogram of a variable, whose name may be empty if the table has only one.
// It needs the columns distance, pairs and gamma.
func (a *app) readExperimental(t *table.Table, variable string) (*experimental, error) {
	if t.Len() == 0 {
		return nil, t.Errorf(-1, -1, "the variogram has no rows: compute it with a longer lag or more lags")
	}
	direct, name, err := pickVariogram(t, variable)
	if err != nil {
		return nil, err
	}
	if direct.Len() < t.Len() {
		a.notef("%s: fitting the %d rows of %s, of %d", t.Name, direct.Len(), name, t.Len())
	}
	t = direct
	var values [5][]float64
	for k, column := range []string{"distance", "pairs", "gamma"} {
		if values[k], err = variogramColumn(t, column); err != nil {
			return nil, err
		}
	}
	if values[3], err = angleColumn(t, "azimuth", 360); err != nil {
		return nil, err
	}
	if values[4], err = angleColumn(t, "dip", 90); err != nil {
		return nil, err
	}
	v := &experimental{variable: name, headings: map[geom.Vec][2]float64{}}
	for row := range t.Len() {
		p := fit.Point{Distance: values[0][row], Pairs: values[1][row], Gamma: values[2][row]}
		switch azimuth, dip := values[3][row], values[4][row]; {
		case !math.IsNaN(azimuth) && !math.IsNaN(dip):
			p.Direction, v.threeD = geom.Direction(azimuth, dip), true
		case !math.IsNaN(azimuth):
			p.Direction = geom.Direction(azimuth, 0)
		case !math.IsNaN(dip):
			return nil, t.Errorf(row, -1, "there is a dip but no azimuth: give both, or neither for all directions")
		}
		v.points, v.headings[p.Direction] = append(v.points, p), [2]float64{values[3][row], values[4][row]}
	}
	return v, nil
}

// pickVariogram returns the rows of one variable's direct variogram, and its name.
func pickVariogram(t *table.Table, wanted string) (*table.Table, string, error) {
	first, ok := t.Find("variable")
	if !ok {
		return t, wanted, nil
	}
	second, hasSecond := t.Find("variable2")
	var names []string
	rows := map[string][]int{}
	for row, name := range t.Texts(first) {
		if hasSecond && t.Text(row, second) != "" && t.Text(row, second) != name {
			continue
		}
		if rows[name] == nil {
			names = append(names, name)
		}
		rows[name] = append(rows[name], row)
	}
	list := strings.Join(names[:min(len(names), 20)], ", ")
	switch {
	case len(names) == 0:
		return nil, "", t.Errorf(-1, -1, "there are only cross variograms, and the fit needs a direct one")
	case wanted == "" && len(names) > 1:
		return nil, "", usagef("%s has the variograms of %s: pick one with --var", t.Name, list)
	case wanted == "":
		return t.Subset(rows[names[0]]), names[0], nil
	case rows[wanted] != nil:
		return t.Subset(rows[wanted]), wanted, nil
	}
	i := slices.IndexFunc(names, func(name string) bool { return table.Key(name) == table.Key(wanted) })
	if i < 0 {
		return nil, "", t.Errorf(-1, -1, "there is no variogram of %q: --var takes one of %s", wanted, list)
	}
	return t.Subset(rows[names[i]]), wanted, nil
}

// variogramColumn reads a column in which every row needs a number that is not negative.
func variogramColumn(t *table.Table, name string) ([]float64, error) {
	col, ok := t.Find(name)
	if !ok {
		return nil, t.Errorf(-1, -1, "there is no column %s: fit reads what `geostat variogram` writes, with distance, pairs and gamma", name)
	}
	values, err := t.Numbers(col)
	for row, x := range values {
		switch {
		case math.IsNaN(x):
			return nil, t.Errorf(row, col, "%s is missing: fill it in, or remove the row", name)
		case x < 0:
			return nil, t.Errorf(row, col, "%s is %g, and cannot be negative: correct it, or remove the row", name, x)
		case x > fit.MaxValue || x > 0 && x < fit.MinValue:
			return nil, t.Errorf(row, col, "%s is %g, outside the limits of %g to %g: change the units", name, x, fit.MinValue, fit.MaxValue)
		}
	}
	return values, err
}

// angleColumn reads a column of degrees, which may be absent. It gives NaN where there is no angle.
func angleColumn(t *table.Table, name string, limit float64) ([]float64, error) {
	col, ok := t.Find(name)
	if !ok {
		return slices.Repeat([]float64{math.NaN()}, t.Len()), nil
	}
	values, err := t.Numbers(col)
	if row := slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > limit }); row >= 0 {
		return nil, t.Errorf(row, col, "%s is %g, and must be in degrees from %g to %g", name, values[row], -limit, limit)
	}
	return values, err
}
