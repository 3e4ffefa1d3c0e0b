package legacy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/report"
	"geostat/internal/report/changeofsupport"
)

const (
	smoothingMeanGap     = 5 // percent between the means, past which the curves differ by more than smoothing
	smoothingVarianceGap = 2 // the factor between the model's variance and the samples' that gets a warning
)

// smoothingStudy holds an estimate and the law of the true blocks.
type smoothingStudy struct {
	curveFlags
	estimate               *placedBlocks
	mean, variance, tonnes float64 // of the estimate
	size                   geom.Vec
	gammas                 changeofsupport.Gammas
	points                 *changeofsupport.Anamorphosis
	law                    changeofsupport.Blocks
}

// newSmoothingStudy predicts the true blocks. Nil samples stand for V_nearest, and a nil variogram for the options' ratio.
func newSmoothingStudy(a *cli.App, b *placedBlocks, samples *checkSamples, variogram *model.Model, o *smoothingOptions) (*smoothingStudy, error) {
	s := &smoothingStudy{curveFlags: o.curveFlags, estimate: b, tonnes: floats.Sum(b.mass.Tonnes)}
	s.variable, s.gammas = b.variable, changeofsupport.Gammas{Block: math.NaN(), Deposit: math.NaN()}
	s.mean, s.variance = stat.PopMeanVariance(b.grades, b.mass.Tonnes)
	if len(s.cutoffs) == 0 {
		s.cutoffs = b.evenCutoffs()
	}
	if err := s.fitHistogram(a, samples, o.rescale); err != nil {
		return nil, err
	}
	ratio := o.ratio
	if variogram != nil {
		if err := s.average(a, variogram, o.unit); err != nil {
			return nil, err
		}
		ratio = s.gammas.Ratio()
	}
	s.law = s.points.Blocks(ratio)
	return s, nil
}

func (s *smoothingStudy) fitHistogram(a *cli.App, samples *checkSamples, rescale bool) (err error) {
	b := s.estimate
	var grades, weights []float64
	switch {
	case samples == nil:
		if grades, err = b.companion("_nearest", &s.blocks); err != nil {
			return err
		} else if grades == nil {
			return cli.Usagef("%s needs --samples, or the column %s_nearest that krige --checks writes", a.Command(), b.variable)
		}
		weights = b.mass.Tonnes
		a.Notef("%s_nearest stands for the declustered samples", b.variable)
	case samples.weights == nil:
		grades, weights = samples.grades, changeofsupport.Influence(samples.points, b.Centres, b.mass.Tonnes)
		a.Notef("declustered by nearest blocks: %d of %d samples have some", floats.Count(func(w float64) bool { return w > 0 }, weights), len(weights))
	default:
		grades, weights = samples.grades, samples.weights
	}
	mean := stat.Mean(grades, weights)
	if factor := s.mean / mean; rescale {
		if !(factor > 0) || math.IsInf(factor, 0) {
			return fmt.Errorf("--rescale cannot take a mean of %s to %s; leave it out", output.Readable(mean), output.Readable(s.mean))
		}
		grades = floats.ScaleTo(make([]float64, len(grades)), factor, grades)
		a.Notef("multiplied the samples by %s, to the estimate's mean", output.Readable(factor))
	} else if math.Abs(percentChange(mean, s.mean)) > smoothingMeanGap {
		a.Warnf("the estimate's mean is %.4g and the declustered samples' %.4g, so the curves differ by more than smoothing; "+
			"check the samples, their cap and their declustering, or give --rescale", s.mean, mean)
	}
	if s.points, err = changeofsupport.NewAnamorphosis(grades, weights); err != nil {
		return fmt.Errorf("the samples of %s: %w", b.variable, err)
	}
	return nil
}

// average finds the mean variograms within a mining unit and within the deposit.
func (s *smoothingStudy) average(a *cli.App, variogram *model.Model, unit []float64) (err error) {
	b := s.estimate
	if s.size = b.Largest(); s.size == (geom.Vec{}) {
		return cli.Usagef("%s holds points; give the blocks' sides with --size", b.model.table.Name)
	} else if len(unit) > 0 {
		if s.size, err = cli.Lengths("smu", unit, b.dim); err != nil {
			return err
		}
	} else if slices.ContainsFunc(b.Sizes, func(size geom.Vec) bool { return size != s.size }) {
		a.Notef("the blocks differ in size, and the prediction is for the longest sides; --smu gives others")
	}
	if err := variogram.CheckDim(b.dim); err != nil {
		return err
	}
	if s.gammas, err = changeofsupport.MeanGammas(variogram, s.size, &b.Blocks, b.mass.Tonnes); err != nil {
		return err
	}
	if !(s.gammas.Ratio() > 1e-3) {
		return fmt.Errorf("blocks of %s would hardly differ: the mean variogram is %s within one, and %s within them all; check the model's nugget and ranges, and the blocks' size",
			s.sizeText(), output.Readable(s.gammas.Block), output.Readable(s.gammas.Deposit))
	}
	if gap := s.gammas.Deposit / s.points.Variance; max(gap, 1/gap) > smoothingVarianceGap {
		a.Warnf("the model gives points a variance of %.4g, and the declustered samples have %.4g; only its shape is used, but is it the model of these samples?", s.gammas.Deposit, s.points.Variance)
	}
	return nil
}

