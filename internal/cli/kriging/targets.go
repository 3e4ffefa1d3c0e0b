package kriging

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/estimate"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/region"
)

const maxShards = 1_000_000

// TargetFlags say where to estimate.
type TargetFlags struct {
	// InBatches lets --targets stay in their file, for a job that only writes rows. The caller then calls Close.
	InBatches bool

	reader                      *blockmodel.Reader
	origin, size, count, parent []float64
	file, domain                string
	by                          []string
	layout                      blockmodel.Layout
	region                      input.RegionFlags
	targets                     estimate.Targets
}

func (f *TargetFlags) Add(flags cli.Flags) {
	input.AddSize(flags, &f.size, &f.layout, "the sides `DX,DY,DZ` of a block, or their columns in --targets")
	flags.Path(&f.file, "targets",
		"estimate at the rows of a `FILE`: points, or blocks if it has dx, dy, dz or --size is given")
	flags = flags.Group(TargetGroup)
	flags.Floats(&f.origin, "origin",
		"the corner `X,Y,Z` of the first block (default: a multiple of the size, below the samples)")
	flags.Floats(&f.count, "count", "the numbers of blocks `NX,NY,NZ` (default: enough to cover the samples)")
	flags.Rotation("; a grid rotates about its origin")
	flags.Floats(&f.parent, "parent",
		"give each of --targets the estimate of the block of sides `DX,DY,DZ`, from --origin, that holds its centre")
	flags.String(&f.domain, "target-domain", "the `COLUMN` of domains in --targets, or none for those of the nearest "+
		"samples (default: the column of --domain, or else domain)")
	input.AddFraction(flags, &f.layout)
	flags.Var((*shardValue)(&f.targets.Shard), "shard",
		"do only the I-th of N slices of the targets; joined in order they are the whole")
	flags.Bool(&f.targets.DropEmpty, "drop-empty", "leave out the rows that have no value")
	flags = flags.Group("Boundaries")
	f.region.Add(flags)
	flags.Bool(&f.targets.SamplesInside, "samples-inside", "use only the samples inside those boundaries too")
}

// AddBy defines --by, which divides a total.
func (f *TargetFlags) AddBy(flags cli.Flags) {
	flags.Strings(&f.by, "by",
		"with --total, give a row for each value of these `COLUMNS` of --targets, in each domain")
	flags.OwnSectionOnly("by")
}

// Read lays out the targets for samples that were read by the given flags, or for none.
func (f *TargetFlags) Read(a *cli.App, samples *Flags, data estimate.Data) (ts estimate.Targets, err error) {
	// With no samples to tell the dimension, a grid's origin does, or else the columns of the targets.
	var points []geom.Vec
	dim := len(f.origin)
	if data.Set != nil {
		points, dim = data.Extent(), data.Dim
	}
	if err := cmp.Or(
		cli.UsageIf(dim > 3 || dim == 0 && f.file == "",
			"with no FILE of samples, %s needs --targets, or --origin X[,Y,Z] with --size and --count", a.Command()),
		cli.UsageIf(f.file == "" && len(f.size) == 0, "%s needs --size for a grid, or --targets", a.Command()),
		a.RefuseIf(f.file != "" && len(f.parent) == 0, "with --targets", "origin"),
		a.RefuseIf(f.file != "", "with --targets", "count"),
		a.RefuseIf(f.file == "", "without --targets", "parent", "target-domain", "local-angles"),
		a.RefuseIf(f.file == "" && len(f.by) > 0, "without --targets", "by"),
		cli.UsageIf(len(f.parent) > 0 && len(f.origin) == 0, "--parent needs --origin, the corner of any parent block"),
		a.RefuseIf(len(samples.external) > 0, "with --external-drift, of which a parent has no value", "parent"),
		a.RefuseIf(!f.region.Given(), "without --solid, --outline or --topography", "samples-inside"),
	); err != nil {
		return ts, err
	}
	if ts = f.targets; f.file != "" {
		if err := f.readRows(a, samples, points, dim, &ts); err != nil {
			return ts, err
		}
		dim = ts.Blocks.Dim
	}
	ts.Region, err = input.ReadRegion(a, &f.region, &samples.Samples.TableFlags, dim)
	if err == nil && f.file == "" {
		ts.Grid, err = f.layGrid(a, points, ts.Region, dim)
	}
	if err != nil {
		return ts, err
	}
	rotatable := dim > 1 && ts.EstimatesBlocks()
	return ts, cmp.Or(
		a.RefuseIf(a.Rotation().Rotates() && !rotatable, "to points, or in one dimension", "rotation"),
		a.RefuseIf(a.Rotation().Tilted() && dim < 3, "with a dip or a rake in two dimensions", "rotation"),
	)
}

func (f *TargetFlags) layGrid(a *cli.App, points []geom.Vec, r *region.Region, dim int) (*grid.Grid, error) {
	size, err := cli.Lengths("size", f.size, dim)
	if err == nil && (len(f.count) > 0 || len(points) == 0) {
		err = a.Require("origin", "count")
	}
	if err != nil {
		return nil, err
	}
	rotation, extent, covered := a.Rotation(), "covers", "samples"
	if f.region.Encloses() && len(f.count) == 0 {
		points, covered = r.Widen(points, rotation), "samples and the boundaries"
	}
	origin := grid.CornerBelow(points, size, rotation)
	if len(f.origin) > 0 {
		if origin, err = cli.Vector("origin", f.origin, dim); err != nil {
			return nil, err
		}
		extent = "runs from its origin to the end of" // which may leave some out
	}
	if len(f.count) > 0 {
		count, err := cli.Vector("count", f.count, dim)
		if err != nil {
			return nil, err
		}
		return grid.New(origin, size, count, rotation)
	}
	g, err := grid.Reaching(origin, size, rotation, points)
	if err == nil {
		count := geom.Vec{float64(g.Count[0]), float64(g.Count[1]), float64(g.Count[2])}
		a.Notef("the grid %s the %s: --origin %s --count %s",
			extent, covered, output.Place(origin, dim), output.Place(count, dim))
	}
	return g, err
}

type shardValue estimate.Shard

func (s *shardValue) Type() string { return "I/N" }

func (s *shardValue) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Number, s.Count)
}

func (s *shardValue) Set(text string) error {
	numberText, countText, _ := strings.Cut(text, "/")
	number, err1 := strconv.Atoi(numberText)
	count, err2 := strconv.Atoi(countText)
	if text != "" && (err1 != nil || err2 != nil || number < 1 || number > count || count > maxShards) {
		return errors.New("write the slice and the number of slices, counting from 1, as in 2/8")
	}
	*s = shardValue{Number: number, Count: count}
	return nil
}
