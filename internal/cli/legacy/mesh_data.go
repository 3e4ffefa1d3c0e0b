package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/report"
	"geostat/internal/sample"
	"geostat/internal/spacing/lattice"
	"geostat/internal/spacing/pattern"
)

// meshDataFlags are the flags that go with a file of samples.
type meshDataFlags struct {
	samples                input.SampleFlags
	thickness              string
	cutoff, density        float64
	lengthUnit, gradeUnit  string
	fillGaps               bool
	structures             []string
	covariogram, saveModel string
}

// add defines the flags and returns their names.
func (f *meshDataFlags) add(cmd *cobra.Command) (names []string) {
	flags := cli.NewFlags(cmd)
	return flags.Defined(func() {
		flags.String(&f.thickness, "thickness", "the `COLUMN` of thickness: --var is then the accumulation, grade times thickness")
		flags.Float(&f.cutoff, "cutoff", math.NaN(), "samples below this `GRADE` are waste, and count as 0")
		flags.Float(&f.density, "density", math.NaN(), "with --thickness: the `DENSITY` in t/m³; without it the tonnage is a volume")
		flags.Choice(&f.lengthUnit, "length-unit", string(report.Metre), "with --density: the unit of coordinates and thickness", string(report.Metre), string(report.Foot))
		flags.Choice(&f.gradeUnit, "grade-unit", "", "with --density: the unit of the grade, which sets that of the metal",
			string(report.Percent), string(report.PPM), string(report.GramsPerTonne))
		flags.Bool(&f.fillGaps, "fill-gaps", "give empty nodes among the samples the mean of their neighbours, rather than 0")
		f.structures = pattern.DefaultStructures()
		flags.Strings(&f.structures, "structures", "the `TYPES` to fit to the covariogram")
		flags.Path(&f.covariogram, "covariogram", "also write the experimental and fitted covariograms to this CSV `FILE`")
		flags.Path(&f.saveModel, "save-model", "also write the covariogram fitted to --var to this model `FILE`, for --layout transitive")
		f.samples.Add(flags)
	})
}

func (o *meshOptions) checkData(a *cli.App) error {
	f := &o.data
	err := a.Refuse("to a FILE of samples, which gives the mesh and the field", "spacing", "aspect", "interval", "count", "field",
		"outline", "unknown-outline", "angles", "stagger", "shift", "core", "mean", "target")
	if !a.Given("thickness") {
		err = cmp.Or(err, a.Refuse("without --thickness", "density"))
	}
	if !a.Given("density") {
		err = cmp.Or(err, a.Refuse("without --density", "length-unit", "grade-unit"))
	}
	if a.Given("model") {
		err = cmp.Or(err, a.Refuse("with --model, the covariogram of one variable", "thickness", "structures", "save-model"))
	}
	switch {
	case err != nil:
		return err
	case !slices.Contains([]string{"", meshTransitive, string(pattern.Stratified)}, o.layout):
		return cli.Usagef("--layout %s cannot apply to a FILE of samples, whose total is transitive, or stratified if they are scattered", o.layout)
	case len(o.pattern.meshes) > 1:
		return cli.Usagef("a FILE of samples has one --mesh; to try others, give the model of --save-model to --layout transitive")
	case len(f.samples.Columns.Variables) > 1:
		return cli.Usagef("mesh-variance takes one --var at a time; a thickness follows --thickness")
	case f.density <= 0 || f.density > maxPlausibleDensity:
		return cli.Usagef("--density is in t/m³, above 0 and up to %d", maxPlausibleDensity)
	case a.Given("thickness") && a.Given("z") && f.samples.Columns.Z != sample.None:
		return cli.Usagef("--z cannot apply with --thickness, which places the holes in plan")
	}
	return nil
}

