package main

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/report"
)

// krigingTally counts what became of one variable's targets.
type krigingTally struct {
	count    [krige.Statuses]int
	first    [krige.Statuses]geom.Vec
	passes   []int
	negative int
	lowest   float64
}

func (t *krigingTally) add(r *krige.Result, place geom.Vec) {
	if t.count[r.Status]++; t.count[r.Status] == 1 {
		t.first[r.Status] = place
	}
	if r.Status != krige.Estimated {
		return
	}
	for len(t.passes) <= r.Pass {
		t.passes = append(t.passes, 0)
	}
	if t.passes[r.Pass]++; r.Value < 0 {
		t.negative, t.lowest = t.negative+1, min(t.lowest, r.Value)
	}
}

// failures word the outcomes that call for a warning.
var failures = [krige.Statuses]string{
	krige.TooMany:        fmt.Sprintf("the search found over %d samples; lower --max or --radius", krige.MaxSamples),
	krige.IllConditioned: "the kriging system is ill-conditioned; " + conditioningRemedy,
	krige.NoDrift:        "the samples cannot carry the drift, as when they lie in one hole, line or plane; widen the search or lower the drift",
}

// report tells the counts. It fails if systems were set up and not one could be solved.
func (t *krigingTally) report(a *app, name string, values []float64, ts *targets) error {
	total := 0
	for _, n := range t.count {
		total += n
	}
	summary := fmt.Sprintf("%s: estimated %d of %s", name, t.count[krige.Estimated], ts.counted(total))
	if len(t.passes) > 2 {
		var passes []string
		for pass, n := range t.passes[1:] {
			passes = append(passes, fmt.Sprintf("%d in pass %d", n, pass+1))
		}
		summary += " (" + strings.Join(passes, ", ") + ")"
	}
	if t.count[krige.TooFew] > 0 {
		summary += fmt.Sprintf("; %d had too few samples in reach", t.count[krige.TooFew])
	}
	if total > 0 && t.count[krige.TooFew] == total {
		a.warnf("%s; check --radius and --min, and where the targets lie", summary)
	} else {
		a.notef("%s", summary)
	}
	if t.negative > 0 && !slices.ContainsFunc(values, func(x float64) bool { return x < 0 }) {
		a.notef("%s: %s, down to %s, from negative weights; left as computed", name, plural(t.negative, "negative estimate", "negative estimates"), report.Readable(t.lowest))
	}
	for status, reason := range failures {
		if reason == "" || t.count[status] == 0 {
			continue
		}
		message := fmt.Sprintf("%s: %s left empty, the first at %s: %s", name, ts.counted(t.count[status]), placeText(t.first[status], ts.dim), reason)
		if t.count[krige.Estimated] == 0 && krige.Status(status) != krige.NoDrift {
			return fmt.Errorf("%s", message)
		}
		a.warnf("%s", message)
	}
	return nil
}
