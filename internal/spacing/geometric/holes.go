package geometric

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/sample"
	"geostat/internal/spacing/lattice"
)

// Holes are the data from which a body is measured.
type Holes struct {
	*sample.Set            // its first variable decides which holes are positive
	Barren      []geom.Vec // more negative holes, which have no value
	// Density, in t/m³, asks for tonnes, and holes in plan then need a vertical Thickness. Both go by sample, and may
	// be NaN at a negative hole.
	Density, Thickness []float64
}

// HolesOptions say which holes are positive, and on what mesh.
type HolesOptions struct {
	Cutoff     float64   // the least value of a positive hole
	Spacing    []float64 // of the mesh, if it is known
	LengthUnit blockmodel.LengthUnit
	Confidence float64 // of the limits; 0 for 90%
}

// HolesResult is the size of the positive cells and, with a density, their tonnes.
type HolesResult struct {
	Extent
	Tonnes        *Total
	MeanThickness float64 // of the positive holes, with tonnes in plan

	drilling   *Drilling
	confidence float64
}

// A MeasureError reports a positive hole whose density, or else whose thickness, cannot be used.
type MeasureError struct {
	error
	Sample  int
	Density bool
}

// FromHoles finds the mesh of the holes, and returns the size of the positive cells with its variance.
func FromHoles(h Holes, o HolesOptions) (*HolesResult, diag.Log, error) {
	positive := make([]bool, h.Len()+len(h.Barren))
	highest := math.Inf(-1)
	for i, value := range h.Values[0] {
		positive[i], highest = value >= o.Cutoff, max(highest, value)
	}
	if !slices.Contains(positive, true) {
		return nil, nil, fmt.Errorf("no hole is positive: the highest %s is %g, below the cut-off of %g",
			h.Names[0], highest, o.Cutoff)
	}
	mesh, log, err := h.findMesh(o.Spacing)
	if err != nil {
		return nil, log, err
	}
	r := &HolesResult{drilling: NewDrilling(mesh, positive), confidence: o.Confidence}
	if len(r.drilling.Positives) == 0 {
		return nil, log, BadMesh.Errorf("no cell is positive, since a negative hole is nearer to every node; " +
			"the mesh may be too wide")
	}
	if r.Extent = r.drilling.Extent(); h.Density != nil {
		if err := r.addTonnes(h, cmp.Or(o.LengthUnit, blockmodel.Metre), &log); err != nil {
			return nil, log, err
		}
	}
	r.review(&log)
	return r, log, nil
}

func (h Holes) findMesh(spacing []float64) (*lattice.Mesh, diag.Log, error) {
	view, named := lattice.EitherElsePlan, len(h.HoleNames)
	if named == h.Len() || h.Thickness != nil {
		view = lattice.InPlan
	}
	mesh, log, err := lattice.Find(slices.Concat(h.Points, h.Barren), h.Dim, spacing, view)
	if h.Dim == 3 && len(spacing) < 3 && named > 0 && h.Len() >= 2*named && (err != nil || !mesh.Regular()) {
		return nil, nil, SeveralRows.Errorf("%d rows belong to %d holes, and are on no mesh in plan", h.Len(), named)
	}
	return mesh, log, err
}

