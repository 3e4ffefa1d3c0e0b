package audit

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	shared "geostat/internal/cli/report"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/report"
	"geostat/internal/report/audit"
	"geostat/internal/report/audit/drawing"
	"geostat/internal/sample"
)

// read reads the files that were named, and lists each with its digest.
func (o *options) read(a *cli.App, path string, manifests []string) error {
	a.DigestInputs()
	if err := o.readBlocks(a, path); err != nil {
		return err
	}
	for _, step := range []func(*cli.App) error{
		o.readSamples, o.readContinuity, o.readValidation, o.readTotals, o.readShapes, o.readPit, o.readControls,
	} {
		if err := step(a); err != nil {
			return err
		}
	}
	return o.readManifests(a, manifests)
}

// list adds the input that was read last to the files of the page.
func (o *options) list(a *cli.App, use string) {
	file := audit.File{File: a.LastInput(), Use: use}
	file.Name = cli.DisplayName(file.Name)
	o.data.Files = append(o.data.Files, file)
}

// readBlocks reads the grade of the cut-off, and with it every other column, so that each is converted once.
func (o *options) readBlocks(a *cli.App, path string) error {
	d := &o.data
	blocks, err := o.OpenBlocks(a, path)
	if err != nil {
		return err
	}
	o.blocks = blocks
	metals, err := o.Metals(a, blocks)
	if err != nil {
		return err
	}
	cutoffOn := cmp.Or(o.cutoffOn, metals[0].Name)
	var request blockmodel.Request
	for _, metal := range metals {
		if own := blockmodel.Find(blocks, metal.Name); own != "" && own == blockmodel.Find(blocks, cutoffOn) {
			cutoffOn = metal.Name
		}
		o.names = append(o.names, metal.Name)
		request.Grades = append(request.Grades, columnsOf(blocks, false, metal.Name, report.Nearest, report.IDW)...)
		request.Grades = append(request.Grades, columnsOf(blocks, true, metal.Name, audit.Lower, audit.Upper)...)
	}
	request.Grades = append(request.Grades, slices.DeleteFunc(slices.Clone(o.names), func(name string) bool {
		return name == cutoffOn
	})...)
	request.Numbers = append(columnsOf(blocks, true, o.names[0], audit.Slope),
		columnsOf(blocks, true, "", audit.Spacing)...)
	if column := d.Pit.Column; column != "" {
		request.Numbers = append(request.Numbers, column)
	}
	if o.sampled, err = o.SampleVariables(o.names); err != nil {
		return err
	}
	if d.DomainColumn = o.domainColumn(a, blocks); d.DomainColumn != "" {
		request.Labels = []string{d.DomainColumn}
	}
	if o.cutoffOn != "" {
		a.Advise(cli.Remedies{blockmodel.NoGradeColumn: "check --var and --cutoff-on"})
	}
	var log diag.Log
	d.Estimate, log, err = o.Weigh(a, blocks, cutoffOn, request)
	if a.Print(log); err != nil {
		return err
	}
	o.list(a, "block model")
	return o.weighMetals(a, metals)
}

// close frees the block model.
func (o *options) close() {
	if o.data.Estimate != nil {
		o.data.Estimate.Close()
	}
	for _, m := range o.data.Metals {
		if m.Estimate != nil {
			m.Estimate.Close()
		}
	}
	if o.blocks != nil {
		o.blocks.Table.Close()
	}
}

// columnsOf returns the columns that the blocks have of a variable with some suffixes, or only those of numbers.
func columnsOf(blocks *blockmodel.Reader, numeric bool, variable string, suffixes ...string) (names []string) {
	for _, suffix := range suffixes {
		name := blockmodel.Find(blocks, variable+suffix)
		col, err := blocks.Table.Column(name)
		if name != "" && err == nil && (!numeric || blocks.Table.IsNumeric(col)) {
			names = append(names, name)
		}
	}
	return names
}

// domainColumn returns the blocks' column for --domain, which as in krige may name that of the samples.
func (o *options) domainColumn(a *cli.App, blocks *blockmodel.Reader) string {
	if own := blockmodel.Find(blocks, o.Domain); o.Domain != "" && own != "" {
		return own
	}
	usual := blockmodel.Find(blocks, report.DomainColumn)
	if o.Domain != "" && usual != "" {
		a.Notef("%s has no column %s, so its domains are those of column %s", blocks.Name(), o.Domain, usual)
	} else if o.Domain != "" {
		a.Warnf("%s has no column %s, so the resource is not given by domain; check --domain", blocks.Name(), o.Domain)
	}
	return usual
}

func (o *options) weighMetals(a *cli.App, metals []report.Metal) error {
	d := &o.data
	for _, metal := range metals {
		e, err := o.weighMetal(a, metal.Name)
		if err != nil {
			return err
		}
		d.Metals = append(d.Metals, audit.Metal{Metal: metal, Estimate: e})
	}
	if !o.split(a, d.DomainColumn) { // a column of that name that holds no domains
		d.DomainColumn = ""
		o.split(a, "")
	}
	return cli.UsageIf(d.Parts.List == nil, "none of --var is estimated in any block")
}

