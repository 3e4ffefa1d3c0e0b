package kriging

import (
	"math"

	"geostat/internal/cli"
	"geostat/internal/estimate"
	"geostat/internal/format/output"
	"geostat/internal/grid"
)

// WithSearch returns options that Read gave, with the searches that the flags describe now.
func (f *Flags) WithSearch(a *cli.App, data estimate.Data, o estimate.Options) (estimate.Options, error) {
	err := f.Search.Apply(a, &data, &o)
	return o, err
}

// WithSize returns a grid that Read gave, with the size of block that the flags have now. If --count fixed the grid's
// extent, the new one covers the same.
func (f *TargetFlags) WithSize(a *cli.App, data estimate.Data, ts estimate.Targets) (_ estimate.Targets, err error) {
	first := ts.Grid
	if len(f.count) == 0 {
		ts.Grid, err = f.layGrid(a, data.Extent(), ts.Region, data.Dim)
		return ts, err
	}
	size, err := cli.Lengths("size", f.size, data.Dim)
	if err != nil {
		return ts, err
	}
	count := size
	for k := range data.Dim {
		count[k] = max(1, math.Ceil(float64(first.Count[k])*first.Size[k]/size[k]-1e-9))
	}
	a.Notef("--count is for the first size; --size %s covers that grid with --count %s",
		output.Place(size, data.Dim), output.Place(count, data.Dim))
	ts.Grid, err = grid.New(first.Origin, size, count, first.Rotation)
	return ts, err
}
