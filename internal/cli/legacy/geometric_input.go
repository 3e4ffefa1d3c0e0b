package legacy

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/spacing/lattice"
)

// geometricHoles are the holes of a file, each positive or not.
type geometricHoles struct {
	table    *table.Table
	dim      int
	named    int // how many different hole names there are, before barren holes; 0 without that column
	assayed  int
	points   []geom.Vec
	rows     []int
	positive []bool
}

func (o *geometricOptions) readHoles(a *cli.App, path string) (*geometricHoles, error) {
	set, t, err := input.ReadSamples(a, path, &o.samples)
	if err != nil {
		return nil, err
	}
	h := &geometricHoles{table: t, dim: set.Dim, named: len(set.HoleNames), assayed: set.Len(), points: set.Points, rows: set.Rows}
	for _, value := range set.Values[0] {
		h.positive = append(h.positive, value >= o.cutoff)
	}
	if !slices.Contains(h.positive, true) {
		return nil, t.Errorf(-1, -1, "no hole is positive: the highest %s is %g, below the cut-off of %g", set.Names[0], slices.Max(set.Values[0]), o.cutoff)
	}
	if err := h.addBarren(o); err != nil {
		return nil, err
	}
	if barren := len(h.points) - h.assayed; barren > 0 {
		a.Notef("%s: of the rows with no %s, %d have a thickness of 0, and count as negative holes after all", t.Name, set.Names[0], barren)
	}
	return h, nil
}

// addBarren takes back the holes that have no grade because they missed the body.
func (h *geometricHoles) addBarren(o *geometricOptions) error {
	col, ok := h.table.Find(cmp.Or(o.thickness, "thickness"), "thickness")
	if !ok {
		return nil
	}
	points, _, err := sample.Locate(h.table, o.samples.Columns)
	if err != nil {
		return err
	}
	for row, p := range points {
		_, taken := slices.BinarySearch(h.rows[:h.assayed], row)
		if thickness, ok := h.table.Number(row, col); ok && thickness == 0 && !taken && !math.IsNaN(p.Norm()) {
			h.points, h.rows, h.positive = append(h.points, p), append(h.rows, row), append(h.positive, false)
		}
	}
	return nil
}

// findMesh settles whether the holes are in plan or in space, and drops their elevations if in plan.
func (o *geometricOptions) findMesh(a *cli.App, h *geometricHoles) (*lattice.Mesh, error) {
	var spacing []float64
	if o.meshes != nil {
		if spacing = o.meshes[0]; len(spacing) > h.dim {
			return nil, cli.Usagef("--mesh has %d spacings, and the holes are %d-D", len(spacing), h.dim)
		}
	}
	if h.dim < 3 || len(spacing) == 3 {
		return findLattice(h.table.Name, h.points, h.dim, spacing)
	}
	plan := inPlan(h.points)
	mesh, err := findLattice(h.table.Name, plan, 2, spacing)
	if h.named != h.assayed && (err != nil || !mesh.Regular()) {
		if len(spacing) != 2 && o.thickness == "" {
			if inSpace, err := findLattice(h.table.Name, h.points, 3, spacing); err == nil && inSpace.Regular() {
				return inSpace, nil
			}
		}
		if h.named > 0 && h.assayed >= 2*h.named {
			return nil, h.table.Errorf(-1, -1, "%d rows belong to %d holes, and are on no mesh in plan; give one row a hole, as composite --intercepts writes, or --mesh A,B,C for a volume", h.assayed, h.named)
		}
	}
	if err == nil {
		a.Notef("%s: the holes are taken in plan, without their elevations", h.table.Name)
	}
	h.points = plan
	return mesh, err
}

// measure returns a flag's number, or its column's, for each hole. Those that are used must have a valid one.
func (h *geometricHoles) measure(flag, wanted string, used []int, valid func(float64) bool) ([]float64, error) {
	if x, err := cli.ParseNumber(flag); err == nil {
		return slices.Repeat([]float64{x}, len(h.rows)), nil
	}
	col, err := h.table.Column(flag)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(h.rows))
	for _, hole := range used {
		x, ok := h.table.Number(h.rows[hole], col)
		if !ok || !valid(x) || x > sample.MaxMagnitude {
			return nil, h.table.Errorf(h.rows[hole], col, "a positive hole needs %s, not %q; correct it", wanted, h.table.Text(h.rows[hole], col))
		}
		values[hole] = x
	}
	return values, nil
}
