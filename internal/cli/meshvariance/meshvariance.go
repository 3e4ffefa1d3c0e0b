// Package meshvariance is the command mesh-variance: drillhole spacing studies, and totals from samples on a mesh.
package meshvariance

import (
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/spacing"
	"geostat/internal/spacing/pattern"
)

// transitiveLayout is the layout that has no field: the model is a covariogram.
const transitiveLayout = "transitive"

var remedies = cli.Remedies{
	pattern.PointSamples:   "give the samples a length with --core",
	pattern.OutlineLayout:  "with --outline, take --layout floating",
	pattern.OutlineMesh:    "with --outline, give no third spacing, --core, dip or rake",
	pattern.NuggetOnCores:  "if the model was fitted to such cores or composites, leave out --core",
	spacing.BorderLeftOut:  "--unknown-outline adds it",
	spacing.BorderIncluded: "--unknown-outline does the same",
	spacing.NoOre:          "check --var and --cutoff",
	spacing.OffMesh:        "--layout stratified gives a more cautious variance",
	spacing.UnfilledGaps:   "if they are missing holes, add --fill-gaps",
	spacing.NotCovariogram: "leave out --model to fit one",
	spacing.PoorFit:        "look at --plot, and try other --structures",
	spacing.NoDensity:      "give --density for tonnes",
	spacing.BadStructures:  "check --structures",
}

type options struct {
	model, layout string
	domain        input.ModelDomain
	meshes        [][]float64
	precision     pattern.Precision

	// For a model.
	spacing, outline                         string
	count, field, angles                     []float64
	aspect, interval, rowShift, core, target float64
	stagger, unknownOutline                  bool

	// For a file of samples.
	samples                               input.SampleFlags
	totals                                spacing.TotalsOptions
	cutoff                                float64
	thickness, saveCovariogram, saveModel string
	sampleFlags                           []string // the names of these flags
}

// NewCommand returns the command.
func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "mesh-variance (--model FILE --mesh A[,B,C]... | FILE --var V)",
		Short: "Drillhole spacing study: the estimation variance of a drilling pattern",
		Long: `Give the estimation variance of a field that is drilled on a mesh (a drilling grid), exactly and by
Matheron's approximation. A is the spacing along x, B along y and C along z, unless --angles rotates them.

With a model, a row a mesh:
  mesh_a, mesh_b, mesh_c  the spacings
  holes, samples          their numbers in the field; samples only in 3-D
  variance                of the error on the field's mean
  approximation           line_term + section_term + slice_term; the line term holds the nugget
  standard_error          the square root of variance
A floating mesh adds border_term, which variance includes with --unknown-outline, and variance_of_mean,
that of the plain mean of the holes that fall in --field; the errors come from it where it is known.
--mean adds relative_error: half the confidence interval, as a fraction of the mean.
--target-error adds meets_target, and rows marked in the column choice: the widest mesh that meets it, and
the one with the best aspect ratio if that saves holes.

--layout transitive reads the model as the covariogram sill - gamma. Its variance is that of a total, with
approximation (the sum of the columns term_...), fluctuating_term and standard_error.

With a FILE of samples on a mesh, the mesh is found and a covariogram fitted. The columns are quantity,
total, variance, approximation, fluctuating_term, standard_error, relative_error, nodes (those that
have a sample), the spacings and the terms. With --thickness, --var is the accumulation and the rows are
tonnage, metal and grade; the grade's total is its mean. The file of --save-covariogram has variable,
variable2, step_a, step_b, step_c, distance, covariogram and fitted.`,
		Example: `  geostat mesh-variance --model model.yaml --mesh 50,50,4 --count 4,3,5
  geostat mesh-variance --model model.yaml --spacing 20:100:10 --interval 4 --field 150,200,20 --angles 30,0,30 \
      --mean 0.9 --target-error 15% --confidence 90% --plot spacing.svg
  geostat composite --collar collar.csv --survey survey.csv --assay assay.csv --var CU \
      --intercepts --where ROCK=ORE --barren |
      geostat mesh-variance - --var CU_accumulation --thickness thickness --density 3 --grade-unit percent`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return cli.OneFile("file of samples")(cmd, args)
		},
		RunE: func(_ *cobra.Command, args []string) error {
			a.Advise(input.MeshRemedies)
			a.Advise(remedies)
			if len(args) == 1 {
				return o.runOnSamples(a, args[0])
			}
			return o.runOnModel(a)
		},
	}
	o.addFlags(cli.NewFlags(cmd))
	cmd.AddCommand(newVeinCommand(a))
	return cmd
}

