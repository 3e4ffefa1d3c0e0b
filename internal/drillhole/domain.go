package drillhole

import "strings"

// numberDomains numbers the labels. Number 0 is the blank one.
func (b *builder) numberDomains() {
	if b.assays.Domain == nil {
		return
	}
	b.domains, b.domain = []string{""}, make([]int32, len(b.assays.Domain))
	numbers, spellings := map[string]int32{"": 0}, make(map[string]string)
	for row, label := range b.assays.Domain {
		label = strings.TrimSpace(label)
		number, known := numbers[label]
		if !known {
			number = int32(len(b.domains))
			numbers[label], b.domains = number, append(b.domains, label)
			if other, ok := spellings[strings.ToUpper(label)]; ok {
				b.report(Warning, DomainSpelling, nil, at(AssayTable, row), "%q and %q are taken as two domains", other, label)
			}
			spellings[strings.ToUpper(label)] = label
		}
		b.domain[row] = number
	}
}

func (b *builder) checkDomains(h *hole, pieces []piece) {
	trimSlivers(pieces, b.options.Sliver, nil)
	if !b.checkPile(h, pieces) {
		return
	}
	seen, blankSeen := make(map[[2]int32]bool), false
	sweep(pieces, func(from, to float64, cover []piece) bool {
		first := b.leadingRow(cover)
		for _, p := range cover {
			if !b.assays.selected(int(p.row)) {
				continue
			}
			if b.domain[first] == 0 && !blankSeen && b.hasValue(p.row) {
				blankSeen = true
				b.report(Warning, NoDomain, h, at(AssayTable, int(p.row)), "assays at %.10g have no domain, and are kept apart under an empty one", from)
			}
			if pair := [2]int32{first, p.row}; b.domain[p.row] != 0 && b.domain[p.row] != b.domain[first] && !seen[pair] {
				seen[pair] = true
				severity, outcome := Error, ""
				if b.options.Overlaps == OverlapsFirst {
					severity, outcome = Note, "; the first in the table stands"
				}
				b.report(severity, DomainOverlap, h, at(AssayTable, int(p.row)).against(int(first)), "domains %q and %q overlap from %.10g to %.10g%s",
					b.domains[b.domain[first]], b.domains[b.domain[p.row]], from, to, outcome)
			}
		}
		return true
	})
}
