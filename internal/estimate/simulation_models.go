package estimate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"geostat/internal/diag"
	"geostat/internal/fit/likelihood"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/simulate"
)

// fewPairs is the number of shared places under which two variables are taken as independent.
const fewPairs = 10

// findModel finds the given model of a metal, or of its normal scores. Its Set stays nil if the domain is left out.
func (s *Simulation) findModel(m *metal, domain int, ofScores bool) (err error) {
	var transforms []string
	if ofScores {
		transforms = []string{"normal-score"}
	}
	if m.model, err = s.modelOf(m.v, domain, "", transforms...); err != nil || m.model.Set == nil {
		return err
	}
	if m.inModel, err = s.modelIndex(m.model, s.data.Names[m.v], transforms...); err != nil {
		return err
	}
	if m.model.RobustSill() {
		s.warnOnce(RobustSill, model.RobustSillWarning, m.model.Source)
	}
	if gaussian := m.model.Gaussian; ofScores && gaussian != nil {
		m.model.Set = model.Single(*gaussian)
		text := m.model.Source + ": took the model of the normal scores that it records"
		s.logOnce(diag.Message{Severity: diag.Note, Text: text})
	}
	if ofScores && !m.own().Bounded() {
		return NoSill.Errorf("%s has no sill, and normal scores have one of 1", m.model.Source)
	}
	return nil
}

func (m *metal) own() *model.Model { return &m.model.Pairs[m.inModel][m.inModel] }

// fitModel fits a metal's model to its grades or, under a drift, to what that leaves of their scores. Grades that can
// give none get a nugget.
func (s *Simulation) fitModel(m *metal, title string, grades *sample.Set, cell geom.Vec) error {
	m.model = Model{Set: model.Single(model.Model{Nugget: 1}), Source: "the fitted model"}
	if len(m.scores) >= likelihood.MinPlaces && m.grades.Min() == m.grades.Max() {
		return nil
	}
	o := likelihood.Options{Decluster: cell, Threads: s.Threads}
	fitted, log, err := likelihood.Fit(grades, o)
	if err != nil {
		s.log.Warnf(NoFit, "%s is drawn with no continuity, which understates its uncertainty: %v", title, err)
		return nil
	}
	m.model.Set = model.Single(fitted.Gaussian)
	if s.drifts() {
		residuals, err := s.residuals(m)
		if err != nil {
			return err
		}
		_, first := sample.Coincidences(grades.Points)
		grades = grades.Subset(first)
		grades.Values[0] = residuals
		if fitted, log, err = likelihood.Fit(grades, o); err != nil {
			return fmt.Errorf("%s: %w", title, err)
		}
		m.model.Set = model.Single(scaled(fitted.Gaussian, 1/stat.PopVariance(residuals, m.weights)))
	}
	for _, message := range log {
		if message.Code == likelihood.MostlyNugget { // the draws carry the other doubts, or they concern kriging alone
			s.log.Warnf("", "%s: %s", title, message.Text)
		}
	}
	m.posterior = fitted
	s.log.Notef("%s: cells of %.4g decluster the mean to %s; the model of the scores is %s",
		title, cell[:s.data.Dim], output.Readable(m.grades.Moments().Mean), describe(m.own(), s.data.Dim))
	return nil
}

func describe(m *model.Model, dim int) string {
	terms := []string{fmt.Sprintf("nugget %.2f", m.Nugget)}
	for _, s := range m.Structures {
		ranges := s.Ranges()
		terms = append(terms, fmt.Sprintf("%s %.2f with ranges %.5g and angles %.0f",
			s.Shape.Traits().Name, s.Sill, ranges[:dim], s.Scale.Angles[:max(1, 2*dim-3)]))
	}
	return strings.Join(terms, " + ")
}

// residuals takes the drift off a metal's intervals of scores, and returns a value in each.
func (s *Simulation) residuals(m *metal) ([]float64, error) {
	plan := krige.Plan{Dim: s.data.Dim, Samples: []krige.Samples{m.samples}, Threads: s.Threads}
	plan.Models, m.scores = [][]model.Model{{*m.own()}}, slices.Clone(m.scores)
	scores, drift, err := simulate.NewDrift(plan.Dim, s.Drift, &m.samples).Fit(&plan, m.scores)
	for i, mean := range drift {
		scores[i], m.scores[i].Low, m.scores[i].High = scores[i]-mean, m.scores[i].Low-mean, m.scores[i].High-mean
	}
	return scores, err
}

// scaled returns a model with its sills divided by a number.
func scaled(m model.Model, by float64) model.Model {
	m.Nugget, m.Structures = m.Nugget/by, slices.Clone(m.Structures)
	for n := range m.Structures {
		m.Structures[n].Sill /= by
	}
	return m
}

