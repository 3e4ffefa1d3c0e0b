package build

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/region"
)

// coarse is the share of a domain's exact volume by which its sub-blocks may miss it with no warning.
const coarse = 0.02

// review holds the finished model against its solids.
func (m *Model) review(total tally) (log diag.Log, err error) {
	for domain := range m.labels {
		m.reviewDomain(&log, domain, total)
	}
	for i, s := range m.Solids {
		if total.exact[i] == 0 && m.warnIfLost(&log, i) {
			continue
		} else if by := m.partition.Overshoot(i); by != "" {
			log.Warnf(region.BeyondGrid, "%s reaches beyond the grid, %s, and what is there is left out", s, by)
		}
	}
	log.Add(m.partition.Uncovered(total.uncovered)...)
	if total.rows == 0 {
		return log, fmt.Errorf("the model is empty: nothing was found in the grid's %s",
			diag.Count(m.Grid.Len(), "block"))
	}
	log.Notef("%s from a grid of %s", diag.Count(total.rows, "row"), diag.Count(m.Grid.Len(), "block"))
	return log, nil
}

func (s Solid) String() string { return fmt.Sprintf("the solid %s of %s", s.Name, s.Label) }

func (m *Model) reviewDomain(log *diag.Log, domain int, total tally) {
	label, written := cmp.Or(m.labels[domain], "the model"), total.written[domain]*volume(m.Size)
	exact, enclosed, solids := 0.0, 0.0, 0
	for owner, of := range m.domainOf {
		if of != domain {
			continue
		}
		if exact += total.exact[owner] * volume(m.Size); owner < len(m.Solids) {
			enclosed, solids = enclosed+m.Solids[owner].Volume(), solids+1
		}
	}
	text, subBlocked := fmt.Sprintf("%s has a volume of %s", label, output.Readable(written)), m.SubBlocks[0] > 0
	if subBlocked {
		text += fmt.Sprintf(" in sub-blocks, and %s exactly", output.Readable(exact))
	}
	if solids == 1 {
		text += "; its solid encloses " + output.Readable(enclosed)
	} else if solids > 1 {
		text += fmt.Sprintf("; its %d solids add up to %s", solids, output.Readable(enclosed))
	}
	log.Notef("%s", text)
	if off := written/exact - 1; subBlocked && exact > 0 && math.Abs(off) > coarse {
		log.Warnf(TooCoarse, "the sub-blocks miss the volume of %s by %+.1f%%: they hold %s, in place of %s",
			label, 100*off, output.Readable(written), output.Readable(exact))
	}
}

// warnIfLost warns of a solid that has no part of the model, and reports true, unless its own domain has taken it all.
func (m *Model) warnIfLost(log *diag.Log, solid int) bool {
	s, rivals := m.Solids[solid], m.partition.Rivals(solid)
	var others []string
	for _, owner := range rivals {
		if label := m.labels[m.domainOf[owner]]; label != s.Label && !slices.Contains(others, label) {
			others = append(others, label)
		}
	}
	if others != nil {
		log.Warnf(Overridden, "%s is wholly overridden by %s", s, strings.Join(others, " and "))
	} else if rivals == nil {
		where := "outside the grid"
		if m.Limits.Outline != nil {
			where += " or the outline"
		}
		if m.Limits.Surface != nil {
			where += ", or not below the topography"
		}
		lo, hi := s.Bounds()
		log.Warnf(Missed, "%s is in no block: it lies %s, between %s and %s",
			s, where, output.Place(lo, 3), output.Place(hi, 3))
	}
	return others != nil || rivals == nil
}
