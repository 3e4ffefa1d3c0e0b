package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
)

const (
	// MaxPlotted is the most parts that one figure should hold, at a row of panels each.
	MaxPlotted = 60

	maxDomains = 1000 // catches a column of grades
)

// Part is the estimate of one variable in one domain, with what it is checked against.
type Part struct {
	*blockmodel.Estimate
	Domain  string // "" for the whole model
	Samples *Samples
	whole   *blockmodel.Estimate // of all the domains, if there are some

	// For a change of support.
	Variogram *model.Model
	Unit      GradeUnit
}

// Parts are checked one by one, and reported together.
type Parts struct {
	Column string // of the domains; "" if there are none
	List   []Part
}

// SplitDomains returns a part for each label of a column that was read with an estimate, in their order. With no column
// there is one part.
func SplitDomains(e *blockmodel.Estimate, column string) (parts []Part, log diag.Log, err error) {
	if column == "" {
		return []Part{{Estimate: e}}, nil, nil
	}
	counts, spellings := map[string]int{}, map[string]string{} // by table.Key
	for b := range e.InBatches() {
		labels := sample.Pick(b.Model.Labels[column], b.Rows)
		for key, members := range byLabel(labels) {
			counts[key], spellings[key] = counts[key]+len(members), cmp.Or(spellings[key], labels[members[0]])
		}
	}
	if err := e.Err(); err != nil {
		return nil, nil, err
	}
	unlabelled := counts[""]
	if delete(counts, ""); len(counts) == 0 || len(counts) > maxDomains {
		return nil, nil, e.Model.Errorf(-1, column,
			"the estimated blocks have %d domains, not 1 to %d; is this the right column?", len(counts), maxDomains)
	} else if unlabelled > 0 {
		log.Warnf(NoDomain, "%s: left out %s with no %s", e.Variable, diag.Count(unlabelled, "block"), column)
	}
	for _, key := range slices.SortedFunc(maps.Keys(counts), table.CompareLabels) {
		parts = append(parts, Part{Estimate: e.Where(column, key), Domain: spellings[key], whole: e})
	}
	return parts, log, nil
}

// byLabel lists the places of each table.Key among some labels.
func byLabel(labels []string) map[string][]int {
	members, key := map[string][]int{}, ""
	for i, label := range labels {
		if i == 0 || label != labels[i-1] {
			key = table.Key(label)
		}
		members[key] = append(members[key], i)
	}
	return members
}

// Close frees the blocks of parts that were gathered.
func (p Parts) Close() {
	for _, part := range p.List {
		part.Close()
	}
}

// Domains returns the labels of the parts, each once.
func (p Parts) Domains() (domains []string) {
	for _, part := range p.List {
		if sample.FindName(domains, part.Domain) < 0 {
			domains = append(domains, part.Domain)
		}
	}
	return domains
}

// variables returns those of the parts, which come variable by variable.
func (p Parts) variables() (names []string) {
	for _, part := range p.List {
		names = append(names, part.Variable)
	}
	return slices.Compact(names)
}

