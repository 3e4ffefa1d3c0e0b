package audit

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/numeric/parallel"
	"geostat/internal/report"
	"geostat/internal/report/changeofsupport"
	"geostat/internal/sample"
)

// check holds the checks of a metal in a domain, or in all the blocks.
type check struct {
	report.Part
	blocks    blockMeans
	weights   []float64 // that decluster its samples, and add up to its tonnes; nil if it has none
	swath     *report.SwathResult
	smoothing *report.SmoothingResult // nil if it could not be checked

	log                    diag.Log
	swathErr, smoothingErr error
}

// checkParts runs the checks of the parts, side by side.
func (b *builder) checkParts() error {
	b.checks = make([]check, len(b.Parts.List))
	parallel.For(b.Threads, len(b.checks), func(_, i int) { b.checks[i] = b.check(b.Parts.List[i]) })
	for _, c := range b.checks {
		if c.swathErr != nil {
			return c.swathErr
		}
		if c.smoothingErr != nil {
			c.log.Warnf(SmoothingUnchecked, "smoothing could not be checked: %s", b.Explain(c.smoothingErr))
		}
		b.collect(b.Parts.Titled(c.Part, c.log))
	}
	return nil
}

func (b *builder) check(part report.Part) check {
	c, samples := check{Part: part, blocks: meansOf(part.Estimate)}, part.Samples
	if samples != nil && samples.Len() == 0 { // which has had its warning
		samples = nil
	}
	c.swath, c.log, c.swathErr = report.Swath(part.Estimate, samples, report.ModelAxes(part.Estimate))
	if samples != nil {
		if c.weights = slices.Clone(samples.Declustered); c.weights == nil {
			c.weights = changeofsupport.Influence(samples.Points, part.Estimate)
		}
		floats.Scale(c.blocks.tonnes/floats.Sum(c.weights), c.weights)
		samples = &report.Samples{Set: samples.Set, All: samples.All, Declustered: c.weights}
	}
	if part.Samples = samples; canCheckSmoothing(part) {
		o := report.SmoothingOptions{Model: part.Variogram, Rescale: b.Rescale, SMU: b.survey.longest}
		o.Unit = part.Unit
		var log diag.Log
		c.smoothing, log, c.smoothingErr = report.Smoothing(part.Estimate, samples, o)
		c.log.Add(log...)
	}
	return c
}

func (b *builder) checksOf(metal string) []check {
	return slices.DeleteFunc(slices.Clone(b.checks), func(c check) bool { return c.Variable != metal })
}

// together returns the check of a metal in all the blocks, with the samples of all its domains. It has no smoothing.
func (b *builder) together(m Metal) check {
	parts := b.checksOf(m.Name)
	if len(parts) == 1 {
		return parts[0]
	}
	c := check{Part: report.Part{Estimate: m.Estimate}, blocks: meansOf(m.Estimate)}
	set := &sample.Set{Values: make([][]float64, 1)}
	for _, part := range parts {
		if part.weights != nil {
			set.Points = append(set.Points, part.Samples.Points...)
			set.Values[0] = append(set.Values[0], part.Samples.Values[0]...)
			c.weights = append(c.weights, part.weights...)
		}
	}
	if c.weights != nil {
		if c.Samples = (&report.Samples{Set: set}); b.hasCells() {
			c.Samples.Declustered = c.weights
		}
	}
	c.swath, _, c.swathErr = report.Swath(m.Estimate, c.Samples, report.ModelAxes(m.Estimate)) // the parts have warned
	return c
}

func (b *builder) hasCells() bool {
	return slices.ContainsFunc(b.checks, func(c check) bool { return c.Samples != nil && c.Samples.Declustered != nil })
}

func (b *builder) declustering() string {
	if b.hasCells() {
		return "Declustered by cells"
	}
	return "Declustered by the tonnes nearest to each"
}
