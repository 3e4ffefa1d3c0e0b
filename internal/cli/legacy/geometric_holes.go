package legacy

import (
	"cmp"
	"math"

	"geostat/internal/cli"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/plot"
	"geostat/internal/report"
	"geostat/internal/sample"
	"geostat/internal/spacing/geometric"
	"geostat/internal/spacing/lattice"
)

// geometricFewPositives is the count below which a formula for fine meshes is only a rough guide.
const geometricFewPositives = 10

func (o *geometricOptions) runHoles(a *cli.App, path string) error {
	if err := o.checkHoleFlags(a); err != nil {
		return err
	}
	holes, err := o.readHoles(a, path)
	if err != nil {
		return err
	}
	mesh, err := o.findMesh(a, holes)
	if err != nil {
		return err
	}
	drilling := geometric.NewDrilling(mesh, holes.points, holes.positive)
	if len(drilling.Positives) == 0 {
		return holes.table.Errorf(-1, -1, "no cell is positive, since a negative hole stands nearer to every node; is --mesh too wide?")
	}
	extent := drilling.Extent()
	row := o.extentRow(drilling, extent)
	if o.density != "" {
		if err := o.addTonnes(a, &row, holes, drilling, extent); err != nil {
			return err
		}
	}
	remarkOnDrilling(a, drilling, extent)
	if o.plot != "" {
		if err := a.WritePlot(o.plot, func() *plot.Figure { return geometricMap(drilling, holes) }); err != nil {
			return err
		}
	}
	return a.WriteTable(output.TableOf(row))
}

func (o *geometricOptions) checkHoleFlags(a *cli.App) error {
	if err := a.Require("cutoff"); err != nil {
		return err
	}
	if len(o.samples.Columns.Variables) > 1 || len(o.meshes) > 1 {
		return cli.Usagef("holes take one --var and one --mesh")
	}
	for _, flag := range [][2]string{{"density", o.density}, {"thickness", o.thickness}} {
		if x, err := cli.ParseNumber(flag[1]); err == nil && (x < geom.MinLength || x > sample.MaxMagnitude) {
			return cli.Usagef("--%s must be a positive number or the name of a column, not %s", flag[0], flag[1])
		}
	}
	if o.density == "" {
		return a.Refuse("without --density", "thickness", "length-unit")
	}
	return nil
}

func (o *geometricOptions) extentRow(d *geometric.Drilling, e geometric.Extent) (row output.Row) {
	name := geometricSizeName(len(d.Mesh.Basis))
	row.Numbers("holes positives "+name, float64(len(d.Hole)), float64(len(d.Positives)), e.Size)
	row.Numbers("relative_variance variance", e.RelativeVariance, e.RelativeVariance*e.Size*e.Size)
	o.addLimits(&row, "relative_error", name, e.Size, e.RelativeVariance)
	var spacings, runs []float64
	for k, step := range d.Mesh.Basis {
		spacings, runs = append(spacings, step.Norm()), append(runs, float64(e.Runs[k]))
	}
	if row.ByAxis("mesh", spacings); len(spacings) > 1 {
		row.Numbers("mesh_azimuth", geometricAzimuth(d.Mesh.Basis[1]))
	}
	row.ByAxis("runs", runs)
	row.ByAxis("variation", e.Variations)
	row.Numbers("lenses voids open_sides", float64(e.Lenses), float64(e.Voids), float64(e.OpenSides))
	return row
}

// geometricAzimuth rounds off the noise of a fit, which would make north 359.999999999.
func geometricAzimuth(step geom.Vec) float64 {
	azimuth, _ := geom.AzimuthDip(step)
	return math.Mod(math.Round(azimuth*1e6)/1e6, 360)
}

func (o *geometricOptions) addLimits(row *output.Row, errorName, name string, estimate, relativeVariance float64) {
	share := numeric.ConfidenceFactor(o.confidence) * math.Sqrt(relativeVariance)
	row.Numbers(errorName+" "+name+"_low "+name+"_high", share, estimate*max(1-share, 0), estimate*(1+share))
}

