// Package validate is the command that cross-validates a model and a search.
package validate

import (
	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/kriging"
	"geostat/internal/estimate"
)

type options struct {
	kriging  kriging.Flags
	leaveOut string
	test     string
}

func NewCommand(a *cli.App) *cobra.Command {
	var o options
	cmd := &cobra.Command{
		Use:   "validate FILE --var V --model FILE",
		Short: "Cross-validation: test a model and a search by estimating known samples",
		Long: `Estimate each sample without itself, or without its whole hole, or estimate the samples of a
second file, and compare. Leaving out the hole is the fair test of drilling: a sample's
neighbours down its own hole make any model look good.

Columns, a row a sample in file order: line, hole, x, y, z, variable, observed, estimate,
variance, error (estimate - observed), standardized_error.

--summary gives a row a variable: variable, count, mean_error, rmse, standardized_variance
(the mean squared standardized error; near 1 if the variances are right), slope (of regression
of observed on estimate; near 1 without conditional bias), correlation, mean_observed.
With --domain, both have that column too.

--follow adds local_azimuth, local_dip and local_rake to the rows. --local-angles names columns
of the samples that are estimated.`,
		Example: `  geostat validate ore.csv --var CU --model model.yaml --leave-out hole --summary \
      --plot validation.svg`,
		Args: cli.OneFile("file of samples"),
		RunE: func(_ *cobra.Command, args []string) error { return o.run(a, args[0]) },
	}
	flags := cli.NewFlags(cmd)
	o.kriging.AddModel(flags)
	flags.Choice(&o.leaveOut, "leave-out", "sample", "what each estimate does without", "sample", "hole")
	flags.Path(&o.test, "test", "estimate the samples of a second `FILE` instead, which is read with the same flags")
	flags.Bool(new(bool), "summary", "write the statistics of the errors instead of the rows")
	flags.Plot()
	o.kriging.Search.Add(flags)
	o.kriging.AddVariants(flags)
	o.kriging.Samples.Add(flags)
	return cmd
}

func (o *options) run(a *cli.App, path string) error {
	a.Advise(cli.Remedies{estimate.NoHoles: "--leave-out hole needs one; name it with --hole"})
	if err := a.RefuseIf(o.test != "", "with --test", "leave-out"); err != nil {
		return err
	}
	data, t, job, err := o.kriging.Read(a, path)
	if err == nil && o.test == "" {
		err = o.kriging.ReadAngles(&data, t)
	}
	if err != nil {
		return err
	}
	validator, log, err := estimate.NewValidator(data, job)
	if a.Print(log); err != nil {
		return err
	}
	if o.test == "" {
		return a.Finish(validator.CrossValidate(o.leaveOut == "hole"))
	}
	if data, t, err = o.kriging.ReadData(a, o.test); err == nil {
		err = o.kriging.ReadAngles(&data, t)
	}
	if err != nil {
		return err
	}
	return a.Finish(validator.Test(data))
}
