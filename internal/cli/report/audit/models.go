package audit

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	shared "geostat/internal/cli/report"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/report"
	"geostat/internal/report/audit"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// keyedModels is a use of --model-for, or with no key that of --model.
type keyedModels struct {
	sample.Key
	*shared.Models
}

// readModels reads each file once.
func (o *options) readModels(a *cli.App) (all []keyedModels, err error) {
	files := map[string]*shared.Models{}
	for _, use := range append([]string{"=" + o.model}, o.modelFor...) {
		text, path, _ := strings.Cut(use, "=")
		if path == "" {
			continue
		} else if files[path] == nil {
			if files[path], err = shared.ReadModels(a, path); err != nil {
				return nil, err
			}
			o.list(a, "model")
		}
		key := sample.ParseKey(text, o.sampled)
		if key == (sample.Key{}) && text != "" {
			return nil, cli.Usagef("--model-for takes KEY=FILE, such as oxide=a.yaml or oxide:CU=b.yaml; got %q", use)
		}
		all = append(all, keyedModels{key, files[path]})
	}
	return all, nil
}

// isKey reports whether a key as it was typed means one whose domain is spelt as in a list.
func isKey(typed, key sample.Key, domains []string) bool {
	if n := sample.FindLabel(domains, typed.Domain); typed.Domain != "" && n >= 0 {
		typed.Domain = domains[n]
	}
	return typed.Domain == key.Domain && table.Key(typed.Variable) == table.Key(key.Variable)
}

// setModel takes the model of a variable in a domain as krige does: from the first file that has one, by the precedence
// of their keys, and of two with one key from the later.
func setModel(a *cli.App, c *audit.Continuity, files []keyedModels, domains []string, variable string) (err error) {
	for _, key := range sample.Keys(c.Domain, variable) {
		for _, file := range slices.Backward(files) {
			if !isKey(file.Key, key, domains) {
				continue
			}
			label := c.Domain
			if sets := file.File.Models; len(sets) == 1 && key.Domain != "" {
				label = sets[0].Domain // whatever domain it was fitted in
			}
			if c.Model, err = file.For(a, label, domains, variable); err != nil || c.Model != nil {
				c.Set = file.SetOf[c.Model]
				return err
			}
			break
		}
	}
	return nil
}

// readContinuity takes from the model files and the table of variograms those of each metal, in the blocks' domains.
func (o *options) readContinuity(a *cli.App) error {
	d := &o.data
	files, err := o.readModels(a)
	if err != nil {
		return err
	}
	var variograms *table.Table
	if o.variogram != "" {
		if variograms, err = input.ReadTable(a, o.variogram, &input.TableFlags{}); err != nil {
			return err
		} else if _, named := variograms.Find("variable"); !named && len(o.names) > 1 {
			return variograms.Errorf(-1, -1, "there is no column variable, to tell the metals apart")
		}
		o.list(a, "variogram")
	}
	if files == nil && variograms == nil {
		return nil
	}
	var domains []string
	for m, metal := range d.Metals {
		if metal.Estimate == nil {
			continue
		}
		own, err := o.continuityOf(a, m, files, variograms)
		if err != nil {
			return err
		}
		for _, c := range own {
			domains = append(domains, c.Domain)
		}
		d.Continuity = append(d.Continuity, own...)
		o.giveModels(own)
	}
	metals := strings.Join(o.sampled, ", ")
	if files != nil && !slices.ContainsFunc(d.Continuity, func(c audit.Continuity) bool { return c.Model != nil }) {
		return files[0].Lacks(sample.Labels(domains), metals)
	}
	hasVariogram := func(c audit.Continuity) bool { return c.Variogram != nil }
	if variograms != nil && !slices.ContainsFunc(d.Continuity, hasVariogram) {
		return fmt.Errorf("%s has no variogram of %s in the blocks' domains; check --var and --domain",
			variograms.Name, metals)
	}
	if !slices.ContainsFunc(files, func(file keyedModels) bool { return file.Domain != "" }) {
		return nil
	}
	all, err := audit.BlockDomains(d.Estimate, d.DomainColumn)
	if domains = append(domains, all...); err != nil {
		return err
	}
	for _, file := range files {
		if file.Domain != "" && o.Where == nil && sample.FindLabel(domains, file.Domain) < 0 {
			a.Warnf("the model for %s is not shown: no block has that domain; check --model-for and --var", file.Key)
		}
	}
	return nil
}

func (o *options) continuityOf(
	a *cli.App, m int, files []keyedModels, variograms *table.Table,
) (all []audit.Continuity, err error) {
	var known, labels []string
	var tables []*table.Table
	variable := o.sampled[m]
	for _, file := range files {
		if file.Variable != "" && file.Variable != variable {
			continue
		} else if file.Domain == "" {
			known = append(known, file.DomainsFor(variable)...)
		} else {
			known = append(known, file.Domain)
		}
	}
	byDomain := false
	if variograms != nil {
		labels, tables, byDomain = audit.VariogramDomains(variograms, variable)
	}
	if !byDomain && len(o.names) > 1 && variograms != nil && !audit.HasVariogram(variograms, variable) {
		variograms = nil
	}
	domains := o.DomainsOf(a, o.data.Metals[m].Estimate, sample.Labels(append(known, labels...)))
	for _, label := range domains {
		var log diag.Log
		c, t := audit.Continuity{Metal: o.names[m], Domain: label}, variograms
		if byDomain {
			t = nil
			if i := slices.Index(labels, report.MatchDomain(label, domains, labels, variograms.Name, &log)); i >= 0 {
				t = tables[i]
			}
		}
		if shared.PrintOnce(a, log); t != nil {
			c.Variogram, log, err = variogram.FromTable(t, []string{variable})
			if shared.PrintOnce(a, log); err != nil {
				return nil, err
			}
		}
		if err := setModel(a, &c, files, domains, variable); err != nil {
			return nil, err
		}
		all = append(all, c)
	}
	return all, nil
}

// giveModels gives the parts of one metal their models. A part of several domains has none, unless they have one.
func (o *options) giveModels(all []audit.Continuity) {
	for i := range o.data.Parts.List {
		part := &o.data.Parts.List[i]
		for _, c := range all {
			own := table.Key(c.Domain) == table.Key(part.Domain)
			if c.Metal == part.Variable && (own || len(all) == 1 && (c.Domain == "" || part.Domain == "")) {
				part.Variogram = c.Model
			}
		}
	}
}
