package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/plot"
	"geostat/internal/report/changeofsupport"
)

const (
	meanGap     = 5 // percent between the means, past which the curves differ by more than smoothing
	varianceGap = 2 // the factor between the model's variance and the samples' that gets a warning
)

// SmoothingOptions describe a change of support. The cut-offs are RoundCutoffs if none is given.
type SmoothingOptions struct {
	CurveOptions
	Model         *model.Model
	VarianceRatio float64  // of blocks to samples, where there is no Model
	SMU           geom.Vec // the sides of a selective mining unit; 0 takes the longest of the blocks
	Rescale       bool     // scale the samples to the estimate's mean
}

// SmoothingResult sets an estimate beside the distribution that is predicted for true blocks.
type SmoothingResult struct {
	SmoothingOptions         // with the cut-offs and the SMU that were used
	Mean, Variance   float64 // of the estimate
	Gammas           changeofsupport.Gammas
	Samples          *changeofsupport.Anamorphosis
	True             changeofsupport.Blocks
	estimate         *blockmodel.Estimate
	tonnes           float64
}

// Smoothing predicts the grade-tonnage curve of true blocks by the discrete Gaussian model. Samples that are not
// declustered weigh as the rock to which they are the nearest. Nil samples are replaced by the estimate's Nearest.
func Smoothing(e *blockmodel.Estimate, samples *Samples, o SmoothingOptions) (*SmoothingResult, diag.Log, error) {
	if o.Model == nil && !(o.VarianceRatio > 0 && o.VarianceRatio <= 1) {
		return nil, nil, diag.Invalidf("a change of support needs a model, or a variance ratio above 0 and at most 1")
	}
	if len(o.Cutoffs) == 0 {
		o.Cutoffs = RoundCutoffs(e)
	}
	if err := o.settle(); err != nil {
		return nil, nil, err
	}
	var all Moments
	for b := range e.InBatches() {
		all.Add(b.Grades, b.Tonnes)
	}
	r := &SmoothingResult{SmoothingOptions: o, Mean: all.Mean, Variance: all.Variance, estimate: e, tonnes: all.Weight}
	r.Gammas = changeofsupport.Gammas{Block: math.NaN(), Deposit: math.NaN()}
	log := o.Unit.check(e.Model.Heading(e.Variable))
	err := r.fitHistogram(samples, &log)
	if err == nil && o.Model != nil {
		err = r.averageModel(&log)
	}
	if err != nil {
		return nil, log, err
	}
	r.True = r.Samples.Blocks(r.VarianceRatio)
	log.Hintf(Finding, "%s", r.statement())
	return r, log, nil
}

func (r *SmoothingResult) fitHistogram(samples *Samples, log *diag.Log) (err error) {
	e := r.estimate
	var grades, weights []float64
	switch {
	case samples == nil:
		if grades, weights, err = nearestGrades(e); err != nil {
			return err
		} else if grades == nil {
			err = errors.New("there are no samples for the histogram")
			return &diag.Error{Code: NoHistogram, Err: err, Value: e.Variable + Nearest, Invalid: true}
		}
		log.Notef("%s is used as the declustered samples", e.Variable+Nearest)
	case samples.Len() == 0:
		return errors.New("it has no samples")
	case samples.Declustered == nil:
		grades, weights = samples.Values[0], changeofsupport.Influence(samples.Points, e)
		log.Notef("declustered by the tonnes nearest to each sample; %d of %d samples have some weight",
			floats.Count(func(w float64) bool { return w > 0 }, weights), len(weights))
	default:
		grades, weights = samples.Values[0], samples.Declustered
	}
	mean := stat.Mean(grades, weights)
	if factor := r.Mean / mean; r.Rescale {
		if !(factor > 0) || math.IsInf(factor, 0) {
			return CannotRescale.Errorf("no factor takes a mean of %s to %s",
				output.Readable(mean), output.Readable(r.Mean))
		}
		grades = floats.ScaleTo(make([]float64, len(grades)), factor, grades)
		log.Notef("multiplied the samples by %s, to the estimate's mean", output.Readable(factor))
	} else if math.Abs(PercentChange(mean, r.Mean)) > meanGap {
		log.Warnf(MeansDiffer, "the estimate's mean is %.4g and the declustered samples' %.4g, "+
			"so the curves differ by more than smoothing", r.Mean, mean)
	}
	if r.Samples, err = changeofsupport.NewAnamorphosis(grades, weights); err != nil {
		return fmt.Errorf("the samples of %s: %w", e.Variable, err)
	}
	return nil
}

