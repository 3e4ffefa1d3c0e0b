package estimate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// fewSamples is the number under which a domain may well be missing from a file of models.
const fewSamples = 30

// Model is a variogram model, or a file of them, and what it serves.
type Model struct {
	*model.Set
	File     *model.File // in place of Set
	For      string      // a domain or a cut-off; "" for all the rest
	Variable string      // "" for all the rest
	Source   string      // names the model in messages
}

func (m *Model) file() *model.File { return cmp.Or(m.File, &model.File{Models: []*model.Set{m.Set}}) }

func modelKey(label, variable string) sample.Key {
	return sample.Key{Domain: table.Key(label), Variable: variable}
}

// matchModels gives a domain with no model under its own label the model whose label matches it as a number.
func (j *job) matchModels() {
	for _, given := range slices.Backward(j.Models) {
		m := j.models[modelKey(given.For, given.Variable)]
		var note diag.Log
		if domain := j.data.match(m.For, m.Source, &note); domain >= 0 {
			key := modelKey(j.data.labels[domain], m.Variable)
			if _, taken := j.models[key]; !taken {
				j.models[key] = m
				j.log.Add(note...)
			}
		}
	}
}

// cutoffLabel returns a cut-off as the last model for that number spells it.
func (j *job) cutoffLabel(cutoff float64) string {
	label := output.JoinNumbers(cutoff)
	for _, m := range j.Models {
		if x := sample.LabelNumber(m.For); !math.IsNaN(x) && output.JoinNumbers(x) == output.JoinNumbers(cutoff) {
			label, j.used[modelKey(m.For, m.Variable)] = m.For, true
		}
	}
	return label
}

// modelOf returns the model of a variable in a domain, or first of a cut-off if one is given. It may be named for one
// of the transforms. Its Set is nil, with a warning, if a file of models has left out a domain of few samples.
func (j *job) modelOf(v, domain int, cutoff string, transforms ...string) (Model, error) {
	label, name := j.data.labels[domain], j.data.Names[v]
	keys := sample.Keys(label, name)
	if cutoff != "" {
		keys = append([]sample.Key{{Domain: cutoff, Variable: name}, {Domain: cutoff}}, keys...)
	}
	var lacking Model // the last file that has none for them
	for _, key := range keys {
		m, ok := j.models[modelKey(key.Domain, key.Variable)]
		if !ok {
			continue
		}
		j.used[modelKey(m.For, m.Variable)] = true
		if m.Set = j.pick(m, domain, name, transforms); m.Set != nil {
			j.modelled = true
			return j.adopt(m, v, domain), nil
		}
		lacking = m
	}
	return Model{}, j.explainNoModel(lacking, v, domain, cutoff)
}

// pick returns the set of a file that serves a variable in a domain, or nil.
func (j *job) pick(m Model, domain int, variable string, transforms []string) *model.Set {
	f := m.file()
	if len(f.Models) == 1 && (m.For != "" || j.data.DomainName == "") {
		return f.Models[0] // whatever domain it was fitted in
	}
	own, label := f.Domains(), ""
	if i := sample.FindLabel(own, j.data.labels[domain]); i >= 0 {
		var note diag.Log
		if j.data.match(own[i], m.Source, &note) == domain {
			label = own[i]
			j.logOnce(note...)
		}
	}
	names := f.Variables()
	transformed := func(name string) bool { return j.transforms(name, variable, transforms) }
	if i := slices.IndexFunc(names, transformed); i >= 0 {
		if set := f.Pick(label, names[i]); set != nil {
			return set
		}
	}
	return f.Pick(label, variable)
}

// adopt makes the source of a model name its place in a file of several, and records what is unusual about it.
func (j *job) adopt(m Model, v, domain int) Model {
	if title := j.data.title(v, domain); m.Borrowed != "" && !slices.Contains(j.borrowers, title) {
		j.borrowers = append(j.borrowers, title)
	}
	if f := m.file(); len(f.Models) > 1 {
		if j.data.DomainName == "" && f.Domains() != nil {
			j.warnOnce(NoDomains, "%s has models by domain, which are not used: the samples have no domains", m.Source)
		}
		m.Source += " (" + model.Title(m.Domain, strings.Join(m.Variables, ", ")) + ")"
	}
	return m
}

