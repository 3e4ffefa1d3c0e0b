// Package geometric is the command geometric: the error of an area, a volume or a tonnage that a mesh measures.
package geometric

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/spacing/geometric"
)

var remedies = cli.Remedies{
	geometric.BadMesh:          "check --mesh",
	geometric.SeveralRows:      "give one row a hole, as composite --intercepts writes, or --mesh A,B,C for a volume",
	geometric.NoTonnes:         "leave out --density",
	geometric.NeedsThickness:   "tonnes need --thickness, as a number or a column",
	geometric.ThicknessInSpace: "leave out --thickness",
	geometric.NoThickness:      "raise --cutoff",
}

type options struct {
	meshes     [][]float64
	confidence float64

	samples            input.SampleFlags
	holes              geometric.HolesOptions
	thickness, density string
	holeFlags          []string // the names of these flags, which need a file

	ellipse           []float64
	outline, solid    string
	azimuth, rowShift float64
	covariogram       bool
	shifts            [][]float64
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "geometric (FILE --var V --cutoff C | --ellipse D1,D2 | --outline FILE | --solid FILE) [--mesh A,B]",
		Short: "Geometric error: the variance of an area, a volume or a tonnage measured on a mesh",
		Long: `Give the geometric error of an area or a volume that is measured on a regular mesh, from
holes or for a known shape.

From holes: a hole is positive when V is at or above the cut-off, and represents one cell.
The mesh, which may be rotated or staggered, is found from the holes unless --mesh gives its
spacings. A file of one row a hole is taken in plan. Columns:
  holes, positives     the nodes that are drilled, and those that are positive
  area                 of the positive cells; volume in 3-D, length in 1-D
  relative_variance    of that, and its variance
  relative_error       at --confidence, and the limits area_low and area_high
  mesh_a, mesh_b       the spacings, and mesh_azimuth, the direction of b
  runs_a, runs_b       unbroken rows of positive holes along a and b: Matheron's N
  variation_a          the diametral variation along a, and variation_b along b
  lenses, voids        separate bodies, and pockets of inner waste
  open_sides           sides of the outline with no hole beyond them
With --density, and --thickness in plan: mean_thickness, tonnes, tonnes_relative_variance
(geometric_part plus thickness_part), tonnes_relative_error, tonnes_low and tonnes_high.
A 3-D mesh adds mesh_c, runs_c and variation_c, and has density_part for thickness_part.

From a known shape: a row for each --mesh. A spacing of 0 measures continuously, so for a
solid A,B,C is a mesh of points, A,B of vertical intercepts, and A,0,0 of sections. Columns:
  mesh_a, mesh_b, mesh_c, and the true area or volume
  variance             exact, over all placings of the mesh
  accuracy             of the variance, where it is sampled, as for most solids
  approximation        Matheron's: line_term plus section_term plus slice_term
  relative_variance, relative_error
With --covariogram or --at: dx, dy, dz, distance, covariogram and accuracy.`,
		Example: `  geostat geometric --ellipse 900,400 --mesh 100,100 --mesh 50,50 --plot error.svg
  geostat composite --config run.yaml --intercepts --where ROCK=ORE --barren |
    geostat geometric - --var thickness --cutoff 5 --thickness thickness --density 3 --plot map.svg`,
		Args: cobra.ArbitraryArgs,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(a, cmd, args) },
	}
	flags := cli.NewFlags(cmd)
	flags.FloatLists(&o.meshes, "mesh", "the spacings `A[,B,C]`; A alone is a square; repeatable for a known shape")
	flags.Confidence(&o.confidence)
	flags.Plot()
	f := flags.Group("Known shapes")
	f.Floats(&o.ellipse, "ellipse", "the shape is an ellipse with the diameters `D1,D2` along x and y")
	f.Path(&o.outline, "outline",
		"the shape is the polygon in `FILE`: columns x, y and, for holes or lenses, ring; or DXF")
	f.Path(&o.solid, "solid", "the shape is the wireframe in `FILE`: STL, OBJ or DXF")
	f.Float(&o.azimuth, "mesh-azimuth", 0, "rotate the mesh so that B runs toward this `AZIMUTH`")
	f.Float(&o.rowShift, "row-shift", 0, "shift each row of the mesh by this `SHARE` of A; 0.5 is a quincunx")
	f.Alias("stagger", "row-shift")
	f.Bool(&o.covariogram, "covariogram", "give the geometric covariogram along the axes, in place of variances")
	f.FloatLists(&o.shifts, "at", "give the covariogram at the shift `DX,DY[,DZ]`; may be repeated")
	o.holeFlags = flags.Defined(func() {
		flags.Float(&o.holes.Cutoff, "cutoff", math.NaN(), "the least `VALUE` of a positive hole")
		f = flags.Group("Tonnes from holes")
		f.String(&o.thickness, "thickness", "the holes' vertical thickness: a `NUMBER|COLUMN`")
		f.String(&o.density, "density", "the density in t/m³: a `NUMBER|COLUMN`")
		f.Choice((*string)(&o.holes.LengthUnit), "length-unit", "m", "the unit of coordinates and thickness", "m", "ft")
		o.samples.Add(flags)
	})
	return cmd
}

