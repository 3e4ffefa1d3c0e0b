// Package report holds the flags that the report commands share, and reads the files that they name.
package report

import (
	"cmp"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/report"
)

// MaxCutoffs is the most cut-offs that a table of results takes.
const MaxCutoffs = 1000

var remedies = cli.Remedies{
	report.InMetres:           "for feet, give --length-unit ft",
	report.TooManyRows:        "give fewer --cutoffs, or a --by column with fewer values",
	report.TooManyCurves:      "for --plot, pick some values of --by with --where",
	blockmodel.RealisationGap: "number them from 1 without a gap, or give one column to --var",
	report.NoRealisations:     "simulate writes them, without --summary",
	report.Above100Percent:    "check --grade-unit",
	report.OtherUnit:          "check --grade-unit, or convert the column",
	report.SwathsDiffer:       "try a larger --decluster, and compare with the nearest neighbour of krige --checks",
	report.NoCutoffGrade:      "fill it in with calc, or leave those blocks out with --where",
	report.PartlyEstimated:    "krige it with a wider search, or give those blocks a grade with calc",
	report.TooManySlices:      "give a greater --width",
	report.OtherDimension:     "name the coordinates with --y and --z, or drop one with --z none",
	report.NoSampleInBlocks:   "check that both have the same coordinates, or give --all-samples",
	report.NoSharedDomain:     "name the samples' column of domains with --sample-domain",
	report.NoHistogram:        "it needs --samples, or the column %s that krige --checks writes",
	report.CannotRescale:      "leave out --rescale",
	report.MeansDiffer:        "check the samples, their cap and their declustering, or give --rescale",
	report.MixedSizes:         "--smu gives others",
	report.UnmatchedBlocks:    "--block-tolerance does not allow that",
	report.NothingToCompare:   "for --tolerance, give --cutoffs in the unit of %s",
}

// Flags say which blocks and samples a report reads, and how the blocks become tonnes. A command defines those that
// it needs.
type Flags struct {
	input.BlockFlags
	report.CurveOptions
	Variable    string
	By, UsualBy string // the column of labels, and the one that serves if there is none

	Domain       string // the blocks' column
	PairsDomains bool   // the usual column of domains is read too
	Several      bool   // --var and --grade-unit take lists
	Gathers      bool   // the report takes its blocks in batches, so that they need not fit in memory
	units        unitList

	density, thickness string
	Mass               blockmodel.Mass // complete once Check has passed
	rotatable          bool            // the report has --rotation, and depends on it

	Samples                    input.SampleFlags
	SamplePath, sampleVariable string
	sampleNames                map[string]string // by the blocks' names
	allSamples                 bool
	cell                       []float64
}

// AddVariable defines --var.
func (f *Flags) AddVariable(flags cli.Flags) {
	usage := "the `COLUMN` of the grade"
	if f.Several {
		usage = "the `COLUMNS` of the grades"
	}
	flags.String(&f.Variable, "var", usage)
}

// AddTonnes defines the cut-offs, the density and the units.
func (f *Flags) AddTonnes(flags cli.Flags, usualCutoffs string) {
	flags.Floats(&f.Cutoffs, "cutoffs", "the cut-off `GRADES`, a row each (default "+usualCutoffs+")")
	flags.String(&f.density, "density", "the density in t/m³: a `NUMBER|COLUMN`")
	usage := "the unit of the grade, which sets that of the metal"
	flags.Choice((*string)(&f.Unit), "grade-unit", "", usage, unitNames...)
	if flag := flags.Lookup("grade-unit"); f.Several {
		f.units = unitList{Value: flag.Value}
		flag.Value, flag.Usage = &f.units, usage+": one for all variables, or one each"
	}
	flags.Group(blockGroup).Choice((*string)(&f.Mass.LengthUnit), "length-unit", string(blockmodel.Metre),
		"the unit of the sizes: metres or feet", string(blockmodel.Metre), string(blockmodel.Foot))
}

const blockGroup = "Blocks"

// AddBlocks defines the flags that filter the blocks and give their sides. They come last in the help.
func (f *Flags) AddBlocks(flags cli.Flags) {
	flags = flags.Group(blockGroup)
	input.AddSize(flags, &f.Mass.Size, &f.Layout,
		"the blocks' sides `DX,DY[,DZ]`, for a file with none, or their columns, if unusually named")
	input.AddFraction(flags, &f.Layout)
	flags.String(&f.thickness, "thickness", "the thickness of the blocks of a 2-D model: a `NUMBER|COLUMN`")
	f.Add(flags)
}

// AddRotation defines --rotation for a report that has no samples, and needs it only to tell which blocks overlap.
func (f *Flags) AddRotation(flags cli.Flags) {
	flags.Group(blockGroup).Rotation(", for the check of overlaps (default: as they lie)")
	flags.OwnSectionOnly("rotation")
}

