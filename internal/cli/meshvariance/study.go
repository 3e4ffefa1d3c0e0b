package meshvariance

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/spacing"
	"geostat/internal/spacing/pattern"
)

const maxMeshes = 1000

func (o *options) runOnModel(a *cli.App) error {
	study, err := o.study(a)
	if err != nil {
		return err
	}
	m, err := o.domain.ReadModel(a, o.model, cmp.Or(o.samples.Columns.Variables...))
	if err != nil {
		return err
	}
	if o.layout == transitiveLayout {
		result, log, err := spacing.Transitive(m, study)
		return a.Finish(result, log, inFile(o.model, err))
	}
	result, log, err := spacing.Study(m, study)
	return a.Finish(result, log, inFile(o.model, err))
}

func (o *options) checkStudy(a *cli.App) error {
	given := func(flags ...string) int {
		return len(slices.DeleteFunc(flags, func(f string) bool { return !a.Given(f) }))
	}
	dim, transitive := o.dim(a), o.layout == transitiveLayout
	floating := o.layout == string(pattern.Floating) || o.layout == "" && a.Given("outline")
	return cmp.Or(
		cli.UsageIf(!a.Given("model"), "mesh-variance needs --model, or a FILE of samples and --var"),
		a.Refuse("without a FILE of samples", input.NotForOutline(o.sampleFlags, o.outline)...),
		a.RefuseIf(transitive, "to the transitive layout, whose model holds the whole deposit",
			"count", "field", "outline", "unknown-outline", "core", "mean", "target-error", "confidence"),
		checkMean(a, o.precision.Mean),
		cli.UsageIf(given("mesh", "spacing", "target-error") == 0,
			"mesh-variance needs --mesh, a range of meshes in --spacing, or a --target-error"),
		cli.UsageIf(given("count", "field", "outline") != 1 && !transitive,
			"give the field with one of --count, --field and --outline; only --layout transitive has none"),
		cli.UsageIf(slices.ContainsFunc(o.count, func(n float64) bool { return n < 1 || n != math.Round(n) }),
			"--count takes whole numbers from 1; give other sizes with --field"),
		cli.UsageIf(math.Abs(o.rowShift) > 1, "--row-shift is a share of the spacing A, from -1 to 1"),
		positive("aspect", o.aspect), positive("interval", o.interval), positive("core", o.core),
		a.RefuseIf(a.Given("mesh"), "with --mesh, which gives every spacing", "spacing", "aspect", "interval"),
		a.RefuseIf(o.stagger, "with --stagger, which is --row-shift 0.5", "row-shift"),
		a.RefuseIf(!floating, "unless the layout is floating", "unknown-outline"),
		a.RefuseIf(dim == 1, "to a 1-D mesh; give the field two sides", "aspect", "stagger", "row-shift"),
		a.RefuseIf(dim < 3, "unless the field has three sides", "interval"),
		cli.UsageIf(dim == 3 && given("mesh", "interval") == 0,
			"in 3-D, give the spacing of the samples along the holes with --interval, such as the composite length"),
		cli.UsageIf(len(o.samples.Columns.Variables) > 1, "mesh-variance takes one --var at a time"),
	)
}

// dim is the greatest number of values that a flag has. One value may serve for all the axes.
func (o *options) dim(a *cli.App) int {
	dim := max(len(o.count), len(o.field))
	for _, spacings := range o.meshes {
		dim = max(dim, len(spacings))
	}
	switch {
	case a.Given("interval") && dim <= 1:
		return 3
	case dim == 0 || a.Given("outline") && dim == 1:
		return 2
	}
	return min(dim, 3)
}

func (o *options) study(a *cli.App) (s spacing.StudyOptions, err error) {
	if err := o.checkStudy(a); err != nil {
		return s, err
	}
	s = spacing.StudyOptions{Precision: o.precision, Target: o.target, Threads: a.Threads, Plan: pattern.Plan{
		Layout: pattern.Layout(o.layout), Dim: o.dim(a), Shift: orZero(o.rowShift), Core: orZero(o.core),
		UnknownOutline: o.unknownOutline,
	}}
	p := &s.Plan
	if o.stagger {
		p.Shift = 0.5
	}
	p.Angles, err = input.Angles(o.angles)
	// lengths keeps the first error.
	lengths := func(flag string, values []float64) (v geom.Vec) {
		if n := len(values); n > 1 && n != p.Dim {
			err = cmp.Or(err, cli.Usagef("--%s %s has %d numbers, and the mesh is %d-D; give one for each axis, "+
				"or one for all", flag, output.JoinNumbers(values...), n, p.Dim))
		} else if n > 0 && err == nil {
			v, err = cli.Lengths(flag, values, p.Dim)
		}
		return v
	}
	p.Field, s.Cells = lengths("field", o.field), lengths("count", o.count)
	for _, mesh := range o.meshes {
		s.Meshes = append(s.Meshes, lengths("mesh", mesh))
	}
	withSpacing := func(first float64) geom.Vec {
		return lengths("spacing", []float64{first, first * cmp.Or(orZero(o.aspect), 1), o.interval}[:p.Dim])
	}
	firsts, rangeErr := parseRanges(o.spacing)
	for _, first := range firsts {
		s.Meshes = append(s.Meshes, withSpacing(first))
	}
	if s.Meshes == nil {
		p.Spacing = withSpacing(1)
	}
	tooMany := cli.UsageIf(len(s.Meshes) > maxMeshes, "%d meshes are over the limit of %d", len(s.Meshes), maxMeshes)
	if err = cmp.Or(err, rangeErr, tooMany); err == nil && o.outline != "" {
		p.Outline = new(geom.Polygon)
		*p.Outline, err = input.ReadOutline(a, o.outline, &o.samples.TableFlags)
	}
	return s, err
}

// parseRanges reads numbers and ranges FROM:TO[:STEP], with commas between them. With no step it takes a round one.
func parseRanges(text string) (values []float64, err error) {
	if text == "" {
		return nil, nil
	}
	for item := range strings.SplitSeq(text, ",") {
		ends, err := cli.ParseNumbers(strings.ReplaceAll(item, ":", ","))
		if n := len(ends); err != nil || n == 0 || n > 3 || slices.Min(ends) <= 0 || n > 1 && ends[1] < ends[0] {
			return nil, cli.Usagef("--spacing: %q is not a positive length or a rising range, such as 20:100:10", item)
		}
		if len(ends) == 1 || ends[0] == ends[1] {
			values = append(values, ends[0])
			continue
		}
		ends = append(ends, roundStep(ends[1]-ends[0]))
		steps := math.Floor((ends[1]-ends[0])/ends[2] + 1e-9)
		if steps >= maxMeshes {
			return nil, cli.Usagef("--spacing %s is over the limit of %d meshes; take a longer step", item, maxMeshes)
		}
		for i := range int(steps) + 1 {
			value := numeric.Significant(ends[0]+float64(i)*ends[2], 12)
			values = append(values, value)
		}
	}
	return values, nil
}

// roundStep cuts a length into 5 to 12 steps.
func roundStep(length float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(length/12)))
	for _, factor := range []float64{1, 2, 5} {
		if length/(factor*unit) <= 12 {
			return factor * unit
		}
	}
	return 10 * unit
}