func (s *smoothingStudy) sizeText() string {
	return strings.ReplaceAll(output.Place(s.size, s.estimate.dim), ",", " × ")
}

// predicted returns the curve of the true blocks.
func (s *smoothingStudy) predicted(cutoffs []float64) []report.Total {
	totals := make([]report.Total, len(cutoffs))
	for i, cutoff := range cutoffs {
		totals[i].Cutoff = cutoff
		if share, grade := s.law.Above(cutoff); share > 0 {
			totals[i].Tonnes, totals[i].Content = share*s.tonnes, share*s.tonnes*grade
		}
	}
	return totals
}

// statement says in words how much the estimate is smoothed, and what that does at the cut-off nearest its mean.
func (s *smoothingStudy) statement() string {
	blocks, kept := "true blocks", s.variance/s.law.Variance
	if s.size != (geom.Vec{}) {
		blocks += " of " + s.sizeText()
	}
	verdict := "it is about as selective as they are"
	if kept < 0.9 {
		verdict = fmt.Sprintf("it has smoothed away %.0f%%", 100*(1-kept))
	} else if kept > 1.1 {
		verdict = "it promises more selection than they allow, or the variogram is not that of these samples"
	}
	text := fmt.Sprintf("the estimate has %.0f%% of the variance of %s (%.4g against %.4g): %s", 100*kept, blocks, s.variance, s.law.Variance, verdict)
	cutoff := []float64{slices.MinFunc(s.cutoffs, func(x, y float64) int { return cmp.Compare(math.Abs(x-s.mean), math.Abs(y-s.mean)) })}
	if own, predicted := s.estimate.curve(cutoff)[0], s.predicted(cutoff)[0]; own.Content > 0 && predicted.Content > 0 {
		d := curveChanges(predicted, own)
		text += fmt.Sprintf("; at a cut-off of %g it shows %+.1f%% in tonnes, %+.1f%% in grade and %+.1f%% in metal", cutoff[0], d[0], d[1], d[2])
	}
	return text
}

func (s *smoothingStudy) table() *output.Table {
	columns := []string{"cutoff", "share", "grade", "predicted_share", "predicted_grade", "tonnes_diff_percent", "grade_diff_percent", "metal_diff_percent"}
	if s.mass.density != "" {
		columns = append(columns, "tonnes", "metal", "predicted_tonnes", "predicted_metal")
	}
	t, metal, predicted := output.NewTable(columns...), report.GradeUnit(s.gradeUnit).Metal, s.predicted(s.cutoffs)
	for i, own := range s.estimate.curve(s.cutoffs) {
		p := predicted[i]
		d := curveChanges(p, own)
		t.Add(output.Nums(own.Cutoff, own.Tonnes/s.tonnes, own.Grade(), p.Tonnes/s.tonnes, p.Grade(),
			finiteOrEmpty(d[0]), finiteOrEmpty(d[1]), finiteOrEmpty(d[2]), own.Tonnes, metal(own.Content), p.Tonnes, metal(p.Content))[:len(columns)]...)
	}
	return t
}

func (s *smoothingStudy) summaryTable() *output.Table {
	t := output.NewTable("mean", "variance", "sample_mean", "sample_variance", "gamma_block", "gamma_deposit",
		"variance_ratio", "predicted_variance", "support_coefficient", "variance_kept")
	t.Add(output.Nums(s.mean, s.variance, s.points.Mean, s.points.Variance, s.gammas.Block, s.gammas.Deposit,
		s.law.Variance/s.points.Variance, s.law.Variance, s.law.R, s.variance/s.law.Variance)...)
	return t
}

func (s *smoothingStudy) figure() *plot.Figure {
	figure := s.curveFigure(s.estimate, [2]namedCurve{{"estimate", s.estimate.curve}, {"true blocks, by the discrete Gaussian model", s.predicted}})
	figure.Title = fmt.Sprintf("The estimate has %.0f%% of the variance of true blocks", 100*s.variance/s.law.Variance)
	return figure
}
