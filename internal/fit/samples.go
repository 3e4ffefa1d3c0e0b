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
	"geostat/internal/numeric"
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
	pairing := variogram.Options{Fan: true, Threads: o.Threads}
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
	if m.Alone() != nil {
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
	r := &Result{Model: fitted.Grades, Variogram: e.Result, Likelihood: fitted, Misfit: math.NaN()}
	r.warnings = slices.Clone(log)
	if e.sampleOptions.NormalScores {
		r.Model = fitted.Gaussian
	} else { // what the model stands for, should it be lent
		e.Stats[0].Mean, e.Stats[0].Variance = fitted.Anamorphosis.Mean, fitted.Anamorphosis.Variance
	}
	r.Set = model.Single(r.Model)
	if r.Set.Gaussian = &fitted.Gaussian; e.sampleOptions.NormalScores {
		r.Set.Variables = e.Names()
	}
	return r, log, nil
}

// pair gives the entry the points of its experimental variograms, if it has any. Those of grades are correlograms,
// scaled to the declustered variance as the model is.
func (e *Entry) pair(o variogram.Options) {
	if e.isOwn() && e.sampleOptions.NormalScores {
		o.Decluster = e.Own.Likelihood.Cell
	} else if !e.sampleOptions.NormalScores {
		o.Estimator = variogram.Correlogram
	}
	v, _, err := variogram.Compute(e.samples, o)
	if err != nil {
		return
	}
	if e.Points, e.Options = v.Points, v.Options; !e.isOwn() {
		return
	}
	for i, p := range e.Points {
		if l := e.Own.Likelihood; !e.sampleOptions.NormalScores {
			e.Points[i].Gamma *= l.Anamorphosis.Variance / l.SampleVariance
		}
		e.Own.Fitted = append(e.Own.Fitted, Support{}.value(p, &e.Own.Model))
	}
}

// Hold takes the holds that a fit to samples of some dimension can keep: all the angles, and a sill of 1 for normal
// scores, which they have anyway.
func (o *SampleOptions) Hold(holds []Hold, dim int) error {
	angles := geom.Angles{free, free, free}
	if dim == 2 {
		angles = geom.Angles{free, 0, 0}
	}
	for _, h := range holds {
		switch k := slices.Index(angleKeys, h.Key); {
		case h.Key == "total-sill" && o.NormalScores && slices.Equal(h.Values, []float64{1}):
		case h.Structure == "" && (h.Key == "angles" && len(h.Values) <= 3 || k >= 0 && len(h.Values) == 1):
			copy(angles[max(k, 0):], h.Values)
			o.Angles = &angles
		default:
			return diag.Invalidf("cannot hold %s in a fit to samples, only the angles, as in angles=60,-10,0", h)
		}
	}
	return nil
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
	record := axisRecord{Structure: a.Structure, Axis: a.Name}
	record.Range = []float64{threeDigits(a.Lower), threeDigits(a.Upper)}
	if a.Direction != (geom.Vec{}) {
		azimuth, dip := geom.AzimuthDip(a.Direction)
		record.Direction = []float64{math.Mod(math.Round(azimuth), 360), math.Round(dip) + 0}
	}
	if !math.IsNaN(a.Within) {
		record.Within = math.Ceil(a.Within)
	}
	return record
}

// limits returns the axes of the Gaussian model, with their limits.
func (r *Result) limits() *output.Table {
	t := output.NewTable("gaussian_structure", "axis", "range", "lower_90", "upper_90",
		"azimuth", "dip", "within_degrees")
	for _, a := range r.Likelihood.Axes {
		record := newAxisRecord(a)
		direction := append(record.Direction, math.NaN(), math.NaN())
		t.Add(output.Int(a.Structure), output.Text(a.Name), output.Num(threeDigits(a.Range)),
			output.Num(record.Range[0]), output.Num(record.Range[1]),
			output.Num(direction[0]), output.Num(direction[1]), output.Num(math.Ceil(a.Within)))
	}
	return t
}

func threeDigits(x float64) float64 { return numeric.Significant(x, 3) }
