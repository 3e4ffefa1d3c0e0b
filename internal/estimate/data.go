package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/region"
	"geostat/internal/sample"
)

// maxDomains catches a column of grades named as the domain.
const maxDomains = 1000

// Data are the samples, with what some kinds of kriging need beside them. Only Set is required.
type Data struct {
	*sample.Set
	Source     string      // names the samples in messages
	Lines      []int       // of each sample in its file; nil counts the samples from 1
	Reach      []geom.Vec  // of segments: from the middle, which Points holds, to one end
	Errors     [][]float64 // the variances of measurement errors, by variable
	External   []ExternalDrift
	DomainName string   // the name of the column of domains; "" if there are none
	Domains    []string // a sample with an empty label is left out
}

// ExternalDrift is a variable on which the mean depends linearly. The targets must have Values of the same name.
type ExternalDrift struct {
	Name   string
	Values []float64 // a sample with NaN is left out
}

// Extent returns the places that a grid must cover: the points, or both ends of the segments.
func (d *Data) Extent() []geom.Vec {
	if d.Reach == nil {
		return d.Points
	}
	var ends []geom.Vec
	for i, middle := range d.Points {
		ends = append(ends, middle.Sub(d.Reach[i]), middle.Add(d.Reach[i]))
	}
	return ends
}

func (d *Data) check() error {
	if d.Set == nil || d.Dim < 1 || d.Dim > 3 || len(d.Names) == 0 || len(d.Values) != len(d.Names) {
		return diag.Invalidf("the samples need 1 to 3 dimensions, and named variables")
	}
	n, columns := d.Len(), slices.Concat(d.Values, d.Errors)
	for _, drift := range d.External {
		columns = append(columns, drift.Values)
	}
	if slices.ContainsFunc(columns, func(values []float64) bool { return len(values) != n }) ||
		d.Errors != nil && len(d.Errors) != len(d.Names) || d.DomainName != "" && len(d.Domains) != n ||
		d.Reach != nil && len(d.Reach) != n || d.Lines != nil && len(d.Lines) != n {
		return diag.Invalidf("every column of the samples needs %s", diag.Count(n, "value"))
	}
	return nil
}

func (d *Data) line(i int) int {
	if d.Lines == nil {
		return i + 1
	}
	return d.Lines[i]
}

// sampleCells returns a sample's line, hole and coordinates.
func (d *Data) sampleCells(i int) []output.Cell {
	cells := []output.Cell{output.Int(d.line(i)), {}}
	if d.Holes != nil {
		cells[1] = output.Text(d.HoleNames[d.Holes[i]])
	}
	return append(cells, output.Nums(d.Points[i][:d.Dim]...)...)
}

// labelKey is the form in which the labels of domains and cut-offs match.
func labelKey(label string) string {
	if label == "" {
		return ""
	}
	if x, err := strconv.ParseFloat(strings.TrimSpace(label), 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
		return output.JoinNumbers(x)
	}
	return table.Key(label)
}

// domains are samples grouped by domain. The domains are numbered in order of appearance.
type domains struct {
	Data
	labels   []string       // one empty label if there is no column of domains
	numbers  map[string]int // by labelKey
	domainOf []int          // by sample; -1 for one that is left out
}

// group leaves out the samples that lack a drift or a domain, or lie outside a region, which may be nil.
func group(data Data, within *region.Region, log *diag.Log) (*domains, error) {
	if err := data.check(); err != nil {
		return nil, err
	}
	d := &domains{Data: data, numbers: map[string]int{}, domainOf: make([]int, data.Len())}
	d.Source = cmp.Or(d.Source, "the samples")
	for _, drift := range d.External {
		d.leaveOut(drift.Name, log, func(i int) bool { return math.IsNaN(drift.Values[i]) })
	}
	if d.DomainName != "" {
		d.leaveOut(d.DomainName, log, func(i int) bool { return d.Domains[i] == "" })
	}
	inside, messages := within.Inside(d.Points)
	log.Add(messages...)
	spellings, kept := map[string]string{}, 0
	for i := range d.domainOf {
		if d.domainOf[i] < 0 {
			continue
		}
		key := ""
		if d.DomainName != "" {
			key = labelKey(d.Domains[i])
			spellings[key] = cmp.Or(spellings[key], d.Domains[i])
		}
		if len(spellings) > maxDomains {
			return nil, fmt.Errorf("%s: line %d, column %s: there are over %d domains; is this the right column?",
				d.Source, d.line(i), d.DomainName, maxDomains)
		}
		if !inside[i] {
			d.domainOf[i] = -1
			continue
		}
		if _, seen := d.numbers[key]; !seen {
			d.numbers[key], d.labels = len(d.labels), append(d.labels, spellings[key])
		}
		d.domainOf[i] = d.numbers[key]
		kept++
	}
	if within != nil {
		log.Notef("%s: %d of %s are inside the boundaries", d.Source, kept, diag.Count(d.Len(), "sample"))
	}
	if kept == 0 {
		return nil, fmt.Errorf("no sample of %s is left to estimate from", d.Source)
	}
	return d, nil
}

// leaveOut drops the samples that lack a value of a column, and counts them.
func (d *domains) leaveOut(column string, log *diag.Log, lacks func(i int) bool) {
	var dropped table.Tally
	for i := range d.domainOf {
		if d.domainOf[i] >= 0 && lacks(i) {
			d.domainOf[i] = -1
			dropped.Add(d.line(i))
		}
	}
	if dropped.Count > 0 {
		log.Warnf(SamplesLeftOut, "%s: left out %s with no %s", d.Source, dropped.Of("sample"), column)
	}
}

// number returns the domain of a label, or -1.
func (d *domains) number(label string) int {
	if number, ok := d.numbers[labelKey(label)]; ok {
		return number
	}
	return -1
}

// title names a variable in a domain, for messages.
func (d *domains) title(v, domain int) string {
	if d.labels[domain] == "" {
		return d.Names[v]
	}
	return d.Names[v] + " in " + d.labels[domain]
}

// members returns the samples that have a value of a variable in a domain.
func (d *domains) members(v, domain int) (indices []int) {
	for i, x := range d.Values[v] {
		if d.domainOf[i] == domain && !math.IsNaN(x) {
			indices = append(indices, i)
		}
	}
	return indices
}

// variablesIn returns the variables that a domain has samples of.
func (d *domains) variablesIn(domain int) (variables []int) {
	for v := range d.Names {
		if d.members(v, domain) != nil {
			variables = append(variables, v)
		}
	}
	return variables
}

// samplesOf returns the samples of a variable in a domain, and their indices in the set.
func (d *domains) samplesOf(v, domain int) (krige.Samples, []int) {
	indices := d.members(v, domain)
	s := krige.Samples{
		Points: sample.Pick(d.Points, indices), Values: sample.Pick(d.Values[v], indices),
		Holes: sample.Pick(d.Holes, indices), Reach: sample.Pick(d.Reach, indices),
	}
	if d.Errors != nil {
		s.Errors = sample.Pick(d.Errors[v], indices)
	}
	for _, drift := range d.External {
		s.External = append(s.External, sample.Pick(drift.Values, indices))
	}
	return s, indices
}

// addDomain ends a row with its domain, if there are domains.
func (d *domains) addDomain(cells []output.Cell, label string) []output.Cell {
	if d.DomainName == "" {
		return cells
	}
	return append(cells, output.Text(label))
}

// newTable returns a table for the rows of addDomain.
func (d *domains) newTable(columns ...string) *output.Table {
	if d.DomainName != "" {
		columns = append(columns, d.DomainName)
	}
	return output.NewTable(columns...)
}
