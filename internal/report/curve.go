package report

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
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

// add gives a block to the highest cut-off that it meets.
func (b bands) add(sorted []float64, volume, tonnes, grade float64) {
	if met := sort.Search(len(sorted), func(k int) bool { return sorted[k] > grade }); met > 0 {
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
	for i, grade := range e.Grades {
		sums.add(sorted, e.Volumes[i], e.Tonnes[i], grade)
	}
	return sums.finish(sorted, cutoffs)
}

// RoundCutoffs returns about ten round cut-offs, from 0 or the lowest grade to the 99th percentile.
func RoundCutoffs(grades []float64) (cutoffs []float64) {
	sorted := slices.Sorted(slices.Values(grades))
	low, high := max(0, 2*sorted[0]-sorted[len(sorted)-1]), numeric.Quantile(sorted, 0.99)
	if high <= 0 {
		low = sorted[0]
	}
	if high-low < 1e-9*(1+math.Abs(high)) {
		return sorted[:1]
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
	name    string
	content float64 // the tonnes × grade in one unit
}{
	"": {"tonnes × grade", 1}, Percent: {"tonnes", 100}, PPM: {"tonnes", 1e6},
	GramsPerTonne: {"troy ounces", 31.1034768}, // by definition
}

// Metal converts tonnes × grade to the unit that MetalUnit names.
func (u GradeUnit) Metal(content float64) float64 { return content / metalUnits[u].content }

// MetalUnit names the unit of Metal.
func (u GradeUnit) MetalUnit() string { return metalUnits[u].name }

// Label names a variable with its unit, for an axis.
func (u GradeUnit) Label(variable string) string {
	return strings.TrimSuffix(variable+", "+string(u), ", ")
}

// accumulator sums batches of blocks by group, realisation and cut-off. It holds nothing but those sums.
type accumulator struct {
	columns         []string // of the realisations, or the one of an estimate
	by              string
	cutoffs, sorted []float64
	groups          map[string]*Group // by table.Key of the label
}

func newAccumulator(columns []string, by string, cutoffs []float64) *accumulator {
	return &accumulator{columns, by, cutoffs, slices.Sorted(slices.Values(cutoffs)), map[string]*Group{}}
}

func (a *accumulator) add(w *blockmodel.Weighed) error {
	labels, groups := w.Labels[a.by], make([]*Group, len(w.Estimated))
	for n, i := range w.Estimated {
		if n > 0 && (a.by == "" || labels[i] == labels[w.Estimated[n-1]]) {
			groups[n] = groups[n-1]
		} else if a.by == "" {
			groups[n] = a.group("")
		} else {
			groups[n] = a.group(labels[i])
		}
	}
	count := len(a.cutoffs)
	if rows := len(a.groups) * count; rows > maxRows {
		return TooManyRows.Invalidf("the table would have %d rows, over the limit of %d", rows, maxRows)
	} else if rows*len(a.columns) > maxTotals {
		return TooManyRows.Invalidf("%d rows times %d realisations is over the limit of %d",
			rows, len(a.columns), maxTotals)
	}
	for _, g := range a.groups {
		if g.bands == nil {
			g.bands = make(bands, len(a.columns)*count)
		}
	}
	for r, name := range a.columns {
		grades := w.Values[name]
		for n, i := range w.Estimated {
			groups[n].bands[r*count:].add(a.sorted, w.Volumes[i], w.Tonnes[i], grades[i])
		}
	}
	return nil
}

func (a *accumulator) group(label string) *Group {
	key := table.Key(label)
	if a.groups[key] == nil {
		a.groups[strings.Clone(key)] = &Group{Label: strings.Clone(label)} // not to hold on to the batch's text
	}
	return a.groups[key]
}

// finish returns the groups in the order of their labels.
func (a *accumulator) finish(source blockmodel.Source) (groups []Group, err error) {
	for _, key := range slices.SortedFunc(maps.Keys(a.groups), table.CompareLabels) {
		group, totals := Group{Label: a.groups[key].Label}, make([][]Total, len(a.cutoffs))
		if key == "" {
			group.Label = ""
		}
		for realisation := range slices.Chunk(a.groups[key].bands, len(a.cutoffs)) {
			for c, total := range realisation.finish(a.sorted, a.cutoffs) {
				totals[c] = append(totals[c], total)
			}
		}
		for _, atCutoff := range totals {
			sum := newSpread(atCutoff)
			if all := sum.Mean.Volume + sum.Mean.Tonnes + sum.Mean.Content; math.IsNaN(all) || math.IsInf(all, 0) {
				return nil, fmt.Errorf("%s: the totals are too large to hold; "+
					"is a size, a density or a grade a code for missing?", source.Name())
			}
			group.Sums = append(group.Sums, sum)
		}
		groups = append(groups, group)
	}
	return groups, nil
}

// Percentiles are the values that 10%, 50% and 90% of the realisations fall below: P10 is the low one.
type Percentiles struct{ P10, P50, P90 float64 }

// Spread sums up the Totals that several realisations give at one cut-off.
type Spread struct {
	// Mean holds the mean volume, tonnes and content. Its Grade therefore weighs each realisation by its tonnes.
	Mean Total
	// A realisation with nothing above the cut-off counts as 0 in Tonnes and Content, and not at all in Grade.
	Tonnes, Grade, Content Percentiles
	// Above counts the realisations that have tonnes above the cut-off.
	Above int
}

// newSpread sums up one or more realisations.
func newSpread(totals []Total) Spread {
	var all band
	var tonnes, grades, contents []float64
	for _, t := range totals {
		all.add(t.Volume, t.Tonnes, t.Content)
		tonnes, contents = append(tonnes, t.Tonnes), append(contents, t.Content)
		if t.Tonnes > 0 {
			grades = append(grades, t.Grade())
		}
	}
	n := float64(len(totals))
	return Spread{
		Mean:   Total{totals[0].Cutoff, all.volume.Value() / n, all.tonnes.Value() / n, all.content.Value() / n},
		Tonnes: percentiles(tonnes), Grade: percentiles(grades), Content: percentiles(contents),
		Above: len(grades),
	}
}

func percentiles(values []float64) Percentiles {
	slices.Sort(values)
	return Percentiles{numeric.Quantile(values, 0.1), numeric.Quantile(values, 0.5), numeric.Quantile(values, 0.9)}
}
