package fit

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

// leastForVariance is the fewest samples whose own variance scales a borrowed model.
const leastForVariance = 10

// lender is one variable of a group that has its own model.
type lender struct {
	*Entry
	v int
}

func (l lender) title() string { return model.Title(l.Domain, l.Variables[l.v]) }

// borrow gives a model to each group that has none. It warns once for each lender.
func (m *Models) borrow(from string) (log diag.Log) {
	var lenders []lender
	borrowers := map[lender][]string{}
	for _, e := range m.Entries {
		if e.isOwn() {
			continue
		}
		l := m.lenderFor(e, from)
		factor, basis := m.rescaling(e, l)
		lent := l.Set.Pairs[l.v][l.v]
		lent.Nugget, lent.Structures = sixDigits(factor*lent.Nugget), slices.Clone(lent.Structures)
		for k, s := range lent.Structures {
			lent.Structures[k].Sill = sixDigits(factor * s.Sill)
		}
		e.adopt([][]model.Model{{lent}})
		e.Set.Fitted.Estimator, e.Set.Gaussian = l.Estimator, l.Set.Gaussian
		reason, brief := "it has "+e.scant, e.scant
		if e.scant == "" {
			reason, brief = fmt.Sprintf("its own fit failed (%v)", e.failed), "its fit failed"
		}
		e.Set.Borrowed = fmt.Sprintf("%s, so this is the model of %s, %s", reason, l.title(), basis)
		if borrowers[l] == nil {
			lenders = append(lenders, l)
		}
		name := e.Title()
		if e.Variables[0] == l.Variables[l.v] {
			name = e.Domain
		}
		borrowers[l] = append(borrowers[l], name+" ("+brief+")")
	}
	for _, l := range lenders {
		log.Warnf(Borrowed, "the model of %s is borrowed, and rescaled, where the samples give none: %s",
			l.title(), strings.Join(borrowers[l], ", "))
	}
	return log
}

// lenderFor returns the best model to borrow. In order, it is of the same variable, of the domain asked for, of the
// same domain, and of the most samples.
func (m *Models) lenderFor(e *Entry, from string) (best lender) {
	var bestRank []int
	for _, other := range m.Entries {
		for v, name := range other.Variables {
			rank := []int{0, 0, 0, other.Stats[v].Samples}
			for k, suits := range []bool{name == e.Variables[0], other.Domain == from, other.Domain == e.Domain} {
				if suits {
					rank[k] = 1
				}
			}
			if other.isOwn() && slices.Compare(rank, bestRank) > 0 {
				best, bestRank = lender{other, v}, rank
			}
		}
	}
	return best
}

// rescaling returns the factor of a lender's sills, and words for it. It is the ratio of the two variances. Where the
// borrower's is too poorly known it is the squared ratio of the means, as the proportional effect has it.
func (m *Models) rescaling(e *Entry, l lender) (factor float64, basis string) {
	own, lent := e.Stats[0], l.Stats[l.v]
	byVariance, byMean := own.Variance/lent.Variance, own.Mean*own.Mean/(lent.Mean*lent.Mean)
	usable := func(x float64) bool { return x > variogram.MinValue && x < variogram.MaxValue }
	switch {
	case slices.ContainsFunc(m.options.Holds, Hold.isVariance) || l.Estimator == string(variogram.PairwiseRelative):
	case usable(byVariance) && (own.Samples >= leastForVariance || e.Variables[0] != l.Variables[l.v]):
		return byVariance, fmt.Sprintf("with its sills times %.3g, the ratio of the variances", byVariance)
	case usable(byMean) && min(own.Mean, lent.Mean) > 0 && e.Transforms[0] == "":
		return byMean, fmt.Sprintf("with its sills times %.3g, the squared ratio of the means", byMean)
	}
	return 1, "with its sills unchanged"
}
