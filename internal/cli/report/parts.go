package report

import (
	"cmp"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/report"
	"geostat/internal/sample"
)

// AddDomain defines --domain.
func (f *Flags) AddDomain(flags cli.Flags, usage string) {
	flags.String(&f.Domain, "domain", usage)
	flags.OwnSectionOnly("domain")
}

// domainColumn returns the blocks' column for --domain, which as in krige may name that of the samples.
func (f *Flags) domainColumn(a *cli.App, blocks *blockmodel.Reader) string {
	usual := blockmodel.Find(blocks, report.DomainColumn)
	if _, err := blocks.Table.Column(f.Domain); err == nil || f.Domain == "" || f.SamplePath == "" || usual == "" {
		return f.Domain
	} else if f.Samples.Domain != "" && f.Samples.Domain != f.Domain {
		return f.Domain
	}
	a.Notef("%s has no column %s, so its domains are those of column %s", blocks.Name(), f.Domain, usual)
	return usual
}

// ReadParts reads each variable in each domain, with such check estimates as it has, and with its samples.
// The caller closes the parts.
func (f *Flags) ReadParts(a *cli.App, path string, checks ...string) (p report.Parts, err error) {
	blocks, err := f.OpenBlocks(a, path)
	if err != nil {
		return p, err
	}
	defer blocks.Table.Close()
	metals, err := f.Metals(a, blocks)
	if err != nil {
		return p, err
	}
	p.Column = f.domainColumn(a, blocks)
	f.By = p.Column
	var names []string
	for _, metal := range metals {
		e, log, err := f.estimate(a, blocks, metal.Name, checks)
		if PrintOnce(a, log); err != nil {
			return p, err
		}
		parts, log, err := report.SplitDomains(e, p.Column)
		if a.Print(log); err != nil {
			return p, err
		}
		for i := range parts {
			parts[i].Unit = metal.Unit
		}
		p.List, names = append(p.List, parts...), append(names, metal.Name)
	}
	own, err := f.SampleVariables(names)
	if err := cmp.Or(err, cli.UsageIf(a.Given("plot") && len(p.List) > report.MaxPlotted,
		"--plot draws up to %d domains times variables, and there are %d; pick some with --where or --var",
		report.MaxPlotted, len(p.List))); err != nil {
		return p, err
	}
	return p, f.readSamples(a, p, own)
}

// SampleVariables returns the samples' names for the variables of the blocks.
func (f *Flags) SampleVariables(names []string) ([]string, error) {
	f.sampleNames = map[string]string{}
	own := slices.Clone(names)
	if f.sampleVariable != "" && len(names) == 1 {
		own[0] = f.sampleVariable
	} else if f.sampleVariable != "" {
		own = splitList(f.sampleVariable)
	}
	if len(own) != len(names) {
		return nil, cli.Usagef("--sample-var needs a column for each of the %d of --var", len(names))
	}
	for v, name := range names {
		f.sampleNames[name] = own[v]
	}
	return own, nil
}

func (f *Flags) readSamples(a *cli.App, p report.Parts, variables []string) error {
	if f.SamplePath == "" {
		return nil
	}
	set, t, err := f.ReadSamples(a, variables)
	if err != nil {
		return err
	}
	var labels []string
	if p.Column != "" {
		col, err := t.Column(f.Samples.Domain)
		if err != nil {
			return report.NoSharedDomain.Wrap(err)
		}
		labels = sample.Pick(t.Texts(col), set.Rows)
	}
	return f.ShareSamples(a, p, set, t, labels)
}

// ReadSamples reads and caps the samples of some variables. Their Rows index the table.
func (f *Flags) ReadSamples(a *cli.App, variables []string) (*sample.Set, *table.Table, error) {
	f.Samples.TableFlags, f.Samples.Columns.Variables = f.TableFlags, variables
	f.Samples.Domain, f.Samples.DomainFlag = cmp.Or(f.Samples.Domain, f.Domain), "sample-domain"
	return input.ReadSamples(a, f.SamplePath, &f.Samples)
}

// ShareSamples gives each part its samples, as Parts.SelectSamples does, and declusters them.
func (f *Flags) ShareSamples(a *cli.App, p report.Parts, set *sample.Set, t *table.Table, labels []string) error {
	log, err := p.SelectSamples(set, labels, f.allSamples)
	if PrintOnce(a, log); err != nil || len(f.cell) == 0 {
		return err
	}
	cell, err := cli.Lengths("decluster", f.cell, set.Dim)
	for _, part := range p.List {
		if s := part.Samples; err == nil && s.Len() > 0 {
			s.Lengths, log = sample.DeclusteringLengths(t, s.Rows)
			PrintOnce(a, log)
			s.Declustered, err = sample.Decluster(s.Points, s.Lengths, s.Dim, cell)
		}
	}
	return err
}

// PrintOnce prints the messages that another variable or domain has not given already.
func PrintOnce(a *cli.App, log diag.Log) {
	for _, m := range log {
		if !slices.Contains(a.Messages.Texts(m.Severity), a.Describe(m)) {
			a.Print(diag.Log{m})
		}
	}
}
