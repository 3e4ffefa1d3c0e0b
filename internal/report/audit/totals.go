package audit

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/format/table"
	doc "geostat/internal/report/audit/document"
	"geostat/internal/sample"
)

// totalGap is the relative difference beyond which a total is not that of the blocks.
const totalGap = 1e-4

// classOrder is rank for the class of a total, which may be two together.
func classOrder(class string) int {
	if strings.EqualFold(class, measuredAndIndicated) {
		return measured
	}
	return rank(class)
}

// tally sums the blocks of a metal that have one domain and one class, and are on one side of the cut-off.
type tally struct {
	domain, class                   string // their keys
	above                           bool
	blocks, volume, content, tonnes float64 // the content is volume × grade
}

func (b *builder) tallies(m Metal) (all []tally) {
	if m.Estimate == nil {
		return nil
	}
	places, last, n := map[tally]int{}, tally{blocks: -1}, 0
	for e := range m.Estimate.InBatches() {
		cut, domains, classes := e.Model.Values[b.Estimate.Variable], e.Model.Labels[b.DomainColumn], b.classLabels(e)
		for i, row := range e.Rows {
			key := tally{above: cut[row] >= b.Cutoff}
			if b.DomainColumn != "" {
				key.domain = domains[row]
			}
			if b.By != "" {
				key.class = classes[row]
			}
			if key != last {
				var ok bool
				if n, ok = places[key]; !ok {
					n, places[key] = len(all), len(all)
					all = append(all, key)
					all[n].domain, all[n].class = table.Key(key.domain), classKey(key.class)
				}
			}
			all[n].add(tally{blocks: 1, volume: e.Volumes[i], content: e.Volumes[i] * e.Grades[i], tonnes: e.Tonnes[i]})
			last = key
		}
	}
	return all
}

func (t *tally) add(more tally) {
	t.blocks, t.volume = t.blocks+more.blocks, t.volume+more.volume
	t.content, t.tonnes = t.content+more.content, t.tonnes+more.tonnes
}

// totalFit says whether a total is that of the blocks that it names.
type totalFit struct {
	ok      bool
	tonnes  float64 // of those blocks; NaN if only several totals together have them
	warning string
}

// fitTotals compares each total with its blocks, and warns of those that differ. A table does not say whether it is of
// all the blocks or of those above the cut-off: it is taken for the one that more of its totals fit.
func (b *builder) fitTotals() (fits []totalFit, aboveCutoff bool) {
	tallies := map[string][]tally{}
	for _, m := range b.Metals {
		tallies[m.Name] = b.tallies(m)
	}
	most, byClass := -1, b.Totals.List[0].Class != ""
	for _, above := range []bool{byClass, !byClass} {
		own := b.compareTotals(tallies, above)
		if n := len(slices.DeleteFunc(slices.Clone(own), func(f totalFit) bool { return !f.ok })); n > most {
			most, fits, aboveCutoff = n, own, above
		}
	}
	var warnings []string
	for _, f := range fits {
		if !f.ok {
			warnings = appendNew(warnings, f.warning)
		}
	}
	for _, text := range warnings {
		b.log.Warnf(Mismatch, "%s", text)
	}
	return fits, aboveCutoff
}

// compareTotals takes the totals of a metal and a class together if the blocks have none of their domains.
func (b *builder) compareTotals(tallies map[string][]tally, above bool) []totalFit {
	list, groups := b.Totals.List, map[[3]string][]int{}
	byDomain := slices.ContainsFunc(list, func(t Total) bool { return sample.FindLabel(b.domains, t.Domain) >= 0 })
	for i, t := range list {
		key := [3]string{t.Metal, "", t.Class}
		if n := sample.FindLabel(b.domains, t.Domain); n >= 0 {
			key[1] = b.domains[n]
		} else if byDomain {
			key[1] = t.Domain
		}
		groups[key] = append(groups[key], i)
	}
	fits := make([]totalFit, len(list))
	for key := range groups {
		metal, domain, class := key[0], key[1], key[2]
		classes, title := []string{classKey(class)}, metal
		if strings.EqualFold(class, measuredAndIndicated) {
			classes = []string{"measured", "indicated"}
		}
		var blocks tally
		for _, t := range tallies[metal] {
			if (!byDomain || t.domain == table.Key(domain)) && (class == "" || slices.Contains(classes, t.class)) &&
				(t.above || !above) {
				blocks.add(t)
			}
		}
		if domain != "" {
			title += " in " + domain
		}
		if class != "" {
			title += " (" + class + ")"
		}
		for _, i := range groups[key] {
			fits[i] = b.totalFits(title, blocks, sample.Pick(list, groups[key]))
		}
	}
	return fits
}

func (b *builder) totalFits(title string, blocks tally, totals []Total) totalFit {
	if blocks.blocks == 0 {
		return totalFit{warning: title + ": " + b.Totals.Name + " has a total, and the block model has no estimate"}
	}
	var count, size, content float64
	for _, d := range totals {
		count, size, content = count+d.Blocks, size+d.Size, content+d.Size*d.Mean
	}
	mean, own, tonnes := content/size, blocks.content/blocks.volume, math.NaN()
	if len(totals) == 1 {
		mean, tonnes = totals[0].Mean, blocks.tonnes
	}
	otherWeights := b.Estimate.Mass.Thickness.Column != "" // kriging knows no column of thickness
	if (math.IsNaN(count) || count == blocks.blocks) && (otherWeights || math.Abs(mean-own) <= totalGap*math.Abs(own)) {
		return totalFit{ok: true, tonnes: tonnes}
	}
	of := "blocks"
	if !math.IsNaN(count) {
		of = fmt.Sprintf("%.0f blocks", count)
	}
	return totalFit{warning: fmt.Sprintf("%s: %s is the total of %s with a mean of %s, and the block model has %.0f "+
		"with a mean of %.5g: its error is not theirs",
		title, b.Totals.Name, of, doc.Significant(mean, 5), blocks.blocks, own)}
}