// excessSill returns what a metal's model must be divided by to be one of normal scores: its sill, unless that is near
// 1. A drift takes a share of their variance, and leaves the model less.
func (s *Simulation) excessSill(m *metal) float64 {
	sill := m.own().Sill()
	if m.Scores == nil || m.posterior != nil || sill <= 1.25 && (sill >= 0.8 || s.drifts()) {
		return 1
	}
	s.warnOnce(ModelMismatch, "%s has a sill of %s, and normal scores a variance of 1, so it is scaled to that; "+
		"better, fit a model to the normal scores", m.model.Source, output.Readable(sill))
	return sill
}

// joinModels gives a part the model of its metals together, and that of each realisation. A model of them all is taken
// as it is. Separate ones are joined by the correlations of the samples.
func (s *Simulation) joinModels(p *part, o *SimulationOptions) error {
	first, shared := p.metals[0], true
	var names, sources []string
	var models []model.Model
	var excess []float64
	for n, m := range p.metals {
		names, excess = append(names, s.data.Names[m.v]), append(excess, s.excessSill(m))
		sources, models = append(sources, m.model.Source), append(models, scaled(*m.own(), excess[n]))
		shared = shared && m.model.Set == first.model.Set && len(m.model.Pairs) > 1
		if len(p.metals) > 1 && !m.own().Bounded() {
			return diag.Invalidf("%s has no sill, which a simulation of several variables needs", m.model.Source)
		}
	}
	p.model.Source = strings.Join(slices.Compact(sources), " with ")
	var correlations [][]simulate.Correlation
	if shared {
		p.model.Set = &model.Set{Pairs: make([][]model.Model, len(models))}
		for i, a := range p.metals {
			for j, b := range p.metals {
				pair := scaled(first.model.Pairs[a.inModel][b.inModel], math.Sqrt(excess[i]*excess[j]))
				p.model.Pairs[i] = append(p.model.Pairs[i], pair)
			}
		}
	} else {
		var err error
		if correlations, err = s.correlate(p, o); err != nil {
			return err
		}
		p.model.Set = simulate.Join(models, correlations)
	}
	p.model.Variables, p.drawn = names, slices.Repeat([]*model.Set{p.model.Set}, s.count)
	if o.Auto {
		s.chooseSearches(p, o)
		for r := range p.drawn {
			random := rand.New(rand.NewPCG(s.seedOf(p, o), uint64(r)))
			for n, m := range p.metals {
				if m.posterior != nil {
					models[n] = scaled(m.posterior.Draw(random), 1/m.own().Sill())
				}
			}
			p.drawn[r] = simulate.Join(models, correlations)
		}
	}
	return nil
}

// correlate returns the correlation of each metal with those before it, from the samples that have both.
func (s *Simulation) correlate(p *part, o *SimulationOptions) ([][]simulate.Correlation, error) {
	correlations := make([][]simulate.Correlation, len(p.metals))
	for i, a := range p.metals {
		if s.drifts() && !o.Auto && len(p.metals) > 1 {
			if _, err := s.residuals(a); err != nil {
				return nil, err
			}
		}
		correlations[i] = make([]simulate.Correlation, i)
		for j, b := range p.metals[:i] {
			place, _ := sample.Coincidences(slices.Concat(a.samples.Points, b.samples.Points))
			var inA, inB []int
			for n, at := range place[len(a.scores):] {
				if int(at) < len(a.scores) {
					inA, inB = append(inA, int(at)), append(inB, n)
				}
			}
			title := s.data.Names[b.v] + " and " + s.data.title(a.v, p.domain)
			if len(inA) < fewPairs {
				s.log.Warnf(Uncorrelated, "%s share %s, too few for a correlation, and are simulated as independent",
					title, diag.Count(len(inA), "sample"))
				continue
			}
			correlations[i][j] = simulate.Correlate(sample.Pick(a.samples.Points, inA), sample.Pick(a.weights, inA),
				sample.Pick(a.scores, inA), sample.Pick(b.scores, inB))
			s.log.Notef("%s have a correlation of %.2f on the Gaussian scale, at %s",
				title, correlations[i][j].Total, diag.Count(len(inA), "sample"))
		}
	}
	return correlations, nil
}

// chooseSearches completes the search of each of a part's metals.
func (s *Simulation) chooseSearches(p *part, o *SimulationOptions) {
	for _, m := range p.metals {
		key := sample.Key{Domain: s.data.labels[p.domain], Variable: s.data.Names[m.v]}
		plan := krige.Plan{
			Dim: s.data.Dim, Samples: []krige.Samples{m.samples}, Models: [][]model.Model{{*m.own()}},
			Means: []float64{0}, Threads: s.Threads,
		}
		chosen := krige.ChooseSearch(plan, s.searchOf(m.v, p.domain), o.Fixed[key])
		s.searches[key] = chosen
		s.log.Notef("%s: the search takes up to %s", s.data.title(m.v, p.domain),
			diag.Count(cmp.Or(chosen.Max, len(m.scores)), "sample"))
	}
}
