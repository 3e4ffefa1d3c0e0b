package legacy

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/spacing/pattern"
)

// meshMaxRows limits the number of meshes in one run.
const meshMaxRows = 1000

// meshPatternFlags describe the meshes and their field.
type meshPatternFlags struct {
	meshes                  [][]float64
	spacing, outline        string
	count, field, angles    []float64
	aspect, interval        float64
	shift, core             float64
	stagger, unknownOutline bool
}

func (f *meshPatternFlags) add(cmd *cobra.Command) {
	flags, none := cli.NewFlags(cmd), math.NaN()
	flags.FloatLists(&f.meshes, "mesh", "the spacings `A[,B,C]`; may be repeated")
	flags.String(&f.spacing, "spacing", "a range of meshes, by their spacing A: `FROM:TO[:STEP]`, or a list")
	flags.Float(&f.aspect, "aspect", none, "without --mesh: the `RATIO` of B to A (default 1)")
	flags.Float(&f.interval, "interval", none, "without --mesh, in 3-D: the spacing `C` of the samples along the holes")
	flags.Floats(&f.count, "count", "the field, as its number of cells a side: `N[,NB,NC]`")
	flags.Floats(&f.field, "field", "the field, as its sides along the mesh: `SIZE`")
	flags.Path(&f.outline, "outline", "the field, as a polygon in a `FILE` of x, y and perhaps ring")
	flags.Bool(&f.unknownOutline, "unknown-outline", "add the border term to the variance of a floating mesh")
	flags.Floats(&f.angles, "angles", "turn mesh and field as an ellipsoid, `AZIMUTH[,DIP,RAKE]`: B follows its major axis, C its minor")
	flags.Bool(&f.stagger, "stagger", "shift each row by half of A")
	flags.Float(&f.shift, "shift", none, "make the mesh oblique: shift each row along the last by this `SHARE` of A")
	flags.Float(&f.core, "core", none, "the samples are cores of this `LENGTH` along C; in 1-D and 2-D they cross a field of that thickness")
}

// meshStudy is what the flags ask for.
type meshStudy struct {
	plans     []pattern.Plan
	shape     pattern.Plan // where the search for a target starts
	keepCells bool         // the field is a number of cells
}

func (f *meshPatternFlags) study(a *cli.App, layout string) (s meshStudy, err error) {
	if err := f.check(a, layout); err != nil {
		return s, err
	}
	base, err := f.base(a, layout)
	if err != nil {
		return s, err
	}
	spacings, err := f.spacings(a, base)
	if err != nil {
		return s, err
	}
	var counts geom.Vec
	if s.keepCells = a.Given("count"); s.keepCells {
		if counts, err = meshLengths("count", f.count, base.Dim); err != nil {
			return s, err
		}
	}
	for _, spacing := range spacings {
		p := base
		p.Spacing = spacing
		if s.keepCells {
			p.Field = geom.Vec{counts[0] * spacing[0], counts[1] * spacing[1], counts[2] * spacing[2]}
		}
		if layout != meshTransitive {
			if err := p.Check(); err != nil {
				return s, cli.Usagef("mesh %s: %w", output.Place(spacing, p.Dim), err)
			}
		}
		s.plans = append(s.plans, p)
	}
	if s.shape = s.plans[0]; !a.Given("mesh") && !a.Given("spacing") {
		s.plans = nil
	}
	return s, nil
}

func (f *meshPatternFlags) check(a *cli.App, layout string) error {
	fields := 0
	for _, flag := range []string{"count", "field", "outline"} {
		if a.Given(flag) {
			fields++
		}
	}
	switch {
	case !a.Given("mesh") && !a.Given("spacing") && !a.Given("target"):
		return cli.Usagef("mesh-variance needs --mesh, a range of meshes in --spacing, or a --target")
	case fields != 1 && layout != meshTransitive:
		return cli.Usagef("mesh-variance takes the field from one of --count, --field and --outline; only --layout transitive has none")
	case slices.ContainsFunc(f.count, func(n float64) bool { return n < 1 || n != math.Round(n) }):
		return cli.Usagef("--count takes whole numbers from 1; give other sizes with --field")
	case math.Abs(f.shift) > 1:
		return cli.Usagef("--shift is a share of the spacing A, from -1 to 1")
	case a.Given("outline") && (layout == string(pattern.Centred) || layout == string(pattern.Closed)):
		return cli.Usagef("--outline cannot apply to a %s mesh, whose field is its cells; take --layout floating", layout)
	}
	for _, flag := range []struct {
		name  string
		value float64
	}{{"aspect", f.aspect}, {"interval", f.interval}, {"core", f.core}} {
		if _, err := cli.Lengths(flag.name, []float64{flag.value}, 1); err != nil {
			return err
		}
	}
	if a.Given("mesh") {
		if err := a.Refuse("with --mesh, which gives every spacing", "spacing", "aspect", "interval"); err != nil {
			return err
		}
	}
	if f.stagger {
		return a.Refuse("with --stagger, which is --shift 0.5", "shift")
	}
	return nil
}

