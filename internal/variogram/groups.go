package variogram

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// MaxGroups limits the domains times the variables.
const MaxGroups = 1000

// Domain is a part of the samples, whose pairs stay within it.
type Domain struct {
	Label   string         // may be empty if it is the only one
	Samples []int          // indices into the set
	Models  []*model.Model // in place of those of the options
}

// Group holds the variograms that one model is fitted to: those of a variable in a domain, or those of several with
// their cross variograms. It may have no points.
type Group struct {
	*Result
	Domain string
	Stats  []Stats // by variable
}

// Groups are the variograms of several domains or variables, by domain and then by variable.
type Groups []Group

// Stats describe the values that were paired, after any transform. They tell whether a domain can have a model of its
// own, and scale the one that it borrows.
type Stats struct {
	Samples, Holes int     // Holes is 0 if they are not known
	Mean, Variance float64 // NaN if they are not known
}

// Title names the group in messages.
func (g Group) Title() string { return model.Title(g.Domain, strings.Join(g.Variables, ",")) }

// Split returns a group for each variable, with its direct variogram.
func (g Group) Split() (groups Groups) {
	for v := range g.Variables {
		r := *g.Result
		r.Variables, r.Transforms, r.Points = g.Variables[v:v+1], g.Transforms[v:v+1], nil
		for _, p := range g.Points {
			if p.First == v && p.Second == v {
				p.First, p.Second = 0, 0
				r.Points = append(r.Points, p)
			}
		}
		groups = append(groups, Group{&r, g.Domain, g.Stats[v : v+1]})
	}
	return groups
}

// ComputeGroups returns what Compute gives for each variable alone in each domain, or with cross for all the variables
// together in each. Samples that give no variogram get a group with no points; it is an error only if all do.
func ComputeGroups(samples *sample.Set, domains []Domain, cross bool, o Options) (Groups, diag.Log, error) {
	if err := o.Check(len(samples.Names)); err != nil {
		return nil, nil, err
	} else if len(domains)*len(samples.Names) > MaxGroups {
		return nil, nil, TooManyDomains.Errorf("%s of %s pass the limit of %d models",
			diag.Count(len(domains), "domain"), diag.Count(len(samples.Names), "variable"), MaxGroups)
	}
	c := groupJob{samples: samples, options: o}
	for _, d := range domains {
		c.total += square(len(d.Samples)) * float64(len(samples.Names))
	}
	all := make([]int, len(samples.Names))
	for v := range all {
		all[v] = v
	}
	for _, d := range domains {
		if cross && len(all) > 1 {
			g, log, err := c.compute(d, all)
			if err == nil {
				c.add(g, log)
				continue
			}
		}
		for v := range all {
			g, log, err := c.compute(d, all[v:v+1])
			if isFault(err) {
				return nil, c.messages.Log(), err
			} else if err != nil {
				c.first = cmp.Or(c.first, fmt.Errorf("%s: %w", g.Title(), err))
				log = nil
				log.Notef("no variogram, since %v", err)
			}
			c.add(g, log)
		}
	}
	if !slices.ContainsFunc(c.groups, func(g Group) bool { return len(g.Points) > 0 }) {
		return nil, nil, cmp.Or(c.first, errTooFewPlaces)
	}
	return c.groups, withFewLags(c.messages.Log()), nil
}

// withFewLags puts one note in the place of many on the lags that each group was given.
func withFewLags(log diag.Log) diag.Log {
	const most = 4
	rest := slices.DeleteFunc(slices.Clone(log), func(m diag.Message) bool {
		return m.Code == ChosenLag || m.Code == FanClasses
	})
	if len(log)-len(rest) <= most {
		return log
	}
	rest.Notef("each domain and variable has lags of its own, which the table gives")
	return rest
}

func square(n int) float64 { return float64(n) * float64(n) }