// AddSamples defines the flags of the samples, and the rotation that places the blocks among them.
func (f *Flags) AddSamples(flags cli.Flags) {
	f.rotatable = true
	flags.Path(&f.SamplePath, "samples", "the `FILE` of the samples")
	flags.Group(blockGroup).Rotation(", as given to krige")
	flags = flags.Group(input.SampleGroup)
	flags.String(&f.sampleVariable, "sample-var", "the `COLUMN` of the samples' grade, if it is not that of --var")
	flags.String(&f.Samples.Domain, "sample-domain",
		"the `COLUMN` of the samples' domains, if it is not that of --domain")
	flags.Repeated(&f.Samples.Where, "sample-where",
		"keep the samples where a `CONDITION` holds: COLUMN=VALUE, or as in calc; repeatable")
	flags.Bool(&f.allSamples, "all-samples", "also use the samples that lie in no estimated block")
	flags.Strings(&f.Samples.Caps, "cap", "cap (top-cut) the samples at this `VALUE`, as for the estimate")
	flags.Repeated(&f.Samples.CapFor, "cap-for", input.CapForUsage)
	flags.Floats(&f.cell, "decluster", "decluster the samples by cells of this `SIZE`: one side, or one an axis")
	for k, name := range []*string{&f.Samples.Columns.X, &f.Samples.Columns.Y, &f.Samples.Columns.Z} {
		flags.String(name, geom.AxisNames[k], "the `COLUMN` of "+geom.AxisNames[k]+", if its name is unusual")
	}
}

// Check refuses flags that are wrong whatever the files hold, and advises the remedies of the reports.
func (f *Flags) Check(a *cli.App) error {
	a.Advise(remedies)
	size := f.Mass.Size
	return cmp.Or(
		a.Require("var"),
		cli.UsageIf(len(size) > 0 && (len(size) < 2 || len(size) > 3 || slices.Min(size) <= 0),
			"--size takes two or three positive lengths, not %s", output.JoinNumbers(size...)),
		parseAttribute(&f.Mass.Density, "density", f.density),
		parseAttribute(&f.Mass.Thickness, "thickness", f.thickness),
		a.RefuseIf(len(size) == 3, "when --size gives the blocks' height", "thickness"),
		a.RefuseIf(f.SamplePath == "", "without --samples",
			"sample-var", "sample-domain", "sample-where", "all-samples", "cap", "cap-for", "decluster"),
	)
}

func parseAttribute(p *blockmodel.Attribute, flag, text string) error {
	if x, err := cli.ParseNumber(text); err == nil {
		p.Value = x
		return cli.UsageIf(x <= 0, "--%s must be a positive number or the name of a column, not %s", flag, text)
	}
	p.Column = text
	return nil
}

// CheckCurves is Check for the reports whose density is optional.
func (f *Flags) CheckCurves(a *cli.App) error {
	return cmp.Or(
		f.LimitCutoffs(MaxCutoffs), f.Check(a),
		a.RefuseIf(f.density == "", "without --density", "length-unit"),
		a.RefuseIf(f.density == "" && !a.Given("plot"), "without --density or --plot", "grade-unit"),
	)
}

// LimitCutoffs refuses too long a list of cut-offs.
func (f *Flags) LimitCutoffs(most int) error {
	return cli.UsageIf(len(f.Cutoffs) > most, "--cutoffs has %d grades, over the limit of %d", len(f.Cutoffs), most)
}

// ReadEstimate reads the estimated blocks of a variable, their labels, and such check estimates as they have.
func (f *Flags) ReadEstimate(a *cli.App, path, variable string, checks ...string) (*blockmodel.Estimate, error) {
	reader, err := f.OpenBlocks(a, path)
	if err != nil {
		return nil, err
	}
	if variable != f.Variable {
		a.Advise(cli.Remedies{blockmodel.NoGradeColumn: "check --var-b"})
	}
	e, log, err := f.estimate(a, reader, variable, checks)
	for i := range log {
		if f.OneOfSeveral && !strings.Contains(log[i].Text, reader.Name()+": ") {
			log[i].Text = reader.Name() + ": " + log[i].Text
		}
	}
	a.Print(log)
	return e, err
}

// OpenBlocks returns the reader of a block model. The caller closes its Table.
func (f *Flags) OpenBlocks(a *cli.App, path string) (*blockmodel.Reader, error) {
	open := input.ReadBlocks
	if f.Gathers {
		open = input.OpenBlocks
	}
	reader, err := open(a, path, &f.BlockFlags)
	if err == nil {
		reader.Coordinates = f.Samples.Columns
	}
	return reader, err
}

func (f *Flags) estimate(
	a *cli.App, reader *blockmodel.Reader, variable string, checks []string,
) (*blockmodel.Estimate, diag.Log, error) {
	var request blockmodel.Request
	for _, suffix := range checks {
		if name := blockmodel.Find(reader, variable+suffix); name != "" {
			request.Grades = append(request.Grades, name)
		}
	}
	return f.Weigh(a, reader, variable, request)
}

// Weigh reads the estimated blocks of a variable, with their labels and the columns of a request.
func (f *Flags) Weigh(
	a *cli.App, reader *blockmodel.Reader, variable string, request blockmodel.Request,
) (*blockmodel.Estimate, diag.Log, error) {
	if f.By = cmp.Or(f.By, blockmodel.Find(reader, f.UsualBy)); f.By != "" {
		request.Labels = append(request.Labels, f.By)
	}
	if f.PairsDomains && blockmodel.Find(reader, report.DomainColumn) != "" {
		request.Labels = append(request.Labels, report.DomainColumn)
	}
	read := blockmodel.ReadEstimate
	if reader.Table.Streams() {
		read = blockmodel.GatherEstimate
	}
	e, log, err := read(reader, variable, f.Mass, request)
	if err == nil && f.rotatable && !a.Given("rotation") {
		log.Add(e.CheckRotation()...)
	} else if err == nil && f.rotatable {
		log.Add(e.CheckTilt()...)
	}
	return e, log, err
}
