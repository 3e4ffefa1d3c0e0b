package kriging

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/diag"
	"geostat/internal/estimate"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// usualDomain is the column of domains in the result of geostat blocks.
const usualDomain = "domain"

// targetBatches yields the rows of --targets as often as needed. No batch is empty.
type targetBatches = iter.Seq2[*blockmodel.Blocks, error]

// readRows gives the targets the rows of --targets, with their drifts, domains and parents. The points are those of
// the samples.
func (f *TargetFlags) readRows(a *cli.App, samples *Flags, points []geom.Vec, dim int, ts *estimate.Targets) error {
	batches, err := f.readFile(a, &samples.Samples, dim)
	if err != nil {
		return err
	}
	t := f.reader.Table
	ts.DomainName, err = f.domainColumn(a, t, samples.Samples.Domain)
	if err = cmp.Or(err, checkCodes(a, batches, samples.Samples.Missing, points)); err != nil {
		return err
	}
	if batches, err = samples.withColumns(a, t, batches, ts.DomainName); err != nil {
		return err
	}
	if ts.By, err = f.readGroupings(t, ts.DomainName, samples.Samples.Domain); err != nil {
		return err
	}
	for ts.Blocks, err = range batches {
		break
	}
	if t.Streams() {
		ts.Batches = batches
	}
	if err != nil || len(f.parent) == 0 {
		return err
	}
	size, sizeErr := cli.Lengths("parent", f.parent, ts.Dim())
	origin, err := cli.Vector("origin", f.origin, ts.Dim())
	ts.Parents = &estimate.Parents{Origin: origin, Size: size}
	return cmp.Or(sizeErr, err)
}

// Close frees the file of --targets.
func (f *TargetFlags) Close() {
	if f.reader != nil {
		f.reader.Table.Close()
	}
}

// withColumns gives the batches of a table their drifts, angles and domains. It goes through them once to check those.
func (f *Flags) withColumns(a *cli.App, t *table.Table, batches targetBatches, domain string) (targetBatches, error) {
	cols, drifts := make([]int, len(f.external)), make([]table.GradeReader, len(f.external))
	for n, name := range f.external {
		var err error
		if cols[n], err = t.Column(name); err != nil {
			return nil, err
		}
		drifts[n].Options.Missing = f.Samples.Missing
		drifts[n].Foresee(t, cols[n])
	}
	read := func(b *blockmodel.Blocks, drifts []table.GradeReader) (err error) {
		b.Values = map[string][]float64{}
		for n, name := range f.external {
			if b.Values[name], err = drifts[n].Read(b.Table, cols[n]); err != nil {
				return err
			}
		}
		if col, err := b.Table.Column(domain); domain != "" && err == nil {
			b.Labels = map[string][]string{domain: b.Table.Texts(col)}
		}
		return f.readTargetAngles(b.Table, b.Values)
	}
	if len(f.external)+len(f.local.columns) > 0 {
		counting := slices.Clone(drifts)
		for b, err := range batches {
			if err == nil {
				err = read(b, counting)
			}
			if err != nil {
				return nil, err
			}
		}
		for n := range counting {
			a.Print(counting[n].Notes())
		}
	}
	return func(yield func(*blockmodel.Blocks, error) bool) {
		for b, err := range batches {
			if err == nil {
				err = read(b, slices.Clone(drifts))
			}
			if !yield(b, err) {
				return
			}
		}
	}, nil
}

// readGroupings reads the columns of --by, given the columns of domains of the targets and of the samples. It leaves
// out the one that a total has anyway.
func (f *TargetFlags) readGroupings(t *table.Table, domain, ofSamples string) (by []estimate.Grouping, err error) {
	var cols []int
	for _, name := range f.by {
		col, err := t.Column(name)
		if err != nil {
			return nil, fmt.Errorf("%w; check --by", err)
		} else if slices.Contains(cols, col) {
			return nil, cli.Usagef("--by names %s twice", name)
		}
		if cols = append(cols, col); !strings.EqualFold(name, domain) || !strings.EqualFold(name, ofSamples) {
			by = append(by, estimate.Grouping{Name: t.Header[col], Labels: t.Texts(col)})
		}
	}
	return by, nil
}

// readFile reads --targets. Its layout is detected, since it is often a result of another command; where that fails,
// the samples' reading options are tried.
func (f *TargetFlags) readFile(a *cli.App, samples *input.SampleFlags, dim int) (targetBatches, error) {
	file := input.BlockFlags{Layout: f.layout}
	file.Missing = samples.Missing
	batches, err := f.readAs(a, &file, samples.Columns, dim)
	if err == nil || !slices.ContainsFunc([]string{"decimal", "separator", "encoding", "pad-rows"}, a.Given) {
		return batches, err
	}
	f.Close()
	file.TableFlags = samples.Shared()
	if batches, again := f.readAs(a, &file, samples.Columns, dim); again == nil {
		return batches, nil
	}
	return nil, err
}

