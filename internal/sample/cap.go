package sample

import (
	"fmt"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// KeyedCap is the top-cut of the samples of one Key.
type KeyedCap struct {
	Key
	Top      float64 // +Inf for no cap
	Optional bool    // it may apply to no samples
}

// Cap returns the samples with each variable capped (top-cut) at its own top, which is +Inf for no cap. Its notes
// say what that did to the means. The result shares with s all that it leaves unchanged.
func Cap(s *Set, tops []float64) (*Set, diag.Log, error) { return CapByDomain(s, nil, tops, nil) }

// CapByDomain is Cap with exceptions, of which the later of two with one key is used. The domains are labels by
// sample, or nil. Its notes also tell the share of metal that each cap removes.
func CapByDomain(s *Set, domains []string, tops []float64, exceptions []KeyedCap) (*Set, diag.Log, error) {
	if len(tops) > len(s.Values) || slices.ContainsFunc(tops, math.IsNaN) {
		return nil, nil, diag.Invalidf("the caps %v are not one number for each of %q", tops, s.Names)
	}
	var log diag.Log
	capped := *s
	capped.Values = slices.Clone(s.Values)
	if len(exceptions) == 0 {
		if !slices.ContainsFunc(tops, func(top float64) bool { return !math.IsInf(top, 1) }) {
			return &capped, nil, nil
		}
		domains = nil
	}
	labels, members := byLabel(domains, s.Len())
	caps, used := map[Key]float64{}, map[Key]bool{}
	for _, c := range exceptions {
		if key, err := c.Resolve(labels, s.Names); err == nil {
			caps[key] = c.Top
		} else if !c.Optional {
			return nil, nil, fmt.Errorf("the cap for %w", err)
		}
	}
	for v, name := range s.Names {
		for d, label := range labels {
			top, keys := math.Inf(1), Keys(label, name)
			if i := slices.IndexFunc(keys, func(k Key) bool { _, ok := caps[k]; return ok }); i >= 0 {
				top, used[keys[i]] = caps[keys[i]], true
			} else if v < len(tops) {
				top = tops[v]
			}
			if math.IsInf(top, 1) {
				continue
			}
			title := name
			if label != "" {
				title += " in " + label
			} else if domains != nil {
				title += " with no domain"
			}
			capped.Uncapped = s.Values
			capped.Values[v] = slices.Clone(capped.Values[v])
			if effect := lower(capped.Values[v], members[d], top, len(exceptions) > 0); effect != "" {
				log.Notef("%s: %s", title, effect)
			}
		}
	}
	for _, c := range exceptions {
		if key, _ := c.Resolve(labels, s.Names); !used[key] && !c.Optional {
			return nil, nil, UnknownKey.Invalidf("the cap for %q applies to no samples: others come before it", key)
		}
	}
	return &capped, log, nil
}

// Labels returns the labels that differ in more than letter case, in order of appearance and as first spelt.
func Labels(domains []string) []string {
	labels, _ := byLabel(domains, len(domains))
	return labels
}

// byLabel groups n samples by their labels, in order of appearance. With no labels they are one group.
func byLabel(domains []string, n int) (labels []string, members [][]int) {
	numbers := map[string]int{}
	for i := range n {
		label := ""
		if domains != nil {
			label = domains[i]
		}
		key := table.Key(label)
		d, seen := numbers[key]
		if !seen {
			d = len(labels)
			numbers[key], labels, members = d, append(labels, label), append(members, nil)
		}
		members[d] = append(members[d], i)
	}
	return labels, members
}

// lower caps some of the values, and tells the effect, which is empty if they are all missing.
func lower(values []float64, members []int, top float64, withMetal bool) string {
	var present, count int
	var before, after float64
	for _, i := range members {
		x := values[i]
		if x > top {
			values[i] = top
			count++
		}
		if isPresent(x) {
			present, before, after = present+1, before+x, after+values[i]
		}
	}
	if present == 0 {
		return ""
	}
	effect := fmt.Sprintf("capped %d of %d values at %g", count, present, top)
	if n := float64(present); count > 0 {
		effect += fmt.Sprintf(", which takes their mean from %.6g to %.6g", before/n, after/n)
	}
	if withMetal && count > 0 && after >= 0 {
		effect += fmt.Sprintf(" and removes %.3g%% of their metal, weighing them alike", 100*(1-after/before))
	}
	return effect
}
