package estimate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
)

// manyEmpty is the number of empty rows from which a file is better without them.
const manyEmpty = 100_000

// outcome is what a tally needs of one variable at one target.
type outcome struct {
	target, variable int
	status           krige.Status
	pass             int
	value            float64
	lowered          float64 // as in krige.Result
	far              float64 // the search's Far, if all the samples lie beyond it
	extrapolated     bool    // the value lies outside the data by more than their whole range
	unlimited        bool    // limits are wanted, and it has none
	unconditioned    bool    // it has too few samples, and a simulated value
	crowded          bool    // as in krige.Result
	loneHole         bool    // its samples are all of one hole
	correction       float64 // the largest change to the order relations of indicators
}

// tally counts the outcomes of one variable.
type tally struct {
	total                                int
	count                                [krige.Statuses]int
	first                                [krige.Statuses]geom.Vec
	passes                               []int
	negative, extrapolated, corrected    int
	oneHole, crowdedOut                  int // the crowded targets that have an estimate, and that have none
	lowest, correction                   float64
	restricted, unconditioned, unlimited int
	sum, lowered                         float64
	farOut, loneHole                     int
	far                                  float64 // the least of theirs
}

func (t *tally) add(o outcome, place geom.Vec) {
	t.total++
	if t.count[o.status]++; t.count[o.status] == 1 {
		t.first[o.status] = place
	}
	if o.crowded && o.status == krige.Estimated {
		t.oneHole++
	} else if o.crowded && o.status == krige.TooFew {
		t.crowdedOut++
	}
	if o.unconditioned {
		t.unconditioned++
	}
	if o.status != krige.Estimated {
		return
	}
	for len(t.passes) <= o.pass {
		t.passes = append(t.passes, 0)
	}
	t.passes[o.pass]++
	if t.sum += o.value; o.lowered != 0 {
		t.restricted, t.lowered = t.restricted+1, t.lowered+o.lowered
	}
	if o.value < 0 {
		t.negative, t.lowest = t.negative+1, min(t.lowest, o.value)
	}
	if o.loneHole {
		t.loneHole++
	}
	if o.unlimited {
		t.unlimited++
	}
	if o.far > 0 {
		t.farOut, t.far = t.farOut+1, min(cmp.Or(t.far, o.far), o.far)
	}
	if o.extrapolated {
		t.extrapolated++
	}
	if o.correction > 1e-9 {
		t.corrected, t.correction = t.corrected+1, max(t.correction, o.correction)
	}
}

// failures say why a target has no estimate.
var failures = [krige.Statuses]struct {
	code   diag.Code
	reason string
}{
	krige.TooFew:         {LeftEmpty, "too few samples are in reach"},
	krige.TooMany:        {TooManyInReach, fmt.Sprintf("the search found over %d samples", krige.MaxSamples)},
	krige.IllConditioned: {IllConditioned, "the kriging system is ill-conditioned"},
	krige.NoExternal:     {LeftEmpty, "the external drift has no value there"},
	krige.NoDrift: {LeftEmpty, "the samples cannot carry the drift, as when they lie in one hole, line or plane; " +
		"widen the search or lower the drift"},
}

func (j *job) reportKriging(l *layout, tallies []tally) error {
	for v, t := range tallies {
		name := j.data.Names[v]
		if t.corrected > 0 {
			j.log.Notef("corrected the order relations of %s, by %s at most",
				l.counted(t.corrected), output.Readable(t.correction))
		}
		summary := fmt.Sprintf("%s: estimated %d of %s", name, t.count[krige.Estimated], l.counted(t.total))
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
		if t.total > 0 && t.count[krige.TooFew] == t.total && l.Shard.whole() {
			j.log.Warnf(NoneInReach, "%s", summary)
		} else if l.Grid != nil && !l.DropEmpty && t.count[krige.TooFew] > max(t.total/2, manyEmpty) {
			j.log.Hintf(MostlyEmpty, "%s", summary)
		} else {
			j.log.Notef("%s", summary)
		}
		if t.negative > 0 && !slices.ContainsFunc(j.data.Values[v], func(x float64) bool { return x < 0 }) {
			j.log.Notef("%s: %s, down to %s, from negative weights; left as computed",
				name, diag.Count(t.negative, "negative estimate"), output.Readable(t.lowest))
		}
		if n := float64(t.count[krige.Estimated]); t.restricted > 0 {
			j.log.Notef("%s: the restriction of high grades changes %s, and takes the estimates' mean from %s to %s",
				name, l.counted(t.restricted), output.Readable((t.sum+t.lowered)/n), output.Readable(t.sum/n))
		}
		j.reportCrowding(l, name, &t)
		if t.unlimited > 0 {
			j.log.Warnf(NoLimits, "%s: the limits of %s with an estimate are left empty", name, l.counted(t.unlimited))
		}
		if t.farOut > 0 {
			j.log.Warnf(FarOut,
				"%s: %d of %s with an estimate lie over %s from their nearest sample, beyond the drilling",
				name, t.farOut, l.counted(t.count[krige.Estimated]), output.Readable(t.far))
		}
		if t.extrapolated > 0 {
			j.log.Warnf(Extrapolated, "%s: at %s the estimate lies outside the data by more than their whole range; "+
				"a drift or a smooth model is being extrapolated", name, l.counted(t.extrapolated))
		}
		if err := j.reportFailures(l, name, &t); err != nil {
			return err
		}
	}
	return nil
}

// reportFailures warns of the systems that gave no estimate. It fails if not one could be solved.
func (j *job) reportFailures(l *layout, name string, t *tally) error {
	for status := range krige.Statuses {
		if status == krige.Estimated || status == krige.TooFew || t.count[status] == 0 {
			continue
		}
		text := fmt.Sprintf("%s: %s left empty, the first at %s: %s",
			name, l.counted(t.count[status]), l.place(t.first[status]), failures[status].reason)
		unsolved := status == krige.TooMany || status == krige.IllConditioned
		if unsolved && t.count[krige.Estimated] == 0 && l.Shard.whole() {
			return failures[status].code.Errorf("%s", text)
		}
		j.log.Warnf(failures[status].code, "%s", text)
	}
	return nil
}
