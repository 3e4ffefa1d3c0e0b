package legacy

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/fit"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
)

// fitBlock is the fit: block of a model file.
type fitBlock struct {
	Variable  string    `yaml:"variable,omitempty"`
	Transform string    `yaml:"transform,omitempty"`
	Estimator string    `yaml:"estimator,omitempty"`
	Support   []float64 `yaml:"support,omitempty,flow"`
	Points    int       `yaml:"points"`
	Objective float64   `yaml:"objective"`
	Misfit    float64   `yaml:"misfit"`
	Fixed     []string  `yaml:"fixed,omitempty"`
	Assumed   []string  `yaml:"assumed,omitempty"`
	Warnings  []string  `yaml:"warnings,omitempty"`
}

// writeFit writes the model file, or the points beside the model if a table's format is asked for.
func writeFit(a *cli.App, v *experimental, holds []fit.Hold, r *fit.Result) error {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(a.Output), ".gz"))
	namedYAML := extension == ".yaml" || extension == ".yml"
	if !namedYAML && (a.Format != "" || extension == ".csv" || extension == ".json") {
		return a.WriteTable(fitPoints(v, r))
	}
	if err := writeFitModel(a, v, holds, r); err != nil {
		return err
	}
	if a.Format != "" {
		return a.PrintTable(fitPoints(v, r))
	}
	if len(v.variables) > 1 {
		return a.ShowTable(fitByVariables(v, r))
	}
	structures := output.NewTable(modelShowColumns...)
	for _, row := range describeModel(&r.Model) {
		structures.Add(row...)
	}
	if err := a.ShowTable(structures); err != nil {
		return err
	}
	return a.ShowTable(fitByDirection(v, r))
}

func writeFitModel(a *cli.App, v *experimental, holds []fit.Hold, r *fit.Result) error {
	block := fitBlock{
		Variable: strings.Join(v.variables, ","), Transform: strings.Join(slices.Compact(slices.Clone(v.transforms)), ","), Estimator: v.estimator,
		Points: len(r.Points), Objective: fit.SixDigits(r.Objective), Misfit: fit.SixDigits(r.Misfit),
		Assumed: r.Assumed, Warnings: r.Warnings,
	}
	if v.support != (geom.Vec{}) {
		block.Support = v.support[:]
	}
	for _, h := range holds {
		block.Fixed = append(block.Fixed, h.String())
	}
	out, err := a.Result()
	if err != nil {
		return err
	}
	set := model.Set{Variables: v.modelNames(), Pairs: r.Set.Pairs}
	if _, err := out.Write(set.Marshal()); err != nil {
		return err
	}
	var text strings.Builder
	encoder := yaml.NewEncoder(&text)
	encoder.SetIndent(2)
	if err := encoder.Encode(map[string]fitBlock{"fit": block}); err != nil {
		return err
	}
	_, err = fmt.Fprint(out, text.String())
	return err
}

func fitPoints(v *experimental, r *fit.Result) *output.Table {
	names := []string{"variable", "variable2"}[:min(2, len(v.variables))]
	t := output.NewTable(slices.Concat(names, []string{"azimuth", "dip", "distance", "pairs", "gamma", "model"})...)
	for i, p := range r.Points {
		heading := v.headings[p.Direction]
		t.Add(slices.Concat(variogramNameCells(v.variables, p.First, p.Second)[:len(names)], output.Nums(heading[0], heading[1], p.Distance, p.Pairs, p.Gamma, r.Fitted[i]))...)
	}
	return t
}

// fitByVariables tabulates the nugget and the sills of each variable and each two.
func fitByVariables(v *experimental, r *fit.Result) *output.Table {
	columns := []string{"variable", "variable2", "nugget"}
	for k, s := range r.Model.Structures {
		columns = append(columns, fmt.Sprintf("%d.%s", k+1, s.Shape.Traits().Name))
	}
	t := output.NewTable(columns...)
	for _, pair := range input.VariablePairs(len(v.variables)) {
		m := r.Set.Pairs[pair[0]][pair[1]]
		row := append(variogramNameCells(v.variables, pair[0], pair[1]), output.Num(m.Nugget))
		for _, s := range m.Structures {
			row = append(row, output.Num(s.Sill))
		}
		t.Add(row...)
	}
	return t
}

// fitByDirection tabulates each direction's misfit, and its share of the weight.
func fitByDirection(v *experimental, r *fit.Result) *output.Table {
	type tally struct{ points, pairs, weight, squares, size float64 }
	var directions []geom.Vec
	tallies, weight := map[geom.Vec]*tally{}, 0.0
	for i, p := range r.Points {
		if tallies[p.Direction] == nil {
			directions, tallies[p.Direction] = append(directions, p.Direction), &tally{}
		}
		s, w, miss := tallies[p.Direction], p.Weight(), p.Gamma-r.Fitted[i]
		*s = tally{s.points + 1, s.pairs + p.Pairs, s.weight + w, s.squares + w*miss*miss, s.size + w*p.Gamma*p.Gamma}
		weight += w
	}
	t := output.NewTable("azimuth", "dip", "points", "pairs", "weight_percent", "misfit_percent")
	percent := func(x float64) float64 { return math.Round(1000*x) / 10 }
	for _, direction := range directions {
		s, heading, misfit := tallies[direction], v.headings[direction], math.NaN()
		if s.size > 0 {
			misfit = math.Sqrt(s.squares / s.size)
		}
		t.Add(output.Nums(heading[0], heading[1], s.points, s.pairs, percent(s.weight/weight), percent(misfit))...)
	}
	return t
}
