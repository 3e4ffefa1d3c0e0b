package estimate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/krige/limits"
)

// fewIndependent is the number of holes under which a histogram is little known.
const fewIndependent = 10

const derivedNote = "where a file has no model of the normal scores, the limits derive one from that of the grades"

const localNote = "under local angles, the limits derive the model of the normal scores from that of the grades"

// law gives the limits of one variable of an estimator.
type law struct {
	*limits.Law
	worker func(thread int) *limits.Worker
}

// newLaws gives each estimator the law of each of its variables, which is nil if its grades are constant.
func (k *Kriging) newLaws(confidence float64) error {
	for _, estimators := range k.estimators {
		for _, e := range estimators {
			for own, v := range e.variables {
				title := k.data.title(v, e.domain)
				if err := k.holdUnique(&e.Plan); err != nil {
					return err
				}
				l, err := limits.New(&e.Plan, own, e.gaussian, confidence)
				if errors.Is(err, limits.ErrConstant) {
					k.log.Warnf(NoLimits, "%s has no limits: %s", title, err)
					continue
				} else if err != nil {
					return fmt.Errorf("%s: %w", title, err)
				}
				if e.Local {
					k.logOnce(diag.Message{Severity: diag.Note, Text: localNote})
				} else if e.gaussian == nil {
					k.logOnce(diag.Message{Severity: diag.Note, Text: derivedNote})
				} else if l.Averaged {
					k.log.Notef("%s: the samples leave the anisotropy in doubt, and the limits allow for that", title)
				}
				if l.Independent < fewIndependent {
					k.log.Warnf(RoughLimits,
						"%s: %d holes or samples say little of the histogram, so the limits are rough",
						title, l.Independent)
				}
				e.laws[own] = &law{l, perThread(k.Threads, l.NewWorker)}
			}
		}
	}
	return nil
}

// withScores returns the estimators of each domain, and after them one for the normal scores of each of their laws.
func (k *Kriging) withScores() (all [][]*estimator) {
	for domain, estimators := range k.estimators {
		all = append(all, slices.Clone(estimators))
		for _, e := range estimators {
			for own, l := range e.laws {
				if l != nil {
					scores := estimator{Kriger: l.Kriger(), variables: e.variables[own : own+1], scoresOf: l}
					all[domain] = append(all[domain], &scores)
				}
			}
		}
	}
	return all
}

// widenLimits makes a tile's limits hold its estimates. Each variable has so many columns, of which the first is the
// estimate, the second its variance, and the lower limit is at a given one.
func (k *Kriging) widenLimits(t *tile, columns, lowerAt int) {
	for i := range t.outcomes {
		o := &t.outcomes[i]
		values := t.values[o.target*len(k.results)+o.variable*columns:]
		lower, upper := values[lowerAt], values[lowerAt+1]
		if values[1] == 0 && !math.IsNaN(lower) { // the target is a sample
			lower, upper = values[0], values[0]
		}
		values[lowerAt], values[lowerAt+1] = min(lower, values[0]), max(upper, values[0])
		o.unlimited = math.IsNaN(values[lowerAt])
	}
}
