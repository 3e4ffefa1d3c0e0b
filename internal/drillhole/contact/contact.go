// Package contact gives the mean grade of composites by their distance from the contacts between two domains. A step
// at the contact calls for a hard boundary, and a gradual change for a soft one.
//
// Distances are along the hole, so they exceed the true ones where a hole meets a contact at a slant.
package contact

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

// The kinds of message.
const (
	BadInterval   diag.Code = "contact-bad-interval"
	UnknownDomain diag.Code = "contact-unknown-domain"
	NoContact     diag.Code = "contact-none"
	WideGaps      diag.Code = "contact-wide-gaps"
	OutOfReach    diag.Code = "contact-out-of-reach"
)

const (
	DefaultLags = 10
	maxLags     = 1000
	maxClasses  = 5_000_000 // over all the pairs and variables
	tolerance   = 1e-6      // under which two depths are the same
)

// Composites are all the rows that show where the contacts are, with a grade or without.
type Composites struct {
	Hole, Domain []string // a blank domain has no contacts
	From, To     []float64
	// Samples holds the grades. Its Rows index the columns above, and its Weights, if any, weigh in the means.
	Samples *sample.Set
	// Source, unless nil, is the table of those rows, so that messages can give their lines.
	Source *table.Table
}

// Options control Analyse.
type Options struct {
	Between []string // two domains; nil for every pair that touch
	Lag     float64  // the width of a class of distance; 0 for about the median length of a composite
	Lags    int      // the number of classes on each side
	// MaxGap is the longest gap between two domains that is still a contact. If negative, it is half the median length
	// of a composite, which is what the dropping of a short last composite leaves.
	MaxGap float64
}

// Result holds a profile for each pair of domains, those with the most contacts first.
type Result struct {
	Names []string // of the variables
	Lag   float64
	Pairs []*Pair

	chosen bool // the options named the pair
}

// Pair is two domains that touch.
type Pair struct {
	Domains  [2]string
	Contacts int
	Classes  [2][][]Class // by side, then by variable, then from the contact outward
}

// Class holds the composites of one side that lie from k to k + 1 lags from the contact.
type Class struct {
	Count       int
	weight, sum float64
}

// Mean returns the mean grade, or NaN for an empty class.
func (c Class) Mean() float64 { return c.sum / c.weight }

// Analyse classes each composite by the distance from its middle to the nearest contact, of each pair of domains, that
// bounds its own run.
func Analyse(c Composites, o Options) (*Result, diag.Log, error) {
	if !(o.Lag >= 0) || o.Lags < 1 || o.Lags > maxLags {
		return nil, nil, diag.Invalidf("the lag must be positive, and the number of lags from 1 to %d", maxLags)
	}
	runs, labels, err := c.runs()
	if err != nil {
		return nil, nil, err
	}
	var log diag.Log
	usual := c.medianLength()
	if o.Lag == 0 {
		o.Lag = numeric.Significant(usual, 2)
		log.Notef("the lag is %g, the median length of a composite to two digits", o.Lag)
	}
	if o.MaxGap < 0 {
		o.MaxGap = usual / 2
	}
	r := &Result{Names: c.Samples.Names, Lag: o.Lag, chosen: len(o.Between) > 0}
	chosen, err := choose(o.Between, labels)
	if err != nil {
		return nil, log, err
	}
	if err := r.findContacts(runs, chosen, o, &log); err != nil {
		return nil, log, err
	}
	if !r.fill(c, runs, o.Lags) {
		reach := o.Lag * float64(o.Lags)
		log.Warnf(OutOfReach, "no composite with a value has its middle within %.6g of a contact", reach)
	}
	return r, log, nil
}

// choose spells two chosen domains as the composites do.
func choose(between, labels []string) (chosen []string, err error) {
	if len(between) > 0 && (len(between) != 2 || table.Key(between[0]) == table.Key(between[1])) {
		return nil, diag.Invalidf("a contact is between two different domains, and %q are not", between)
	}
	for _, name := range between {
		i := slices.IndexFunc(labels, func(label string) bool { return table.Key(label) == table.Key(name) })
		if i < 0 {
			const most = 30
			return nil, UnknownDomain.Errorf("no composite is in the domain %q; the domains include %s",
				name, strings.Join(labels[:min(len(labels), most)], ", "))
		}
		chosen = append(chosen, labels[i])
	}
	return chosen, nil
}

