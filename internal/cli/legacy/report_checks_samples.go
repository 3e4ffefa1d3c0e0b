package legacy

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// checkSampleFlags say which samples a block model is held against.
type checkSampleFlags struct {
	input.SampleFlags
	path, variable string
	all            bool
	decluster      []float64
}

func (f *checkSampleFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Path(&f.path, "samples", "the `FILE` of the samples")
	flags.String(&f.variable, "sample-var", "the `COLUMN` of the samples' grade, if it is not that of --var")
	flags.Repeated(&f.Where, "sample-where", "keep the samples where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	flags.Bool(&f.all, "all-samples", "also use the samples that lie in no estimated block")
	flags.Strings(&f.Caps, "cap", "top-cut the samples at this `VALUE`, as for the estimate")
	flags.Floats(&f.decluster, "decluster", "weigh the samples by cells of this `SIZE`: one side, or one an axis")
	for k, name := range []*string{&f.Columns.X, &f.Columns.Y, &f.Columns.Z} {
		flags.String(name, geom.AxisNames[k], "the `COLUMN` of "+geom.AxisNames[k]+", if its name is unusual")
	}
}

func (f *checkSampleFlags) check(a *cli.App) error {
	if f.path != "" {
		return nil
	}
	return a.Refuse("without --samples", "sample-var", "sample-where", "all-samples", "cap", "decluster")
}

// checkSamples are the samples of one variable that a block model is held against.
type checkSamples struct {
	points  []geom.Vec
	grades  []float64
	weights []float64 // of cell declustering, or nil
}

// readBlocksAndSamples reads a block model and the file of --samples. The samples are nil if there is none.
func readBlocksAndSamples(a *cli.App, path, variable string, blocks *blockFlags, mass massFlags, rotation float64, f *checkSampleFlags) (*placedBlocks, *checkSamples, error) {
	m, err := readBlockModel(a, path, variable, blocks)
	if err != nil {
		return nil, nil, err
	}
	b, err := placeBlocks(a, m, variable, mass, rotation, f.Columns)
	if err != nil || f.path == "" {
		return b, nil, err
	}
	_, samples, err := readCheckSamples(a, f, blocks.TableFlags, b)
	return b, samples, err
}

// readCheckSamples returns all the samples of --samples that have a grade, and those that the blocks are held against.
func readCheckSamples(a *cli.App, f *checkSampleFlags, layout input.TableFlags, b *placedBlocks) (*sample.Set, *checkSamples, error) {
	f.TableFlags, f.Columns.Variables = layout, []string{cmp.Or(f.variable, b.variable)}
	set, t, err := input.ReadSamples(a, f.path, &f.SampleFlags)
	if err != nil {
		return nil, nil, err
	}
	set = set.Variable(0)
	inside, err := samplesInBlocks(a, set, t, b, f)
	return set, inside, err
}

// samplesInBlocks keeps the samples, of a set of one variable, that lie in the blocks, and declusters them if asked.
func samplesInBlocks(a *cli.App, set *sample.Set, t *table.Table, b *placedBlocks, f *checkSampleFlags) (*checkSamples, error) {
	if set.Dim != b.dim {
		return nil, fmt.Errorf("the samples are %d-D and the blocks of %s are %d-D; name the coordinates with --y and --z, or drop one with --z none", set.Dim, b.model.table.Name, b.dim)
	}
	if !f.all && b.Largest() != (geom.Vec{}) {
		inside := b.Holding(set.Points)
		if inside == nil {
			return nil, fmt.Errorf("no sample lies in an estimated block of %s; check that both have the same coordinates, or give --all-samples", b.model.table.Name)
		}
		if len(inside) < set.Len() {
			a.Notef("left out %d of %d samples, which lie in no estimated block", set.Len()-len(inside), set.Len())
		}
		set = set.Subset(inside)
	}
	s := &checkSamples{points: set.Points, grades: set.Values[0]}
	if len(f.decluster) == 0 {
		return s, nil
	}
	cell, err := cli.Lengths("decluster", f.decluster, set.Dim)
	if err == nil {
		s.weights, err = sample.DeclusterLengths(set.Points, declusteringLengths(a, t, set.Rows), set.Dim, cell)
	}
	return s, err
}

// declusteringLengths returns to - from in the given rows, by which samples share their cell as they do in stats;
// or nil if they share it alike.
func declusteringLengths(a *cli.App, t *table.Table, rows []int) []float64 {
	all, source, err := intervalLengths(t, "", "")
	if err != nil {
		a.Warnf("samples are declustered without their lengths, which cannot be read: %s", err)
	}
	if all == nil {
		return nil
	}
	for _, row := range rows {
		if !(all[row] > 0 && all[row] < sample.MaxMagnitude) {
			a.Warnf("%s", t.Errorf(row, -1, "the %s is missing, not positive or absurd, so all samples are declustered without their lengths", source))
			return nil
		}
	}
	a.Notef("%s: the samples of a cell share its weight by %s", t.Name, source)
	return sample.Pick(all, rows)
}
