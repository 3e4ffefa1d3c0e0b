package input

import (
	"cmp"
	"fmt"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/sample"
)

var blockRemedies = cli.Remedies{
	blockmodel.NoGradeColumn: "check --var",
	blockmodel.NoSides:       "give their sides with --size, as lengths or as columns",
	blockmodel.NoThickness:   "give --thickness, as a number or a column",
	blockmodel.OwnSides:      "--size cannot apply",
	blockmodel.OwnHeight:     "--thickness cannot apply",
	blockmodel.ExtraAxis:     "name it for them with --%s, or ignore it here with --%s none",

	blockmodel.DroppedCode:      "--missing %s confirms that",
	blockmodel.SuspectCode:      "if it is a code, give --missing %s",
	blockmodel.Overlap:          "remove the repeats, check the sides, or choose among the rows with --where",
	blockmodel.LooksRotated:     "if they are, give --rotation %s, or its exact value",
	blockmodel.NoSideColumn:     "--size takes lengths, or the names of columns",
	blockmodel.NoFractionColumn: "check --fraction",
	blockmodel.FractionIgnored:  "to apply both, give --fraction to the step that wrote the second",
	blockmodel.OtherLengthUnit:  "give --length-unit %s",
	blockmodel.UnnamedFraction:  "give --fraction %s, or --fraction none",
	blockmodel.UnnamedPercent:   "divide it by 100 and give --fraction %s, or give --fraction none",
}

// AddFraction defines --fraction.
func AddFraction(flags cli.Flags, layout *blockmodel.Layout) {
	flags.String(&layout.Fraction, "fraction",
		"the `COLUMN` of the share of a block that counts, or none (default: fraction, if there is one)")
}

// AddSize defines --size, which takes either the blocks' sides or the names of their columns.
func AddSize(flags cli.Flags, lengths *[]float64, layout *blockmodel.Layout, usage string) {
	flags.Var(sizeValue{lengths, &layout.Sides}, "size", usage)
}

type sizeValue struct {
	lengths *[]float64
	columns *[]string
}

func (v sizeValue) Type() string { return "numbers" }

func (v sizeValue) String() string {
	return cmp.Or(strings.Join(*v.columns, ","), output.JoinNumbers(*v.lengths...))
}

func (v sizeValue) Set(text string) (err error) {
	*v.columns = nil
	if *v.lengths, err = cli.ParseNumbers(text); err == nil {
		return nil
	}
	names := strings.Split(text, ",")
	for k, name := range names {
		if names[k] = strings.TrimSpace(name); names[k] == "" || strings.ContainsAny(names[k][:1], "+-.0123456789") {
			return err
		}
	}
	if len(names) < 2 || len(names) > 3 {
		return fmt.Errorf("%w; the columns of the sides are two or three", err)
	}
	*v.columns = names
	return nil
}

// BlockFlags are the flags of every command that reads a block model.
type BlockFlags struct {
	TableFlags
	Where  []string
	Layout blockmodel.Layout // set by AddSize and AddFraction, where a command has them
	// OneOfSeveral is set by a command that reads several models, so that the axes of one do not pass to the next.
	OneOfSeveral bool
}

// Add defines --where in the given group, and the flags that say how the table was saved in theirs.
func (f *BlockFlags) Add(flags cli.Flags) {
	flags.Repeated(&f.Where, "where",
		"keep the blocks where a `CONDITION` holds: COLUMN=VALUE, or as in calc; repeatable")
	f.TableFlags.Add(flags)
}

// ReadBlocks returns the source of the blocks that --where keeps, whose table is in memory. The caller may set its
// Coordinates.
func ReadBlocks(a *cli.App, path string, f *BlockFlags) (*blockmodel.Reader, error) {
	return readBlocks(a, path, f, ReadTable)
}

// OpenBlocks is ReadBlocks for a job that takes the blocks in batches, and so a file of any size. The caller closes the
// reader's Table.
func OpenBlocks(a *cli.App, path string, f *BlockFlags) (*blockmodel.Reader, error) {
	return readBlocks(a, path, f, OpenTable)
}

// A tableReader is ReadTable or OpenTable.
type tableReader func(*cli.App, string, *TableFlags) (*table.Table, error)

func readBlocks(a *cli.App, path string, f *BlockFlags, read tableReader) (*blockmodel.Reader, error) {
	a.Advise(SampleRemedies) // for the coordinates and huge values
	whole, err := readBlockTable(a, path, f, read)
	if err != nil {
		return nil, err
	}
	t, err := FilterRows(a, whole, f.Where, &f.TableFlags)
	if err != nil {
		whole.Close()
		return nil, err
	} else if t.Len() == 0 && !t.Streams() {
		return nil, blockmodel.NoBlocks(t)
	}
	return &blockmodel.Reader{Table: t, Grades: f.GradeOptions(), Rotation: a.Rotation(), Layout: f.Layout}, nil
}

// OpenTargets returns the reader of the points or blocks of --targets, for its TargetBatches. The caller closes its
// Table.
func OpenTargets(
	a *cli.App, path string, f *BlockFlags, names sample.Columns, inBatches bool,
) (*blockmodel.Reader, error) {
	read := ReadTable
	if inBatches {
		read = OpenTable
	}
	t, err := readBlockTable(a, path, f, read)
	if err != nil {
		return nil, err
	}
	rows, err := t.Count()
	if err == nil && rows == 0 {
		err = fmt.Errorf("%s has no rows to estimate at", t.Name)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	return &blockmodel.Reader{Table: t, Coordinates: names, Rotation: a.Rotation(), Layout: f.Layout}, nil
}

// readBlockTable reads a table of blocks, whose rotation becomes the command's if their file records one.
func readBlockTable(a *cli.App, path string, f *BlockFlags, read tableReader) (*table.Table, error) {
	a.Advise(blockRemedies)
	t, err := read(a, path, &f.TableFlags)
	if err != nil {
		return nil, err
	} else if err := a.RequireUnit(t); err != nil || f.OneOfSeveral {
		return t, err
	}
	return t, a.TakeRotation(t)
}

// CheckRotation warns of blocks that look rotated if --rotation was not given, and of another tilt even if it was.
func CheckRotation(a *cli.App, b *blockmodel.Blocks) {
	if a.Given("rotation") {
		a.Print(b.CheckTilt())
	} else {
		a.Print(b.CheckRotation())
	}
}