// dim is the greatest number of values that a flag has. One value may stand for all.
func (f *meshPatternFlags) dim(a *cli.App) int {
	dim := max(len(f.count), len(f.field))
	for _, spacings := range f.meshes {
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

// base returns the plan, save for its spacings.
func (f *meshPatternFlags) base(a *cli.App, layout string) (p pattern.Plan, err error) {
	p = pattern.Plan{Layout: pattern.Layout(layout), Dim: f.dim(a), UnknownOutline: f.unknownOutline}
	if _, err := extendFrame(f.angles); err != nil {
		return p, err
	}
	copy(p.Angles[:], f.angles)
	if f.stagger {
		p.Shift = 0.5
	} else if a.Given("shift") {
		p.Shift = f.shift
	}
	if a.Given("core") {
		p.Core = f.core
	}
	if a.Given("outline") {
		if p.Dim != 2 || p.Core > 0 || p.Angles[1] != 0 || p.Angles[2] != 0 {
			return p, cli.Usagef("--outline takes points on a level 2-D mesh: no third spacing, --core, dip or rake")
		}
		outline, err := input.ReadOutline(a, f.outline)
		if err != nil {
			return p, err
		}
		p.Outline, p.Layout = &outline, cmp.Or(p.Layout, pattern.Floating)
	}
	p.Layout = cmp.Or(p.Layout, pattern.Centred)
	if a.Given("field") {
		p.Field, err = meshLengths("field", f.field, p.Dim)
	}
	if p.Layout != pattern.Floating {
		err = cmp.Or(err, a.Refuse("unless the layout is floating", "unknown-outline"))
	}
	if p.Dim == 1 {
		err = cmp.Or(err, a.Refuse("to a 1-D mesh; give the field two sides", "aspect", "stagger", "shift"))
	}
	if p.Dim < 3 {
		err = cmp.Or(err, a.Refuse("unless the field has three sides", "interval"))
	}
	return p, err
}

// spacings lists the meshes. With a target alone, it is one to start from.
func (f *meshPatternFlags) spacings(a *cli.App, base pattern.Plan) (all []geom.Vec, err error) {
	lists := f.meshes
	if !a.Given("mesh") {
		if base.Dim == 3 && !a.Given("interval") {
			return nil, cli.Usagef("in 3-D, give the spacing of the samples along the holes with --interval, such as the length of the composites")
		}
		aspect, firsts := 1.0, []float64{1}
		if a.Given("aspect") {
			aspect = f.aspect
		}
		if a.Given("spacing") {
			if firsts, err = meshRange(f.spacing); err != nil {
				return nil, err
			}
		} else if base.Outline != nil {
			firsts[0] = math.Sqrt(base.Outline.Area()) / 4
		} else if a.Given("field") {
			firsts[0] = base.Field[0]
		}
		for _, first := range firsts {
			lists = append(lists, []float64{first, first * aspect, f.interval}[:base.Dim])
		}
	}
	if len(lists) > meshMaxRows {
		return nil, cli.Usagef("%d meshes are over the limit of %d", len(lists), meshMaxRows)
	}
	flag := "spacing"
	if a.Given("mesh") {
		flag = "mesh"
	}
	for _, list := range lists {
		spacing, err := meshLengths(flag, list, base.Dim)
		if err != nil {
			return nil, err
		}
		all = append(all, spacing)
	}
	return all, nil
}

func meshLengths(flag string, values []float64, dim int) (geom.Vec, error) {
	if len(values) != 1 && len(values) != dim {
		return geom.Vec{}, cli.Usagef("--%s %s has %d numbers, and the mesh is %d-D; give one for each axis, or one for all", flag, output.JoinNumbers(values...), len(values), dim)
	}
	return cli.Lengths(flag, values, dim)
}

// meshRange reads numbers and ranges FROM:TO[:STEP], with commas between them. With no step it takes a round one.
func meshRange(text string) (values []float64, err error) {
	for item := range strings.SplitSeq(text, ",") {
		ends, err := cli.ParseNumbers(strings.ReplaceAll(item, ":", ","))
		if err != nil || len(ends) == 0 || len(ends) > 3 || slices.Min(ends) <= 0 || len(ends) > 1 && ends[1] < ends[0] {
			return nil, cli.Usagef("--spacing: %q is not a positive length or a rising range, such as 20:100:10", item)
		}
		if len(ends) == 1 || ends[0] == ends[1] {
			values = append(values, ends[0])
			continue
		}
		ends = append(ends, meshRoundStep(ends[1]-ends[0]))
		steps := math.Floor((ends[1]-ends[0])/ends[2] + 1e-9)
		if steps >= meshMaxRows {
			return nil, cli.Usagef("--spacing %s makes more than the limit of %d meshes; take a longer step", item, meshMaxRows)
		}
		for i := range int(steps) + 1 {
			value, _ := strconv.ParseFloat(strconv.FormatFloat(ends[0]+float64(i)*ends[2], 'g', 12, 64), 64)
			values = append(values, value)
		}
	}
	return values, nil
}

// meshRoundStep cuts a length into 5 to 12 steps.
func meshRoundStep(length float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(length/12)))
	for _, factor := range []float64{1, 2, 5} {
		if length/(factor*unit) <= 12 {
			return factor * unit
		}
	}
	return 10 * unit
}