func (o *options) run(a *cli.App, cmd *cobra.Command, args []string) error {
	a.Advise(input.MeshRemedies)
	a.Advise(remedies)
	shapes := slices.DeleteFunc([]string{"ellipse", "outline", "solid"}, func(f string) bool { return !a.Given(f) })
	switch {
	case len(args) > 1:
		return cli.OneFile("file of holes")(cmd, args)
	case len(args)+len(shapes) != 1:
		return cli.Usagef("geometric takes exactly one of: a file of holes, --ellipse, --outline, --solid")
	case len(args) == 1:
		return o.runOnHoles(a, args[0])
	}
	return o.runOnShape(a, shapes[0])
}

func (o *options) runOnShape(a *cli.App, shapeFlag string) error {
	tabulate := o.covariogram || o.shifts != nil
	if err := cmp.Or(
		a.Refuse("with --"+shapeFlag+", only to a file of holes", input.NotForOutline(o.holeFlags, o.outline)...),
		a.RefuseIf(o.shifts != nil, "with --at", "mesh", "row-shift", "confidence", "mesh-azimuth", "plot"),
		a.RefuseIf(o.covariogram, "with --covariogram", "mesh", "row-shift", "confidence"),
		cli.UsageIf(math.Abs(o.rowShift) >= 1, "--row-shift is a share of the spacing A, between -1 and 1"),
		cli.UsageIf(!tabulate && !a.Given("mesh"), "geometric needs --mesh"),
	); err != nil {
		return err
	}
	shape, err := o.readShape(a)
	if err != nil {
		return err
	}
	if tabulate {
		return o.writeCovariogram(a, shape)
	}
	job := geometric.ShapeOptions{Confidence: o.confidence, Threads: a.Threads}
	for _, spacing := range o.meshes {
		if len(spacing) > shape.Dim() {
			return cli.Usagef("--mesh %s has %d spacings, and the shape is %d-D",
				output.JoinNumbers(spacing...), len(spacing), shape.Dim())
		}
		mesh := geometric.Mesh{Spacing: geom.Vec{spacing[0], spacing[0]}, Azimuth: o.azimuth, Stagger: o.rowShift}
		copy(mesh.Spacing[:], spacing)
		job.Meshes = append(job.Meshes, mesh)
	}
	return a.Finish(geometric.FromShape(shape, job))
}

func (o *options) readShape(a *cli.App) (geometric.Shape, error) {
	switch {
	case o.outline != "":
		polygon, err := input.ReadOutline(a, o.outline, &o.samples.TableFlags)
		return geometric.Outline{Polygon: polygon}, err
	case o.solid != "":
		wireframe, err := input.ReadSolid(a, o.solid)
		if err != nil {
			return nil, err
		}
		solid, err := geometric.NewSolid(wireframe, a.Threads)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", cli.DisplayName(o.solid), err)
		}
		return solid, nil
	case len(o.ellipse) > 2:
		return nil, cli.Usagef("--ellipse takes two diameters, or one for a disc")
	}
	diameters, err := cli.Lengths("ellipse", o.ellipse, 2)
	return geometric.Ellipse(diameters[:2]), err
}

func (o *options) writeCovariogram(a *cli.App, shape geometric.Shape) (err error) {
	shifts := make([]geom.Vec, len(o.shifts))
	for i, at := range o.shifts {
		if len(at) != shape.Dim() {
			return cli.Usagef("--at %s needs %d numbers, one an axis", output.JoinNumbers(at...), shape.Dim())
		}
		if shifts[i], err = cli.Vector("at", at, shape.Dim()); err != nil {
			return err
		}
	}
	return a.Finish(geometric.Covariogram(shape, shifts, o.azimuth), nil, nil)
}

func (o *options) runOnHoles(a *cli.App, path string) error {
	if err := cmp.Or(
		a.Refuse("to holes, only to a known shape", "mesh-azimuth", "row-shift", "covariogram", "at"),
		a.Require("cutoff"),
		cli.UsageIf(len(o.samples.Columns.Variables) > 1 || len(o.meshes) > 1, "holes take one --var and one --mesh"),
		checkMeasure("density", o.density), checkMeasure("thickness", o.thickness),
		a.RefuseIf(o.density == "", "without --density", "thickness", "length-unit"),
	); err != nil {
		return err
	}
	set, t, err := input.ReadSamples(a, path, &o.samples)
	if err != nil {
		return err
	}
	barren, barrenErr := o.barrenHoles(a, t, set)
	thickness, thicknessErr := measure(t, set.Rows, o.thickness)
	density, densityErr := measure(t, set.Rows, o.density)
	if err := cmp.Or(barrenErr, thicknessErr, densityErr); err != nil {
		return err
	}
	holes := geometric.Holes{Set: set, Barren: barren, Thickness: thickness, Density: density}
	o.holes.Spacing, o.holes.Confidence = slices.Concat(o.meshes...), o.confidence
	r, log, err := geometric.FromHoles(holes, o.holes)
	if hole, ok := errors.AsType[*geometric.MeasureError](err); ok {
		name, row := o.thickness, set.Rows[hole.Sample]
		if hole.Density {
			name = o.density
		}
		col, _ := t.Column(name) // measure has found it
		err = t.Errorf(row, col, "%w, not %q; correct it", err, t.Text(row, col))
	} else if err != nil {
		err = t.Errorf(-1, -1, "%w", err)
	}
	return a.Finish(r, log, err)
}
