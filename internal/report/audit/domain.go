package audit

import (
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/expression"
	"geostat/internal/format/table"
	"geostat/internal/report"
)

// OfDomains keeps the rows of a cross-validation, or of totals, whose domains meet the conditions that chose the blocks
// or the samples. The domain is in the last column, which a block model may call domain. Conditions that need other
// columns do not apply.
func OfDomains(t *table.Table, where []string) (kept *table.Table, log diag.Log, err error) {
	kept, last := t, len(t.Header)-1
	for _, text := range where {
		for _, name := range []string{t.Header[last], report.DomainColumn} {
			domains := *kept
			domains.Header = append(make([]string, last), name)
			outcome, _, err := expression.Test(&domains, text, table.GradeOptions{})
			if err != nil || !holdsDomains(t) {
				continue
			} else if kept = kept.Keep(outcome.Holds); kept.Len() == 0 {
				return nil, nil, table.NoRowsLeft.Errorf("%s: %s leaves no rows; column %s holds %s",
					t.Name, text, t.Header[last], t.Examples(last))
			}
			break
		}
	}
	if kept.Len() < t.Len() {
		log.Notef("%s: left out %d of %d rows, which are of other domains", t.Name, t.Len()-kept.Len(), t.Len())
	}
	return kept, log, nil
}

// holdsDomains reports whether a column follows the results.
func holdsDomains(t *table.Table) bool {
	last := table.Key(t.Header[len(t.Header)-1])
	return !strings.HasSuffix(last, "_samples") && !slices.Contains([]string{"standardized_error", "variance"}, last)
}

// VariogramDomains returns the domains that have a variogram of a variable in a table, and the rows of each.
// There are none, and ok is false, if the table has no column of domains.
func VariogramDomains(t *table.Table, variable string) (labels []string, tables []*table.Table, ok bool) {
	col, ok := t.Find(report.DomainColumn)
	if !ok {
		return nil, nil, false
	}
	has := func(row int, column string, is func(text string) bool) bool {
		col, ok := t.Find(column)
		return !ok || is(t.Text(row, col))
	}
	ours := func(name string) bool { return name == "" || table.Key(name) == table.Key(variable) }
	some := func(pairs string) bool { return pairs != "0" }
	var rows []int
	for row := range t.Len() {
		if has(row, "variable", ours) && has(row, "variable2", ours) && has(row, "pairs", some) {
			rows = append(rows, row)
		}
	}
	for _, group := range t.GroupBy(col, rows) {
		labels, tables = append(labels, group.Label), append(tables, t.Subset(group.Rows))
	}
	return labels, tables, true
}