func (o *options) addFlags(flags cli.Flags) {
	none := math.NaN()
	flags.Path(&o.model, "model", "the model `FILE`; with samples, a covariogram to use in place of a fitted one")
	o.domain.Add(flags)
	flags.FloatLists(&o.meshes, "mesh", "the spacings `A[,B,C]`; may be repeated")
	flags.String(&o.spacing, "spacing", "a range of meshes, by their spacing A: `FROM:TO[:STEP]`, or a list")
	flags.Floats(&o.field, "field", "the field, as its sides along the mesh: `SIZE`")
	flags.Float(&o.precision.Mean, "mean", none, "the mean `GRADE` of the field: adds the relative error")
	flags.Percent(&o.target, "target-error", none, "find the widest mesh within this relative `ERROR`, as 15%")
	flags.Alias("target", "target-error")
	flags.Confidence(&o.precision.Confidence)
	flags.Plot()

	f := flags.Group("Drilling pattern")
	f.Choice(&o.layout, "layout", "",
		"where the samples lie (default: centred; floating in an outline; transitive for a FILE)",
		"centred", "closed", "stratified", "random", "floating", transitiveLayout)
	f.Float(&o.aspect, "aspect", none, "without --mesh: the `RATIO` of B to A (default 1)")
	f.Float(&o.interval, "interval", none, "without --mesh, in 3-D: the spacing `C` of the samples along the holes")
	f.Floats(&o.angles, "angles",
		"rotate mesh and field as an ellipsoid, `AZIMUTH[,DIP,RAKE]`: B follows its major axis, C its minor")
	f.Float(&o.rowShift, "row-shift", none, "make the mesh oblique: shift each row along the last by this `SHARE` of A")
	f.Alias("shift", "row-shift")
	f.Bool(&o.stagger, "stagger", "the same as --row-shift 0.5")
	f.Float(&o.core, "core", none,
		"the samples are cores of this `LENGTH` along C; in 1-D and 2-D they cross a field of that thickness")

	f = flags.Group("Other fields")
	f.Floats(&o.count, "count", "the field, as its number of cells a side: `N[,NB,NC]`")
	f.Path(&o.outline, "outline", "the field, as a polygon in a `FILE` of x, y and perhaps ring")
	f.Bool(&o.unknownOutline, "unknown-outline", "add the border term to the variance of a floating mesh")

	f, o.totals.Structures = flags.Group("Totals from a FILE"), spacing.DefaultStructures()
	o.sampleFlags = slices.DeleteFunc(flags.Defined(func() {
		f.String(&o.thickness, "thickness", "the `COLUMN` of thickness: --var is then the accumulation")
		f.Float(&o.cutoff, "cutoff", none, "samples below this `GRADE` are waste, and count as 0")
		f.Float(&o.totals.Density, "density", none, "with --thickness: the `DENSITY` in t/m³, which gives tonnes")
		f.Choice((*string)(&o.totals.LengthUnit), "length-unit", "m",
			"with --density: the unit of coordinates and thickness", "m", "ft")
		f.Choice((*string)(&o.totals.GradeUnit), "grade-unit", "",
			"with --density: the unit of the grade, which sets that of the metal", "percent", "ppm", "g/t")
		f.Bool(&o.totals.FillGaps, "fill-gaps", "give enclosed empty nodes the mean of their neighbours, not 0")
		f.Strings(&o.totals.Structures, "structures", "the `TYPES` to fit to the covariogram")
		f.Path(&o.saveCovariogram, "save-covariogram", "write the experimental and fitted covariograms to a CSV `FILE`")
		f.Alias("covariogram", "save-covariogram")
		f.Path(&o.saveModel, "save-model", "write the fitted covariogram to a model `FILE`, for --layout transitive")
		o.samples.Add(flags)
	}), func(name string) bool { return name == "var" })
}

func checkMean(a *cli.App, mean float64) error {
	if !a.Given("mean") {
		return a.Refuse("without --mean, the grade that errors are relative to", "target-error", "confidence")
	}
	return cli.UsageIf(mean < 1e-30 || mean > 1e30, "--mean must be positive, and from 1e-30 to 1e30")
}

// positive checks a flag's lengths, if it has any.
func positive(flag string, lengths ...float64) error {
	for _, length := range lengths {
		if _, err := cli.Lengths(flag, []float64{length}, 1); err != nil {
			return err
		}
	}
	return nil
}

// orZero returns 0 for a flag that was not given.
func orZero(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return x
}

// inFile names the file in an error that is about its contents.
func inFile(path string, err error) error {
	if err == nil || diag.IsInvalid(err) {
		return err
	}
	return fmt.Errorf("%s: %w", cli.DisplayName(path), err)
}
