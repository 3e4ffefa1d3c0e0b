package variogram

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/numeric/simd"
	"geostat/internal/sample"
)

// Transform says what becomes of the grades before they are paired, and before a drift is removed.
type Transform string

// The transforms. The empty one is Raw too.
const (
	Raw         Transform = "none"
	Log         Transform = "log"
	NormalScore Transform = "normal-score"
	Indicator   Transform = "indicator" // 1 from the cut-off up, and else 0
)

// Transforms lists the transforms, and Drifts names the polynomial drifts by degree.
var (
	Transforms = []string{string(Raw), string(Log), string(NormalScore), string(Indicator)}
	Drifts     = []string{"none", "linear", "quadratic"}
)

// Covariate is an external drift variable. A sample at which it is NaN is left out.
type Covariate struct {
	Name   string
	Values []float64 // by sample
}

// SampleError is an error in the value of one sample.
type SampleError struct {
	error
	Sample int
}

func (o Options) cutoff(v int) float64 { return o.Cutoffs[min(v, len(o.Cutoffs)-1)] }

// transformLabel says what is paired of variable v: nothing for raw grades.
func (o Options) transformLabel(v int) string {
	var words []string
	if o.Transform == Indicator {
		words = append(words, "indicator>="+output.JoinNumbers(o.cutoff(v)))
	} else if o.Transform != Raw && o.Transform != "" {
		words = append(words, string(o.Transform))
	}
	if o.Drift > 0 {
		words = append(words, Drifts[o.Drift])
	}
	if len(o.External) > 0 {
		words = append(words, "external")
	}
	if o.residuals() {
		words = append(words, "residual")
	}
	return strings.Join(words, "-")
}

// transform returns the samples with the values that are to be paired.
func (o Options) transform(samples *sample.Set, log *diag.Log) (*sample.Set, error) {
	result := *samples
	result.Values = nil
	for v, name := range samples.Names {
		values := slices.Clone(samples.Values[v])
		change, err := o.transformOf(samples, v, log)
		if err != nil {
			return nil, err
		}
		for i, x := range values {
			if change != nil && !math.IsNaN(x) {
				values[i] = change(x)
			}
			if values[i] < 0 && o.Estimator == PairwiseRelative {
				return nil, NegativeValues.Errorf("pairwise-relative takes no negative values, and %s has %g", name, x)
			}
		}
		if o.residuals() {
			o.dropUncovered(name, values, log)
			explained, err := o.removeDrift(values, samples.Points)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			log.Notef("%s: the drift takes %.1f%% of the variance", name, 100*explained)
		}
		result.Values = append(result.Values, values)
	}
	return &result, nil
}

// transformOf returns the function that transforms variable v, or nil.
func (o Options) transformOf(samples *sample.Set, v int, log *diag.Log) (func(float64) float64, error) {
	values, name := samples.Values[v], samples.Names[v]
	switch o.Transform {
	case Log:
		notPositive := func(x float64) bool { return x <= 0 }
		if i := slices.IndexFunc(values, notPositive); i >= 0 {
			err := fmt.Errorf("%s is %g, and has no logarithm (%d such in all)",
				name, values[i], floats.Count(notPositive, values))
			return nil, &diag.Error{Code: NoLogarithm, Err: SampleError{err, i}, Value: name}
		}
		return math.Log, nil
	case Indicator:
		cutoff := o.cutoff(v)
		above := floats.Count(func(x float64) bool { return x >= cutoff }, values)
		present := len(values) - floats.Count(math.IsNaN, values)
		if above == 0 || above == present {
			return nil, ConstantIndicator.Errorf("%s is all on one side of %g: the indicator is constant", name, cutoff)
		}
		log.Notef("%s: %d of %d values are %g or more", name, above, present, cutoff)
		return func(x float64) float64 { return float64(simd.OneIf(x >= cutoff)) }, nil
	case NormalScore:
		weights, remarks, err := samples.HistogramWeights(v, o.Decluster)
		if log.Add(remarks...); err != nil {
			return nil, err
		}
		scores, err := sample.NewNormalScores(values, weights)
		return scores.Score, err
	}
	return nil, nil
}

// dropUncovered makes a value missing where an external drift variable is.
func (o Options) dropUncovered(name string, values []float64, log *diag.Log) {
	var names []string
	lost := 0
	for _, c := range o.External {
		names = append(names, c.Name)
		for i, x := range c.Values {
			if math.IsNaN(x) && !math.IsNaN(values[i]) {
				values[i], lost = x, lost+1
			}
		}
	}
	if lost > 0 {
		log.Warnf(MissingCovariate, "%s: left out %s with no value of %s",
			name, diag.Count(lost, "sample"), strings.Join(names, " or "))
	}
}
