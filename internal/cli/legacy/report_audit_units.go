package legacy

import (
	"cmp"
	"strings"

	"geostat/internal/format/output"
	"geostat/internal/report"
	"geostat/internal/report/audit"
)

// cutoffText writes a cut-off in full, with as many decimals as any other has.
func (s *auditStudy) cutoffText(cutoff float64) string {
	decimals := 0
	for _, other := range s.cutoffs {
		_, digits, _ := strings.Cut(output.JoinNumbers(other), ".")
		decimals = max(decimals, len(digits))
	}
	return audit.Fixed(cutoff, decimals)
}

// withUnit writes a grade's unit and its variable after a number.
func (s *auditStudy) withUnit(number string) string {
	return number + map[string]string{"percent": "%", "ppm": " ppm", "g/t": " g/t"}[s.gradeUnit] + " " + s.variable
}

func (s *auditStudy) unitSymbol() string {
	return cmp.Or(strings.Replace(s.gradeUnit, "percent", "%", 1), "unit not stated")
}

// auditAmounts writes sums of blocks in units that suit the greatest of them.
type auditAmounts struct {
	*auditStudy
	tonnes, metal audit.Unit
}

func (s *auditStudy) amounts(greatest report.Total) auditAmounts {
	symbol := "t"
	if s.tonnage.unit() == report.GramsPerTonne {
		symbol = "oz"
	}
	return auditAmounts{s, audit.UnitFor("t", greatest.Tonnes), audit.UnitFor(symbol, s.tonnage.unit().Metal(greatest.Content))}
}

// table has no column of metal if the grade's unit is not known.
func (u auditAmounts) table(first string) *audit.Table {
	columns := []string{first, "Tonnes (" + u.tonnes.Symbol + ")", u.variable + " (" + u.unitSymbol() + ")"}
	if u.gradeUnit != "" {
		columns = append(columns, "Contained "+u.variable+" ("+u.metal.Symbol+")")
	}
	return &audit.Table{Columns: columns, Labels: 1}
}

func (u auditAmounts) add(t *audit.Table, label string, sum report.Total, total bool) {
	cells := []string{label, u.tonnes.Number(sum.Tonnes), audit.Round(sum.Grade()), u.metal.Number(u.tonnage.unit().Metal(sum.Content))}
	t.Rows = append(t.Rows, audit.Row{Cells: cells[:len(t.Columns)], Total: total})
}

func (u auditAmounts) headline(label string, sum report.Total) audit.Headline {
	h := audit.Headline{Label: label, Value: "none"}
	if sum.Tonnes > 0 {
		h.Value = u.tonnes.Text(sum.Tonnes) + " at " + u.withUnit(audit.Round(sum.Grade()))
	}
	if sum.Tonnes > 0 && u.gradeUnit != "" {
		h.Detail = u.metal.Text(u.tonnage.unit().Metal(sum.Content)) + " contained"
	}
	return h
}
