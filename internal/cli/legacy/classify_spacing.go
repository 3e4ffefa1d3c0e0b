package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel/classify"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// measure returns each measure of the holes by row, with NaN in the blocks that have no estimate.
func (o *classifyOptions) measure(a *cli.App, m *blockModel, measures []classify.Measure) ([][]float64, error) {
	o.samples.TableFlags, o.samples.Columns.Variables = o.blocks.TableFlags, []string{cmp.Or(o.sampleName, o.variable)}
	set, t, err := input.ReadSamples(a, o.samplePath, &o.samples)
	if err != nil {
		return nil, err
	}
	holes := len(set.HoleNames)
	if set.Holes == nil {
		if holes = set.Len(); (set.Dim == 3 || o.samples.Columns.Z != "") && !strings.EqualFold(o.samples.Columns.Hole, sample.None) {
			return nil, t.Errorf(-1, -1, "there is no column of hole names; name it with --hole, or give --hole none if each sample is a hole")
		}
	}
	for _, measure := range measures {
		if holes < measure.Holes() {
			return nil, t.Errorf(-1, -1, "%s needs %d holes, and the samples are in %d", classifyMeasureName(measure), measure.Holes(), holes)
		}
	}
	places, err := o.places(m, set.Dim)
	if err != nil {
		return nil, err
	}
	measured := classify.MeasureHoles(set.Points, set.Holes, places, measures, a.Threads)
	if spacings := slices.DeleteFunc(slices.Clone(measured[0]), math.IsNaN); len(spacings) > 0 {
		a.Notef("the spacing of %d holes runs from %.4g to %.4g in the estimated blocks", holes, slices.Min(spacings), slices.Max(spacings))
	}
	return measured, nil
}

// places returns the centres of the blocks, with a NaN where there is no estimate.
func (o *classifyOptions) places(m *blockModel, dim int) ([]geom.Vec, error) {
	t, columns := m.table, o.samples.Columns
	for _, name := range []*string{&columns.X, &columns.Y, &columns.Z} {
		if _, ok := t.Find(*name); !ok && !strings.EqualFold(*name, sample.None) {
			*name = "" // only the samples have that unusual name
		}
	}
	places, blockDim, err := sample.Locate(t, columns)
	if err != nil {
		return nil, err
	}
	if dim != blockDim || dim < 2 {
		return nil, fmt.Errorf("the samples are %d-D and the blocks of %s are %d-D; a spacing needs both in 2-D or both in 3-D (--z none measures in plan)", dim, t.Name, blockDim)
	}
	for row, p := range places {
		if math.IsNaN(m.grades[row]) {
			places[row][0] = math.NaN()
		} else if math.IsNaN(p[0] + p[1] + p[2]) {
			return nil, t.Errorf(row, -1, "the block lacks a coordinate; fill it in, or drop the row")
		}
	}
	return places, nil
}
