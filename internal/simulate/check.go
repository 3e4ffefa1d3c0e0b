package simulate

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/report/changeofsupport"
	"geostat/internal/sample"
)

// Spread sums up a number over the realisations.
type Spread struct {
	Mean, Variance float64 // the variance is NaN for one realisation
	P10, P50, P90  float64
}

// SpreadOf sorts the values.
func SpreadOf(values []float64) (s Spread) {
	slices.Sort(values)
	s.P10, s.P50, s.P90 = numeric.Quantile(values, 0.1), numeric.Quantile(values, 0.5), numeric.Quantile(values, 0.9)
	s.Mean, s.Variance = stat.MeanVariance(values, nil)
	if len(values) > 1 && values[0] == values[len(values)-1] {
		s.Mean, s.Variance = values[0], 0
	}
	return s
}

// Comparison sets a statistic of the realisations beside what the model or the samples make one expect.
type Comparison struct {
	Statistic string // such as mean, quantile, or gamma and its direction
	At        float64
	Expected  float64
	Spread
	Variable, Domain string
}

func comparison(statistic string, at, expected float64, found []float64) Comparison {
	return Comparison{Statistic: statistic, At: at, Expected: expected, Spread: SpreadOf(found)}
}

// Nodes are realisations held whole.
type Nodes struct {
	Count  int // of realisations
	Points []geom.Vec
	Values []float64  // by point, then by realisation
	Grid   *grid.Grid // if the points are blocks of one
	Blocks []int      // which, in rising order
}

// Map returns the nodes with a function of each realisation's values.
func (n Nodes) Map(f func(r int, y float64) float64) *Nodes {
	n.Values = slices.Clone(n.Values)
	for i, y := range n.Values {
		n.Values[i] = f(i%n.Count, y)
	}
	return &n
}

// each returns a statistic of each realisation's values, which it may reorder.
func (n *Nodes) each(statistic func(r int, values []float64) float64) (found []float64) {
	for r := range n.Count {
		found = append(found, statistic(r, n.realisation(r)))
	}
	return found
}

func (n *Nodes) realisation(r int) []float64 {
	values := make([]float64, len(n.Points))
	for i := range values {
		values[i] = n.Values[i*n.Count+r]
	}
	return values
}

// AgainstSamples compares the grades' mean and variance, and their share at each large tie, with the samples' own.
func (n *Nodes) AgainstSamples(moments sample.Moments, steps []sample.Step) []Comparison {
	mean := func(_ int, grades []float64) float64 { return stat.Mean(grades, nil) }
	variance := func(_ int, grades []float64) float64 { return stat.PopVariance(grades, nil) }
	rows := []Comparison{
		comparison("grade_mean", math.NaN(), moments.Mean, n.each(mean)),
		comparison("grade_variance", math.NaN(), moments.Variance, n.each(variance)),
	}
	for _, step := range steps {
		share := func(_ int, grades []float64) float64 {
			return float64(floats.Count(func(x float64) bool { return x == step.Value }, grades)) / float64(len(grades))
		}
		if step.Share >= sample.LargeTies.Share {
			rows = append(rows, comparison("tied_share", step.Value, step.Share, n.each(share)))
		}
	}
	return rows
}

// Correlation compares that with another variable at the same nodes.
func (n *Nodes) Correlation(statistic string, expected float64, other *Nodes) Comparison {
	with := func(r int, values []float64) float64 { return stat.Correlation(values, other.realisation(r), nil) }
	return comparison(statistic, math.NaN(), expected, n.each(with))
}

// GradeGamma returns the variogram of the grades that normal scores make of a Gaussian model, by Hermite's expansion.
func GradeGamma(m *model.Model, scores *sample.NormalScores) func(h geom.Vec) float64 {
	grades, gaussian, sill := make([]float64, 20_000), m.Prepare(), m.Sill()
	for i := range grades {
		grades[i] = scores.Value(numeric.NormalQuantile((float64(i) + 0.5) / float64(len(grades))))
	}
	a, err := changeofsupport.NewAnamorphosis(grades, slices.Repeat([]float64{1}, len(grades)))
	if err != nil { // they are constant
		return func(geom.Vec) float64 { return 0 }
	}
	return func(h geom.Vec) float64 { return a.Variance - a.Covariance(1-gaussian.Gamma(h)/sill) }
}

// Histogram compares the mean and the quantiles of the values with those of a normal variable put through grade.
func (n *Nodes) Histogram(mean, deviation float64, grade func(float64) float64) []Comparison {
	shares := []float64{0.01, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99}
	expected := func(share float64) float64 { return grade(mean + deviation*numeric.NormalQuantile(share)) }
	found := make([][]float64, len(shares)+1)
	for r := range n.Count {
		grades := n.realisation(r)
		slices.Sort(grades)
		found[0] = append(found[0], stat.Mean(grades, nil))
		for q, share := range shares {
			found[q+1] = append(found[q+1], numeric.Quantile(grades, share))
		}
	}
	const steps = 100_000
	sum := 0.0
	for i := range steps / 2 { // in pairs, which cancel exactly under a symmetric distribution
		y := deviation * numeric.NormalQuantile(0.5+(float64(i)+0.5)/steps)
		sum += grade(mean-y) + grade(mean+y)
	}
	rows := []Comparison{comparison("mean", math.NaN(), sum/steps, found[0])}
	for q, share := range shares {
		rows = append(rows, comparison("quantile", share, expected(share), found[q+1]))
	}
	return rows
}

