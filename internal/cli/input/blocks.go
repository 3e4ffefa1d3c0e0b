package input

import (
	"cmp"
	"fmt"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

var blockRemedies = cli.Remedies{
	blockmodel.NoGradeColumn: "check --var",
	blockmodel.NoSides:       "give their sides with --size",
	blockmodel.NoThickness:   "give --thickness, as a number or a column",
	blockmodel.OwnSides:      "--size cannot apply",
	blockmodel.OwnHeight:     "--thickness cannot apply",
	blockmodel.ExtraAxis:     "name it for them with --%s, or ignore it here with --%s none",
}

// BlockFlags are the flags of every command that reads a block model.
type BlockFlags struct {
	TableFlags
	Where []string
}

// Add defines --where in the given group, and the flags that say how the table was saved in theirs.
func (f *BlockFlags) Add(flags cli.Flags) {
	flags.Repeated(&f.Where, "where", "keep the blocks where `COLUMN=VALUE`; also != < <= > >=; may be repeated")
	f.TableFlags.Add(flags)
}

// ReadBlocks returns the source of the blocks that --where keeps. The caller may set its Coordinates and Rotation.
func ReadBlocks(a *cli.App, path string, f *BlockFlags) (*blockmodel.Reader, error) {
	a.Advise(SampleRemedies) // for the coordinates and huge values
	a.Advise(blockRemedies)
	t, err := ReadTable(a, path, &f.TableFlags)
	if err != nil {
		return nil, err
	}
	if t, err = FilterRows(a, t, f.Where, &f.TableFlags); err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, t.Errorf(-1, -1, "the table has no blocks; check the step that wrote it")
	}
	return &blockmodel.Reader{Table: t, Grades: f.GradeOptions()}, nil
}

// ReadTargets reads the points or blocks of --targets, for samples with these columns and this dimension; a
// dimension of 0 is taken from the file. The sides of --size, if any, go to rows that have none.
func ReadTargets(a *cli.App, path string, names sample.Columns, dim int, sides []float64) (*blockmodel.Blocks, error) {
	a.Advise(blockRemedies)
	t, err := ReadTable(a, path, &TableFlags{}) // the flags that describe the samples' file do not describe this one
	if err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, fmt.Errorf("%s has no rows to estimate at", t.Name)
	}
	reader := blockmodel.Reader{Table: t, Coordinates: names}
	if dim = cmp.Or(dim, reader.Dim()); len(sides) == 0 {
		return reader.Targets(dim)
	}
	size, sizeErr := cli.Lengths("size", sides, dim)
	b, err := reader.Targets(dim)
	if err := cmp.Or(sizeErr, err); err != nil {
		return nil, err
	}
	if b.Sizes == nil {
		b.Sizes = slices.Repeat([]geom.Vec{size}, t.Len())
	}
	differ := slices.ContainsFunc(b.Sizes, func(own geom.Vec) bool { return own != size })
	reason := "to " + t.Name + ", whose blocks have other sizes of their own; take it back with --size="
	return b, a.RefuseIf(differ, reason, "size")
}
