package drillhole

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// WeightedBalance accounts for length × weight × grade, once overlaps and caps are settled:
// In + Filled = Out + Dropped. A sample with no weight at all is no part of it.
type WeightedBalance struct {
	In      float64 // where there is both an assay and a weight
	Filled  float64 // where the mean weight of the sample stands in
	Out     float64
	Dropped float64

	Lacking float64 // the length that counts in the means, and has no weight of its own
}

// addWeights finds the weights among the variables, or else adds them as one that is checked and not averaged.
func (d *database) addWeights() error {
	a := &d.Assays
	d.variables, d.weight = len(a.Names), -1
	if a.WeightName == "" {
		return nil
	}
	if d.weight = slices.Index(a.Names, a.WeightName); d.weight < 0 {
		if len(a.Weights) != len(a.Hole) {
			return diag.Invalidf("%s is no variable, and there are no weights by that name", a.WeightName)
		}
		d.weight = len(a.Names)
		a.Names, a.Values = append(slices.Clone(a.Names), a.WeightName), append(a.Values, a.Weights)
	}
	return nil
}

// checkWeights makes missing the weights that no rock has, whatever negative assays mean. Where nothing says what
// they mean, or that they are missing, checkNegatives sees to negative weights.
func (d *database) checkWeights() {
	if d.weight < 0 {
		return
	}
	rule, density := d.options.Negative, d.isDensity(d.weight)
	weights := slices.Clone(d.Assays.Values[d.weight])
	var bad []int
	for row, w := range weights {
		negative := w < 0 && (rule == table.NegativeDetection || rule == table.NegativeKeep)
		if (negative || w == 0 && density) && d.Assays.selected(row) {
			bad, weights[row] = append(bad, row), math.NaN()
		}
	}
	d.reportValues(Warning, BadWeight, d.weight, bad, "some values (%v) cannot be weights, and are read as missing")
	d.Assays.Values[d.weight] = weights
}

// isWeighted tells whether variable v is weighted by more than length. A density is an amount per volume, so it is not.
func (d *database) isWeighted(v int) bool { return d.weight >= 0 && v != d.weight && !d.isDensity(v) }

// weighing is the sum of length × weight over some pieces, and that of length × weight × value.
type weighing struct {
	weight, metal float64
	lacking       Amount // the pieces, or parts, that have no weight and are not in those sums
}

// weigh sums a track within a window.
func (l *profile) weigh(t, window track) (sum weighing) {
	for _, w := range window {
		for p := range t.within(w.from, w.to) {
			known := l.grades[l.weight].integrate(p.from, p.to)
			sum.weight, sum.metal = sum.weight+known.Metal, sum.metal+known.Metal*p.value
			sum.lacking.addPiece(p.to-p.from-known.Length, p.value)
		}
	}
	return sum
}

// weightedMean takes the mean by length of variable v in a window, or NaN if it is dropped, and returns the mean by
// length × weight. Core with no weight takes the mean weight of the window, so that no assay is lost, and the
// sample's length × mean weight × grade is its metal.
func (l *profile) weightedMean(v int, window, ground track, mean float64) float64 {
	b, grades := &l.balances[v].Weighted, l.weigh(l.grades[v], window)
	counted := grades
	if l.countsAsZero(v) {
		counted = l.weigh(ground, window)
	}
	if !math.IsNaN(mean) {
		b.Lacking += counted.lacking.Length
	}
	known := l.grades[l.weight].sum(window)
	if known.Length <= tolerance {
		return mean
	}
	usual := known.Metal / known.Length
	metal, weight := grades.metal+usual*grades.lacking.Metal, counted.weight+usual*counted.lacking.Length
	b.Filled += usual * grades.lacking.Metal
	if math.IsNaN(mean) {
		b.Dropped += metal
		return mean
	}
	if b.Out += metal; weight <= 1e-9*known.Metal { // nothing was recovered, so nothing tells the assays apart
		return mean
	}
	return metal / weight
}

// reportWeights gives the weighted balances, and warns of the weights that are lacking.
func (l *profile) reportWeights(log *diag.Log) {
	var lacking []string
	for v, balance := range l.balances {
		if !l.weighted[v] {
			continue
		}
		b, name := balance.Weighted, l.Assays.Names[v]
		term := func(x float64, what string) string {
			if math.Abs(x) <= 1e-10*math.Abs(b.In) {
				return ""
			}
			return fmt.Sprintf(" + %.10g %s", x, what)
		}
		log.Notef("%s: metal (length × %s × grade) %.10g in%s = %.10g out%s", name, l.Assays.WeightName,
			b.In, term(b.Filled, "at mean weights"), b.Out, term(b.Dropped, "dropped"))
		if b.Lacking > 1e-6*balance.Out.Length+tolerance {
			lacking = append(lacking, fmt.Sprintf("%.8g of the length of %s", b.Lacking, name))
		}
	}
	if lacking != nil {
		log.Warnf(NoWeight, "%s is missing over %s; such core takes the mean %[1]s of its composite, or if that has "+
			"none, length alone is the weight", l.Assays.WeightName, strings.Join(lacking, ", "))
	}
}
