package estimate

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/krige"
)

// effects tell what an estimate would be without the caps, the restriction, the soft boundaries or the parent.
// The target is what was kriged for a row, which has its own.
func (k *Kriging) effects(r *result, target, own krige.Target) (effects []string) {
	if k.data.Uncapped != nil {
		effects = append(effects, k.effectOfCaps(r, target))
	}
	restricts, lowered, borrowed, weight := false, 0, 0, 0.0
	for u, terms := range r.Terms {
		restricts = restricts || r.by.SearchOf(u).Restricts()
		for n, i := range terms.Samples {
			if r.by.Counted(u, i, target.Centre) != r.by.Samples[u].Values[i] {
				lowered++
			}
			if k.data.domainOf[r.by.origins[u][i]] != r.by.domain {
				if borrowed++; u == r.own {
					weight += terms.Weights[n]
				}
			}
		}
	}
	if restricts {
		effects = append(effects, fmt.Sprintf("the restriction lowers %s; without it, the estimate would be %.12g",
			diag.Count(lowered, "sample"), r.Value+r.Lowered))
	}
	if slices.ContainsFunc(k.data.soft, func(b boundary) bool { return b.domain == r.by.domain }) {
		effects = append(effects, fmt.Sprintf("other domains lend %s, with a weight of %s; with hard boundaries, %s",
			diag.Count(borrowed, "sample"), output.Readable(weight), wouldBe(k.hardened(r.by), r.own, target)))
	}
	if k.targets.Parents != nil {
		effects = append(effects, "without the parent, "+wouldBe(r.by.Kriger, r.own, own))
	}
	return effects
}

func (k *Kriging) effectOfCaps(r *result, target krige.Target) string {
	estimate := r.Value
	var capped []string
	for u, terms := range r.Terms {
		v := r.by.variables[u]
		serving := k.data.serving(v, r.by.domain, new(diag.Log))
		samples := k.data.samplesAt(v, serving)
		for n, i := range serving {
			samples.Values[n] = k.data.Uncapped[v][i]
		}
		uncapped, _ := samples.Merge()
		for n, i := range terms.Samples {
			if x := uncapped.Values[i]; x != r.by.Samples[u].Values[i] {
				cut := r.by.CountedAs(u, i, x, target.Centre) - r.by.Counted(u, i, target.Centre)
				estimate += terms.Weights[n] * cut
				line := k.data.Lines[r.by.origins[u][i]]
				capped = append(capped, fmt.Sprintf("%s on line %d", output.Readable(x), line))
			}
		}
	}
	const most = 10
	text := "the caps lower " + diag.Count(len(capped), "sample")
	if len(capped) > 0 && len(capped) <= most {
		text += " (" + strings.Join(capped, ", ") + ")"
	}
	return fmt.Sprintf("%s; without them, the estimate would be %.12g", text, estimate)
}

// hardened returns an estimator's kriging from the samples of its own domain alone, or nil if there can be none.
func (k *Kriging) hardened(e *estimator) *krige.Kriger {
	plan := e.Plan
	plan.Samples = nil
	for u, v := range e.variables {
		merged, _ := k.data.samplesAt(v, k.data.members(v, e.domain)).Merge()
		if k.ChooseErrors {
			merged.Errors = e.Samples[u].Errors[:len(merged.Points)]
		}
		plan.Samples = append(plan.Samples, merged)
	}
	hard, _ := krige.New(plan)
	return hard
}

// wouldBe words the estimate of a variable by a kriger, which may be nil.
func wouldBe(k *krige.Kriger, v int, target krige.Target) string {
	text := "there would be no estimate"
	if k == nil {
		return text
	}
	k.NewWorker().Estimate([]krige.Target{target}, func(_, u int, r *krige.Result) {
		if u == v && r.Status == krige.Estimated {
			text = fmt.Sprintf("the estimate would be %.12g", r.Value)
		}
	})
	return text
}