// isFault tells an error in the options or in a value, which the user must correct, from a lack of samples.
func isFault(err error) bool {
	e, coded := errors.AsType[*diag.Error](err)
	faults := []diag.Code{NoLogarithm, NegativeValues, UnsuitableModel}
	return diag.IsInvalid(err) || coded && slices.Contains(faults, e.Code)
}

type groupJob struct {
	samples     *sample.Set
	options     Options
	groups      Groups
	messages    GroupLog
	first       error   // of the groups with no points
	done, total float64 // of the work, in pairs of samples
}

func (c *groupJob) add(g Group, log diag.Log) {
	for i := range log {
		if log[i].Code == EmptyVariogram { // to be expected of a small domain, and a fit says what follows from it
			log[i].Severity = diag.Note
		}
	}
	c.groups = append(c.groups, g)
	c.messages.Add(g.Title(), log)
}

// compute returns the group of some variables in a domain, which has no points if there is an error.
func (c *groupJob) compute(d Domain, variables []int) (Group, diag.Log, error) {
	chosen, o := *c.samples, c.options
	chosen.Names, chosen.Values = sample.Pick(chosen.Names, variables), sample.Pick(chosen.Values, variables)
	members := slices.DeleteFunc(slices.Clone(d.Samples), func(i int) bool {
		return !slices.ContainsFunc(chosen.Values, func(values []float64) bool { return !math.IsNaN(values[i]) })
	})
	samples := chosen.Subset(members)
	o.Models, o.External = sample.Pick(d.Models, variables), nil
	if len(o.Cutoffs) > 1 {
		o.Cutoffs = sample.Pick(o.Cutoffs, variables)
	}
	for _, e := range c.options.External {
		o.External = append(o.External, Covariate{e.Name, sample.Pick(e.Values, members)})
	}
	if o.Progress != nil {
		o.Progress = func(steps int) {
			before := int(c.done)
			c.done += float64(steps*len(variables)) * square(len(d.Samples)) / c.total
			c.options.Progress(int(c.done) - before)
		}
	}
	r, paired, log, err := compute(samples, o)
	if e, ok := errors.AsType[*diag.Error](err); ok && e.Code == NoLogarithm {
		at, _ := errors.AsType[SampleError](err)
		e.Err = SampleError{at.error, members[at.Sample]}
	}
	if err != nil {
		r, paired = newResult(samples.Names, o), samples
		r.Dim = samples.Dim
	}
	g := Group{Result: r, Domain: d.Label}
	for v := range variables {
		s := newStats(paired.Variable(v))
		if err != nil && r.Transforms[v] != "" {
			s.Mean, s.Variance = math.NaN(), math.NaN()
		}
		if newStats(samples.Variable(v)).Variance == 0 {
			s.Variance = 0 // whatever rounding a drift leaves
		}
		g.Stats = append(g.Stats, s)
	}
	return g, log, err
}

func newStats(samples *sample.Set) Stats {
	values := samples.Values[0]
	s := Stats{len(values), len(slices.Compact(slices.Sorted(slices.Values(samples.Holes)))), math.NaN(), math.NaN()}
	if len(values) > 0 && slices.Min(values) == slices.Max(values) {
		s.Mean, s.Variance = values[0], 0 // exactly
	} else if len(values) > 0 {
		s.Mean, s.Variance = stat.PopMeanVariance(values, nil)
	}
	return s
}

// GroupLog gathers the messages of groups, so that one which several give is said once.
type GroupLog struct {
	messages diag.Log
	titles   [][]string // by message
}

// Add adds the messages of a group.
func (l *GroupLog) Add(title string, log diag.Log) {
	for _, m := range log {
		i := slices.Index(l.messages, m)
		if i < 0 {
			i, l.messages, l.titles = len(l.messages), append(l.messages, m), append(l.titles, nil)
		}
		l.titles[i] = append(l.titles[i], title)
	}
}

// Log returns the messages, each after the titles of its groups.
func (l *GroupLog) Log() (log diag.Log) {
	for i, m := range l.messages {
		m.Text = strings.Join(l.titles[i], ", ") + ": " + m.Text
		log.Add(m)
	}
	return log
}
