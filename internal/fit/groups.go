package fit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// Borrowing says which groups borrow a model, and from where. The zero value takes the defaults.
type Borrowing struct {
	Samples, Holes int    // the fewest for a group's own model, in place of both defaults if Samples is above 0
	From           string // the domain that lends, for the variables of which it has its own model
}

// The fewest samples for a model of the group's own, by the number of ranges that a structure has; and the fewest holes
// for three ranges, since the samples of a hole show one direction only.
var leastSamples = [...]int{1: 20, 2: 40, 3: 100}

const leastHoles = 8

// Entry is the model of one group.
type Entry struct {
	variogram.Group
	Set *model.Set // with its domain and variables
	Own *Result    // nil if the model is borrowed

	scant  string // how its samples fall short, if they do
	failed error  // of its own fit
	log    diag.Log

	samples       *sample.Set // if they are fitted themselves
	sampleOptions *SampleOptions
}

// Models are the models of several domains or variables.
type Models struct {
	Entries []*Entry
	options Options
}

// Groups fits to each group what Variogram would. A group with too few samples, or whose fit fails, borrows a model;
// if it has several variables, each is first tried alone. It is an error only if no group can be fitted.
func Groups(groups variogram.Groups, o Options, b Borrowing) (*Models, diag.Log, error) {
	m := &Models{options: o}
	var split variogram.GroupLog
	for _, g := range groups {
		e := b.newEntry(g, o)
		if e.scant == "" {
			e.fit(o)
		}
		if o.Progress != nil {
			o.Progress(1)
		}
		if len(g.Variables) == 1 || e.Own != nil {
			m.Entries = append(m.Entries, e)
			continue
		} else if diag.IsInvalid(e.failed) {
			return nil, nil, e.failed
		}
		split.Add("domain "+g.Domain, diag.Log{{Severity: diag.Warning, Code: NoCoregionalisation,
			Text: "the samples give no coregionalisation, so each variable is modelled and kriged alone"}})
		for _, alone := range g.Split() {
			if e = b.newEntry(alone, o); e.scant == "" {
				e.fit(o)
			}
			m.Entries = append(m.Entries, e)
		}
	}
	if err := cmp.Or(m.fitScant(), m.checkLender(&b)); err != nil {
		return nil, nil, err
	}
	return m, slices.Concat(m.messages(), split.Log(), m.borrow(b.From)), nil
}

// messages returns those of the groups' own fits, with one warning for all that differ only in a figure.
func (m *Models) messages() diag.Log {
	var all variogram.GroupLog
	for _, e := range m.Entries {
		for _, message := range e.log {
			title := e.Title()
			if message.Code == PoorFit {
				title += fmt.Sprintf(" (%.0f%%)", 100*e.Own.Misfit)
				message.Text = "the model misses the points by that much on weighted average: " + poorFitRemedy
			} else if at := strings.LastIndex(message.Text, " ("); e.samples != nil && at > 0 {
				title, message.Text = title+message.Text[at:], message.Text[:at]
			}
			all.Add(title, diag.Log{message})
		}
	}
	return all.Log()
}

func (b Borrowing) newEntry(g variogram.Group, o Options) *Entry {
	axes := 1
	if !o.Isotropic && slices.ContainsFunc(g.Points, Point.Directional) {
		axes = max(2, g.Dim)
	}
	e := &Entry{Group: g, scant: b.shortfall(g.Stats, axes)}
	if e.scant == "" && len(g.Points) == 0 {
		e.scant = "no variogram"
	}
	return e
}

// shortfall says how some variables' samples are too few for a model with so many axes, if they are.
func (b Borrowing) shortfall(stats []variogram.Stats, axes int) (scant string) {
	if b.Samples == 0 {
		if b.Samples = leastSamples[axes]; axes == 3 {
			b.Holes = leastHoles
		}
	}
	for _, s := range stats {
		switch {
		case s.Samples < b.Samples:
			scant = diag.Count(s.Samples, "sample")
		case s.Holes > 0 && s.Holes < b.Holes:
			scant = diag.Count(s.Holes, "hole")
		case s.Variance == 0:
			scant = "a constant value"
		}
	}
	return scant
}

func (e *Entry) fit(o Options) {
	if e.samples != nil {
		e.Own, e.log, e.failed = e.fitSamples()
	} else {
		e.Own, e.log, e.failed = Variogram(e.Result, o)
	}
	if e.failed == nil {
		e.adopt(e.Own.Set.Pairs)
		e.Set.Gaussian = e.Own.Set.Gaussian
	}
}

func (e *Entry) adopt(pairs [][]model.Model) {
	e.Set = &model.Set{Domain: e.Domain, Variables: e.Names(), Pairs: pairs, Fitted: fittedTo(e.Result)}
}

func (e *Entry) isOwn() bool { return e.Own != nil }

// fitScant makes do with the groups that have too few samples, if no other has a model: first with those that have at
// least half as many as the most of their variable, then with any.
func (m *Models) fitScant() error {
	most := map[string]int{}
	for _, e := range m.Entries {
		most[e.Variables[0]] = max(most[e.Variables[0]], e.Stats[0].Samples)
	}
	for _, share := range []float64{0.5, 0} {
		if slices.ContainsFunc(m.Entries, (*Entry).isOwn) {
			return nil
		}
		for _, e := range m.Entries {
			if e.failed != nil || float64(e.Stats[0].Samples) < share*float64(most[e.Variables[0]]) {
				continue
			}
			if e.fit(m.options); e.isOwn() {
				e.Own.warnings.Warnf(FewSamples,
					"the model rests on only %s, and there is no better one to borrow", e.scant)
				e.log.Add(e.Own.warnings[len(e.Own.warnings)-1])
			}
		}
	}
	if slices.ContainsFunc(m.Entries, (*Entry).isOwn) {
		return nil
	} else if len(m.Entries) == 0 {
		return errors.New("there is no variogram to fit")
	}
	e := slices.MaxFunc(m.Entries, func(a, b *Entry) int { return len(a.Points) - len(b.Points) })
	if diag.IsInvalid(e.failed) {
		return e.failed
	}
	return fmt.Errorf("no model could be fitted; for %s, %w", e.Title(), e.failed)
}

// checkLender spells the domain that is to lend as the groups do, and refuses one that has nothing to lend.
func (m *Models) checkLender(b *Borrowing) error {
	var domains []string
	for _, e := range m.Entries {
		if e.isOwn() && !slices.Contains(domains, e.Domain) {
			domains = append(domains, e.Domain)
		}
	}
	if b.From == "" {
		return nil
	} else if i := sample.FindLabel(domains, b.From); i >= 0 {
		b.From = domains[i]
		return nil
	}
	return NoLender.Invalidf("%q is not a domain with a model of its own; those are: %s",
		b.From, cmp.Or(strings.Join(domains, ", "), "none"))
}