// nearestGrades returns an estimate's Nearest grades with their tonnes, or nil. Blocks that are not in memory are
// merged by their grade, which is that of a sample.
func nearestGrades(e *blockmodel.Estimate) (grades, tonnes []float64, err error) {
	places := map[float64]int{}
	for b := range e.InBatches() {
		own, err := b.Companion(Nearest)
		if own == nil || b == e {
			return own, b.Tonnes, err
		}
		for i, grade := range own {
			n, known := places[grade]
			if !known {
				n, places[grade] = len(grades), len(grades)
				grades, tonnes = append(grades, grade), append(tonnes, 0)
			}
			tonnes[n] += b.Tonnes[i]
		}
	}
	return grades, tonnes, nil
}

// averageModel finds the variance ratio from the mean variograms within a mining unit and within the deposit.
func (r *SmoothingResult) averageModel(log *diag.Log) (err error) {
	e := r.estimate
	shortest, largest := e.SideRange()
	if largest == (geom.Vec{}) {
		return blockmodel.NoSides.Invalidf("the blocks of %s are points", e.Name())
	}
	if r.SMU == (geom.Vec{}) {
		r.SMU = longestSides([]geom.Vec{shortest, largest}, log)
	}
	if err := r.Model.CheckDim(e.Dim); err != nil {
		return err
	}
	if r.Gammas, err = changeofsupport.MeanGammas(r.Model, r.SMU, e); err != nil {
		return err
	}
	if r.VarianceRatio = r.Gammas.Ratio(); !(r.VarianceRatio > 1e-3) {
		return fmt.Errorf("blocks of %s would hardly differ: the mean variogram is %s within one, and %s within them "+
			"all; check the model's nugget and ranges, and the blocks' size",
			SizeText(r.SMU, e.Dim), output.Readable(r.Gammas.Block), output.Readable(r.Gammas.Deposit))
	}
	if gap := r.Gammas.Deposit / r.Samples.Variance; max(gap, 1/gap) > varianceGap {
		log.Warnf(VariancesDiffer, "the model gives points a variance of %.4g, and the declustered samples have %.4g; "+
			"only its shape is used, but is it the model of these samples?", r.Gammas.Deposit, r.Samples.Variance)
	}
	return nil
}

// longestSides returns the mining unit that blocks imply: their parent, if they are sub-blocks.
func longestSides(sizes []geom.Vec, log *diag.Log) geom.Vec {
	shortest, longest := geom.Bounds(sizes)
	if shortest != longest {
		log.Hintf(MixedSizes, "the blocks differ in size, and the prediction is for the longest sides")
	}
	return longest
}

// SizeText writes the sides of a block as 10 × 10 × 5.
func SizeText(size geom.Vec, dim int) string {
	return strings.ReplaceAll(output.Place(size, dim), ",", " × ")
}

// VarianceKept returns the variance of the estimate over that of true blocks.
func (r *SmoothingResult) VarianceKept() float64 { return r.Variance / r.True.Variance }

