package input

import (
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

// The words that --sample-weight takes beside a column and sample.None.
const (
	WeightLength = "length" // the column of that name if there is one, or else to - from
	WeightAuto   = "auto"   // to - from if the table has both
)

// WeightFlags hold --sample-weight, which says how samples weigh in a histogram and within a declustering cell.
type WeightFlags struct {
	Weight   string
	From, To string // the columns of the depths, for a command that has flags for them

	// Auto makes WeightAuto a choice and the default, and leaves out the samples of weight 0, which are otherwise an
	// error. Without it, samples weigh alike by default.
	Auto bool
}

// Add defines --sample-weight. The command adds any old name with flags.Alias.
func (f *WeightFlags) Add(flags cli.Flags) {
	usage := "weight samples by this `COLUMN`; length takes to - from if no column has that name; none weighs alike"
	if f.Auto {
		f.Weight, usage = WeightAuto, usage+"; auto takes to - from if both are there"
	}
	flags.String(&f.Weight, "sample-weight", usage)
}

// ReadWeights sets the Weights of samples that ReadSamples took from a table. Where no weight was chosen, it sets
// their Lengths instead, so that Set.HistogramWeights can warn if they matter.
func ReadWeights(a *cli.App, t *table.Table, set *sample.Set, f *WeightFlags) error {
	if strings.EqualFold(f.Weight, sample.None) {
		return nil
	}
	if f.Weight == "" && !f.Auto {
		set.Lengths, _ = sample.DeclusteringLengths(t, set.Rows)
		return nil
	}
	weights, col, source, err := f.read(t)
	if err != nil {
		return err
	}
	if weights == nil {
		if col, ok := t.Find(WeightLength); ok {
			a.Notef("%s: samples weigh alike; --sample-weight %s weighs them by that column", t.Name, t.Header[col])
		}
		return nil
	}
	const remedy = "correct it, or give --sample-weight none"
	var kept []int
	var weightless table.Tally
	for i, row := range set.Rows {
		switch w := weights[row]; {
		case !(w >= 0 && w < sample.MaxMagnitude):
			return t.Errorf(row, col, "the weight, %s, is missing, negative or absurd; %s", source, remedy)
		case w < 1e-300 && !f.Auto:
			return t.Errorf(row, col, "the weight, %s, must be at least 1e-300; %s", source, remedy)
		case w == 0:
			weightless.Add(t.Line(row))
		default:
			kept = append(kept, i)
		}
	}
	a.Notef("%s: samples are weighted by %s; --sample-weight none weighs them alike", t.Name, source)
	if kept == nil {
		return t.Errorf(-1, -1, "every sample has a weight of 0; give --sample-weight none")
	}
	if weightless.Count > 0 {
		a.Warnf("%s: left out %s with a weight of 0", t.Name, weightless.Of("sample"))
		*set = *set.Subset(kept)
	}
	set.Weights = sample.Pick(weights, set.Rows)
	return nil
}

// read returns a weight for every row, or nil; their column, or -1; and words that name them.
func (f *WeightFlags) read(t *table.Table) (weights []float64, col int, source string, err error) {
	auto := f.Auto && (f.Weight == "" || strings.EqualFold(f.Weight, WeightAuto))
	col, err = t.Optional(table.Role{Names: []string{WeightLength}}, "")
	if auto || strings.EqualFold(f.Weight, WeightLength) && col < 0 && err == nil {
		weights, source, err = sample.IntervalLengths(t, f.From, f.To)
		if err == nil && weights == nil && !auto {
			err = t.Errorf(-1, -1, "no column is called length, and there is no from and to; check --sample-weight")
		}
		return weights, -1, source, err
	}
	if f.From != "" || f.To != "" {
		return nil, -1, "", cli.Usagef("--from and --to cannot apply with --sample-weight %s, a column", f.Weight)
	}
	if col, err = t.Require(table.Role{What: "sample-weight", Choosable: true}, f.Weight); err != nil {
		return nil, -1, "", err
	}
	weights, err = t.Numbers(col)
	return weights, col, t.Header[col], err
}
