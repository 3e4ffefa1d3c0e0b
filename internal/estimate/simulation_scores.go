package estimate

import (
	"fmt"

	"geostat/internal/fit/likelihood"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/krige"
	"geostat/internal/sample"
	"geostat/internal/simulate"
)

// distortingTie is the share of one tie from which a variogram of normal scores falls short by about a tenth.
const distortingTie = 0.25

// metal is one variable of a part.
type metal struct {
	simulate.Variable
	v         int                  // among the job's variables
	samples   krige.Samples        // on the Gaussian scale, with coincident ones averaged
	weights   []float64            // of those; nil if they weigh alike
	scores    []sample.Interval    // what is known of them, less the drift
	grades    *sample.Distribution // declustered; nil for Gaussian values
	model     Model                // that was given, or fitted; it may be of other variables too
	inModel   int
	posterior *likelihood.Result // of a fitted model
}

// findMetals gives a part the variables that have samples and a model in its domain.
func (s *Simulation) findMetals(p *part, o *SimulationOptions) error {
	for v := range s.data.Names {
		m, conditional := &metal{v: v}, s.data.Len() > 0
		if conditional && s.data.members(v, p.domain) == nil {
			continue
		} else if len(o.Means) > 0 {
			m.Mean = o.Means[v]
		}
		if !o.Auto {
			if err := s.findModel(m, p.domain, conditional && !o.Gaussian); err != nil {
				return err
			} else if m.model.Set == nil {
				continue
			}
		}
		if conditional {
			if err := s.takeSamples(m, p.domain, o); err != nil {
				return err
			}
		}
		p.metals = append(p.metals, m)
	}
	return nil
}

// takeSamples gives a metal its samples on the Gaussian scale and, if it has no model, fits one.
func (s *Simulation) takeSamples(m *metal, domain int, o *SimulationOptions) error {
	origins := s.data.members(m.v, domain)
	m.samples, _ = s.data.samplesAt(m.v, origins).Merge()
	if o.Gaussian {
		for _, y := range m.samples.Values {
			m.scores = append(m.scores, sample.Interval{Low: y, High: y})
		}
		return nil
	}
	grades, cell := s.data.Subset(origins).Variable(m.v), o.Decluster
	if o.Auto && cell == (geom.Vec{}) {
		cell = grades.DeclusteringCell()
	}
	place, first := sample.Coincidences(grades.Points)
	err := s.weigh(m, grades, cell, place, first)
	if err == nil {
		err = s.toScores(m, s.data.title(m.v, domain), o)
	}
	if err != nil {
		return err
	}
	for n, i := range origins {
		s.data.Values[m.v][i] = m.samples.Values[place[n]]
	}
	if o.Auto {
		return s.fitModel(m, s.data.title(m.v, domain), grades, cell)
	}
	return nil
}

// weigh declusters weighted samples one by one, as in their statistics, and coincident ones pool their shares.
// Otherwise coincident samples count once, with the weight of the first.
func (s *Simulation) weigh(m *metal, grades *sample.Set, cell geom.Vec, place []int32, first []int) error {
	pooled := grades.Weights != nil && cell != geom.Vec{}
	if !pooled {
		grades = grades.Subset(first)
		grades.Values[0] = m.samples.Values
	}
	weights, log, err := grades.HistogramWeights(0, cell)
	if s.log.Add(log...); err != nil {
		return err
	}
	if m.weights = weights; pooled {
		m.weights = make([]float64, len(first))
		for n, share := range weights {
			m.weights[place[n]] += share
		}
	}
	return nil
}

// toScores replaces a metal's grades by their normal scores.
func (s *Simulation) toScores(m *metal, title string, o *SimulationOptions) (err error) {
	rule, values := sample.LargeTies, m.samples.Values
	if o.Auto {
		rule, m.Weights = sample.AllTies, m.weights
	}
	if m.grades, err = sample.NewDistribution(values, m.weights); err != nil {
		return fmt.Errorf("%s: %w", s.data.Source, err)
	}
	if m.Scores = m.grades.NormalScores(rule); len(o.Tails) > 0 {
		if err := m.Scores.SetTails(o.Tails[2*m.v], o.Tails[2*m.v+1]); err != nil {
			return BadTails.Invalidf("%w", err)
		}
	}
	for i, grade := range values {
		m.scores = append(m.scores, m.Scores.Interval(grade))
		values[i] = m.scores[i].Mean()
	}
	s.log.Notef("%s: simulated as normal scores; the tails are linear in probability, and end at %s and %s",
		title, output.Readable(m.Scores.Min()), output.Readable(m.Scores.Max()))
	steps := m.Scores.Steps()
	if o.Auto || steps != nil {
		m.Intervals = m.scores
	}
	if steps != nil && steps[0].Share >= sample.LargeTies.Share {
		s.log.Notef("%s: %.0f%% of the weight ties at %s; each realisation draws the scores of tied samples",
			title, 100*steps[0].Share, output.Readable(steps[0].Value))
	}
	if steps != nil && steps[0].Share >= distortingTie && !o.Auto && m.model.Fitted.Transform == "normal-score" {
		s.log.Warnf(TiedVariogram, "%s was fitted to a variogram in which the ties of %s share one score, so it "+
			"understates how fast the Gaussian values vary", m.model.Source, title)
	}
	return nil
}
