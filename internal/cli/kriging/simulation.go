package kriging

import (
	"geostat/internal/cli"
	"geostat/internal/estimate"
	"geostat/internal/format/table"
	"geostat/internal/krige"
	"geostat/internal/sample"
)

// AddDrift defines the drifts of a simulation, and the local angles that it refuses.
func (f *Flags) AddDrift(flags cli.Flags) {
	flags.Choice(&f.drift, "drift", "none", "a drift of the Gaussian values in the coordinates", driftNames...)
	flags.Strings(&f.external, "external-drift",
		"`COLUMNS`, known at samples and targets, on which the Gaussian values' mean depends linearly")
	f.local.refuse(flags)
}

// ReadWithoutModel is Read for a job that fits its own models and completes its own searches. It also returns the
// parts of those that were given.
func (f *Flags) ReadWithoutModel(
	a *cli.App, path string,
) (data estimate.Data, t *table.Table, o estimate.Options, fixed map[sample.Key]krige.Fixed, err error) {
	f.modelFor, f.Search.mode = []string{""}, "auto" // an entry that names no file
	if o, err = f.ReadOptions(a); err == nil {
		data, t, err = f.ReadData(a, path)
	}
	if err != nil {
		return data, t, o, nil, err
	}
	pairs, words, err := f.Search.pairs(&data)
	fixed = map[sample.Key]krige.Fixed{}
	for i := 0; i < len(pairs) && err == nil; i++ {
		own, setBy := f.Search.of(pairs[i], words)
		s := estimate.Search{Key: pairs[i]}
		fixed[s.Key] = own.fixed(a, setBy)
		s.Options, err = own.unfinished(a, data.Set, fixed[s.Key])
		o.Searches = append(o.Searches, s)
	}
	return data, t, o, fixed, err
}
