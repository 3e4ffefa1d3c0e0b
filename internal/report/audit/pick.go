package audit

import (
	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/expression"
	"geostat/internal/format/table"
	"geostat/internal/report"
)

// OfDomains keeps the rows of a cross-validation, or of totals, whose domains meet the conditions that chose the blocks
// or the samples. A block model may call their column domain.
func OfDomains(t *table.Table, where []string) (kept *table.Table, log diag.Log, err error) {
	kept, col := t, domainColumn(t)
	if col < 0 {
		return t, nil, nil
	}
	for _, text := range where {
		if kept, _ = keepDomains(kept, col, text, t.Header[col], report.DomainColumn); kept.Len() == 0 {
			return nil, nil, table.NoRowsLeft.Errorf("%s: %s leaves no rows; column %s holds %s",
				t.Name, text, t.Header[col], t.Examples(col))
		}
	}
	if kept.Len() < t.Len() {
		log.Notef("%s: left out %d of %d rows, which are of other domains", t.Name, t.Len()-kept.Len(), t.Len())
	}
	return kept, log, nil
}

// keepDomains keeps the rows that meet a condition on one column, under any of some names. A condition that needs
// other columns does not apply.
func keepDomains(t *table.Table, col int, condition string, names ...string) (kept *table.Table, applied bool) {
	for _, name := range names {
		domains := *t
		domains.Header = make([]string, len(t.Header))
		domains.Header[col] = name
		if outcome, _, err := expression.Test(&domains, condition, table.GradeOptions{}); err == nil {
			return t.Keep(outcome.Holds), true
		}
	}
	return t, false
}

// DomainsWhere returns the labels of a column of the estimated blocks that meet some conditions, which give the column
// another name. It reports whether those are all conditions on that column.
func DomainsWhere(e *blockmodel.Estimate, col int, name string, where []string) (domains []string, only bool) {
	domains = sortedDomains(e.LabelsIn(col))
	t, only := e.Model.Table.OfLabels(col, domains), true
	for _, text := range where {
		kept, applied := keepDomains(t, col, text, name)
		t, only = kept, only && applied
	}
	return t.Texts(col), only
}

// VariogramDomains returns the domains that have a variogram of a variable in a table, and the rows of each.
// There are none, and ok is false, if the table has no column of domains.
func VariogramDomains(t *table.Table, variable string) (labels []string, tables []*table.Table, ok bool) {
	col, ok := t.Find(report.DomainColumn)
	if !ok {
		return nil, nil, false
	}
	for _, group := range t.GroupBy(col, variogramRows(t, variable)) {
		labels, tables = append(labels, group.Label), append(tables, t.Subset(group.Rows))
	}
	return labels, tables, true
}

// HasVariogram reports whether a table has the variogram of a variable.
func HasVariogram(t *table.Table, variable string) bool { return variogramRows(t, variable) != nil }

func variogramRows(t *table.Table, variable string) (rows []int) {
	has := func(row int, column string, is func(text string) bool) bool {
		col, ok := t.Find(column)
		return !ok || is(t.Text(row, col))
	}
	ours := func(name string) bool { return name == "" || table.Key(name) == table.Key(variable) }
	some := func(pairs string) bool { return pairs != "0" }
	for row := range t.Len() {
		if has(row, "variable", ours) && has(row, "variable2", ours) && has(row, "pairs", some) {
			rows = append(rows, row)
		}
	}
	return rows
}
