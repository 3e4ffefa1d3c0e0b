package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/sample"
)

// observations are samples with all that kriging may want to know of them.
type observations struct {
	set      *sample.Set // segments stand at their middles
	table    *table.Table
	reach    []geom.Vec
	errors   [][]float64 // by variable
	external [][]float64
	domains  []string // one empty label where there are none
	domainOf []int    // by sample; -1 for one that cannot be used
}

func readObservations(a *cli.App, path string, f *krigingFlags) (*observations, error) {
	set, t, err := input.ReadSamples(a, path, &f.samples)
	if err != nil {
		return nil, err
	}
	o := &observations{set: set, table: t, domains: []string{""}, domainOf: make([]int, set.Len())}
	if f.samples.Segments {
		if err := o.readEnds(); err != nil {
			return nil, err
		}
	}
	if err := o.readErrors(f.errorVariance); err != nil {
		return nil, err
	}
	for _, name := range f.external {
		values, err := readDriftColumn(a, t, name, f.samples.GradeOptions())
		if err != nil {
			return nil, err
		}
		values = sample.Pick(values, set.Rows)
		o.external = append(o.external, values)
		leaveOut(a, o, name, func(i int) bool { return math.IsNaN(values[i]) })
	}
	if f.domain != "" {
		if err := readDomains(a, o, f.domain); err != nil {
			return nil, err
		}
	}
	return o, o.dropEmptyDomains()
}

// dropEmptyDomains numbers anew the domains that still have samples, of which there must be one.
func (o *observations) dropEmptyDomains() error {
	var labels []string
	numbers := map[int]int{-1: -1}
	for i, domain := range o.domainOf {
		if _, seen := numbers[domain]; !seen {
			numbers[domain], labels = len(labels), append(labels, o.domains[domain])
		}
		o.domainOf[i] = numbers[domain]
	}
	o.domains = labels
	if labels == nil {
		return fmt.Errorf("no sample of %s is left to estimate from", o.table.Name)
	}
	return nil
}

func readDriftColumn(a *cli.App, t *table.Table, name string, options table.GradeOptions) ([]float64, error) {
	col, err := t.Column(name)
	if err != nil {
		return nil, err
	}
	values, notes, err := t.Grades(col, options)
	a.Print(notes)
	return values, err
}

// leaveOut drops the samples that lack a value of a column, and counts them.
func leaveOut(a *cli.App, o *observations, column string, lacks func(sample int) bool) {
	var dropped table.Tally
	count := 0
	for i, row := range o.set.Rows {
		if o.domainOf[i] >= 0 && lacks(i) {
			o.domainOf[i], count = -1, count+1
			dropped.Add(o.table.Line(row))
		}
	}
	if count > 0 {
		a.Warnf("%s: left out %s with no %s", o.table.Name, dropped.Of("sample"), column)
	}
}

// required returns a column's number for every sample.
func (o *observations) required(name string, least float64) ([]float64, error) {
	col, err := o.table.Column(name)
	if err != nil {
		return nil, err
	}
	values, err := o.table.Numbers(col)
	if err != nil {
		return nil, err
	}
	for _, row := range o.set.Rows {
		if !(values[row] >= least) {
			return nil, o.table.Errorf(row, col, "a sample needs a number here, of at least %g", least)
		}
	}
	return sample.Pick(values, o.set.Rows), nil
}

// readEnds reads the second ends of segments whose first ends are the set's points.
func (o *observations) readEnds() error {
	o.reach = make([]geom.Vec, o.set.Len())
	for k, axis := range geom.AxisNames[:o.set.Dim] {
		ends, err := o.required(axis+"2", -geom.MaxLength)
		if err != nil {
			return err
		}
		for i, end := range ends {
			o.reach[i][k] = (end - o.set.Points[i][k]) / 2
			o.set.Points[i][k] += o.reach[i][k]
		}
	}
	return nil
}

// extremities returns the places that a grid must cover: the points, or both ends of the segments.
func (o *observations) extremities() []geom.Vec {
	if o.reach == nil {
		return o.set.Points
	}
	var ends []geom.Vec
	for i, middle := range o.set.Points {
		ends = append(ends, middle.Sub(o.reach[i]), middle.Add(o.reach[i]))
	}
	return ends
}