// findContacts lists the pairs, and gives each run its contacts. Across a gap a contact is at the top of the lower
// run, since composites are cut downward from each contact.
func (r *Result) findContacts(runs []run, chosen []string, o Options, log *diag.Log) error {
	pairs, contacts, wide := map[[2]string]*Pair{}, 0, 0
	for i := 1; i < len(runs); i++ {
		upper, lower := &runs[i-1], &runs[i]
		domains := [2]string{upper.domain, lower.domain}
		if slices.SortFunc(domains[:], table.CompareLabels); lower.first || domains[1] == "" {
			continue
		}
		if chosen != nil {
			if !slices.Contains(chosen, domains[0]) || !slices.Contains(chosen, domains[1]) {
				continue
			}
			domains = [2]string(chosen)
		}
		if lower.from-upper.to > o.MaxGap+tolerance {
			wide++
			continue
		}
		if pairs[domains] == nil {
			pairs[domains] = &Pair{Domains: domains}
			r.Pairs = append(r.Pairs, pairs[domains])
		}
		contact := bound{pairs[domains], lower.from}
		upper.contacts, lower.contacts = append(upper.contacts, contact), append(lower.contacts, contact)
		contact.pair.Contacts++
		contacts++
	}
	if wide > 0 {
		log.Hintf(WideGaps, "left out %s across a gap of over %.6g, where the contact has no known place",
			diag.Plural(wide, "change of domain", "changes of domain"), o.MaxGap)
	}
	switch {
	case contacts == 0 && chosen != nil:
		return NoContact.Errorf("%q and %q touch in no hole", chosen[0], chosen[1])
	case contacts == 0:
		return NoContact.Errorf("no two domains touch in any hole")
	case 2*len(pairs)*len(r.Names)*o.Lags > maxClasses:
		return NoContact.Errorf("%d pairs of domains touch: over the limit of %d rows", len(pairs), maxClasses)
	}
	log.Notef("%s between %s of domains", diag.Count(contacts, "contact"), diag.Count(len(pairs), "pair"))
	slices.SortStableFunc(r.Pairs, func(p, q *Pair) int {
		return cmp.Or(q.Contacts-p.Contacts, slices.CompareFunc(p.Domains[:], q.Domains[:], table.CompareLabels))
	})
	return nil
}

// fill puts the composites in their classes, and reports whether any is in one.
func (r *Result) fill(c Composites, runs []run, lags int) (found bool) {
	for _, p := range r.Pairs {
		for side := range p.Classes {
			for range r.Names {
				p.Classes[side] = append(p.Classes[side], make([]Class, lags))
			}
		}
	}
	samples := slices.Repeat([]int{-1}, len(c.Hole))
	for i, row := range c.Samples.Rows {
		samples[row] = i
	}
	for _, run := range runs {
		for _, row := range run.rows {
			middle, contacts := (c.From[row]+c.To[row])/2, run.contacts
			if len(contacts) == 2 && contacts[0].pair == contacts[1].pair { // the nearer alone counts
				if contacts = run.contacts[:1]; run.contacts[1].depth-middle < middle-contacts[0].depth {
					contacts = run.contacts[1:]
				}
			}
			for _, contact := range contacts {
				k := math.Floor((math.Abs(middle-contact.depth) + tolerance) / r.Lag)
				if samples[row] >= 0 && k < float64(lags) {
					contact.pair.add(run.domain, int(k), c.Samples, samples[row])
					found = true
				}
			}
		}
	}
	return found
}

// add puts sample i in class k of one side.
func (p *Pair) add(domain string, k int, samples *sample.Set, i int) {
	weight := 1.0
	if samples.Weights != nil {
		weight = samples.Weights[i]
	}
	for v, classes := range p.Classes[slices.Index(p.Domains[:], domain)] {
		if x, class := samples.Values[v][i], &classes[k]; !math.IsNaN(x) {
			class.Count, class.weight, class.sum = class.Count+1, class.weight+weight, class.sum+weight*x
		}
	}
}
