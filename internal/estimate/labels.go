package estimate

import (
	"math"
	"slices"
	"strconv"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
)

// labelNumber returns the number that a label spells, or else NaN, which equals no number.
func labelNumber(label string) float64 {
	if x, err := strconv.ParseFloat(table.Key(label), 64); err == nil && !math.IsInf(x, 0) {
		return x
	}
	return math.NaN()
}

// match returns the domain of a label from another source, or -1. A label that matches none as text matches the only
// one of equal number, with a note.
func (d *domains) match(label, source string, log *diag.Log) int {
	if domain, ok := d.numbers[table.Key(label)]; ok {
		return domain
	} else if d.named[table.Key(label)] { // its own samples were all left out
		return -1
	}
	x := labelNumber(label)
	if math.IsNaN(x) {
		return -1
	}
	equal := func(own string) bool { return labelNumber(own) == x }
	domain := slices.IndexFunc(d.labels, equal)
	if domain < 0 || slices.ContainsFunc(d.labels[domain+1:], equal) {
		return -1
	}
	log.Notef("%s: took %s %s for %s of %s, which is the same number",
		source, d.DomainName, label, d.labels[domain], d.Source)
	return domain
}

// matchAll returns the domain of each label, with one note for each spelling.
func (d *domains) matchAll(labels []string, source string, log *diag.Log) []int {
	matched, known := make([]int, len(labels)), map[string]int{}
	for i, label := range labels {
		domain, ok := known[label]
		if !ok {
			domain = d.match(label, source, log)
			known[label] = domain
		}
		matched[i] = domain
	}
	return matched
}

// matchModels gives a domain with no model under its own label the model whose label matches it as a number.
func (j *job) matchModels() {
	for _, given := range slices.Backward(j.Models) {
		m := j.models[table.Key(given.For)]
		var note diag.Log
		if domain := j.data.match(m.For, m.Source, &note); domain >= 0 {
			if key := table.Key(j.data.labels[domain]); j.models[key].Set == nil {
				j.models[key] = m
				j.log.Add(note...)
			}
		}
	}
}

// cutoffLabel returns a cut-off as the last model for that number spells it.
func (j *job) cutoffLabel(cutoff float64) string {
	label := output.JoinNumbers(cutoff)
	for _, m := range j.Models {
		if x := labelNumber(m.For); !math.IsNaN(x) && output.JoinNumbers(x) == output.JoinNumbers(cutoff) {
			label, j.used[table.Key(m.For)] = m.For, true
		}
	}
	return label
}
