package legacy

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// variogramValueFlags say what becomes of the grades before they are paired: a transform, then the removal of a drift.
type variogramValueFlags struct {
	transform, drift   string
	cutoffs, decluster []float64
	external           []string
}

func (f *variogramValueFlags) add(flags cli.Flags) {
	flags.Choice(&f.transform, "transform", "none", "pair the natural logarithms, normal scores or indicators of the values", "none", "log", "normal-score", "indicator")
	flags.Floats(&f.cutoffs, "cutoff", "an indicator is 1 from this `GRADE` up: one for all variables, or one each")
	flags.Floats(&f.decluster, "decluster", "weigh the normal scores by cells of this `SIZE`")
	flags.Choice(&f.drift, "drift", "none", "pair the residuals from a least-squares drift", "none", "linear", "quadratic")
	flags.Strings(&f.external, "external-drift", "pair the residuals from a regression on these `COLUMNS`")
}

func (f *variogramValueFlags) check(a *cli.App, variables int) error {
	if f.transform != "normal-score" && a.Given("decluster") {
		return a.Refuse("without --transform normal-score", "decluster")
	}
	switch {
	case f.transform != "indicator":
		return a.Refuse("without --transform indicator", "cutoff")
	case len(f.cutoffs) == 0:
		return cli.Usagef("--transform indicator needs --cutoff")
	case len(f.cutoffs) > 1 && len(f.cutoffs) != variables:
		return cli.Usagef("--cutoff has %d values and --var names %d; give one value, or one a variable, and run again for another cut-off", len(f.cutoffs), variables)
	}
	return nil
}

func (f *variogramValueFlags) residuals() bool { return f.drift != "none" || len(f.external) > 0 }

func (f *variogramValueFlags) cutoff(v int) float64 { return f.cutoffs[min(v, len(f.cutoffs)-1)] }

// label returns what the transform column says of variable v: nothing for raw grades.
func (f *variogramValueFlags) label(v int) string {
	var words []string
	if f.transform == "indicator" {
		words = append(words, "indicator>="+output.JoinNumbers(f.cutoff(v)))
	} else if f.transform != "none" {
		words = append(words, f.transform)
	}
	if f.drift != "none" {
		words = append(words, f.drift)
	}
	if len(f.external) > 0 {
		words = append(words, "external")
	}
	if f.residuals() {
		words = append(words, "residual")
	}
	return strings.Join(words, "-")
}

// apply changes the samples' values in place. The table is the one that their rows index.
func (f *variogramValueFlags) apply(a *cli.App, samples *sample.Set, t *table.Table) error {
	var external [][]float64
	for _, name := range f.external {
		col, ok := t.Find(name)
		if !ok {
			return t.Errorf(-1, -1, "there is no column %q for --external-drift; %s", name, input.SuggestVariables(t))
		}
		numbers, err := t.Subset(samples.Rows).Numbers(col)
		if err != nil {
			return err
		}
		external = append(external, numbers)
	}
	for v, values := range samples.Values {
		if err := f.transformVariable(a, samples, v, t); err != nil {
			return err
		}
		if !f.residuals() {
			continue
		}
		before := variogramCount(values, math.IsNaN)
		explained, err := variogram.RemoveDrift(values, samples.Points, slices.Index([]string{"none", "linear", "quadratic"}, f.drift), external)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", t.Name, samples.Names[v], err)
		}
		if lost := variogramCount(values, math.IsNaN) - before; lost > 0 {
			a.Warnf("%s: left out %s with no value of %s", samples.Names[v], diag.Plural(lost, "sample", "samples"), strings.Join(f.external, " or "))
		}
		a.Notef("%s: the drift takes %.1f%% of the variance", samples.Names[v], 100*explained)
	}
	return nil
}

func (f *variogramValueFlags) transformVariable(a *cli.App, samples *sample.Set, v int, t *table.Table) error {
	values, name := samples.Values[v], samples.Names[v]
	var change func(float64) float64
	switch f.transform {
	case "log":
		notPositive := func(x float64) bool { return x <= 0 }
		if i := slices.IndexFunc(values, notPositive); i >= 0 {
			return t.Errorf(samples.Rows[i], -1, "%s is %g, and has no logarithm (%d such in all): leave them out with --where '%s>0', or use --transform normal-score",
				name, values[i], variogramCount(values, notPositive), name)
		}
		change = math.Log
	case "indicator":
		cutoff := f.cutoff(v)
		above, present := variogramCount(values, func(x float64) bool { return x >= cutoff }), len(values)-variogramCount(values, math.IsNaN)
		if above == 0 || above == present {
			return fmt.Errorf("%s: every value of %s is on one side of %g, so the indicator is constant: take another --cutoff", t.Name, name, cutoff)
		}
		a.Notef("%s: %d of %d values are %g or more", name, above, present, cutoff)
		change = func(x float64) float64 {
			if x >= cutoff {
				return 1
			}
			return 0
		}
	case "normal-score":
		scores, err := f.normalScores(samples, v)
		if err != nil {
			return err
		}
		change = scores.Score
	default:
		return nil
	}
	for i, x := range values {
		if !math.IsNaN(x) {
			values[i] = change(x)
		}
	}
	return nil
}

func (f *variogramValueFlags) normalScores(samples *sample.Set, v int) (*sample.NormalScores, error) {
	if len(f.decluster) == 0 {
		return sample.NewNormalScores(samples.Values[v], nil)
	}
	cell, err := cli.Lengths("decluster", f.decluster, samples.Dim)
	if err != nil {
		return nil, err
	}
	weights, err := samples.Decluster(v, cell)
	if err != nil {
		return nil, err
	}
	return sample.NewNormalScores(samples.Values[v], weights)
}

func variogramCount(values []float64, counts func(float64) bool) (n int) {
	for _, x := range values {
		if counts(x) {
			n++
		}
	}
	return n
}
