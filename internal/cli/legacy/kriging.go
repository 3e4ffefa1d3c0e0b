package legacy

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// krigingFlags are the data, the model and the neighbourhood, for every command that kriges.
type krigingFlags struct {
	samples input.SampleFlags
	search  searchFlags
	model   string
	means   []float64

	// These are defined by addVariants.
	modelFor      []string
	domain        string
	drift         string
	external      []string
	errorVariance string
}

// add defines the flags of ordinary and simple kriging.
func (f *krigingFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Path(&f.model, "model", "the variogram model's `FILE`")
	flags.Floats(&f.means, "mean", "simple kriging about this known `MEAN`, one for each variable (default: ordinary kriging)")
	f.search.add(cmd)
	f.samples.Add(cli.NewFlags(cmd))
}

// addVariants defines the flags of the other kinds of kriging.
func (f *krigingFlags) addVariants(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Choice(&f.drift, "drift", "none", "a drift in the coordinates", driftNames...)
	flags.Strings(&f.external, "external-drift", "`COLUMNS`, known at samples and targets, on which the mean depends linearly")
	flags.String(&f.errorVariance, "error-variance", "filter out measurement errors of this variance: a `COLUMN`, a number, or auto to choose it by cross-validation")
	flags.Bool(&f.samples.Segments, "segments", "the samples are segments, in the columns x1,y1,z1,x2,y2,z2")
	flags.String(&f.domain, "domain", "estimate each value of this `COLUMN` from its own samples only")
	flags.KeyedPaths(&f.modelFor, "model-for", "`KEY=FILE`: the model of one domain or cut-off, in place of --model; may be repeated")
}

var driftNames = []string{"none", "linear", "quadratic"}

// krigingData is what the flags name, read.
type krigingData struct {
	*observations
	flags  *krigingFlags
	models map[string]*modelFile // by the key of --model-for; "" is --model
}

type modelFile struct {
	*model.Set
	path string
	used bool
}

// adopt lets a model that fit named for a transform of a variable, as in normal-score(CU), serve where that transform is kriged.
func (m *modelFile) adopt(transform, variable string) {
	for i, name := range m.Variables {
		if strings.HasPrefix(name, transform) && strings.HasSuffix(table.Key(name), table.Key("("+variable+")")) {
			m.Variables[i] = variable
		}
	}
}

// checkReach refuses a model that holds only for shorter lags than those among the given places.
func (d *krigingData) checkReach(places ...geom.Vec) error {
	places = slices.Concat(d.extremities(), places)
	for _, key := range slices.Sorted(maps.Keys(d.models)) {
		if err := checkReachAmong(&d.models[key].Pairs[0][0], places); err != nil {
			return fmt.Errorf("%s: %w", cli.DisplayName(d.models[key].path), err)
		}
	}
	return nil
}

func readKrigingData(a *cli.App, path string, f *krigingFlags) (*krigingData, error) {
	if err := f.check(a); err != nil {
		return nil, err
	}
	d := &krigingData{flags: f, models: map[string]*modelFile{}}
	for _, entry := range append([]string{"=" + f.model}, f.modelFor...) {
		key, path, _ := strings.Cut(entry, "=")
		if path == "" {
			continue
		}
		set, err := input.ReadModelSet(a, path)
		if err != nil {
			return nil, err
		}
		d.models[modelKey(key)] = &modelFile{Set: set, path: path}
	}
	var err error
	if d.observations, err = readObservations(a, path, f); err != nil {
		return nil, err
	}
	return d, d.checkReach()
}

func (f *krigingFlags) check(a *cli.App) error {
	if len(f.modelFor) == 0 {
		if err := a.Require("model"); err != nil {
			return err
		}
	}
	if len(f.means) == 0 {
		return nil
	}
	if err := checkGrades("mean", f.means); err != nil {
		return err
	}
	if slices.Index(driftNames, f.drift) > 0 {
		return a.Refuse("with a known --mean", "drift")
	}
	return a.Refuse("with one known --mean", "external-drift", "domain")
}

// checkGrades holds a flag's grades to the limit of those in files.
func checkGrades(flag string, grades []float64) error {
	if slices.ContainsFunc(grades, func(x float64) bool { return math.Abs(x) > sample.MaxMagnitude }) {
		return cli.Usagef("--%s takes numbers up to %g", flag, sample.MaxMagnitude)
	}
	return nil
}

// modelKey is the form in which the keys of --model-for match domains and cut-offs.
func modelKey(key string) string {
	if x, err := cli.ParseNumber(key); err == nil {
		return output.JoinNumbers(x)
	}
	return table.Key(key)
}

// modelOf returns the model under the first of the keys that has one, or else that of --model.
func (d *krigingData) modelOf(keys ...string) (*modelFile, error) {
	keys = slices.DeleteFunc(keys, func(key string) bool { return key == "" })
	for _, key := range append(keys, "") {
		if m := d.models[modelKey(key)]; m != nil {
			m.used = true
			return m, nil
		}
	}
	if len(keys) == 0 {
		return nil, cli.Usagef("--model-for needs --domain or --indicator")
	}
	return nil, cli.Usagef("there is no model for %s; give --model-for %[1]s=FILE, or --model for all the rest", keys[0])
}

// checkModelsUsed catches a misspelt key of --model-for, whose domain would get --model in silence.
func (d *krigingData) checkModelsUsed() error {
	for _, key := range slices.Sorted(maps.Keys(d.models)) {
		if key != "" && !d.models[key].used {
			return cli.Usagef("--model-for %s names no domain of the samples and no cut-off", key)
		}
	}
	return nil
}
