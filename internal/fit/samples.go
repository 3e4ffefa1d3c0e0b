package fit

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/fit/likelihood"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/variogram"
)

// SampleOptions say how to fit samples by likelihood.
type SampleOptions struct {
	likelihood.Options
	NormalScores bool // the main model is the Gaussian one
	Variograms   bool // compute experimental variograms too, for Table and Figure
	Progress     func(n int)
}

// Samples fits each variable alone in each domain, as likelihood.Fit does. Small domains borrow as they do in Groups.
func Samples(samples *sample.Set, domains []variogram.Domain, o SampleOptions, b Borrowing) (*Models, diag.Log, error) {
	if err := o.Check(samples.Dim); err != nil {
		return nil, nil, err
	} else if len(domains)*len(samples.Names) > variogram.MaxGroups {
		return nil, nil, variogram.TooManyDomains.Errorf("%s of %s pass the limit of %d models",
			diag.Count(len(domains), "domain"), diag.Count(len(samples.Names), "variable"), variogram.MaxGroups)
	}
	m, axes := &Models{}, samples.Dim
	if o.Isotropic {
		axes = 1
	}
	pairing := variogram.Options{Fan: samples.Dim > 1, Threads: o.Threads}
	if o.NormalScores {
		pairing.Transform = variogram.NormalScore
	}
	for _, d := range domains {
		members := samples.Subset(d.Samples)
		for v := range samples.Names {
			e := &Entry{samples: members.Variable(v), sampleOptions: &o}
			e.Group = variogram.Unpaired(e.samples, d.Label, pairing)
			if e.scant = b.shortfall(e.Stats, axes); e.scant == "" {
				e.fit(Options{})
			}
			if m.Entries = append(m.Entries, e); o.Progress != nil {
				o.Progress(1)
			}
		}
	}
	if err := cmp.Or(m.fitScant(), m.checkLender(&b)); err != nil {
		return nil, nil, err
	}
	log := slices.Concat(m.messages(), m.borrow(b.From))
	if alone := m.Alone(); alone != nil {
		log = m.Entries[0].log
	}
	for _, e := range m.Entries {
		if o.Variograms {
			e.pair(pairing)
		}
	}
	return m, log, nil
}

// Alone returns the only model, if there is one variable and no domain.
func (m *Models) Alone() *Result {
	if len(m.Entries) > 1 || m.Entries[0].Domain != "" {
		return nil
	}
	return m.Entries[0].Own
}

func (e *Entry) fitSamples() (*Result, diag.Log, error) {
	fitted, log, err := likelihood.Fit(e.samples, e.sampleOptions.Options)
	if err != nil {
		return nil, nil, err
	}
	r := &Result{Model: fitted.Grades, Variogram: e.Result, Likelihood: fitted, Misfit: math.NaN(), warnings: slices.Clone(log)}
	if e.sampleOptions.NormalScores {
		r.Model = fitted.Gaussian
	}
	r.Set = model.Single(r.Model)
	if r.Set.Gaussian = &fitted.Gaussian; e.sampleOptions.NormalScores {
		r.Set.Variables = e.Names()
	}
	return r, log, nil
}

// pair gives the entry the points of its experimental variograms. Samples that give none are left with none.
func (e *Entry) pair(o variogram.Options) {
	if e.isOwn() && e.sampleOptions.NormalScores {
		o.Decluster = e.Own.Likelihood.Cell
	}
	v, _, err := variogram.Compute(e.samples, o)
	if err != nil {
		return
	}
	if e.Result = v; e.isOwn() {
		e.Own.paired(v)
	}
}

func (r *Result) paired(v *variogram.Result) {
	r.Variogram = v
	for _, p := range v.Points {
		r.Fitted = append(r.Fitted, Support{}.value(p, &r.Model))
	}
}

// axisRecord is a likelihood.Axis in a model file.
type axisRecord struct {
	Structure int       `yaml:"structure"`
	Axis      string    `yaml:"axis"`
	Range     []float64 `yaml:"range"`
	Direction []float64 `yaml:"direction,omitempty"`
	Within    float64   `yaml:"within,omitempty"`
}

func newAxisRecord(a likelihood.Axis) axisRecord {
	record := axisRecord{Structure: a.Structure, Axis: a.Name, Range: []float64{threeDigits(a.Lower), threeDigits(a.Upper)}}
	if a.Direction != (geom.Vec{}) {
		azimuth, dip := geom.AzimuthDip(a.Direction)
		record.Direction, record.Within = []float64{math.Round(azimuth), math.Round(dip) + 0}, math.Ceil(a.Within)
	}
	return record
}

// limits returns the axes of the Gaussian model, with their limits.
func (r *Result) limits() *output.Table {
	t := output.NewTable("gaussian_structure", "axis", "range", "lower_90", "upper_90", "azimuth", "dip", "within_degrees")
	for _, a := range r.Likelihood.Axes {
		record := newAxisRecord(a)
		direction := append(record.Direction, math.NaN(), math.NaN())
		t.Add(output.Int(a.Structure), output.Text(a.Name), output.Num(threeDigits(a.Range)),
			output.Num(record.Range[0]), output.Num(record.Range[1]),
			output.Num(direction[0]), output.Num(direction[1]), output.Num(math.Ceil(a.Within)))
	}
	return t
}

func threeDigits(x float64) float64 { return likelihood.Round(x, 3) }