// Predicted returns the curve of the true blocks.
func (r *SmoothingResult) Predicted(cutoffs []float64) []Total {
	totals := make([]Total, len(cutoffs))
	for i, cutoff := range cutoffs {
		totals[i].Cutoff = cutoff
		if share, grade := r.True.Above(cutoff); share > 0 {
			totals[i].Tonnes, totals[i].Content = share*r.tonnes, share*r.tonnes*grade
		}
	}
	return totals
}

// statement says how much the estimate is smoothed, and what that does at the cut-off nearest its mean.
func (r *SmoothingResult) statement() string {
	blocks, kept := "true blocks", r.VarianceKept()
	if r.Model != nil {
		blocks += " of " + SizeText(r.SMU, r.estimate.Dim)
	}
	verdict := "it is about as selective as they are"
	if kept < 0.9 {
		verdict = fmt.Sprintf("it has smoothed away %.0f%%", 100*(1-kept))
	} else if kept > 1.1 {
		verdict = "it promises more selection than they allow, or the variogram is not that of these samples"
	}
	text := fmt.Sprintf("the estimate has %.0f%% of the variance of %s (%.4g against %.4g): %s",
		100*kept, blocks, r.Variance, r.True.Variance, verdict)
	nearer := func(x, y float64) int { return cmp.Compare(math.Abs(x-r.Mean), math.Abs(y-r.Mean)) }
	cutoff := []float64{slices.MinFunc(r.Cutoffs, nearer)}
	own, predicted := Curve(r.estimate, cutoff)[0], r.Predicted(cutoff)[0]
	if own.Content > 0 && predicted.Content > 0 {
		d := predicted.Changes(own)
		text += fmt.Sprintf("; at a cut-off of %g it shows %+.1f%% in tonnes, %+.1f%% in grade and %+.1f%% in metal",
			cutoff[0], d[0], d[1], d[2])
	}
	return text
}

// Table returns a row for each cut-off, with tonnes and metal if the blocks have a density.
func (r *SmoothingResult) Table() *output.Table {
	t, metal, predicted := output.NewTable(), r.Unit.Metal, r.Predicted(r.Cutoffs)
	for i, own := range Curve(r.estimate, r.Cutoffs) {
		var row output.Row
		p := predicted[i]
		changes := p.Changes(own)
		row.Numbers("cutoff share grade", own.Cutoff, own.Tonnes/r.tonnes, own.Grade())
		row.Numbers("predicted_share predicted_grade", p.Tonnes/r.tonnes, p.Grade())
		row.Numbers("tonnes_diff_percent grade_diff_percent metal_diff_percent", changes[:]...)
		if r.estimate.Mass.Density.Given() {
			row.Numbers("tonnes metal", own.Tonnes, metal(own.Content))
			row.Numbers("predicted_tonnes predicted_metal", p.Tonnes, metal(p.Content))
		}
		row.AddTo(t)
	}
	return t
}

// Summary returns one row of means and variances.
func (r *SmoothingResult) Summary() *output.Table {
	var row output.Row
	row.Numbers("mean variance sample_mean sample_variance", r.Mean, r.Variance, r.Samples.Mean, r.Samples.Variance)
	row.Numbers("gamma_block gamma_deposit", r.Gammas.Block, r.Gammas.Deposit)
	row.Numbers("variance_ratio predicted_variance", r.True.Variance/r.Samples.Variance, r.True.Variance)
	row.Numbers("support_coefficient variance_kept", r.True.R, r.VarianceKept())
	return output.TableOf(row)
}

// Figure draws the two curves.
func (r *SmoothingResult) Figure() *plot.Figure {
	figure := newCurveFigure()
	r.draw(figure)
	figure.Title = fmt.Sprintf("The estimate has %.0f%% of the variance of true blocks", 100*r.Variance/r.True.Variance)
	return figure
}

func (r *SmoothingResult) draw(figure *plot.Figure) []*plot.Panel {
	labels := [2]string{"estimate", "true blocks, by the discrete Gaussian model"}
	return r.addPair(figure, r.estimate, labels, r.Predicted)
}
