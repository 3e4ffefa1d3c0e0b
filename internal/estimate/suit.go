package estimate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/krige"
	"geostat/internal/model"
)

const (
	rangesApart   = 3   // holes this many ranges apart are far beyond the model's reach
	spacingProbes = 31  // the samples at which the spacing is measured
	manyLone      = 100 // targets that rest on one hole
	crowdedShare  = 0.1 // of the targets; a few always lie along a hole
)

// warnOnce adds a warning that several domains or cut-offs may give.
func (j *job) warnOnce(code diag.Code, format string, args ...any) {
	j.logOnce(diag.Message{Severity: diag.Warning, Code: code, Text: fmt.Sprintf(format, args...)})
}

func (j *job) logOnce(messages ...diag.Message) {
	for _, m := range messages {
		if !slices.Contains(j.log, m) {
			j.log.Add(m)
		}
	}
}

// checkRange catches a range in other units, or one that was fitted down the holes alone.
func (j *job) checkRange(m Model, variable int, samples *krige.Samples, title string) {
	longest := longestRange(&m.Pairs[variable][variable])
	if longest == 0 || math.IsInf(longest, 1) || len(samples.Points) < 4 {
		return
	}
	spacing, ok := spacingOver(samples, rangesApart*longest)
	figures := output.Readable(longest) + ", and the samples' spacing is about " + output.Readable(spacing)
	switch i := slices.IndexFunc(j.log, func(said diag.Message) bool { return said.Code == ShortRange }); {
	case !ok:
	case i < 0:
		j.log.Warnf(ShortRange, "%s: the longest range of %s is %s, so they say little of the ground between them",
			title, m.Source, figures)
	case !strings.HasPrefix(j.log[i].Text, title+":") && !strings.Contains(j.log[i].Text, "; also "+title+" ("):
		j.log[i].Text += fmt.Sprintf("; also %s (%.3g against %.3g)", title, longest, spacing)
	}
}

// longestRange is 0 for a nugget alone, and infinite if a structure has no sill.
func longestRange(m *model.Model) (longest float64) {
	if !m.Bounded() {
		return math.Inf(1)
	}
	for _, s := range m.Structures {
		if ranges := s.Ranges(); s.Sill > 0 {
			longest = max(longest, slices.Max(ranges[:]))
		}
	}
	return longest
}

// spacingOver returns the median distance from a sample to the nearest of another hole, if that is over a limit.
// In a single hole, or with no holes, it is to the nearest sample.
func spacingOver(s *krige.Samples, limit float64) (spacing float64, ok bool) {
	n := len(s.Points)
	byHole := slices.ContainsFunc(s.Holes, func(hole int32) bool { return hole != s.Holes[0] })
	squares := make([]float64, min(n, spacingProbes))
	for p := range squares {
		i, least := p*n/len(squares), math.Inf(1)
		for step := 1; step < n && least > limit*limit; step++ {
			if other := (i + step) % n; !byHole || s.Holes[other] != s.Holes[i] {
				h := s.Points[other].Sub(s.Points[i])
				least = min(least, h.Dot(h))
			}
		}
		squares[p] = least
	}
	slices.Sort(squares)
	median := squares[len(squares)/2]
	return math.Sqrt(median), median > limit*limit
}

// reportCrowding warns where the nearest holes kept the others out of the search, or where no other is in reach.
func (j *job) reportCrowding(l *layout, name string, t *tally) {
	if t.crowdedOut > 0 {
		j.log.Warnf(Crowded, "%s: %s left empty: the search was full before it had enough holes",
			name, l.counted(t.crowdedOut))
	}
	if estimated := t.count[krige.Estimated]; float64(t.oneHole) > crowdedShare*float64(estimated) {
		j.log.Warnf(Crowded, "%s: one hole fills the search in %d of %s, and the holes around it get no weight",
			name, t.oneHole, l.counted(estimated))
	} else if t.loneHole > max(estimated/2, manyLone) && len(j.data.HoleNames) >= fewIndependent {
		j.log.Warnf(LoneHole, "%s: %d of %s with an estimate rest on a single hole",
			name, t.loneHole, l.counted(estimated))
	}
}
