package audit

import (
	"fmt"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/report"
	"geostat/internal/report/audit"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// pickDomains takes from the model file and the table of variograms those of the variable, in the blocks' domains.
func (o *options) pickDomains(a *cli.App) (err error) {
	if o.models == nil && o.variograms == nil {
		return nil
	}
	var known, labels []string
	var tables []*table.Table
	variable, byDomain := o.SampleVariable(), false
	if o.models != nil {
		known = o.models.DomainsFor(variable)
	}
	if o.variograms != nil {
		labels, tables, byDomain = audit.VariogramDomains(o.variograms, variable)
	}
	for _, label := range labels {
		if sample.FindName(known, label) < 0 {
			known = append(known, label)
		}
	}
	domains := o.DomainsOf(a, o.data.Estimate, known)
	for _, label := range domains {
		var log diag.Log
		d, t := audit.Domain{Label: label}, o.variograms
		if byDomain {
			t = nil
			if i := slices.Index(labels, report.MatchDomain(label, domains, labels, o.variograms.Name, &log)); i >= 0 {
				t = tables[i]
			}
		}
		if a.Print(log); t != nil {
			d.Variogram, log, err = variogram.FromTable(t, []string{variable})
			if a.Print(log); err != nil {
				return err
			}
		}
		if o.models != nil {
			if d.Model, err = o.models.For(a, label, domains, variable); err != nil {
				return err
			}
		}
		o.data.Domains = append(o.data.Domains, d)
	}
	hasModel := func(d audit.Domain) bool { return d.Model != nil }
	hasVariogram := func(d audit.Domain) bool { return d.Variogram != nil }
	if o.models != nil && !slices.ContainsFunc(o.data.Domains, hasModel) {
		return o.models.Lacks(domains, variable)
	} else if o.variograms != nil && !slices.ContainsFunc(o.data.Domains, hasVariogram) {
		return fmt.Errorf("%s has no variogram of %s in the blocks' domains; check --var and --domain",
			o.variograms.Name, variable)
	}
	return nil
}
