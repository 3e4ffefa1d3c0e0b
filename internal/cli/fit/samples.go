package fit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/fit"
	"geostat/internal/plot"
	"geostat/internal/variogram"
)

// sampleOptions are those of a fit to samples.
type sampleOptions struct {
	path, transform string
	flags           input.SampleFlags
	weights         input.WeightFlags
	decluster       []float64
	names           []string // of the flags that only such a fit takes
}

func (s *sampleOptions) add(flags cli.Flags) {
	s.names = flags.Defined(func() {
		group := flags.Group(input.SampleGroup)
		group.Path(&s.path, "samples", "fit the samples in this `FILE` themselves, by likelihood")
		group.String(&s.flags.Domain, "domain", "fit each value of this `COLUMN` separately")
		group.Choice(&s.transform, "transform", "none", "write the model of the normal scores, not that of the grades",
			"none", string(variogram.NormalScore))
		group.Floats(&s.decluster, "decluster", "decluster the histogram by cells of this `SIZE` (default: the mesh)")
		s.weights.Add(group)
		s.flags.Add(flags)
	})
	// The flags that a table of variograms takes too.
	shared := cli.NewFlags(&cobra.Command{})
	both := append(shared.Defined(func() { new(input.TableFlags).AddLayout(shared) }), "var")
	s.names = slices.DeleteFunc(s.names, func(name string) bool { return slices.Contains(both, name) })
	for _, name := range s.names {
		flags.OwnSectionOnly(name)
	}
	flags.Lookup("var").Usage = "the `VARIABLES` to fit (default: all that a variogram file has)"
}

func (o *options) fitSamples(a *cli.App) (err error) {
	s := &o.samples
	if err := a.Refuse("with --samples", "max-range", "separate-angles", "support"); err != nil {
		return err
	}
	set, t, err := input.ReadSamples(a, s.path, &s.flags)
	if err != nil {
		return err
	}
	job := fit.SampleOptions{NormalScores: s.transform != "none"}
	job.Variograms = a.Given("plot") || a.Format != "" || wantsTable(a)
	job.Structures, job.Isotropic = o.job.Structures, o.job.Isotropic
	if job.Threads = a.Threads; len(s.decluster) > 0 {
		job.Decluster, err = cli.Lengths("decluster", s.decluster, set.Dim)
	}
	if err := cmp.Or(err, job.Hold(o.job.Holds, set.Dim), input.ReadWeights(a, t, set, &s.weights),
		a.RefuseIf(s.flags.Domain == "" && len(set.Names) == 1, "to one variable with no --domain",
			"borrow-under", "borrow-from")); err != nil {
		return err
	}
	domains, err := input.ReadDomains(a, set, t, s.flags.Domain)
	if err != nil {
		return err
	}
	bar := a.Progress("fitting", len(domains)*len(set.Names))
	job.Progress = bar.Add
	models, log, err := fit.Samples(set, domains, job, o.borrowing)
	bar.Done()
	if a.Print(log); err != nil {
		return fmt.Errorf("%s: %w", t.Name, err)
	}
	if alone := models.Alone(); alone != nil {
		return write(a, single{alone, models})
	}
	return writeModels(a, models)
}

// single is the only model of a fit to samples. It is drawn along its own axes, as those of several are.
type single struct {
	*fit.Result
	models *fit.Models
}

func (s single) Figure() *plot.Figure { return s.models.Figure() }
