package legacy

import (
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/fit"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// experimental is the variograms of one variable or several, as fit reads them.
type experimental struct {
	variables  []string // one name, which may be empty, or several
	transforms []string // by variable; empty for raw grades
	estimator  string   // empty for the classical one
	points     []fit.Point
	support    geom.Vec // the sides of the box that the grades are averages over
	threeD     bool
	headings   map[geom.Vec][2]float64 // the azimuth and dip of each direction, as the file has them
}

// readExperimental reads the direct and cross variograms of the variables, or of all that the table has if none is named.
// It needs the columns distance, pairs and gamma.
func readExperimental(a *cli.App, t *table.Table, variables []string) (*experimental, error) {
	if t.Len() == 0 {
		return nil, t.Errorf(-1, -1, "the variogram has no rows: compute it with a longer lag or more lags")
	}
	v := &experimental{headings: map[geom.Vec][2]float64{}}
	rows, err := v.pickRows(t, variables)
	if err != nil {
		return nil, err
	}
	for _, pair := range input.VariablePairs(len(v.variables)) {
		part := t.Subset(rows[pair])
		if err := v.readPoints(part, pair); err != nil {
			return nil, err
		}
		if err := v.readKind(part, pair); err != nil {
			return nil, err
		}
	}
	if len(v.points) < t.Len() {
		a.Notef("%s: fitting the %d rows of %s, of %d", t.Name, len(v.points), fitNameList(v.variables), t.Len())
	}
	if names := v.modelNames(); names != nil && !slices.Equal(names, v.variables) {
		a.Notef("this is a model of %s, not of raw grades, and its file says so", fitNameList(names))
	}
	return v, nil
}

// readPoints adds the rows of one direct or cross variogram.
func (v *experimental) readPoints(t *table.Table, pair [2]int) (err error) {
	var values [5][]float64
	for k, column := range []string{"distance", "pairs", "gamma"} {
		if values[k], err = variogramColumn(t, column, column == "gamma" && pair[0] != pair[1]); err != nil {
			return err
		}
	}
	if values[3], err = angleColumn(t, "azimuth", 360); err != nil {
		return err
	}
	if values[4], err = angleColumn(t, "dip", 90); err != nil {
		return err
	}
	points := make([]fit.Point, t.Len())
	for row := range points {
		p := fit.Point{Distance: values[0][row], Class: values[0][row], Pairs: values[1][row], Gamma: values[2][row], First: pair[0], Second: pair[1]}
		switch azimuth, dip := values[3][row], values[4][row]; {
		case !math.IsNaN(azimuth) && !math.IsNaN(dip):
			p.Direction, v.threeD = geom.Direction(azimuth, dip), true
		case !math.IsNaN(azimuth):
			p.Direction = geom.Direction(azimuth, 0)
		case !math.IsNaN(dip):
			return t.Errorf(row, -1, "there is a dip but no azimuth: give both, or neither for all directions")
		}
		points[row], v.headings[p.Direction] = p, [2]float64{values[3][row], values[4][row]}
	}
	if col, ok := t.Find("lag"); ok && len(v.variables) > 1 {
		classes, err := t.Numbers(col)
		if err != nil {
			return err
		}
		for row, class := range classes {
			points[row].Class = class
		}
	}
	err = readFanColumns(t, points)
	v.points = append(v.points, points...)
	return err
}

// variogramMoments are the columns of the mean products of the separations' coordinates.
func variogramMoments() (names []string, axes [][2]int) {
	return []string{"hxx", "hyy", "hzz", "hxy", "hxz", "hyz"}, [][2]int{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}
}

// readFanColumns gives the points the moments of their separations and their own weights, if the table has them.
func readFanColumns(t *table.Table, points []fit.Point) error {
	if _, ok := t.Find("fit_weight"); ok {
		weights, err := variogramColumn(t, "fit_weight", false)
		if err != nil {
			return err
		}
		for row, weight := range weights {
			if points[row].OwnWeight = weight; weight == 0 {
				points[row].Pairs = 0
			}
		}
	}
	names, axes := variogramMoments()
	if !slices.ContainsFunc(names, func(name string) bool { _, ok := t.Find(name); return ok }) {
		return nil
	}
	for k, name := range names {
		values, err := variogramColumn(t, name, true)
		if err != nil {
			return err
		}
		for row, x := range values {
			m, i, j := &points[row].Moments, axes[k][0], axes[k][1]
			m[i][j], m[j][i] = x, x
		}
	}
	for row, p := range points {
		if !p.MomentsAgree() {
			return t.Errorf(row, -1, "hxx to hyz do not go with a distance of %g: compute the fan again, or remove those six columns", p.Distance)
		}
	}
	return nil
}

// variogramColumn reads a column in which every row needs a number, which may be negative only if it is signed.
func variogramColumn(t *table.Table, name string, signed bool) ([]float64, error) {
	col, ok := t.Find(name)
	if !ok {
		return nil, t.Errorf(-1, -1, "there is no column %s: fit reads what `geostat variogram` writes, with distance, pairs and gamma", name)
	}
	values, err := t.Numbers(col)
	for row, x := range values {
		switch {
		case math.IsNaN(x):
			return nil, t.Errorf(row, col, "%s is missing: fill it in, or remove the row", name)
		case x < 0 && !signed:
			return nil, t.Errorf(row, col, "%s is %g, and cannot be negative: correct it, or remove the row", name, x)
		case math.Abs(x) > fit.MaxValue || x > 0 && x < fit.MinValue && !signed:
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
