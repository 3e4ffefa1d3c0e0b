package variogram

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// The limits of what can be fitted. Between the two values, sums of squares neither overflow nor vanish.
const (
	MinValue, MaxValue = 1e-30, 1e30
	MaxFitVariables    = 20
)

// momentColumn names a term of Point.Moments.
type momentColumn struct {
	name string
	i, j int
}

var momentColumns = []momentColumn{
	{"hxx", 0, 0}, {"hyy", 1, 1}, {"hzz", 2, 2}, {"hxy", 0, 1}, {"hxz", 0, 2}, {"hyz", 1, 2},
}

// FromTable reads the direct and cross variograms of some variables, or of all that a table has if none is named.
// It needs the columns distance, pairs and gamma.
func FromTable(t *table.Table, variables []string) (r *Result, log diag.Log, err error) {
	if t.Len() == 0 {
		return nil, nil, errNoRows(t)
	}
	r = &Result{Variables: variables, Dim: 2}
	rows, err := r.pickRows(t, MaxFitVariables)
	if err != nil {
		return nil, nil, err
	}
	for _, pair := range model.VariablePairs(len(r.Variables)) {
		if rows[pair] == nil {
			return nil, nil, PickVariables.Invalidf("%s has no cross variogram of %s and %s, which takes samples "+
				"that have both", t.Name, r.Variables[pair[0]], r.Variables[pair[1]])
		}
		part := t.Subset(rows[pair])
		if err := cmp.Or(r.readPoints(part, pair), r.readKind(part, pair)); err != nil {
			return nil, nil, err
		}
	}
	r.unifyAngles()
	if len(r.Points) < t.Len() {
		log.Notef("%s: using the %d rows of %s, of %d", t.Name, len(r.Points), nameList(r.Variables), t.Len())
	}
	if labels := slices.Compact(texts(t, "domain")); len(labels) > 1 {
		log.Warnf(MixedDomains, "%s: the rows of several domains, such as %q and %q, are fitted with one model",
			t.Name, labels[0], labels[1])
	}
	r.noteTransforms(&log)
	return r, log, nil
}

func errNoRows(t *table.Table) error {
	return t.Errorf(-1, -1, "the variogram has no rows: compute it with a longer lag or more lags")
}

// unifyAngles gives one spelling to a direction that is written in several ways, such as 0,-90 and 90,-90.
func (r *Result) unifyAngles() {
	last := map[geom.Vec]Point{}
	for _, p := range r.Points {
		last[p.Direction] = p
	}
	for i, p := range r.Points {
		r.Points[i].Azimuth, r.Points[i].Dip = last[p.Direction].Azimuth, last[p.Direction].Dip
	}
}

func (r *Result) noteTransforms(log *diag.Log) {
	if names := r.Names(); !slices.Equal(names, r.Variables) {
		log.Notef("this is a variogram of %s, not of raw grades, and a fitted model's file says so", nameList(names))
	}
}

func nameList(names []string) string { return strings.Join(names[:min(len(names), 20)], ", ") }

// texts returns a column, which is all empty if the table has none of that name.
func texts(t *table.Table, name string) []string {
	if col, ok := t.Find(name); ok {
		return t.Texts(col)
	}
	return make([]string, t.Len())
}

// pickRows settles the variables, and returns the rows of each direct and cross variogram.
func (r *Result) pickRows(t *table.Table, limit int) (map[[2]int][]int, error) {
	firsts, seconds := texts(t, "variable"), texts(t, "variable2")
	var names []string
	seen := map[string]bool{}
	for row, name := range firsts {
		if seconds[row] = cmp.Or(seconds[row], name); seconds[row] == name && !seen[name] {
			names, seen[name] = append(names, name), true
		}
	}
	if len(names) == 0 {
		return nil, t.Errorf(-1, -1, "there are only cross variograms, and a direct one is needed")
	}
	if row := slices.Index(firsts, ""); row >= 0 && len(names) > 1 {
		return nil, t.Errorf(row, -1, "the row names no variable, as others do: fill it in, or remove the row")
	}
	if len(r.Variables) == 0 {
		r.Variables = names
	}
	numbers := map[string]int{}
	for number, name := range r.Variables {
		i := slices.Index(names, name)
		if i < 0 {
			i = slices.IndexFunc(names, func(known string) bool {
				return table.Key(known) == table.Key(name) || known == "" && len(names) == 1
			})
		}
		if i < 0 || names[i] == "" && len(r.Variables) > 1 {
			return nil, PickVariables.Errorf("%s has no variogram of %q, only of %s", t.Name, name, nameList(names))
		}
		if _, twice := numbers[names[i]]; twice {
			return nil, PickVariables.Invalidf("%s is named twice", name)
		}
		if numbers[names[i]] = number; number == limit {
			return nil, PickVariables.Invalidf("%s: more variables than the limit of %d", t.Name, limit)
		}
	}
	rows := map[[2]int][]int{}
	for row := range firsts {
		i, ok := numbers[firsts[row]]
		if j, both := numbers[seconds[row]]; ok && both {
			pair := [2]int{min(i, j), max(i, j)}
			rows[pair] = append(rows[pair], row)
		}
	}
	return rows, nil
}

