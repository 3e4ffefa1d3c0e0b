package kriging

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/estimate"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// ReadData reads the samples, with the other columns that the flags name. The set's Rows index the table.
func (f *Flags) ReadData(a *cli.App, path string) (d estimate.Data, t *table.Table, err error) {
	f.Samples.Need("external-drift", f.external...)
	for item := range strings.SplitSeq(f.errorVariance, ",") {
		if _, err := cli.ParseNumber(item); err != nil && !strings.EqualFold(item, "auto") {
			f.Samples.Need("error-variance", item)
		}
	}
	if d.Set, t, err = input.ReadSamples(a, path, &f.Samples); err != nil {
		return d, nil, err
	}
	f.Search.keyed = slices.DeleteFunc(f.Search.keyed, func(use string) bool {
		key, _, _ := strings.Cut(use, "=")
		return f.Samples.ForOtherVariable(key)
	})
	d.Source, d.DomainName, d.External = t.Name, f.Samples.Domain, f.external
	for _, row := range d.Rows {
		d.Lines = append(d.Lines, t.Line(row))
	}
	if f.Samples.Segments {
		d.Reach, err = ReadEnds(t, d.Set)
	}
	if err == nil && f.errorVariance != "" && !strings.EqualFold(f.errorVariance, "auto") {
		err = readErrors(&d, t, strings.Split(f.errorVariance, ","))
	}
	if err != nil {
		return d, nil, err
	}
	d.Drifts, d.Domains, err = f.readColumns(a, t, f.Samples.GradeOptions(), f.Samples.Domain)
	if err == nil && d.Domains != nil && len(d.Rows) < t.Len() && !f.Samples.Segments {
		d.Unassayed, err = f.unassayed(t, d.Rows, d.Domains)
	}
	d.Domains = sample.Pick(d.Domains, d.Rows)
	for name, values := range d.Drifts {
		d.Drifts[name] = sample.Pick(values, d.Rows)
	}
	return d, t, err
}

// unassayed returns the rows that have a place and are not among those of the samples, which are in order.
func (f *Flags) unassayed(t *table.Table, sampled []int, domains []string) (places []estimate.Logged, err error) {
	points, _, err := sample.Locate(t, f.Samples.Columns)
	for row, p := range points {
		if _, found := slices.BinarySearch(sampled, row); !found && !math.IsNaN(p.Norm()) {
			places = append(places, estimate.Logged{Point: p, Domain: domains[row]})
		}
	}
	return places, err
}

// readColumns reads the external drifts of the samples, and the domains if a column is named.
func (f *Flags) readColumns(
	a *cli.App, t *table.Table, o table.GradeOptions, domain string,
) (map[string][]float64, []string, error) {
	drifts := map[string][]float64{}
	for _, name := range f.external {
		col, err := t.Column(name)
		if err != nil {
			return nil, nil, err
		}
		values, log, err := t.Grades(col, o)
		if a.Print(log); err != nil {
			return nil, nil, err
		}
		drifts[name] = values
	}
	if domain == "" {
		return drifts, nil, nil
	}
	col, err := t.Column(domain)
	if err != nil {
		return nil, nil, err
	}
	return drifts, t.Texts(col), nil
}

// required returns a column's number in each of the rows.
func required(t *table.Table, rows []int, name string, least float64) ([]float64, error) {
	col, err := t.Column(name)
	if err != nil {
		return nil, err
	}
	values, err := t.Numbers(col)
	if err != nil {
		return nil, err
	}
	for _, row := range rows {
		if !(values[row] >= least) {
			return nil, t.Errorf(row, col, "a sample needs a number here, of at least %g", least)
		}
	}
	return sample.Pick(values, rows), nil
}

// ReadEnds reads the second ends of segments whose first ends are the set's points. It moves the points to the
// middles, and returns the vectors from there to the second ends.
func ReadEnds(t *table.Table, set *sample.Set) ([]geom.Vec, error) {
	reach := make([]geom.Vec, set.Len())
	for k, axis := range geom.AxisNames[:set.Dim] {
		ends, err := required(t, set.Rows, axis+"2", -geom.MaxLength)
		if err != nil {
			return nil, err
		}
		for i, end := range ends {
			reach[i][k] = (end - set.Points[i][k]) / 2
			set.Points[i][k] += reach[i][k]
		}
	}
	return reach, nil
}

// readErrors reads --error-variance: a number or a column, for all the variables or for each.
func readErrors(d *estimate.Data, t *table.Table, items []string) error {
	if len(items) == 1 {
		items = slices.Repeat(items, len(d.Names))
	} else if len(items) != len(d.Names) {
		return cli.Usagef("--error-variance has %d values and --var names %d; give one, or one for each variable",
			len(items), len(d.Names))
	}
	for _, item := range items {
		variance, err := cli.ParseNumber(item)
		values := slices.Repeat([]float64{variance}, d.Len())
		if err != nil {
			if values, err = required(t, d.Rows, item, 0); err != nil {
				return err
			}
		} else if variance < 0 || variance > sample.MaxMagnitude {
			return cli.Usagef("--error-variance must be from 0 to %g", sample.MaxMagnitude)
		}
		d.Errors = append(d.Errors, values)
	}
	return nil
}