// explainNoModel returns the error for a variable in a domain that has no model, or nil if the job can do without.
func (j *job) explainNoModel(lacking Model, v, domain int, cutoff string) error {
	label, name := j.data.labels[domain], j.data.Names[v]
	key := sample.Key{Domain: cmp.Or(cutoff, label)}
	if len(j.data.Names) > 1 {
		key.Variable = name
	}
	err := fmt.Errorf("there is no model for %s", key)
	if lacking.Source != "" {
		err = fmt.Errorf("%s has no model for %s", lacking.Source, j.data.title(v, domain))
	}
	count := len(j.data.members(v, domain))
	switch byDomain := lacking.Source != "" && lacking.file().Domains() != nil; {
	case byDomain && label == "":
		return NoDomains.Invalidf("%s has its models by domain, and the samples have no domains", lacking.Source)
	case byDomain && len(j.data.labels) > 1 && count < fewSamples:
		j.log.Warnf(NoModel, "%s, which has %s and is left out", err, diag.Count(count, "sample"))
		j.log[len(j.log)-1].Value = key.String()
		return nil
	case key == sample.Key{} && lacking.Source == "":
		return UnusedModel.Invalidf("there is no model for the samples as a whole")
	case key == sample.Key{}:
		key.Variable = name
	}
	return &diag.Error{Code: NoModel, Err: err, Value: key.String(), Invalid: true}
}

// together are variables that are kriged with one model.
type together struct {
	Model
	variables []int
}

// groupByModel finds the models of a domain's variables. Those that share a model of several are cokriged.
func (j *job) groupByModel(domain int, valueOnly bool) (groups []together, err error) {
	for _, v := range j.data.variablesIn(domain) {
		m, err := j.modelOf(v, domain, "")
		if err != nil {
			return nil, err
		} else if m.Set == nil {
			continue
		}
		i := slices.IndexFunc(groups, func(g together) bool { return g.Set == m.Set })
		if i >= 0 && len(m.Pairs) > 1 {
			groups[i].variables = append(groups[i].variables, v)
			continue
		} else if i >= 0 {
			j.warnOnce(ModelMismatch,
				"%s is a model of one variable, so each is kriged alone with it, and all get its variances", m.Source)
		}
		if m.RobustSill() && !valueOnly {
			j.warnOnce(RobustSill, model.RobustSillWarning, m.Source)
		}
		groups = append(groups, together{m, []int{v}})
	}
	return groups, nil
}

// reviewModels tells of borrowed models. It catches a misspelt label, whose domain would silently get the model for
// the rest, and a job in which no domain has a model.
func (j *job) reviewModels() error {
	if j.borrowers != nil {
		j.log.Notef("these have a borrowed model, whose file says why: %s", strings.Join(j.borrowers, ", "))
	}
	for _, m := range j.Models {
		key := modelKey(m.For, m.Variable)
		if j.used[key] || key == (sample.Key{}) {
			continue
		}
		if _, err := key.Resolve(j.data.labels, j.data.Names); err != nil {
			return UnusedModel.Invalidf("the model for %s names no domain of the samples and no cut-off", key)
		}
		j.log.Warnf("", "the model for %s is not used: others come before it, or it has no samples", key)
	}
	if !j.modelled {
		return fmt.Errorf("no domain of %s has a model", j.data.Source)
	}
	return nil
}

// transforms reports whether a name is that of a variable under one of the transforms, as normal-score(CU) is, or
// that of its residuals if the job has a drift.
func (j *job) transforms(name, variable string, transforms []string) bool {
	if j.Drift > 0 || len(j.data.External) > 0 {
		transforms = append([]string{"linear", "quadratic", "external"}, transforms...)
	}
	return slices.ContainsFunc(transforms, func(t string) bool { return strings.HasPrefix(name, t) }) &&
		strings.HasSuffix(table.Key(name), table.Key("("+variable+")"))
}

// modelIndex finds a variable in a model, also under the name of one of its transforms.
func (j *job) modelIndex(m Model, variable string, transforms ...string) (int, error) {
	set := model.Set{Variables: slices.Clone(m.Variables), Pairs: m.Pairs, Fitted: m.Fitted}
	for i, name := range set.Variables {
		if j.transforms(name, variable, transforms) {
			set.Variables[i] = variable
		}
	}
	i, err := set.Index(variable)
	if err != nil {
		return 0, NoModelVariable.Errorf("%s: %w", m.Source, err)
	}
	if other, ok := set.OtherVariable(variable); ok {
		j.warnOnce(ModelMismatch, "%s is the model of %s, and is used for %s", m.Source, other, variable)
	}
	return i, nil
}