// lagClass adds up pairs of nodes.
type lagClass struct {
	pairs, distance, expected float64
	squares                   []float64 // by realisation
}

func (n *Nodes) addPair(c *lagClass, i, j int, distance, gamma float64) {
	if c.squares == nil {
		c.squares = make([]float64, n.Count)
	}
	c.pairs, c.distance, c.expected = c.pairs+1, c.distance+distance, c.expected+gamma
	for r := range c.squares {
		d := n.Values[i*n.Count+r] - n.Values[j*n.Count+r]
		c.squares[r] += d * d
	}
}

func (c *lagClass) appendTo(rows []Comparison, statistic string) []Comparison {
	if c.pairs == 0 {
		return rows
	}
	floats.Scale(0.5/c.pairs, c.squares)
	return append(rows, comparison(statistic, c.distance/c.pairs, c.expected/c.pairs, c.squares))
}

// Variogram compares the realisations' variogram with another: along each axis of a grid, or in all directions.
func (n *Nodes) Variogram(statistic string, expected func(h geom.Vec) float64) (rows []Comparison) {
	if n.Grid == nil {
		return n.scatteredVariogram(statistic, expected)
	}
	stride := 1
	for axis, count := range n.Grid.Count {
		for lag := 1; lag <= count/2; lag += max(1, lag/3) {
			var c lagClass
			h := n.Grid.Centre(lag * stride).Sub(n.Grid.Centre(0))
			gamma, j := expected(h), 0
			for i, block := range n.Blocks {
				for j < len(n.Blocks)-1 && n.Blocks[j] < block+lag*stride {
					j++
				}
				if n.Blocks[j] == block+lag*stride && block/stride%count+lag < count {
					n.addPair(&c, i, j, float64(lag)*n.Grid.Size[axis], gamma)
				}
			}
			rows = c.appendTo(rows, statistic+"_"+"xyz"[axis:axis+1])
		}
		stride *= count
	}
	return rows
}

// scatteredVariogram takes the pairs among an even selection of the nodes.
func (n *Nodes) scatteredVariogram(statistic string, expected func(h geom.Vec) float64) (rows []Comparison) {
	const most = 2000
	var classes [15]lagClass
	lo, hi := geom.Bounds(n.Points)
	width, step := hi.Sub(lo).Norm()/2/float64(len(classes)), (len(n.Points)+most-1)/most
	for i := 0; i < len(n.Points); i += step {
		for j := 0; j < i; j += step {
			if h := n.Points[i].Sub(n.Points[j]); h.Norm() < width*float64(len(classes)) {
				n.addPair(&classes[min(int(h.Norm()/width), len(classes)-1)], i, j, h.Norm(), expected(h))
			}
		}
	}
	for i := range classes {
		rows = classes[i].appendTo(rows, statistic)
	}
	return rows
}

// Check sets the histogram and the variograms of the realisations beside the model's.
type Check struct {
	DomainName  string // "" if there are no domains
	Several     bool   // variables
	Comparisons []Comparison
}

// Table has a row a comparison.
func (c *Check) Table() *output.Table {
	columns := []string{"statistic", "at", "expected", "mean", "p10", "p90"}
	if c.Several {
		columns = append(columns, "variable")
	}
	if c.DomainName != "" {
		columns = append(columns, c.DomainName)
	}
	out := output.NewTable(columns...)
	for _, r := range c.Comparisons {
		cells := slices.Insert(output.Nums(r.At, r.Expected, r.Mean, r.P10, r.P90), 0, output.Text(r.Statistic))
		if c.Several {
			cells = append(cells, output.Text(r.Variable))
		}
		out.Add(append(cells, output.Text(r.Domain))[:len(columns)]...)
	}
	return out
}

// Figure has a panel for the quantiles and one for each variogram.
func (c *Check) Figure() *plot.Figure {
	figure := plot.NewFigure()
	for rows := c.Comparisons; len(rows) > 0; {
		statistic, variable, domain := rows[0].Statistic, rows[0].Variable, rows[0].Domain
		var at, expected, mean, low, high []float64
		for ; len(rows) > 0 && rows[0].Statistic == statistic; rows = rows[1:] {
			r := rows[0]
			at, expected = append(at, r.At), append(expected, r.Expected)
			mean, low, high = append(mean, r.Mean), append(low, r.P10), append(high, r.P90)
		}
		if statistic != "quantile" && !strings.HasPrefix(strings.TrimPrefix(statistic, "grade_"), "gamma") {
			continue
		}
		subject := variable
		if domain != "" {
			subject += " in " + domain
		}
		p := plot.New("quantiles of "+subject, "probability", variable)
		if statistic != "quantile" {
			title := strings.NewReplacer("grade_", "grades' ", "gamma_", "variogram along ", "gamma", "variogram").
				Replace(statistic)
			if c.Several || domain != "" {
				title = subject + ": " + title
			}
			p = plot.New(title, "lag", "gamma")
			p.X.Min, p.Y.Min = 0, 0
		}
		figure.Key("realisations: mean, and P10 to P90",
			plot.Band(p, at, low, high, plot.Colour(0)), plot.Points(p, at, mean, plot.Colour(0)))
		figure.Key("expected", plot.Line(p, at, expected, plot.Colour(1)))
		figure.Add(p)
	}
	return figure
}