func (o *geometricOptions) addTonnes(a *cli.App, row *output.Row, h *geometricHoles, d *geometric.Drilling, e geometric.Extent) error {
	dim := len(d.Mesh.Basis)
	switch {
	case dim == 1:
		return cli.Usagef("--density cannot apply to holes along one line")
	case dim == 2 && o.thickness == "":
		return cli.Usagef("tonnes from holes in plan need --thickness, as a number or a column")
	case dim == 3 && o.thickness != "":
		return cli.Usagef("--thickness cannot apply to a mesh in 3-D")
	}
	var used []int
	for _, node := range d.Positives {
		used = append(used, d.Hole[node])
	}
	thickness, err := h.measure(cmp.Or(o.thickness, "1"), "a thickness of 0 or more", used, func(x float64) bool { return x >= 0 })
	if err != nil {
		return err
	}
	mass, err := h.measure(o.density, "a positive density", used, func(x float64) bool { return x > 0 })
	if err != nil {
		return err
	}
	sum, densest := 0.0, 0.0
	for _, hole := range used {
		sum, densest = sum+thickness[hole], max(densest, mass[hole])
		mass[hole] *= report.LengthUnit(o.lengthUnit).CubicMetres(thickness[hole])
	}
	if sum == 0 {
		return h.table.Errorf(-1, -1, "every positive hole has a thickness of 0; raise --cutoff")
	}
	if densest > maxPlausibleDensity {
		a.Warnf("a density of %g t/m³ is above that of any metal; is it in kg/m³ or lb/ft³?", densest)
	}
	total, inner := d.Total(e, mass), "density_part"
	if dim == 2 {
		inner = "thickness_part"
		row.Numbers("mean_thickness", sum/float64(len(used)))
		a.Notef("thickness is taken as vertical; along inclined holes through a dipping body it is not, and tonnes are then biased")
	}
	row.Numbers("tonnes tonnes_relative_variance geometric_part "+inner, total.Value, total.Geometric+total.Inner, total.Geometric, total.Inner)
	o.addLimits(row, "tonnes_relative_error", "tonnes", total.Value, total.Geometric+total.Inner)
	a.Notef("tonnes take lengths in %s", o.lengthUnit)
	return nil
}

// remarkOnDrilling tells how well the holes suit the formula.
func remarkOnDrilling(a *cli.App, d *geometric.Drilling, e geometric.Extent) {
	name := geometricSizeName(len(d.Mesh.Basis))
	switch m := d.Mesh; {
	case !m.Regular():
		a.Warnf("the holes are not on this mesh, so the %s and its error are only a guide: %s", name, m.Faults())
	case m.Misfit > 1e-3:
		a.Notef("the holes stand %.2g of a cell off their nodes (root mean square), and %d of them over %g", m.Misfit, m.Strays, lattice.StrayOffset)
	}
	if d.Mesh.Shared > 0 {
		a.Notef("left out %s where another stands nearer to the node; the holes disagree at %d of the nodes",
			diag.Plural(d.Mesh.Shared, "hole", "holes"), d.Disputed)
	}
	if e.Skipped > 0 {
		a.Warnf("waste is assumed at %s between positive holes, which makes the %s smaller and its outline longer", diag.Plural(e.Skipped, "undrilled node", "undrilled nodes"), name)
	}
	if e.OpenSides > 0 {
		a.Warnf("the body is open: there is no hole beyond %s of its outline, and the variance does not cover what may lie there", diag.Plural(e.OpenSides, "side", "sides"))
	}
	if len(d.Positives) < geometricFewPositives {
		a.Warnf("with %s, the variance is only a rough guide", diag.Plural(len(d.Positives), "positive hole", "positive holes"))
	}
}
