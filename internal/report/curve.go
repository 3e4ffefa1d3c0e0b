package report

import (
	"math"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/numeric"
)

// Total is the sum of the blocks whose grade is at least Cutoff.
type Total struct {
	Cutoff         float64
	Volume, Tonnes float64
	Content        float64 // Σ tonnes × grade
}

// Grade returns the mean grade, weighted by tonnes. It is NaN when there are none.
func (t Total) Grade() float64 { return t.Content / t.Tonnes }

// Changes returns the PercentChange of tonnes, grade and metal. That of the grade is NaN unless both have tonnes.
func (t Total) Changes(to Total) [3]float64 {
	return [3]float64{
		PercentChange(t.Tonnes, to.Tonnes), PercentChange(t.Grade(), to.Grade()), PercentChange(t.Content, to.Content),
	}
}

// PercentChange returns how far b is above a, in percent of a's size. It is infinite from 0 to anything else.
func PercentChange(a, b float64) float64 {
	if math.Abs(b-a) <= 1e-12*math.Abs(a) { // the order of a sum leaves that much
		return 0
	}
	return 100 * (b - a) / math.Abs(a)
}

// band sums the blocks between two cut-offs.
type band struct{ volume, tonnes, content numeric.Sum }

func (b *band) add(volume, tonnes, content float64) {
	b.volume.Add(volume)
	b.tonnes.Add(tonnes)
	b.content.Add(content)
}

// bands accumulate a grade-tonnage curve, with a band for each of some sorted cut-offs.
type bands []band

// add gives a block to the highest cut-off that its value of cut meets.
func (b bands) add(sorted []float64, cut, volume, tonnes, grade float64) {
	if met := sort.Search(len(sorted), func(k int) bool { return sorted[k] > cut }); met > 0 {
		b[met-1].add(volume, tonnes, float64(tonnes*grade))
	}
}

// finish adds each band to the one below, and returns the totals in the order of the cut-offs.
func (b bands) finish(sorted, cutoffs []float64) []Total {
	for k := len(b) - 1; k > 0; k-- {
		b[k-1].add(b[k].volume.Value(), b[k].tonnes.Value(), b[k].content.Value())
	}
	curve := make([]Total, len(cutoffs))
	for n, cutoff := range cutoffs {
		k, _ := slices.BinarySearch(sorted, cutoff)
		curve[n] = Total{cutoff, b[k].volume.Value(), b[k].tonnes.Value(), b[k].content.Value()}
	}
	return curve
}

// Curve sums all the blocks of an estimate at each cut-off.
func Curve(e *blockmodel.Estimate, cutoffs []float64) []Total {
	sorted, sums := slices.Sorted(slices.Values(cutoffs)), make(bands, len(cutoffs))
	for b := range e.InBatches() {
		for i, grade := range b.Grades {
			sums.add(sorted, grade, b.Volumes[i], b.Tonnes[i], grade)
		}
	}
	return sums.finish(sorted, cutoffs)
}

// Moments sum weighted values, batch by batch.
type Moments struct{ Weight, Mean, Variance float64 }

func (m *Moments) Add(values, weights []float64) {
	weight := floats.Sum(weights)
	mean, variance := stat.PopMeanVariance(values, weights)
	m.Weight += weight
	share, gap := weight/m.Weight, mean-m.Mean
	m.Mean, m.Variance = m.Mean+share*gap, (1-share)*(m.Variance+share*gap*gap)+share*variance
}

// RoundCutoffs returns about ten round cut-offs, from 0 or the lowest grade to the 99th percentile.
func RoundCutoffs(e *blockmodel.Estimate) (cutoffs []float64) {
	grades := e.NewRanking()
	defer grades.Close()
	for b := range e.InBatches() {
		for _, grade := range b.Grades {
			grades.Add(grade, 1)
		}
	}
	least, greatest := grades.Range()
	low, high := max(0, 2*least-greatest), grades.Quantile(0.99)
	if high <= 0 {
		low = least
	}
	if !(high-low >= 1e-9*(1+math.Abs(high))) {
		return []float64{least}
	}
	scale := math.Pow(10, -math.Floor(math.Log10((high-low)/12)))
	steps := []float64{1, 2, 5, 10, 20}
	step := steps[slices.IndexFunc(steps, func(step float64) bool { return step/scale >= (high-low)/12 })]
	for n := math.Floor(low * scale / step); n*step/scale <= high; n++ {
		cutoffs = append(cutoffs, n*step/scale)
	}
	return cutoffs
}

// CurveOptions are those of every job that tabulates grade and tonnage.
type CurveOptions struct {
	Cutoffs []float64
	Unit    GradeUnit
}

// settle checks the options, and takes a cut-off of 0 if there is none.
func (o *CurveOptions) settle() error {
	if len(o.Cutoffs) == 0 {
		o.Cutoffs = []float64{0}
	}
	if _, known := metalUnits[o.Unit]; !known || floats.HasNaN(o.Cutoffs) {
		return diag.Invalidf("the cut-offs %g or the grade unit %q are not valid", o.Cutoffs, o.Unit)
	}
	return nil
}

// GradeUnit is the unit of a grade, which decides that of the metal. The empty unit converts nothing.
type GradeUnit string

// The units of grade. The last two are equal, but ppm is the custom for metals sold by the tonne, and g/t for those
// sold by the ounce.
const (
	Percent       GradeUnit = "percent"
	PPM           GradeUnit = "ppm"
	GramsPerTonne GradeUnit = "g/t"
)

var metalUnits = map[GradeUnit]struct {
	name, symbol string
	content      float64 // the tonnes × grade in one unit
}{
	"": {"tonnes × grade", "", 1}, Percent: {"tonnes", "t", 100}, PPM: {"tonnes", "t", 1e6},
	GramsPerTonne: {"troy ounces", "oz", 31.1034768}, // by definition
}

// Metal converts tonnes × grade to the unit that MetalUnit names.
func (u GradeUnit) Metal(content float64) float64 { return content / metalUnits[u].content }

// MetalUnit names the unit of Metal.
func (u GradeUnit) MetalUnit() string { return metalUnits[u].name }

// MetalSymbol is MetalUnit in short.
func (u GradeUnit) MetalSymbol() string { return metalUnits[u].symbol }

// Label names a variable with its unit, for an axis.
func (u GradeUnit) Label(variable string) string {
	return strings.TrimSuffix(variable+", "+string(u), ", ")
}