// readErrors reads --error-variance: a number or a column, for all the variables or for each.
func (o *observations) readErrors(text string) error {
	if text == "" || strings.EqualFold(text, "auto") {
		return nil
	}
	items := strings.Split(text, ",")
	if len(items) == 1 {
		items = slices.Repeat(items, len(o.set.Names))
	}
	if len(items) != len(o.set.Names) {
		return cli.Usagef("--error-variance has %d values and --var names %d; give one, or one for each variable", len(items), len(o.set.Names))
	}
	for _, item := range items {
		variance, err := cli.ParseNumber(item)
		values := slices.Repeat([]float64{variance}, o.set.Len())
		if err != nil {
			if values, err = o.required(item, 0); err != nil {
				return err
			}
		} else if variance < 0 || variance > sample.MaxMagnitude {
			return cli.Usagef("--error-variance must be from 0 to %g", sample.MaxMagnitude)
		}
		o.errors = append(o.errors, values)
	}
	return nil
}

// maxDomains catches a column of grades named as the domain.
const maxDomains = 1000

func readDomains(a *cli.App, o *observations, name string) error {
	col, err := o.table.Column(name)
	if err != nil {
		return err
	}
	leaveOut(a, o, name, func(i int) bool { return o.table.Text(o.set.Rows[i], col) == "" })
	o.domains = nil
	numbers := map[string]int{}
	for i, row := range o.set.Rows {
		if o.domainOf[i] < 0 {
			continue
		}
		label := o.table.Text(row, col)
		number, seen := numbers[modelKey(label)]
		if !seen {
			number, numbers[modelKey(label)], o.domains = len(o.domains), len(o.domains), append(o.domains, label)
		}
		o.domainOf[i] = number
		if number == maxDomains {
			return o.table.Errorf(row, col, "there are over %d domains; is this the right column?", maxDomains)
		}
	}
	return nil
}

// domainNumbers returns the number of each domain, by its modelKey.
func (o *observations) domainNumbers() map[string]int {
	numbers := map[string]int{}
	for number, label := range o.domains {
		numbers[modelKey(label)] = number
	}
	return numbers
}

// label names a variable in a domain, for messages.
func (o *observations) label(v, domain int) string {
	if o.domains[domain] == "" {
		return o.set.Names[v]
	}
	return o.set.Names[v] + " in " + o.domains[domain]
}

func (o *observations) has(i, v, domain int) bool {
	return o.domainOf[i] == domain && !math.IsNaN(o.set.Values[v][i])
}

// variablesIn returns the variables that a domain has samples of.
func (o *observations) variablesIn(domain int) (variables []int) {
	for v := range o.set.Names {
		for i := range o.domainOf {
			if o.has(i, v, domain) {
				variables = append(variables, v)
				break
			}
		}
	}
	return variables
}

// samplesOf returns the samples of a variable in a domain, and which of the set they are.
func (o *observations) samplesOf(v, domain int) (s krige.Samples, origins []int) {
	for i := range o.domainOf {
		if o.has(i, v, domain) {
			origins = append(origins, i)
		}
	}
	s = krige.Samples{Points: sample.Pick(o.set.Points, origins), Values: sample.Pick(o.set.Values[v], origins),
		Holes: sample.Pick(o.set.Holes, origins), Reach: sample.Pick(o.reach, origins)}
	if o.errors != nil {
		s.Errors = sample.Pick(o.errors[v], origins)
	}
	for _, external := range o.external {
		s.External = append(s.External, sample.Pick(external, origins))
	}
	return s, origins
}

// sampleCells returns a sample's line, hole and coordinates.
func (o *observations) sampleCells(i int) []output.Cell {
	cells := []output.Cell{output.Int(o.table.Line(o.set.Rows[i])), {}}
	if o.set.Holes != nil {
		cells[1] = output.Text(o.set.HoleNames[o.set.Holes[i]])
	}
	return append(cells, output.Nums(o.set.Points[i][:o.set.Dim]...)...)
}
