package spacing

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/spacing/pattern"
	"geostat/internal/spacing/transitive"
)

// TransitiveResult has the variance of a total for each plan.
type TransitiveResult struct {
	Plans     []pattern.Plan
	Variances []transitive.Result
}

// Transitive reads a model as the covariogram sill - gamma, and returns the variance of the total for each mesh.
// It uses the options' Meshes and Threads, and their Plan's Dim, Angles and Shift.
func Transitive(m *model.Model, o StudyOptions) (*TransitiveResult, diag.Log, error) {
	if o.Plan.Dim < 1 || o.Plan.Dim > 3 {
		return nil, nil, diag.Invalidf("a mesh has 1 to 3 sides, not %d", o.Plan.Dim)
	}
	r := &TransitiveResult{Variances: make([]transitive.Result, len(o.Meshes))}
	for _, o.Plan.Spacing = range o.Meshes {
		r.Plans = append(r.Plans, o.Plan)
	}
	err := eachMesh(o.Threads, len(r.Plans), func(i int) (p pattern.Plan, err error) {
		r.Variances[i], err = transitive.Variance(m, r.Plans[i].Basis())
		return r.Plans[i], err
	})
	var log diag.Log
	for i, v := range r.Variances {
		if v.Error > 1e-6*v.Variance {
			log.Warnf(RoughVariance, "at mesh %s, the variance is known to about ±%.2g only",
				output.Place(o.Meshes[i], o.Plan.Dim), v.Error)
		}
	}
	return r, log, err
}

func (r *TransitiveResult) Table() *output.Table {
	rows := make([]output.Row, len(r.Plans))
	for i, p := range r.Plans {
		rows[i].ByAxis("mesh", p.Spacing[:p.Dim])
		addVariance(&rows[i], r.Variances[i])
	}
	return tableWithTerms(rows, r.Variances)
}

func addVariance(row *output.Row, v transitive.Result) {
	row.Numbers("variance approximation", v.Variance, v.Approximation)
	row.Numbers("fluctuating_term standard_error", v.Fluctuation, math.Sqrt(v.Variance))
}

// tableWithTerms adds a column for each term that any row has, by rising power: term_r3, term_r2_ln_r and so on.
func tableWithTerms(rows []output.Row, variances []transitive.Result) *output.Table {
	var terms []transitive.Term
	values := map[string][]float64{}
	for i, v := range variances {
		for _, term := range v.Terms {
			if values[term.Name] == nil {
				terms, values[term.Name] = append(terms, term), make([]float64, len(rows))
			}
			values[term.Name][i] = term.Value
		}
	}
	slices.SortStableFunc(terms, func(a, b transitive.Term) int { return cmp.Compare(a.Power, b.Power) })
	for _, term := range terms {
		for i, value := range values[term.Name] {
			rows[i].Number("term_"+strings.NewReplacer("^", "", " ", "_").Replace(term.Name), value)
		}
	}
	return output.TableOf(rows...)
}
