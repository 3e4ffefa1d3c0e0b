package input

import (
	"slices"

	"geostat/internal/cli"
	"geostat/internal/format/table"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// ReadDomains groups the samples by the column of --domain. With none, they are one domain with no label.
func ReadDomains(a *cli.App, set *sample.Set, t *table.Table, column string) (domains []variogram.Domain, err error) {
	groups := []table.Group{{Rows: set.Rows}}
	if column != "" {
		col, err := t.Require(table.Role{What: "domain", Choosable: true}, column)
		if err != nil {
			return nil, err
		}
		groups = t.GroupBy(col, set.Rows)
		if last := groups[len(groups)-1]; last.Label == "" && len(groups) == 1 {
			return nil, t.Errorf(-1, col, "no sample has a domain; check --domain")
		} else if last.Label == "" {
			blank := table.Tally{Count: len(last.Rows), FirstLine: t.Line(last.Rows[0])}
			a.Warnf("%s: left out %s with no %s", t.Name, blank.Of("sample"), t.Header[col])
			groups = groups[:len(groups)-1]
		}
	}
	for _, g := range groups {
		d := variogram.Domain{Label: g.Label, Samples: make([]int, len(g.Rows))}
		for i, row := range g.Rows {
			if d.Samples[i] = i; set.Rows[i] != row {
				d.Samples[i], _ = slices.BinarySearch(set.Rows, row)
			}
		}
		domains = append(domains, d)
	}
	return domains, nil
}
