package estimate

import (
	"cmp"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/krige"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// ChooseSearches returns a search for each variable in each domain that has samples and a model, by
// [krige.ChooseSearch]. They are meant for Options.Searches. The parts that fixed names for one, if any, are those
// of the options' own search. The job that uses the searches tells what is doubtful in the samples and the models.
func ChooseSearches(data Data, o Options, fixed map[sample.Key]krige.Fixed) ([]Search, error) {
	j := newJob(o)
	if err := j.setData(data, nil); err != nil {
		return nil, err
	}
	var searches []Search
	var lacking error
	for domain, label := range j.data.labels {
		for _, v := range j.data.variablesIn(domain) {
			m, err := j.anyModelOf(v, domain)
			if m == nil {
				lacking = err
				continue
			}
			merged, _ := j.data.samplesAt(v, j.data.serving(v, domain, new(diag.Log))).Merge()
			plan := krige.Plan{
				Dim: data.Dim, Samples: []krige.Samples{merged}, Models: [][]model.Model{{*m}},
				Means: o.Means, Drift: o.Drift, Threads: j.Threads,
			}
			key := sample.Key{Domain: label, Variable: data.Names[v]}
			searches = append(searches, Search{key, krige.ChooseSearch(plan, j.searchOf(v, domain), fixed[key])})
		}
	}
	if searches == nil {
		return nil, lacking
	}
	return searches, nil
}

// anyModelOf returns the model of a variable in a domain: that of its grades, or else of its normal scores or its
// indicators, or else that of the middle one of the cut-offs that have their own. It is nil if there is none.
func (j *job) anyModelOf(v, domain int) (*model.Model, error) {
	var cutoffs []string
	for _, m := range j.Models {
		if m.For != "" && j.data.match(m.For, m.Source, new(diag.Log)) < 0 {
			cutoffs = append(cutoffs, m.For)
		}
	}
	slices.SortFunc(cutoffs, func(a, b string) int { return cmp.Compare(sample.LabelNumber(a), sample.LabelNumber(b)) })
	transforms := []string{"normal-score", "indicator"}
	m, err := j.modelOf(v, domain, "")
	if m.Set == nil {
		m, _ = j.modelOf(v, domain, append(cutoffs, "")[len(cutoffs)/2], transforms...)
	}
	if m.Set == nil {
		return nil, err
	}
	i, err := j.modelIndex(m, j.data.Names[v], transforms...)
	if err != nil {
		return nil, err
	}
	return &m.Pairs[i][i], nil
}