// readAs opens --targets and checks their places, for samples with these columns and this dimension; a dimension of 0
// is taken from the file.
func (f *TargetFlags) readAs(a *cli.App, file *input.BlockFlags, names sample.Columns, dim int) (targetBatches, error) {
	var err error
	if f.reader, err = input.OpenTargets(a, f.file, file, names, f.InBatches); err != nil {
		return nil, err
	}
	dim = cmp.Or(dim, f.reader.Dim())
	var size geom.Vec
	if len(f.size) > 0 {
		if size, err = cli.Lengths("size", f.size, dim); err != nil {
			return nil, err
		}
	}
	var log diag.Log
	batches := func(yield func(*blockmodel.Blocks, error) bool) {
		for b, err := range f.reader.TargetBatches(dim) {
			if err == nil {
				if log = b.Log; b.Sizes == nil && len(f.size) > 0 {
					b.Sizes = slices.Repeat([]geom.Vec{size}, len(b.Centres))
				}
			}
			if (err != nil || len(b.Centres) > 0) && !yield(b, err) {
				return
			}
		}
	}
	var last *blockmodel.Blocks
	differ, other := false, func(own geom.Vec) bool { return len(f.size) > 0 && own != size }
	for last, err = range batches {
		if err != nil {
			return nil, err
		}
		differ = differ || slices.ContainsFunc(last.Sizes, other)
	}
	if a.Print(log); !f.reader.Table.Streams() {
		batches = last.Batches(blockmodel.Request{})
	}
	log, err = blockmodel.CheckRotationOf(batches, a.Given("rotation"))
	a.Print(log)
	reason := "to " + f.reader.Name() + ", whose blocks have other sizes of their own; take it back with --size="
	return batches, cmp.Or(err, a.RefuseIf(differ, reason, "size"))
}

// hasSeveralLabels reports whether the cells of a column differ in more than letter case.
func hasSeveralLabels(t *table.Table, col int) bool {
	var first []string
	for batch, row := range t.Rows(col) {
		if label := batch.Text(row, col); first == nil {
			first = []string{label}
		} else if label != first[0] && table.Key(label) != table.Key(first[0]) {
			return true
		}
	}
	return false
}

// domainColumn names the targets' column of domains, given that of the samples. It is empty if none is to be read.
func (f *TargetFlags) domainColumn(a *cli.App, t *table.Table, ofSamples string) (string, error) {
	col, usual := t.Find(usualDomain)
	if ofSamples == "" && usual && hasSeveralLabels(t, col) {
		a.Notef("%s has several domains, and all the samples serve each; --domain keeps them apart", t.Name)
	}
	if ofSamples == "" || strings.EqualFold(f.domain, sample.None) {
		return "", nil
	}
	name := cmp.Or(f.domain, ofSamples)
	_, err := t.Require(table.Role{What: "target-domain", Choosable: true}, name)
	if _, named := t.Find(name); err != nil && !named && f.domain == "" && usual {
		a.Notef("%s: took column %s for the samples' %s; --target-domain names another",
			t.Name, t.Header[col], ofSamples)
		return t.Header[col], nil
	}
	return name, err
}

// checkCodes refuses a target with a code for a missing value as a coordinate. Where the samples reach that value, it
// may be a true one, and gets a warning.
func checkCodes(a *cli.App, batches targetBatches, codes []string, samples []geom.Vec) error {
	for _, code := range codes {
		x, err := cli.ParseNumber(code)
		if err != nil {
			continue
		}
		var faults [3]error // by axis
		for b, err := range batches {
			if err != nil {
				return err
			}
			for k, axis := range geom.AxisNames[:b.Dim] {
				if i := slices.IndexFunc(b.Centres, func(p geom.Vec) bool { return p[k] == x }); i >= 0 {
					faults[k] = cmp.Or(faults[k],
						b.Errorf(i, "", "the %s of a target is %s, a code of --missing", axis, code))
				}
			}
		}
		lo, hi := geom.Bounds(samples)
		for k, fault := range faults {
			if fault != nil && x != 0 && (x < lo[k] || x > hi[k]) {
				return fmt.Errorf("%w; fill it in or remove the row", fault)
			} else if fault != nil {
				a.Warnf("%v, and is taken as it stands; if it is missing, remove the row", fault)
			}
		}
	}
	return nil
}