// readKind reads the transform and the estimator of one direct or cross variogram, and refuses a mixture.
func (r *Result) readKind(t *table.Table, pair [2]int) error {
	transforms, estimators := texts(t, "transform"), texts(t, "estimator")
	if pair == [2]int{} {
		r.Estimator = estimators[0]
	}
	if pair[0] == pair[1] {
		r.Transforms = append(r.Transforms, transforms[0])
	}
	for row := range transforms {
		if transforms[row] != transforms[0] || estimators[row] != r.Estimator {
			return t.Errorf(row, -1, "the transform or estimator differs from the first row's: fit one kind at a time")
		}
	}
	return nil
}

// readPoints adds the rows of one direct or cross variogram.
func (r *Result) readPoints(t *table.Table, pair [2]int) error {
	in := columnReader{Table: t}
	distances, pairs := in.required("distance", false), in.required("pairs", false)
	gammas := in.required("gamma", pair[0] != pair[1])
	azimuths, dips := in.angles("azimuth", 360), in.angles("dip", 90)
	lags, weights, moments := distances, []float64(nil), [][]float64(nil)
	if in.has("lag") && len(r.Variables) > 1 { // only a joint fit matches classes
		lags, _ = in.numbers("lag")
	}
	if in.has("fit_weight") {
		weights = in.required("fit_weight", false)
	}
	if slices.ContainsFunc(momentColumns, func(c momentColumn) bool { return in.has(c.name) }) {
		for _, c := range momentColumns {
			moments = append(moments, in.required(c.name, true))
		}
		if weights == nil {
			in.fail(-1, -1, "there is a column hxx but no fit_weight: restore it, or remove hxx to hyz too")
		}
	}
	for row := 0; row < t.Len() && in.err == nil; row++ {
		p := Point{
			First: pair[0], Second: pair[1], Azimuth: azimuths[row], Dip: dips[row],
			Lag: lags[row], Distance: distances[row], Pairs: pairs[row], Gamma: gammas[row],
		}
		switch {
		case !math.IsNaN(p.Azimuth) && !math.IsNaN(p.Dip):
			p.Direction, r.Dim = geom.Direction(p.Azimuth, p.Dip), 3
		case !math.IsNaN(p.Azimuth):
			p.Direction = geom.Direction(p.Azimuth, 0)
		case !math.IsNaN(p.Dip):
			in.fail(row, -1, "there is a dip but no azimuth: give both, or neither for all directions")
		}
		if weights != nil {
			if p.FitWeight = weights[row]; p.FitWeight == 0 {
				p.Pairs = 0
			}
		}
		for k, c := range momentColumns[:len(moments)] {
			p.Moments[c.i][c.j], p.Moments[c.j][c.i] = moments[k][row], moments[k][row]
		}
		if moments != nil && !p.momentsAgree() {
			in.fail(row, -1, "hxx to hyz do not suit a distance of %g: remove them, or redo the fan", p.Distance)
		}
		r.Points = append(r.Points, p)
	}
	return in.err
}

// momentsAgree reports whether the moments can be those of a class of distance with the point's mean.
func (p Point) momentsAgree() bool {
	const slack, widest = 1e-3, 10
	m := p.Moments
	trace, square := m[0][0]+m[1][1]+m[2][2], p.Distance*p.Distance
	for i := range m {
		j := (i + 1) % 3
		if m[i][i] < 0 || m[i][j]*m[i][j] > m[i][i]*m[j][j]+slack*trace*trace {
			return false
		}
	}
	return trace >= (1-slack)*square && trace <= widest*square
}

// columnReader reads columns of numbers by name, and keeps the first error.
type columnReader struct {
	*table.Table
	err error
}

func (in *columnReader) has(name string) bool {
	_, ok := in.Find(name)
	return ok
}

func (in *columnReader) fail(row, col int, format string, args ...any) {
	if in.err == nil {
		in.err = in.Errorf(row, col, format, args...)
	}
}

// numbers reads a column, which is all NaN and at -1 if it is absent.
func (in *columnReader) numbers(name string) (values []float64, col int) {
	col, ok := in.Find(name)
	if !ok {
		return slices.Repeat([]float64{math.NaN()}, in.Len()), -1
	}
	values, err := in.Numbers(col)
	in.err = cmp.Or(in.err, err)
	return values, col
}

// required reads a column in which every row needs a number, which may be negative only if it is signed.
func (in *columnReader) required(name string, signed bool) []float64 {
	values, col := in.numbers(name)
	if col < 0 {
		in.fail(-1, -1, "there is no column %s: give distance, pairs and gamma, as `geostat variogram` does", name)
	}
	for row, x := range values {
		switch {
		case math.IsNaN(x):
			in.fail(row, col, "%s is missing: fill it in, or remove the row", name)
		case x < 0 && !signed:
			in.fail(row, col, "%s is %g, and cannot be negative: correct it, or remove the row", name, x)
		case math.Abs(x) > MaxValue || x > 0 && x < MinValue && !signed:
			in.fail(row, col, "%s is %g, not within %g to %g: change the units", name, x, MinValue, MaxValue)
		}
	}
	return values
}

// angles reads a column of degrees.
func (in *columnReader) angles(name string, limit float64) []float64 {
	values, col := in.numbers(name)
	if row := slices.IndexFunc(values, func(x float64) bool { return math.Abs(x) > limit }); row >= 0 {
		in.fail(row, col, "%s is %g, and must be in degrees from %g to %g", name, values[row], -limit, limit)
	}
	return values
}
