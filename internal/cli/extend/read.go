package extend

import (
	"cmp"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/cli/kriging"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/spacing/extension"
)

// modelFlags are the flags that extend shares with chart and functions.
type modelFlags struct {
	model, variable string
	domain          input.ModelDomain
	angles          []float64
}

func (f *modelFlags) add(flags cli.Flags) {
	flags.Path(&f.model, "model", "the model `FILE`")
	flags.String(&f.variable, "var", "take only this `VARIABLE` of a model of several")
	f.domain.Add(flags)
	flags.Floats(&f.angles, "angles",
		"rotate the boxes as an ellipsoid, `AZIMUTH[,DIP,RAKE]`: their y side follows its major axis, z its minor")
}

// readModels reads the model file, cut down to the list of variables of --var.
func (f *modelFlags) readModels(a *cli.App) (*model.Set, error) {
	first, _, _ := strings.Cut(f.variable, ",")
	set, err := f.domain.ReadSet(a, f.model, strings.TrimSpace(first))
	if err != nil {
		return nil, err
	}
	if input.WarnOfSill(a, set, f.model); f.variable == "" {
		return set, nil
	}
	var indices []int
	chosen := &model.Set{}
	for name := range strings.SplitSeq(f.variable, ",") {
		name = strings.TrimSpace(name)
		if len(set.Pairs) == 1 && len(indices) > 0 && sample.FindName(chosen.Variables, name) < 0 {
			return nil, cli.Usagef("%s has no coregionalisation of %s; give --var one at a time",
				cli.DisplayName(f.model), f.variable)
		}
		i, err := input.ModelIndex(a, set, f.model, name)
		if err != nil {
			return nil, err
		} else if slices.Contains(indices, i) {
			return nil, cli.Usagef("--var %s takes one variable of the model twice; name each once", f.variable)
		}
		indices, chosen.Variables = append(indices, i), append(chosen.Variables, name)
	}
	for _, i := range indices {
		chosen.Pairs = append(chosen.Pairs, sample.Pick(set.Pairs[i], indices))
	}
	return chosen, nil
}

// writeTables writes a table for each direct and cross model, or for the one of --var.
func (f *modelFlags) writeTables(a *cli.App, of func(*model.Model) (*output.Table, error)) error {
	set, err := f.domain.ReadModels(a, f.model, f.variable)
	if err != nil {
		return err
	}
	input.WarnOfSill(a, set, f.model)
	return input.WriteModelTable(a, set, f.model, of)
}

// vector returns up to three numbers of a flag, with zeros for those left out.
func vector(flag string, values []float64) (geom.Vec, error) {
	if len(values) > 3 {
		return geom.Vec{}, cli.Usagef("--%s %s: give up to three numbers", flag, output.JoinNumbers(values...))
	}
	return cli.Vector(flag, slices.Concat(values, make([]float64, 3-len(values))), 3)
}

// sizes is vector for the sides of boxes.
func sizes(flag string, lists ...[]float64) ([]geom.Vec, error) {
	boxes := make([]geom.Vec, len(lists))
	var err error
	for i, sides := range lists {
		if slices.ContainsFunc(sides, func(side float64) bool { return side != 0 && side < geom.MinLength }) {
			return boxes, cli.Usagef("--%s %s: a side must be 0, or a length of at least %g",
				flag, output.JoinNumbers(sides...), geom.MinLength)
		} else if boxes[i], err = vector(flag, sides); err != nil {
			break
		}
	}
	return boxes, err
}

// parseSample reads SIZE[@CENTRE].
func parseSample(text string, frame extension.Frame) (extension.Shape, error) {
	sizeText, centreText, placed := strings.Cut(text, "@")
	sides, err1 := cli.ParseNumbers(sizeText)
	place, err2 := cli.ParseNumbers(centreText)
	if err1 != nil || err2 != nil || sides == nil || placed && place == nil {
		return extension.Shape{}, cli.Usagef("--sample %q is not SIZE[@CENTRE], such as 0 for a point or "+
			"0,0,10@25,-25 for a core; a file follows --samples", text)
	}
	size, err1 := sizes("sample", sides)
	centre, err2 := vector("sample", place)
	return frame.Box(centre, size[0]), cmp.Or(err1, err2)
}

func (o *options) readPanels(a *cli.App, variables []string) ([]extension.Panel, error) {
	g := o.geometry
	angles, err1 := input.Angles(o.angles)
	centre, err2 := vector("centre", o.centre)
	boxes, err3 := sizes("panel", o.panels...)
	within, err4 := sizes("within", o.within)
	support, err5 := input.Support(o.support)
	err := cmp.Or(err1, err2, err3, err4, err5)
	if err != nil {
		return nil, err
	}
	g.Angles, g.Sizes, g.Margin = angles, boxes, &o.margin
	if o.centre != nil {
		g.Centre = &centre
	}
	if o.within != nil {
		g.Within = &within[0]
	}
	if o.outline != "" {
		polygon, err := input.ReadOutline(a, o.outline, &o.file.TableFlags)
		if err != nil {
			return nil, err
		}
		g.Outline = &polygon
	}
	samples := extension.Samples{Shapes: make([]extension.Shape, len(o.samples))}
	for i, text := range o.samples {
		if samples.Shapes[i], err = parseSample(text, extension.NewFrame(angles)); err != nil {
			return nil, err
		}
	}
	if o.path != "" {
		if samples, err = o.readSamples(a, variables, support); err != nil {
			return nil, err
		}
	}
	panels, log, err := g.Panels(samples)
	a.Print(log)
	return panels, err
}

// readSamples reads the rows that have a place, and a value of each of the variables that the file has a column for.
func (o *options) readSamples(a *cli.App, variables []string, support geom.Vec) (extension.Samples, error) {
	a.Advise(input.SampleRemedies)
	t, err := input.ReadTable(a, o.path, &o.file.TableFlags)
	if err != nil {
		return extension.Samples{}, err
	}
	if t, err = input.FilterRows(a, t, o.file.Where, &o.file.TableFlags); err != nil {
		return extension.Samples{}, err
	}
	columns := o.file.PlaceColumns(t)
	for _, name := range variables {
		_, found := t.Find(name)
		if _, err := t.Column(name); found || err == nil {
			columns.Variables = append(columns.Variables, name)
		} else {
			a.Notef("%s has no column %s, so each row counts as a sample of it", t.Name, name)
		}
	}
	set, log, err := sample.FromTable(t, columns, o.file.GradeOptions())
	if err == nil {
		a.Print(log)
		set, log, err = extension.Complete(set, t.Name)
		a.Print(log)
	}
	var reach []geom.Vec
	if err == nil && o.file.Segments {
		reach, err = kriging.ReadEnds(t, set)
	}
	if err == nil && o.centre != nil {
		_, err = cli.Vector("centre", o.centre, set.Dim)
	}
	if err != nil {
		return extension.Samples{}, err
	}
	samples, log := extension.SamplesAt(set.Points, reach, support, t.Name)
	a.Print(log)
	for _, row := range set.Rows {
		samples.Lines = append(samples.Lines, t.Line(row))
	}
	return samples, nil
}
