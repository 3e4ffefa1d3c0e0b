package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
	"geostat/internal/spacing/pattern"
	"geostat/internal/spacing/transitive"
)

func (o *meshOptions) runTransitive(a *cli.App, m *model.Model, plans []pattern.Plan) error {
	results, failures := make([]transitive.Result, len(plans)), make([]error, len(plans))
	parallel.For(a.Threads, len(plans), func(_, i int) { results[i], failures[i] = transitive.Variance(m, plans[i].Basis()) })
	t, terms := output.NewTable(), meshTerms(results)
	for i, p := range plans {
		name := output.Place(p.Spacing, p.Dim)
		if failures[i] != nil {
			return fmt.Errorf("%s, mesh %s: %w", cli.DisplayName(o.model), name, failures[i])
		}
		if r := results[i]; r.Error > 1e-6*r.Variance {
			a.Warnf("at mesh %s, the variance is known to about ±%.2g only", name, r.Error)
		}
		var f output.Row
		f.ByAxis("mesh", p.Spacing[:p.Dim])
		addTransitive(&f, results[i])
		addTerms(&f, terms, results[i])
		f.AddTo(t)
	}
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return meshTransitiveFigure(plans, results) }); err != nil {
			return err
		}
	}
	return a.WriteTable(t)
}

// meshTerms lists the terms that any of the results has, by rising power.
func meshTerms(results []transitive.Result) (terms []transitive.Term) {
	for _, r := range results {
		for _, term := range r.Terms {
			if !slices.ContainsFunc(terms, func(t transitive.Term) bool { return t.Name == term.Name }) {
				at := slices.IndexFunc(append(terms, transitive.Term{Power: math.Inf(1)}), func(t transitive.Term) bool { return t.Power > term.Power })
				terms = slices.Insert(terms, at, term)
			}
		}
	}
	return terms
}

func addTransitive(f *output.Row, r transitive.Result) {
	f.Number("variance", r.Variance)
	f.Number("approximation", r.Approximation)
	f.Number("fluctuating_term", r.Fluctuation)
	f.Number("standard_error", math.Sqrt(r.Variance))
}

// terms adds a column for each term, such as term_r3 or term_r2_ln_r.
func addTerms(f *output.Row, terms []transitive.Term, r transitive.Result) {
	for _, term := range terms {
		value := 0.0
		if i := slices.IndexFunc(r.Terms, func(t transitive.Term) bool { return t.Name == term.Name }); i >= 0 {
			value = r.Terms[i].Value
		}
		f.Number("term_"+strings.NewReplacer("^", "", " ", "_").Replace(term.Name), value)
	}
}
