package legacy

import (
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
)

// targetFlags say where to estimate.
type targetFlags struct {
	origin, size, count []float64
	file                string
	rotation            float64
	shard               shard
	region              regionFlags
}

func (f *targetFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Floats(&f.origin, "origin", "the corner `X,Y,Z` of the first block (default: a multiple of the size, below the samples)")
	flags.Floats(&f.size, "size", "the sides `DX,DY,DZ` of a block")
	flags.Floats(&f.count, "count", "the numbers of blocks `NX,NY,NZ` (default: enough to cover the samples)")
	flags.Path(&f.file, "targets", "estimate at the rows of a `FILE`: points, or blocks if it has dx, dy, dz or --size is given")
	flags.Float(&f.rotation, "rotation", 0, "turn the blocks so that their y axis has this `AZIMUTH`; a grid turns about its origin")
	f.region.add(cmd)
	flags.Bool(new(bool), "samples-inside", "use only the samples inside those boundaries too")
	flags.Var(&f.shard, "shard", "do only the I-th of N slices of the targets; joined in order they are the whole")
}

// targets are the places to estimate: the blocks of a grid, or the rows of a file.
type targets struct {
	dim    int
	blocks bool
	grid   *grid.Grid
	list   []krige.Target
	turn   grid.Rotation
	shard  shard

	region       *region
	fraction     func(t *krige.Target) float64            // of a target inside the boundaries; nil if there are none
	domain       func(worker, i int, t *krige.Target) int // nil if there are none
	domainColumn string                                   // set where the targets had no such column of their own
	domainLabels []string

	table     *table.Table // of the list, if it came from a file
	placed    []int        // the table's columns that gave the places and sizes
	carried   []output.Carried
	fractions []float64 // the table's own column of them, if it has one
}

// readTargets lays out the targets for samples at the given places.
func readTargets(a *cli.App, f *targetFlags, samples *input.SampleFlags, points []geom.Vec, dim int) (*targets, error) {
	var err error
	var r *region
	ts := &targets{dim: dim, blocks: len(f.size) > 0, turn: grid.NewRotation(f.rotation), shard: f.shard}
	switch {
	case f.file != "":
		if err = a.Refuse("with --targets", "origin", "count"); err == nil {
			err = readTargetFile(a, ts, f.file, samples, f.size)
		}
		if err == nil {
			r, err = readRegion(a, &f.region, ts.dim)
		}
	case !ts.blocks:
		err = cli.Usagef("%s needs --size for a grid of blocks, or --targets", a.Command())
	default:
		if r, err = readRegion(a, &f.region, dim); err == nil {
			ts.grid, err = layGrid(a, f, ts.turn, points, r, dim)
		}
	}
	if err == nil && f.rotation != 0 && (ts.dim == 1 || !ts.blocks) {
		err = a.Refuse("to points, or in one dimension", "rotation")
	}
	if err != nil {
		return nil, err
	}
	warnIfApart(a, ts, points)
	if r != nil {
		ts.bound(r)
		warnIfBeyondGrid(a, ts.grid, r)
	}
	return ts, nil
}

func layGrid(a *cli.App, f *targetFlags, turn grid.Rotation, points []geom.Vec, r *region, dim int) (g *grid.Grid, err error) {
	size, err := cli.Lengths("size", f.size, dim)
	if err != nil {
		return nil, err
	}
	covered := "samples"
	if r != nil && len(r.vertices) > 0 && len(points) > 0 {
		points, covered = r.widen(points, turn), "samples and the boundaries"
	}
	origin := grid.CornerBelow(points, size, turn)
	if len(f.count) > 0 || len(points) == 0 {
		if err := a.Require("origin", "count"); err != nil {
			return nil, err
		}
	}
	if len(f.origin) > 0 {
		if origin, err = cli.Vector("origin", f.origin, dim); err != nil {
			return nil, err
		}
	}
	if len(f.count) > 0 {
		var count geom.Vec
		if count, err = cli.Vector("count", f.count, dim); err != nil {
			return nil, err
		}
		g, err = grid.New(origin, size, count, turn)
	} else if g, err = grid.Reaching(origin, size, turn, points); err == nil {
		count := geom.Vec{float64(g.Count[0]), float64(g.Count[1]), float64(g.Count[2])}
		extent := "covers the " + covered
		if len(f.origin) > 0 { // which may leave some out
			extent = "runs from its origin to the end of the " + covered
		}
		a.Notef("the grid %s: --origin %s --count %s", extent, output.Place(origin, dim), output.Place(count, dim))
	}
	if err != nil {
		return nil, cli.Usagef("%w", err)
	}
	return g, nil
}

// warnIfApart catches targets in other coordinates than the samples, which an unbounded search would estimate all the same.
func warnIfApart(a *cli.App, ts *targets, points []geom.Vec) {
	lo, hi := geom.Bounds(points)
	first, last := ts.bounds()
	var gap geom.Vec
	for k := range gap {
		gap[k] = max(0, first[k]-hi[k], lo[k]-last[k])
	}
	if len(points) > 1 && gap.Norm() > 2*hi.Sub(lo).Norm() {
		a.Warnf("every target is at least %s from the samples, which lie between %s and %s; are both in the same coordinates?",
			output.Readable(gap.Norm()), output.Place(lo, ts.dim), output.Place(hi, ts.dim))
	}
}

// bounds returns the box around the targets' centres.
func (ts *targets) bounds() (lo, hi geom.Vec) {
	if ts.grid != nil {
		row, bench := ts.grid.Count[0], ts.grid.Count[0]*ts.grid.Count[1]
		return geom.Bounds([]geom.Vec{ts.grid.Centre(0), ts.grid.Centre(row - 1), ts.grid.Centre(bench - row), ts.grid.Centre(ts.len() - 1)})
	}
	centres := make([]geom.Vec, len(ts.list))
	for i := range centres {
		centres[i] = ts.list[i].Centre
	}
	return geom.Bounds(centres)
}

func (ts *targets) len() int {
	if ts.grid != nil {
		return ts.grid.Len()
	}
	return len(ts.list)
}

func (ts *targets) at(i int) krige.Target {
	if ts.grid != nil {
		return krige.Target{Centre: ts.grid.Centre(i), Size: ts.grid.Size}
	}
	return ts.list[i]
}

// counted words a number of targets.
func (ts *targets) counted(n int) string {
	if ts.blocks {
		return diag.Plural(n, "block", "blocks")
	}
	return diag.Plural(n, "point", "points")
}

var sizeNames = []string{"dx", "dy", "dz"}

// targetColumns returns the columns of a result: the place, the given ones, then those carried over from a file of targets.
func targetColumns(a *cli.App, ts *targets, results []string) []string {
	columns := slices.Clone(geom.AxisNames[:ts.dim])
	if ts.blocks {
		columns = append(columns, sizeNames[:ts.dim]...)
	}
	columns = append(columns, results...)
	if ts.fraction != nil && ts.blocks {
		columns = append(columns, "fraction")
	}
	if ts.domainColumn != "" {
		columns = append(columns, ts.domainColumn)
	}
	return carryColumns(a, ts, columns)
}

// writePlace starts a target's row.
func (ts *targets) writePlace(b *output.Batch, t *krige.Target) {
	for _, c := range t.Centre[:ts.dim] {
		b.Num(c)
	}
	if ts.blocks {
		for _, side := range t.Size[:ts.dim] {
			b.Num(side)
		}
	}
}
