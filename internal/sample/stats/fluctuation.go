package stats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
)

// MaxFluctuation is the most samples of a group that is held against a model, which takes every pair of them.
const MaxFluctuation = 100_000

// Fluctuation is what a model expects of the variance of some samples: its mean, and its standard deviation if the
// values are Gaussian (Matheron 1965, XIII §4). Both are NaN where there is no model.
type Fluctuation struct{ Mean, Std float64 }

// fluctuation takes positive weights, or nil. With weights w that add up to 1, the variogram matrix Γ and g = Γw,
// the mean is m = w'g and the variance 2 Σ w_i w_j (Γ_ij - g_i - g_j + m)². That needs only sums by row.
func fluctuation(m *model.Model, points []geom.Vec, weights []float64, threads int) Fluctuation {
	const run = 64 // rows in a job
	n, rowOf := len(points), variogramRows(m, points)
	w := slices.Repeat([]float64{1 / float64(n)}, n)
	if weights != nil {
		floats.ScaleTo(w, 1/floats.Sum(weights), weights)
	}
	type part struct {
		g, row  []float64
		squares float64
	}
	g, squares := make([]float64, n), 0.0
	_ = parallel.Ordered(threads, (n+run-1)/run, func(_, job int, p *part) error { // no job fails
		end := min(n, (job+1)*run)
		p.g, p.squares = append(p.g[:0], make([]float64, end)...), 0
		for i := job * run; i < end; i++ {
			sum, square := 0.0, 0.0
			p.row = rowOf(i, p.row[:0])
			for j, gamma := range p.row {
				sum, square = sum+w[j]*gamma, square+w[j]*gamma*gamma
				p.g[j] += w[i] * gamma
			}
			p.g[i] += sum
			p.squares += 2 * w[i] * square
		}
		return nil
	}, func(_ int, p *part) error {
		floats.Add(g[:len(p.g)], p.g)
		squares += p.squares
		return nil
	})
	mean := floats.Dot(w, g)
	for i := range g {
		squares -= 2 * w[i] * g[i] * g[i]
	}
	return Fluctuation{mean, math.Sqrt(2 * max(0, squares+mean*mean))}
}

// variogramRows returns a function that appends to an empty row the variogram from point i to each earlier one.
// The points are put in each structure's metric once, not for every pair.
func variogramRows(m *model.Model, points []geom.Vec) func(i int, row []float64) []float64 {
	terms := m.Prepare().Terms
	reduced := make([][]geom.Vec, len(terms))
	for t, term := range terms {
		for _, p := range points {
			reduced[t] = append(reduced[t], term.Metric.Apply(p.Sub(points[0])))
		}
	}
	return func(i int, row []float64) []float64 {
		for j := range i {
			if row = append(row, m.Nugget); points[j] == points[i] {
				row[j] = 0
			}
		}
		for t, term := range terms {
			from := &reduced[t][i]
			for j := range row {
				to := &reduced[t][j]
				x, y, z := to[0]-from[0], to[1]-from[1], to[2]-from[2]
				row[j] += term.Sill * term.Gamma(math.Sqrt(x*x+y*y+z*z))
			}
		}
		return row
	}
}

// expect holds every group against its model.
func (r *Result) expect(log *diag.Log) error {
	models := make([]*model.Model, len(r.Groups))
	var without []string
	for i, g := range r.Groups { // every refusal comes before the long work
		var err error
		if models[i], err = g.model(r.options.Models, log); err != nil {
			return fmt.Errorf("%s: %w", g.title, err)
		} else if models[i] == nil {
			without = append(without, g.title)
		}
	}
	if len(without) == len(models) {
		return NoModel.Errorf("the model file has no model for %s", without[0])
	} else if without != nil {
		log.Warnf(NoModel, "the model file has no model for %s, whose expected variances are left empty",
			strings.Join(without, ", "))
	}
	for i, g := range r.Groups {
		for k, weights := range [][]float64{g.samples.Weights, g.declustering} {
			g.Expected[k] = Fluctuation{math.NaN(), math.NaN()}
			if models[i] != nil && (k == 0 || g.Declustered != nil) {
				g.Expected[k] = fluctuation(models[i], g.samples.Points, weights, r.options.Threads)
			}
		}
	}
	return nil
}

// model returns the group's model, which is nil if the file has none for it.
func (g *Group) model(file *model.File, log *diag.Log) (*model.Model, error) {
	set := file.Pick(g.Domain, g.Variable)
	if set == nil {
		return nil, nil
	}
	i, err := set.Index(g.Variable)
	if err != nil {
		return nil, err
	}
	warn := func(format string, args ...any) {
		if text := fmt.Sprintf(format, args...); !slices.Contains(log.Texts(diag.Warning), text) {
			log.Warnf(OtherModel, "%s", text)
		}
	}
	if other, ok := set.OtherVariable(g.Variable); ok {
		warn("the model of %s is used for %s", other, g.Variable)
	} else if t := set.Fitted.Transform; t != "" && t != "none" {
		warn("the model of %s is of transformed values (%s), and the samples' variance is not", g.Variable, t)
	} else if set.RobustSill() {
		warn(model.RobustSillWarning, "the model of "+g.Variable)
	}
	switch m, s := &set.Pairs[i][i], g.samples; {
	case s.Len() > MaxFluctuation:
		return nil, TooManyPairs.Errorf("an expected variance takes every pair of up to %d samples, and there are %d",
			MaxFluctuation, s.Len())
	case m.NeedsExtent():
		return nil, errors.New("under a logarithmic model points have no variance")
	case m.DriftOrder() > 0:
		return nil, errors.New("the model needs a drift, and so says nothing of a variance about a constant mean")
	default:
		return m, cmp.Or(m.CheckDim(s.Dim), m.CheckReachAmong(s.Points))
	}
}
