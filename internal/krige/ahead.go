package krige

import "geostat/internal/krige/search"

const (
	aheadTargets = 1024 // that are searched for before the first is solved
	aheadSamples = 128  // the largest search that is worth it; the systems of a larger one would not stay in the cache
	maxKept      = 64   // systems
)

// lookahead holds the neighbourhoods of a run of targets. Those of one row of a grid often come again in the next, and
// a system is kept until the last target that has its samples.
type lookahead struct {
	found   []search.Neighbourhood // by target, then by variable
	samples []int32
	targets []foreseen
	latest  [4 * aheadTargets]uint16 // by the top bits of a key: a target that had it
	free    []int
}

type foreseen struct {
	key    uint64 // of its samples. Others may have the same, so whether a system holds them must still be asked
	before int    // the last target with that key, or -1
	again  bool   // a later target has it
	system int    // 0 is the one that is not kept
}

// looksAhead reports whether systems are small, and depend on their samples alone.
func (k *Kriger) looksAhead() bool {
	most := 0
	for _, index := range k.indexes {
		most += index.Max
	}
	return k.unique == nil && !k.Local && !k.segments && most <= aheadSamples
}

// search finds the neighbourhoods of up to aheadTargets targets, and gives each target its system.
func (l *lookahead) search(w *Worker, targets []Target) {
	l.found, l.samples, l.targets = l.found[:0], l.samples[:0], resize(l.targets, len(targets))
	for i := range targets {
		w.find(&targets[i])
		var key uint64
		for _, n := range w.found {
			start := len(l.samples)
			l.samples = append(l.samples, n.Samples...)
			n.Samples = l.samples[start:]
			l.found, key = append(l.found, n), (key+keyOf(n.Samples))*0x9e3779b97f4a7c15
		}
		l.targets[i] = foreseen{key: key, before: -1}
		latest := &l.latest[(key>>32)*uint64(len(l.latest))>>32]
		if before := int(*latest); before < i && l.targets[before].key == key {
			l.targets[i].before, l.targets[before].again = before, true
		}
		*latest = uint16(i)
	}
	l.assign()
}

func keyOf(samples []int32) (key uint64) {
	for _, i := range samples {
		key += uint64(i) * uint64(i+0x2545f491)
	}
	return key
}

// assign numbers the systems. The one that was freed last is taken first, since it is in the cache.
func (l *lookahead) assign() {
	l.free = l.free[:0]
	for n := maxKept; n > 0; n-- {
		l.free = append(l.free, n)
	}
	for i := range l.targets {
		t := &l.targets[i]
		if t.before >= 0 {
			t.system = l.targets[t.before].system
		}
		if last := len(l.free) - 1; t.system == 0 && t.again && last >= 0 {
			t.system, l.free = l.free[last], l.free[:last]
		} else if t.system != 0 && !t.again {
			l.free = append(l.free, t.system)
		}
	}
}
