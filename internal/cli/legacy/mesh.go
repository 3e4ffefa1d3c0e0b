package legacy

import (
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/spacing/pattern"
)

// meshTransitive is the layout that has no field: the model is a covariogram.
const meshTransitive = "transitive"

type meshOptions struct {
	model, layout, plot      string
	pattern                  meshPatternFlags
	mean, target, confidence float64
	data                     meshDataFlags
	dataFlags                []string // the names of those that need a FILE
}

func NewMeshCommand(a *cli.App) *cobra.Command {
	var o meshOptions
	cmd := &cobra.Command{
		Use:   "mesh-variance (--model FILE --mesh A[,B,C]... | FILE --var V)",
		Short: "Say how well a drilling pattern knows a mean or a total, and how many holes a target needs",
		Long: `Give the variance of the error with which samples on a mesh estimate a field, exactly and by
Matheron's approximation. A is the spacing along x, B along y and C along z, unless --angles turns them.

With a model, a row a mesh:
  mesh_a, mesh_b, mesh_c  the spacings
  holes, samples          their numbers in the field; samples only in 3-D
  variance                of the error on the field's mean
  approximation           line_term + section_term + slice_term; the line term holds the nugget
  standard_error          the square root of variance
A floating mesh adds border_term, which variance includes with --unknown-outline, and variance_of_mean,
that of the plain mean of the holes that fall in --field; the errors come from it where it is known.
--mean adds relative_error: half the confidence interval, as a fraction of the mean.
--target adds meets_target, and rows marked in the column choice: the widest mesh that meets it, and the
one with the best aspect ratio if that saves holes.

--layout transitive reads the model as the covariogram sill - gamma. Its variance is that of a total, with
approximation (the sum of the columns term_...), fluctuating_term and standard_error.

With a FILE of samples on a mesh, the mesh is found and a covariogram fitted. The columns are quantity,
total, variance, approximation, fluctuating_term, standard_error, relative_error, nodes (those that
have a sample), the spacings and the terms. With --thickness, --var is the accumulation and the rows are
tonnage, metal and grade; the grade's total is its mean. The file of --covariogram has variable, variable2,
step_a, step_b, step_c, distance, covariogram and fitted.`,
		Example: `  geostat mesh-variance --model model.yaml --mesh 50,50,4 --count 4,3,5
  geostat mesh-variance --model model.yaml --spacing 20:100:10 --interval 4 --field 150,200,20 --angles 30,0,30 \
      --mean 0.9 --target 15% --confidence 90% --plot spacing.svg
  geostat composite --collar collar.csv --survey survey.csv --assay assay.csv --var CU --intercepts --where ROCK=ORE --barren |
      geostat mesh-variance - --var CU_accumulation --thickness thickness --density 3 --grade-unit percent`,
		Args: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return nil
			}
			return cli.OneFile("file of samples")(cmd, args)
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 1 {
				return o.runOnData(a, args[0])
			}
			return o.runOnModel(a)
		},
	}
	flags := cli.NewFlags(cmd)
	flags.Path(&o.model, "model", "the model `FILE`; with samples, a covariogram to use in place of a fitted one")
	flags.Choice(&o.layout, "layout", "", "where the samples stand (default: centred; floating in an outline; transitive for a FILE)",
		string(pattern.Centred), string(pattern.Closed), string(pattern.Stratified), string(pattern.Random), string(pattern.Floating), meshTransitive)
	o.pattern.add(cmd)
	flags.Float(&o.mean, "mean", math.NaN(), "the mean `GRADE` of the field: adds the relative error")
	flags.Percent(&o.target, "target", math.NaN(), "find the widest mesh whose relative error is within this `SHARE`, as 15%")
	flags.Confidence(&o.confidence)
	flags.Plot(&o.plot)
	o.dataFlags = slices.DeleteFunc(o.data.add(cmd), func(name string) bool { return name == "var" })
	return cmd
}

func (o *meshOptions) runOnModel(a *cli.App) error {
	if !a.Given("model") {
		return cli.Usagef("mesh-variance needs --model, or a FILE of samples and --var")
	}
	if err := a.Refuse("without a FILE of samples", o.dataFlags...); err != nil {
		return err
	}
	if err := o.checkStudy(a); err != nil {
		return err
	}
	study, err := o.pattern.study(a, o.layout)
	if err != nil {
		return err
	}
	variable := ""
	if names := o.data.samples.Columns.Variables; len(names) > 1 {
		return cli.Usagef("mesh-variance takes one --var at a time")
	} else if len(names) == 1 {
		variable = names[0]
	}
	m, err := input.ReadModel(a, o.model, variable)
	if err != nil {
		return err
	}
	if o.layout == meshTransitive {
		return o.runTransitive(a, m, study.plans)
	}
	return o.runStudy(a, m, study)
}

func (o *meshOptions) checkStudy(a *cli.App) error {
	switch {
	case o.layout == meshTransitive:
		return a.Refuse("to the transitive layout, whose model holds the whole deposit",
			"count", "field", "outline", "unknown-outline", "core", "mean", "target", "confidence")
	case !a.Given("mean"):
		return a.Refuse("without --mean, the grade that errors are relative to", "target", "confidence")
	case !(o.mean >= 1e-30 && o.mean <= 1e30):
		return cli.Usagef("--mean must be positive, and from 1e-30 to 1e30")
	}
	return nil
}
