package legacy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/sample"
)

// outcome is what the tally needs of an estimate.
type outcome struct {
	target, variable int
	status           krige.Status
	pass             int
	value            float64
	farOut           bool // it lies outside the data by more than their whole range
}

func (e *estimate) outcome() outcome {
	return outcome{e.target, e.variable, e.Status, e.Pass, e.Value, e.by.Excess(e.own, e.Value) > 1}
}

// krigingTallies count what became of the targets, by variable.
type krigingTallies []krigingTally

func (ts krigingTallies) add(outcomes []outcome, targets []krige.Target) {
	for _, o := range outcomes {
		ts[o.variable].add(o, targets[o.target].Centre)
	}
}

func (ts krigingTallies) report(a *cli.App, set *sample.Set, targets *targets) error {
	for v := range ts {
		if err := ts[v].report(a, set.Names[v], set.Values[v], targets); err != nil {
			return err
		}
	}
	return nil
}

type krigingTally struct {
	count            [krige.Statuses]int
	first            [krige.Statuses]geom.Vec
	passes           []int
	negative, farOut int
	lowest           float64
}

func (t *krigingTally) add(o outcome, place geom.Vec) {
	t.count[o.status]++
	if t.count[o.status] == 1 {
		t.first[o.status] = place
	}
	if o.status != krige.Estimated {
		return
	}
	for len(t.passes) <= o.pass {
		t.passes = append(t.passes, 0)
	}
	t.passes[o.pass]++
	if o.value < 0 {
		t.negative, t.lowest = t.negative+1, min(t.lowest, o.value)
	}
	if o.farOut {
		t.farOut++
	}
}

func (t *krigingTally) total() (total int) {
	for _, n := range t.count {
		total += n
	}
	return total
}

// failures word the outcomes that call for a warning.
var failures = [krige.Statuses]string{
	krige.TooMany:        fmt.Sprintf("the search found over %d samples; lower --max or --radius", krige.MaxSamples),
	krige.IllConditioned: "the kriging system is ill-conditioned; " + conditioningRemedy,
	krige.NoDrift:        "the samples cannot carry the drift, as when they lie in one hole, line or plane; widen the search or lower the drift",
	krige.NoExternal:     "the external drift has no value there",
}

// report tells the counts.
func (t *krigingTally) report(a *cli.App, name string, values []float64, ts *targets) error {
	total := t.total()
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
	if total > 0 && t.count[krige.TooFew] == total && ts.shard.whole() {
		a.Warnf("%s; check --radius and --min, and where the targets lie", summary)
	} else {
		a.Notef("%s", summary)
	}
	if t.negative > 0 && !slices.ContainsFunc(values, func(x float64) bool { return x < 0 }) {
		a.Notef("%s: %s, down to %s, from negative weights; left as computed", name, diag.Plural(t.negative, "negative estimate", "negative estimates"), output.Readable(t.lowest))
	}
	if t.farOut > 0 {
		a.Warnf("%s: at %s the estimate lies outside the data by more than their whole range; a drift or a smooth model is being extrapolated", name, ts.counted(t.farOut))
	}
	return t.reportFailures(a, name, ts)
}

// reportFailures fails if systems were set up and not one could be solved.
func (t *krigingTally) reportFailures(a *cli.App, name string, ts *targets) error {
	for status, reason := range failures {
		if reason == "" || t.count[status] == 0 {
			continue
		}
		message := fmt.Sprintf("%s: %s left empty, the first at %s: %s", name, ts.counted(t.count[status]), output.Place(t.first[status], ts.dim), reason)
		unsolved := krige.Status(status) == krige.TooMany || krige.Status(status) == krige.IllConditioned
		if unsolved && t.count[krige.Estimated] == 0 && ts.shard.whole() {
			return errors.New(message)
		}
		a.Warnf("%s", message)
	}
	return nil
}
