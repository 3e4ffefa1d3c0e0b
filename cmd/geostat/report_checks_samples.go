package main

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// checkSampleFlags say which samples a block model is held against.
type checkSampleFlags struct {
	sampleFlags
	path, variable string
	all            bool
	decluster      []float64
}

func (f *checkSampleFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	pathVar(flags, &f.path, "samples", "the `FILE` of the samples")
	flags.StringVar(&f.variable, "sample-var", "", "the `COLUMN` of the samples' grade, if it is not that of --var")
	flags.StringArrayVar(&f.where, "sample-where", nil, "keep the samples where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	flags.BoolVar(&f.all, "all-samples", false, "also use the samples that lie in no estimated block")
	flags.StringSliceVar(&f.caps, "cap", nil, "top-cut the samples at this `VALUE`, as for the estimate")
	floatsVar(flags, &f.decluster, "decluster", "weigh the samples by cells of this `SIZE`: one side, or one an axis")
	for k, name := range []*string{&f.columns.X, &f.columns.Y, &f.columns.Z} {
		flags.StringVar(name, axisNames[k], "", "the `COLUMN` of "+axisNames[k]+", if its name is unusual")
	}
}

func (f *checkSampleFlags) check(a *app) error {
	if f.path != "" {
		return nil
	}
	return a.refuse("without --samples", "sample-var", "sample-where", "all-samples", "cap", "decluster")
}

// checkSamples are the samples of one variable that a block model is held against.
type checkSamples struct {
	points  []geom.Vec
	grades  []float64
	weights []float64 // of cell declustering, or nil
}

// readBlocksAndSamples reads a block model and the file of --samples. The samples are nil if there is none.
func (a *app) readBlocksAndSamples(path, variable string, blocks *blockFlags, mass massFlags, rotation float64, f *checkSampleFlags) (*placedBlocks, *checkSamples, error) {
	m, err := a.readBlockModel(path, variable, blocks)
	if err != nil {
		return nil, nil, err
	}
	b, err := a.placeBlocks(m, variable, mass, rotation, f.columns)
	if err != nil || f.path == "" {
		return b, nil, err
	}
	_, samples, err := a.readCheckSamples(f, blocks.tableFlags, b)
	return b, samples, err
}

// readCheckSamples returns all the samples of --samples that have a grade, and those that the blocks are held against.
func (a *app) readCheckSamples(f *checkSampleFlags, layout tableFlags, b *placedBlocks) (*sample.Set, *checkSamples, error) {
	f.tableFlags, f.columns.Variables = layout, []string{cmp.Or(f.variable, b.variable)}
	set, t, err := a.readSamples(f.path, &f.sampleFlags)
	if err != nil {
		return nil, nil, err
	}
	set = set.Variable(0)
	inside, err := a.samplesInBlocks(set, t, b, f)
	return set, inside, err
}

// samplesInBlocks keeps the samples, of a set of one variable, that lie in the blocks, and declusters them if asked.
func (a *app) samplesInBlocks(set *sample.Set, t *table.Table, b *placedBlocks, f *checkSampleFlags) (*checkSamples, error) {
	if set.Dim != b.dim {
		return nil, fmt.Errorf("the samples are %d-D and the blocks of %s are %d-D; name the coordinates with --y and --z, or drop one with --z none", set.Dim, b.model.table.Name, b.dim)
	}
	if !f.all && b.Largest() != (geom.Vec{}) {
		inside := b.Holding(set.Points)
		if inside == nil {
			return nil, fmt.Errorf("no sample lies in an estimated block of %s; check that both have the same coordinates, or give --all-samples", b.model.table.Name)
		}
		if len(inside) < set.Len() {
			a.notef("left out %d of %d samples, which lie in no estimated block", set.Len()-len(inside), set.Len())
		}
		set = set.Subset(inside)
	}
	s := &checkSamples{points: set.Points, grades: set.Values[0]}
	if len(f.decluster) == 0 {
		return s, nil
	}
	cell, err := lengths("decluster", f.decluster, set.Dim)
	if err == nil {
		s.weights, err = sample.DeclusterLengths(set.Points, a.declusteringLengths(t, set.Rows), set.Dim, cell)
	}
	return s, err
}

// declusteringLengths returns to - from in the given rows, by which samples share their cell as they do in stats;
// or nil if they share it alike.
func (a *app) declusteringLengths(t *table.Table, rows []int) []float64 {
	all, source, err := intervalLengths(t, "", "")
	if err != nil {
		a.warnf("samples are declustered without their lengths, which cannot be read: %s", err)
	}
	if all == nil {
		return nil
	}
	for _, row := range rows {
		if !(all[row] > 0 && all[row] < sample.MaxMagnitude) {
			a.warnf("%s", t.Errorf(row, -1, "the %s is missing, not positive or absurd, so all samples are declustered without their lengths", source))
			return nil
		}
	}
	a.notef("%s: the samples of a cell share its weight by %s", t.Name, source)
	return sample.Pick(all, rows)
}