func (r *HolesResult) addTonnes(h Holes, unit blockmodel.LengthUnit, log *diag.Log) error {
	d, thickness := r.drilling, h.Thickness
	switch dim := len(d.Mesh.Basis); {
	case dim == 1:
		return NoTonnes.Invalidf("holes along one line give no tonnes")
	case dim == 2 && thickness == nil:
		return NeedsThickness.Invalidf("the holes are in plan, and have no thickness")
	case dim == 3 && thickness != nil:
		return ThicknessInSpace.Invalidf("a mesh in 3-D takes no thickness")
	case dim == 3:
		thickness = slices.Repeat([]float64{1}, h.Len())
	}
	mass, sum, densest := make([]float64, h.Len()), 0.0, 0.0
	for _, node := range d.Positives {
		i := d.Hole[node]
		if !(thickness[i] >= 0 && thickness[i] <= sample.MaxMagnitude) {
			return &MeasureError{errors.New("a positive hole needs a thickness of 0 or more"), i, false}
		} else if !(h.Density[i] > 0 && h.Density[i] <= sample.MaxMagnitude) {
			return &MeasureError{errors.New("a positive hole needs a positive density"), i, true}
		}
		mass[i] = h.Density[i] * unit.CubicMetres(thickness[i])
		sum, densest = sum+thickness[i], max(densest, h.Density[i])
	}
	if sum == 0 {
		return NoThickness.Errorf("every positive hole has a thickness of 0")
	}
	if densest > blockmodel.MaxDensity {
		log.Warnf(blockmodel.HighDensity, "a density of %g t/m³ is above that of any metal; is it in kg/m³ or lb/ft³?",
			densest)
	}
	if r.Tonnes = new(d.Total(r.Extent, mass)); h.Thickness != nil {
		r.MeanThickness = sum / float64(len(d.Positives))
		log.Notef("thickness is taken as vertical; " +
			"along inclined holes through a dipping body it is not, and tonnes are then biased")
	}
	log.Notef("tonnes take lengths in %s", unit)
	return nil
}

// review reports how well the holes suit the formula.
func (r *HolesResult) review(log *diag.Log) {
	const fewPositives = 10 // below this, a formula for fine meshes is only a rough guide
	d, m := r.drilling, r.drilling.Mesh
	name := sizeName(len(m.Basis))
	if !m.Regular() {
		log.Warnf(RoughSize, "the holes are not on this mesh, so the %s and its error are rough: %s", name, m.Faults())
	} else if m.Misfit > 1e-3 {
		log.Notef("the holes are %.2g of a cell off their nodes (root mean square), and %d of them over %g",
			m.Misfit, m.Strays, lattice.StrayOffset)
	}
	if m.Shared > 0 {
		log.Notef("left out %s where another is nearer to the node; the holes disagree at %d of the nodes",
			diag.Count(m.Shared, "hole"), len(d.Conflicts))
	}
	if r.Skipped > 0 {
		log.Warnf(RoughSize, "waste is assumed at %s between positive holes, "+
			"which makes the %s smaller and its outline longer", diag.Count(r.Skipped, "undrilled node"), name)
	}
	if r.OpenSides > 0 {
		log.Warnf(OpenBody, "the body is open: there is no hole beyond %s of its outline, "+
			"and the variance does not cover what may lie there", diag.Count(r.OpenSides, "side"))
	}
	if n := len(d.Positives); n < fewPositives {
		log.Warnf(RoughSize, "with %s, the variance is only a rough guide", diag.Count(n, "positive hole"))
	}
}

func (r *HolesResult) Table() *output.Table {
	var row output.Row
	addLimits := func(errorName, name string, estimate, relativeVariance float64) {
		share := halfInterval(r.confidence, relativeVariance)
		row.Numbers(errorName+" "+name+"_low "+name+"_high", share, estimate*max(1-share, 0), estimate*(1+share))
	}
	d, dim := r.drilling, len(r.Runs)
	row.Numbers("holes positives "+sizeName(dim), float64(len(d.Hole)), float64(len(d.Positives)), r.Size)
	row.Numbers("relative_variance variance", r.RelativeVariance, r.RelativeVariance*r.Size*r.Size)
	addLimits("relative_error", sizeName(dim), r.Size, r.RelativeVariance)
	if row.ByAxis("mesh", d.Mesh.Spacings()); dim > 1 {
		row.Number("mesh_azimuth", lattice.Azimuth(d.Mesh.Basis[1], 6))
	}
	row.ByAxis("runs", r.Runs)
	row.ByAxis("variation", r.Variations)
	row.Numbers("lenses voids open_sides", float64(r.Lenses), float64(r.Voids), float64(r.OpenSides))
	if t := r.Tonnes; t != nil {
		inner := "density_part"
		if dim == 2 {
			inner = "thickness_part"
			row.Number("mean_thickness", r.MeanThickness)
		}
		row.Numbers("tonnes tonnes_relative_variance", t.Value, t.Geometric+t.Inner)
		row.Numbers("geometric_part "+inner, t.Geometric, t.Inner)
		addLimits("tonnes_relative_error", "tonnes", t.Value, t.Geometric+t.Inner)
	}
	return output.TableOf(row)
}