// readHoles returns the samples that have every value, with waste set to 0. The thickness is the second variable.
func (o *meshOptions) readHoles(a *cli.App, path string) (*sample.Set, error) {
	f := o.data.samples
	flat := a.Given("thickness") || len(o.pattern.meshes) == 1 && len(o.pattern.meshes[0]) == 2
	if flat && f.Columns.Z == "" {
		f.Columns.Z = sample.None
	}
	if a.Given("thickness") && len(f.Columns.Variables) == 1 {
		f.Columns.Variables = append(slices.Clone(f.Columns.Variables), o.data.thickness)
		if len(f.Caps) == 1 {
			f.Caps = []string{f.Caps[0], "none"}
		}
	}
	set, t, err := input.ReadSamples(a, path, &f)
	if err != nil {
		return nil, err
	}
	var kept []int
	waste := 0
	for i := range set.Len() {
		value, thickness := set.Values[0][i], 1.0
		if len(set.Values) == 2 {
			thickness = set.Values[1][i]
		}
		switch {
		case thickness < 0 || thickness == 0 && value != 0 && !math.IsNaN(value):
			return nil, t.Errorf(set.Rows[i], -1, "a thickness of %g cannot hold an accumulation of %g; correct it, or name a code with --missing", thickness, value)
		case thickness > 0 && math.IsNaN(value) || math.IsNaN(thickness):
			continue
		case thickness == 0 || value/thickness < o.data.cutoff:
			for _, values := range set.Values {
				values[i] = 0
			}
			waste++
		}
		kept = append(kept, i)
	}
	if left := set.Len() - len(kept); left > 0 {
		a.Warnf("%s: left out %s with a thickness or an accumulation but not both", t.Name, diag.Plural(left, "hole", "holes"))
	}
	if a.Given("cutoff") {
		a.Notef("%d of %d samples are waste, below the cut-off", waste, len(kept))
	}
	if set = set.Subset(kept); !slices.ContainsFunc(set.Values[0], func(x float64) bool { return x != 0 }) {
		return nil, fmt.Errorf("%s: no sample holds any %s, so there is no total to estimate; check --var and --cutoff", t.Name, set.Names[0])
	}
	return set, nil
}

// findMesh takes samples that have elevations in plan if they are one to a node there, or one to a hole,
// unless --z or three spacings say otherwise.
func (o *meshOptions) findMesh(a *cli.App, path string, set *sample.Set) (*lattice.Mesh, error) {
	var spacing []float64
	if len(o.pattern.meshes) == 1 {
		spacing = o.pattern.meshes[0]
	}
	if set.Dim == 3 && !a.Given("z") && len(spacing) < 3 {
		m, err := findLattice(path, inPlan(set.Points), 2, spacing)
		if len(set.HoleNames) == set.Len() || err == nil && m.Regular() {
			a.Notef("%s: the holes are taken in plan, without their elevations", cli.DisplayName(path))
			return m, err
		}
	}
	return findLattice(path, set.Points, set.Dim, spacing)
}

// findSurvey finds the mesh of the samples, and tells whether they must be taken as scattered within its cells.
func (o *meshOptions) findSurvey(a *cli.App, path string, set *sample.Set) (s *pattern.Survey, scattered bool, err error) {
	m, err := o.findMesh(a, path, set)
	if err != nil {
		return nil, false, err
	}
	if s, err = pattern.NewSurvey(m); err != nil {
		return nil, false, fmt.Errorf("%s: %w", cli.DisplayName(path), err)
	}
	a.Notef("the mesh is %s", meshDescription(m))
	scattered = o.layout == string(pattern.Stratified) || !m.Regular() && o.layout == ""
	switch {
	case !m.Regular() && scattered:
		a.Warnf("the samples are not on a regular mesh (%s); each cell takes the mean of its samples, and the variance is that of a stratified layout", m.Faults())
	case !m.Regular():
		a.Warnf("the samples are not on a regular mesh (%s), so the transitive variance is too low; take --layout stratified", m.Faults())
	case m.Shared > 0:
		a.Notef("%s; those that share a node are averaged", m.Faults())
	case m.Strays > 0:
		a.Notef("%d of %d samples are over %g of a cell off their node; --layout stratified gives a more cautious variance", m.Strays, set.Len(), lattice.StrayOffset)
	}
	return s, scattered, nil
}

func meshSpacings(m *lattice.Mesh) (spacings []float64) {
	for _, b := range m.Basis {
		spacings = append(spacings, b.Norm())
	}
	return spacings
}

func meshDescription(m *lattice.Mesh) string {
	text := meshSides(meshSpacings(m))
	if len(m.Basis) > 1 {
		azimuth := func(k int) float64 { return math.Round(math.Atan2(m.Basis[k][0], m.Basis[k][1])*1800/math.Pi) / 10 }
		text += fmt.Sprintf(", along azimuths %.4g and %.4g", math.Mod(azimuth(0)+360, 360), math.Mod(azimuth(1)+360, 360))
	}
	return fmt.Sprintf("%s, with cells of size %.6g; the samples are %.2f of a cell off their nodes (root mean square)", text, m.Cell(), m.Misfit)
}
