package estimate

import (
	"fmt"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/sample"
)

// Soft is a soft boundary, one way: the samples of From that lie within a distance of a sample of Domain, of the same
// variable, serve Domain too.
type Soft struct {
	Domain, From string
	Distance     float64
}

// boundary is a Soft between numbered domains.
type boundary struct {
	domain, from int
	distance     float64
}

// soften matches the labels of soft boundaries. A domain that has no sample left borrows and lends none.
func (d *domains) soften(boundaries []Soft, labels []string) error {
	for _, s := range boundaries {
		var ends []int
		for _, label := range []string{s.Domain, s.From} {
			key, err := sample.Key{Domain: label}.Resolve(labels, d.Names)
			if err != nil {
				return diag.Invalidf("the soft boundary of %s", err)
			}
			if domain, ok := d.numbers[table.Key(key.Domain)]; ok {
				ends = append(ends, domain)
			}
		}
		if len(ends) < 2 {
			continue
		}
		b := boundary{ends[0], ends[1], s.Distance}
		what := fmt.Sprintf("the soft boundary of %s with %s", s.Domain, s.From)
		switch {
		case b.domain == b.from:
			return diag.Invalidf("%s needs two domains", what)
		case !(s.Distance >= geom.MinLength && s.Distance <= geom.MaxLength):
			return diag.Invalidf("%s needs a distance from %g to %g", what, geom.MinLength, geom.MaxLength)
		case slices.ContainsFunc(d.soft, func(o boundary) bool { return o.domain == b.domain && o.from == b.from }):
			return diag.Invalidf("%s is given twice", what)
		}
		d.soft = append(d.soft, b)
	}
	return nil
}

// serving returns the samples that serve a variable in a domain: its own, then those that it borrows.
func (d *domains) serving(v, domain int, log *diag.Log) []int {
	own := d.members(v, domain)
	var borrowed []int
	for _, b := range d.soft {
		if b.domain != domain {
			continue
		}
		reach := search.Options{Ellipsoid: geom.Sphere(b.distance), Max: 1}
		searcher, before := search.NewIndex(sample.Pick(d.Points, own), nil, reach).NewSearcher(), len(borrowed)
		for _, i := range d.members(v, b.from) {
			if searcher.Find(d.Points[i], nil).Pass > 0 {
				borrowed = append(borrowed, i)
			}
		}
		log.Notef("%s: %s of %s, within %s of its own %d, serve it too", d.title(v, domain),
			diag.Count(len(borrowed)-before, "sample"), d.labels[b.from], output.Readable(b.distance), len(own))
	}
	slices.Sort(borrowed)
	return append(own, borrowed...)
}
