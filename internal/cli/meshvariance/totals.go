package meshvariance

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/spacing"
	"geostat/internal/spacing/pattern"
)

func (o *options) checkTotals(a *cli.App) error {
	return cmp.Or(
		a.Refuse("to a FILE of samples, which gives the mesh and the field", "spacing", "aspect", "interval", "count",
			"field", "outline", "unknown-outline", "angles", "stagger", "row-shift", "core", "mean", "target-error"),
		a.RefuseIf(!a.Given("thickness"), "without --thickness", "density"),
		a.RefuseIf(!a.Given("model"), "without --model", "model-domain"),
		a.RefuseIf(!a.Given("density"), "without --density", "length-unit", "grade-unit"),
		a.RefuseIf(a.Given("model"), "with --model, the covariogram of one variable",
			"thickness", "structures", "save-model"),
		cli.UsageIf(!slices.Contains([]string{"", transitiveLayout, string(pattern.Stratified)}, o.layout),
			"--layout %s cannot apply to a FILE of samples, which takes transitive, or stratified if scattered",
			o.layout),
		cli.UsageIf(len(o.meshes) > 1,
			"a FILE of samples has one --mesh; to try others, give the model of --save-model to --layout transitive"),
		cli.UsageIf(len(o.samples.Columns.Variables) > 1,
			"mesh-variance takes one --var at a time; a thickness follows --thickness"),
		cli.UsageIf(o.totals.Density <= 0 || o.totals.Density > blockmodel.MaxDensity,
			"--density is in t/m³, above 0 and up to %d", blockmodel.MaxDensity),
		a.RefuseIf(a.Given("thickness") && o.samples.Columns.Z != sample.None,
			"with --thickness, which places the holes in plan", "z"),
	)
}

func (o *options) runOnSamples(a *cli.App, path string) error {
	if err := o.checkTotals(a); err != nil {
		return err
	}
	job, columns := o.totals, o.samples
	job.Spacing, job.InSpace = slices.Concat(o.meshes...), a.Given("z")
	job.Stratified, job.Regular = o.layout == string(pattern.Stratified), o.layout == transitiveLayout
	job.Confidence, job.Threads = o.precision.Confidence, a.Threads
	if a.Given("cutoff") {
		job.Cutoff = &o.cutoff
	}
	if o.thickness != "" || len(job.Spacing) == 2 {
		columns.Columns.Z = cmp.Or(columns.Columns.Z, sample.None)
	}
	if names := columns.Columns.Variables; o.thickness != "" && len(names) == 1 {
		if columns.Columns.Variables = []string{names[0], o.thickness}; len(columns.Caps) == 1 {
			columns.Caps = []string{columns.Caps[0], "none"}
		}
	}
	set, t, err := input.ReadSamples(a, path, &columns)
	if err == nil && o.model != "" {
		job.Covariogram, err = o.domain.ReadModel(a, o.model, set.Names[0])
	}
	if err != nil {
		return err
	}
	totals, log, err := spacing.EstimateTotals(set, job)
	a.Print(log)
	if hole, ok := errors.AsType[*spacing.ThicknessError](err); ok {
		return t.Errorf(set.Rows[hole.Sample], -1, "%w; correct it, or name a code with --missing", err)
	} else if err != nil {
		return inFile(path, err)
	}
	if err := cmp.Or(o.writeModel(a, totals.Model()), a.WritePlot(totals.Figure)); err != nil {
		return err
	}
	if o.saveCovariogram != "" {
		if err := a.WriteCSV(o.saveCovariogram, totals.CovariogramTable()); err != nil {
			return err
		}
	}
	return a.WriteTable(totals.Table())
}

func (o *options) writeModel(a *cli.App, m *model.Model) error {
	if o.saveModel == "" {
		return nil
	}
	const comment = "# A covariogram, sill - gamma, for mesh-variance --layout transitive."
	return a.WriteFile(o.saveModel, fmt.Appendf(nil, "%s\n%s", comment, model.Single(*m).Marshal()))
}
