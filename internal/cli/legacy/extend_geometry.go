package legacy

import (
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/spacing/extension"
)

// extendGeometryFlags say where the samples and the panels are.
type extendGeometryFlags struct {
	samples         []string
	layout, outline string
	panels          [][]float64
	within          []float64
	file            extendFileFlags
}

func (f *extendGeometryFlags) add(cmd *cobra.Command) {
	flags := cli.NewFlags(cmd)
	flags.Repeated(&f.samples, "sample", "a sample's `SIZE[@CENTRE]`, as 0,0,10@25,-25; repeat the flag for more")
	flags.Choice(&f.layout, "layout", "", "a classic layout, fitted to each panel; drives run along its first side", extension.LayoutNames()...)
	flags.Path(&f.file.path, "samples", "a `FILE` of samples: a real layout")
	flags.FloatLists(&f.panels, "panel", "the panel's `SIZE`; repeat the flag for a row each")
	flags.Path(&f.outline, "outline", "a polygon's `FILE`, as the panel; it keeps its own coordinates")
	flags.Floats(&f.within, "within", "give the dispersion variance of the panel in a box of this `SIZE`")
}

// extendCase is a panel with its samples: one row of the result.
type extendCase struct {
	name   string // for messages
	size   geom.Vec
	panel  extension.Shape
	within *extension.Shape // nil if not given
	layout extension.Layout
	lines  []int // of the samples, if they come from a file
}

func (c *extendCase) shapes() []extension.Shape {
	shapes := slices.Concat([]extension.Shape{c.panel}, c.layout.Samples)
	if c.within != nil {
		shapes = append(shapes, *c.within)
	}
	return shapes
}

func (f *extendGeometryFlags) check(a *cli.App) error {
	for _, choice := range [][]string{{"sample", "layout", "samples"}, {"panel", "outline"}} {
		given := slices.IndexFunc(choice, a.Given)
		if given < 0 {
			return cli.Usagef("extend needs --%s", strings.Join(choice, " or --"))
		}
		if err := a.Refuse("with --"+choice[given], choice[given+1:]...); err != nil {
			return err
		}
	}
	if f.outline != "" {
		if err := a.Refuse("with --outline, which keeps its own coordinates", "centre", "angles"); err != nil {
			return err
		}
	}
	return f.file.check(a)
}

// extendFrame returns the directions of the sides of boxes.
func extendFrame(angles []float64) (extension.Frame, error) {
	var all geom.Angles
	if copy(all[:], angles) < len(angles) {
		return extension.Frame{}, cli.Usagef("--angles takes up to three numbers: azimuth, dip and rake")
	}
	return extension.NewFrame(all), nil
}

// extendVector returns up to three numbers of a flag, with zeros for those left out.
func extendVector(flag string, values []float64) (geom.Vec, error) {
	if len(values) > 3 {
		return geom.Vec{}, cli.Usagef("--%s has %d numbers in %s, and takes up to three: for x, y and z", flag, len(values), output.JoinNumbers(values...))
	}
	return cli.Vector(flag, slices.Concat(values, make([]float64, 3-len(values))), 3)
}

// extendSize is extendVector for the sides of a box.
func extendSize(flag string, values []float64) (geom.Vec, error) {
	if slices.ContainsFunc(values, func(side float64) bool { return side != 0 && side < geom.MinLength }) {
		return geom.Vec{}, cli.Usagef("--%s %s: a side must be 0, or a length of at least %g", flag, output.JoinNumbers(values...), geom.MinLength)
	}
	return extendVector(flag, values)
}

// extendSample reads SIZE[@CENTRE].
func extendSample(text string, frame extension.Frame) (extension.Shape, error) {
	sizeText, centreText, placed := strings.Cut(text, "@")
	sides, err1 := cli.ParseNumbers(sizeText)
	place, err2 := cli.ParseNumbers(centreText)
	if err1 != nil || err2 != nil || sides == nil || placed && place == nil {
		return extension.Shape{}, cli.Usagef("--sample %q is not SIZE[@CENTRE], such as 0 for a point or 0,0,10@25,-25 for a core; a file follows --samples", text)
	}
	size, err := extendSize("sample", sides)
	if err != nil {
		return extension.Shape{}, err
	}
	centre, err := extendVector("sample", place)
	return frame.Box(centre, size), err
}

// cases returns the panels with their samples. Those of a file must have a value of each of the variables that it holds.
func (f *extendGeometryFlags) cases(a *cli.App, angles []float64, variables []string) ([]extendCase, error) {
	frame, err := extendFrame(angles)
	if err != nil {
		return nil, err
	}
	cases, err := f.readPanels(a, frame)
	if err != nil {
		return nil, err
	}
	var samples []extension.Shape
	var lines []int
	for _, text := range f.samples {
		sample, err := extendSample(text, frame)
		if err != nil {
			return nil, err
		}
		samples = append(samples, sample)
	}
	if f.file.path != "" {
		if samples, lines, err = f.file.read(a, variables, f.outline != ""); err != nil {
			return nil, err
		}
	}
	for i := range cases {
		c := &cases[i]
		switch {
		case f.layout != "":
			if c.layout, err = extension.Named(f.layout, c.panel); err != nil {
				return nil, cli.Usagef("--layout %w", err)
			}
		case f.file.path != "":
			if err := f.file.choose(a, c, samples, lines); err != nil {
				return nil, err
			}
		default:
			c.layout = extension.Equal(samples...)
		}
	}
	if f.file.path != "" || f.outline != "" {
		warnFarSamples(a, cases)
	}
	return cases, nil
}

// readPanels returns the cases without their samples.
func (f *extendGeometryFlags) readPanels(a *cli.App, frame extension.Frame) (cases []extendCase, err error) {
	centre, err := extendVector("centre", f.file.centre)
	if err != nil {
		return nil, err
	}
	for _, sides := range f.panels {
		size, err := extendSize("panel", sides)
		if err != nil {
			return nil, err
		}
		panel := frame.Box(geom.Vec{}, size)
		panel.Centre = centre
		cases = append(cases, extendCase{name: "the panel " + output.JoinNumbers(sides...), size: size, panel: panel})
	}
	if f.outline != "" {
		polygon, err := input.ReadOutline(a, f.outline)
		if err != nil {
			return nil, err
		}
		cases = append(cases, extendCase{name: "the outline", panel: extension.Outline(polygon)})
	}
	if f.within == nil {
		return cases, nil
	}
	size, err := extendSize("within", f.within)
	if err != nil {
		return nil, err
	}
	within := frame.Box(geom.Vec{}, size)
	within.Centre = cases[0].panel.Centre
	for i, c := range cases {
		if cases[i].within = &within; c.size[0] > size[0] || c.size[1] > size[1] || c.size[2] > size[2] {
			a.Warnf("%s does not fit in --within %s, whose sides left out are 0", c.name, output.JoinNumbers(f.within...))
		}
	}
	return cases, nil
}

// warnFarSamples tells of samples and panels that seem to be in different coordinates.
func warnFarSamples(a *cli.App, cases []extendCase) {
	const farPanels = 5
	nearest, size := math.Inf(1), 0.0
	for _, c := range cases {
		size = max(size, c.panel.Size().Norm())
		for _, sample := range c.layout.Samples {
			if nearest = min(nearest, c.panel.Distance(sample.Centre)); nearest <= farPanels*size {
				return
			}
		}
	}
	if size > 0 && !a.Given("centre") {
		a.Warnf("the nearest sample is %.6g from %s; are both in the same coordinates? A --panel is at the origin unless --centre moves it, and so is a --sample without @",
			nearest, cases[0].name)
	}
}
