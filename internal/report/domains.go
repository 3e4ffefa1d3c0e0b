package report

import (
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// DomainColumn is the usual name of the column of domains.
const DomainColumn = "domain"

// DomainsOf returns the labels of the estimated blocks of a table, in their order. With no column, it takes the one
// called domain, or else the only one that is named as labels are, is not the class, and has one of the known labels.
// It returns nil if there is none.
func DomainsOf(e *blockmodel.Estimate, column string, known []string) (domains []string, log diag.Log) {
	t := e.Model.Table
	if t == nil {
		return nil, nil
	}
	labelsOf := func(col int) []string { return SortedLabels(e.LabelsIn(col)) }
	if col, err := t.Column(column); column != "" && err == nil {
		return labelsOf(col), nil
	}
	isKnown := func(label string) bool { return sample.FindLabel(known, label) >= 0 }
	var candidates []int
	for col, name := range t.Header {
		if table.Key(name) == DomainColumn {
			return labelsOf(col), nil
		} else if table.Key(name) != "class" && t.NamesLabels(col) && slices.ContainsFunc(labelsOf(col), isKnown) {
			candidates = append(candidates, col)
		}
	}
	if len(candidates) != 1 {
		return nil, nil
	}
	log.Notef("%s: the domains are taken from column %s", t.Name, t.Header[candidates[0]])
	return labelsOf(candidates[0]), log
}

// SortedLabels returns the first spelling of each label, in the order of a report.
func SortedLabels(spellings []string) []string {
	return slices.SortedFunc(slices.Values(sample.Labels(spellings)), table.CompareLabels)
}

// MatchDomain returns the one of another source's labels that a domain has, or "". A domain that matches none as text
// matches the only label of equal number, with a note, unless that is another of the domains.
func MatchDomain(domain string, domains, labels []string, source string, log *diag.Log) string {
	switch i := sample.FindLabel(labels, domain); {
	case i < 0:
	case table.Key(labels[i]) == table.Key(domain):
		return labels[i]
	case sample.FindName(domains, labels[i]) < 0:
		log.Notef("took domain %s of %s for %s, which is the same number", labels[i], source, domain)
		return labels[i]
	}
	return ""
}