// SelectSamples gives each part the samples of its domain that lie in an estimated block or on its faces. They may
// lie in a block of any domain, since those of a thin unit inform its blocks all the same. The others are kept too if
// all is set, or if the model holds points. The set has the variables of the parts in their order, and a label for each
// sample if there are domains. Of several parts, some may get no sample.
func (p Parts) SelectSamples(set *sample.Set, labels []string, all bool) (log diag.Log, err error) {
	members, domains, variables := byLabel(labels), p.Domains(), p.variables()
	keys, unused, found := slices.Sorted(maps.Keys(members)), maps.Clone(members), false
	var first error
	held := map[*blockmodel.Estimate]map[geom.Vec]bool{}
	for i := range p.List {
		part, own := &p.List[i], set
		if p.Column != "" {
			own = set.Subset(nil)
			if key := MatchDomain(part.Domain, domains, keys, "the samples", &log); key != "" {
				own = set.Subset(members[key])
				delete(unused, key)
			}
		}
		own = own.Variable(slices.Index(variables, part.Variable))
		whole := cmp.Or(part.whole, part.Estimate)
		if held[whole] == nil && !all && set.Dim == whole.Dim {
			held[whole] = whole.Holds(set.Points)
		}
		samples, notes, err := selectSamples(whole, own, held[whole])
		if lost := whole.Err(); lost != nil {
			return nil, lost
		} else if found, first = found || err == nil, cmp.Or(first, err); err != nil {
			samples = &Samples{Set: own.Subset(nil), All: own}
			notes.Warnf(NoPartSamples, "none of its %d samples lies in an estimated block", own.Len())
		}
		part.Samples = samples
		log.Add(p.Titled(*part, notes)...)
	}
	if p.Column != "" && len(unused) == len(members) {
		return nil, NoSharedDomain.Errorf("no sample is of a domain of the blocks, such as %s; the first is of %q",
			domains[0], labels[0])
	} else if !found {
		return nil, first
	}
	others := 0
	for _, samples := range unused {
		others += len(samples)
	}
	if others > 0 {
		log.Notef("left out %d of %d samples, whose domains have no estimated block", others, set.Len())
	}
	return log, nil
}

// title names a part, and is empty if the parts are one whole model.
func (p Parts) title(part Part) string {
	switch {
	case p.Column != "":
		return part.Variable + " in " + part.Domain
	case len(p.List) > 1:
		return part.Variable
	}
	return ""
}

// Titled starts each message with the name of its part.
func (p Parts) Titled(part Part, log diag.Log) diag.Log {
	for i := range log {
		log[i].Text = prefixed(p.title(part), log[i].Text)
	}
	return log
}

func prefixed(title, text string) string {
	if title == "" {
		return text
	}
	return title + ": " + text
}

// checked holds the results of one check, for the parts that have one.
type checked[Result any] struct {
	all     Parts
	Parts   []Part
	Results []Result
}

// checkEach goes on past a part whose data allow no check, with a warning, and fails if no part's do.
func checkEach[R any](p Parts, check func(Part) (R, diag.Log, error)) (c checked[R], log diag.Log, err error) {
	c.all = p
	var last error
	for _, part := range p.List {
		result, notes, err := check(part)
		if log.Add(p.Titled(part, notes)...); err == nil {
			c.Parts, c.Results = append(c.Parts, part), append(c.Results, result)
			continue
		} else if p.title(part) == "" || diag.IsInvalid(err) || part.Err() != nil {
			return c, log, err
		}
		last = fmt.Errorf("%s: %w", p.title(part), err)
		log.Warnf(PartUnchecked, "%s is left out, since it cannot be checked: %v", p.title(part), err)
	}
	if c.Results == nil {
		return c, log, last
	}
	return c, log, nil
}

// join stacks a table of each result, after the domain and the variable where those tell the parts apart.
func (c checked[R]) join(tableOf func(R) *output.Table) *output.Table {
	var tables []*output.Table
	var columns []string
	for _, result := range c.Results {
		tables = append(tables, tableOf(result))
		for _, name := range tables[len(tables)-1].Columns {
			if !slices.Contains(columns, name) {
				columns = append(columns, name)
			}
		}
	}
	joined, several := output.NewTable(), len(c.all.variables()) > 1
	heading := labelHeading(c.all.Column, append(slices.Clip(columns), "variable"))
	for n, t := range tables {
		var labels output.Row
		if c.all.Column != "" {
			labels.Add(heading, output.Text(c.Parts[n].Domain))
		}
		if several {
			labels.Add("variable", output.Text(c.Parts[n].Variable))
		}
		for _, own := range t.Rows {
			cells := make([]output.Cell, len(columns))
			for col, name := range t.Columns {
				cells[slices.Index(columns, name)] = own[col]
			}
			row := joinRows(labels, output.Row{Columns: columns, Cells: cells})
			row.AddTo(joined)
		}
	}
	return joined
}