// weighMetal returns the estimate of a metal, or nil if no block has it.
func (o *options) weighMetal(a *cli.App, name string) (*blockmodel.Estimate, error) {
	cut := o.data.Estimate
	if name == cut.Variable {
		return cut, nil
	}
	request := blockmodel.Request{Labels: slices.Sorted(maps.Keys(cut.Model.Labels))}
	request.Grades = append(columnsOf(o.blocks, false, name, report.Nearest, report.IDW), cut.Variable)
	if column := o.data.Pit.Column; column != "" {
		request.Numbers = []string{column}
	}
	estimated := false
	for b, err := range cut.Source().Batches(blockmodel.Request{Grades: []string{name}, OnlyThese: true}) {
		if err != nil {
			return nil, err
		} else if slices.ContainsFunc(b.Values[name], func(x float64) bool { return !math.IsNaN(x) }) {
			estimated = true
			break
		}
	}
	if !estimated {
		a.Warnf("%s is estimated in no block", name)
		return nil, nil
	}
	e, log, err := blockmodel.GatherEstimate(cut.Source(), name, o.Mass, request)
	shared.PrintOnce(a, log)
	return e, err
}

// split makes a part of each metal in each domain of a column, or with none of each metal. It reports whether it can.
func (o *options) split(a *cli.App, column string) bool {
	parts := report.Parts{Column: column}
	var log diag.Log
	for _, metal := range o.data.Metals {
		if metal.Estimate == nil {
			continue
		}
		own, notes, err := report.SplitDomains(metal.Estimate, column)
		if err != nil {
			a.Notef("the report is not by domain: %v", err)
			return false
		}
		for _, m := range notes {
			log.Warnf(m.Code, "%s, from the checks by domain alone", m.Text)
		}
		for _, part := range own {
			part.Unit = metal.Unit
			parts.List = append(parts.List, part)
		}
	}
	a.Print(log)
	o.data.Parts = parts
	return true
}

// readSamples gives the parts their samples. If those have none of the blocks' domains, a part is a whole metal.
func (o *options) readSamples(a *cli.App) error {
	d := &o.data
	if o.SamplePath == "" {
		return nil
	}
	set, t, err := o.ReadSamples(a, o.sampled)
	if err != nil {
		return err
	}
	o.list(a, "samples")
	var labels []string
	if col, err := t.Column(cmp.Or(o.Samples.Domain, report.DomainColumn)); err == nil {
		labels = t.Texts(col)
	}
	d.Composites = audit.NewComposites(set, t, o.Samples.Columns, labels)
	labels, domains := sample.Pick(labels, set.Rows), d.Parts.Domains()
	isShared := func(label string) bool { return sample.FindLabel(domains, label) >= 0 }
	if d.Parts.Column != "" && !slices.ContainsFunc(sample.Labels(labels), isShared) {
		if len(domains) > 1 {
			a.Warnf("the samples have none of the blocks' domains, so the checks are of all the domains together; " +
				"name the samples' column of domains with --sample-domain")
		}
		o.split(a, "")
	}
	estimated := *set // the parts' variables alone
	estimated.Names, estimated.Values, estimated.Uncapped = nil, nil, nil
	for m, metal := range d.Metals {
		if metal.Estimate == nil {
			continue
		}
		estimated.Names = append(estimated.Names, set.Names[m])
		estimated.Values = append(estimated.Values, set.Values[m])
		if set.Uncapped != nil {
			estimated.Uncapped = append(estimated.Uncapped, set.Uncapped[m])
		}
	}
	err = o.ShareSamples(a, d.Parts, &estimated, t, labels)
	if chain := diag.Chain(err); d.Parts.Column != "" && len(chain) > 0 && chain[0].Code == report.NoSampleInBlocks {
		a.Warnf("no sample of the blocks' domains lies in a block, so the checks take the samples of all domains")
		o.split(a, "")
		err = o.ShareSamples(a, d.Parts, &estimated, t, labels)
	}
	return err
}

// readResult reads the table of another command, and keeps the rows of the domains that were chosen.
func (o *options) readResult(a *cli.App, use, path string) (*table.Table, error) {
	t, err := input.ReadTable(a, path, &input.TableFlags{})
	if err != nil {
		return nil, err
	}
	o.list(a, use)
	t, log, err := audit.OfDomains(t, slices.Concat(o.Where, o.Samples.Where))
	a.Print(log)
	return t, err
}

func (o *options) readValidation(a *cli.App) error {
	if o.validation == "" {
		return nil
	}
	t, err := o.readResult(a, "validation", o.validation)
	if err != nil {
		return err
	}
	var log diag.Log
	o.data.Validations, log, err = audit.ReadValidations(t, o.names, o.sampled)
	a.Print(log)
	return err
}

func (o *options) readTotals(a *cli.App) error {
	if o.total == "" {
		return nil
	}
	t, err := o.readResult(a, "total", o.total)
	if err == nil {
		o.data.Totals, err = audit.ReadTotals(t, o.names, o.By, o.data.Estimate.Dim)
	}
	return err
}

func (o *options) readShapes(a *cli.App) (err error) {
	for _, use := range o.solids {
		solid, label, _, err := input.ReadLabelledSolid(a, use)
		if err != nil {
			return err
		}
		o.list(a, audit.SolidUse+label)
		o.data.Solids = append(o.data.Solids, audit.Solid{Solid: drawing.Solid{Label: label, Solid: solid}})
	}
	if o.topography == "" {
		return nil
	}
	tables := o.Shared()
	if o.data.Topography, err = input.ReadSurface(a, o.topography, &tables); err == nil {
		o.list(a, "topography")
	}
	return err
}
