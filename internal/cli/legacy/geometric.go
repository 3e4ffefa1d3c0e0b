package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/report"
)

type geometricOptions struct {
	meshes     [][]float64
	confidence float64
	plot       string

	samples                        input.SampleFlags
	cutoff                         float64
	thickness, density, lengthUnit string
	holeFlags                      []string // the names of the flags above, which need a file

	ellipse          []float64
	outline, solid   string
	azimuth, stagger float64
	covariogram      bool
	shifts           [][]float64
}

const geometricHelp = `Say how well a regular mesh measures an area or a volume, from holes or for a known shape.

From holes: a hole is positive when V is at or above the cut-off, and stands for one cell.
The mesh is found from the holes, turned or staggered as it may be, unless --mesh gives its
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

From a known shape: a row for each --mesh. A spacing of 0 measures without a break, so for a
solid A,B,C is a mesh of points, A,B of vertical intercepts, and A,0,0 of sections. Columns:
  mesh_a, mesh_b, mesh_c, and the true area or volume
  variance             exact, over all placings of the mesh
  accuracy             of the variance, where it is sampled, as for most solids
  approximation        Matheron's: line_term plus section_term plus slice_term
  relative_variance, relative_error
With --covariogram or --at: dx, dy, dz, distance, covariogram and accuracy.`

func NewGeometricCommand(a *cli.App) *cobra.Command {
	var o geometricOptions
	cmd := &cobra.Command{
		Use:   "geometric (FILE --var V --cutoff C | --ellipse D1,D2 | --outline FILE | --solid FILE) [--mesh A,B]",
		Short: "Give the error of an area, a volume or a tonnage that a mesh measures",
		Long:  geometricHelp,
		Example: `  geostat geometric --ellipse 900,400 --mesh 100,100 --mesh 50,50 --plot error.svg
  geostat composite --config run.yaml --intercepts --where ROCK=ORE --barren |
    geostat geometric - --var thickness --cutoff 5 --thickness thickness --density 3 --plot map.svg`,
		Args: cobra.ArbitraryArgs,
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args) },
	}
	flags := cli.NewFlags(cmd)
	o.holeFlags = flags.Defined(func() {
		flags.Float(&o.cutoff, "cutoff", math.NaN(), "the least `VALUE` of a positive hole")
		flags.String(&o.thickness, "thickness", "the holes' thickness, for tonnes: a `NUMBER|COLUMN`")
		flags.String(&o.density, "density", "the density in t/m³: a `NUMBER|COLUMN`")
		flags.Choice(&o.lengthUnit, "length-unit", string(report.Metre), "the unit of coordinates and thickness, for tonnes", string(report.Metre), string(report.Foot))
		o.samples.Add(cli.NewFlags(cmd))
	})
	flags.FloatLists(&o.meshes, "mesh", "the spacings `A[,B,C]`; A alone is a square mesh; may be repeated for a known shape")
	flags.Floats(&o.ellipse, "ellipse", "the shape is an ellipse with the diameters `D1,D2` along x and y")
	flags.Path(&o.outline, "outline", "the shape is the polygon in `FILE`: columns x, y and, for holes or lenses, ring")
	flags.Path(&o.solid, "solid", "the shape is the wireframe in `FILE`: STL, OBJ or DXF")
	flags.Float(&o.azimuth, "mesh-azimuth", 0, "turn the mesh on a known shape so that B runs toward this `AZIMUTH`")
	flags.Float(&o.stagger, "stagger", 0, "shift each row of that mesh by this `SHARE` of A; 0.5 is a quincunx")
	flags.Bool(&o.covariogram, "covariogram", "give the shape's geometric covariogram along the axes, in place of variances")
	flags.FloatLists(&o.shifts, "at", "give the covariogram at the shift `DX,DY[,DZ]`; may be repeated")
	flags.Confidence(&o.confidence)
	flags.Plot(&o.plot)
	return cmd
}

func (o *geometricOptions) run(a *cli.App, args []string) error {
	shapes := slices.DeleteFunc([]string{"ellipse", "outline", "solid"}, func(flag string) bool { return !a.Given(flag) })
	switch {
	case len(args) > 1:
		return cli.OneFile("file of holes")(&cobra.Command{Use: "geometric"}, args)
	case len(args)+len(shapes) != 1:
		return cli.Usagef("geometric takes exactly one of: a file of holes, --ellipse, --outline, --solid")
	case len(args) == 1:
		if err := a.Refuse("to holes, only to a known shape", "mesh-azimuth", "stagger", "covariogram", "at"); err != nil {
			return err
		}
		return o.runHoles(a, args[0])
	}
	if err := a.Refuse("with --"+shapes[0]+", only to a file of holes", o.holeFlags...); err != nil {
		return err
	}
	return o.runShape(a)
}

// geometricSizeName names the size of a body in so many dimensions.
func geometricSizeName(dim int) string { return []string{"length", "area", "volume"}[dim-1] }
