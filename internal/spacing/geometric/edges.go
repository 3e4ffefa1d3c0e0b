package geometric

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// edge is part of the boundary of a plane figure, which lies below it (sign 1) or above it (-1). The figure's chord
// at x is the sum of sign times y. Edges along y add nothing, and are left out.
type edge struct{ x0, x1, y0, y1, sign float64 }

func appendEdge(edges []edge, xa, ya, xb, yb, sign float64) []edge {
	switch {
	case xa < xb:
		return append(edges, edge{xa, xb, ya, yb, sign})
	case xb < xa:
		return append(edges, edge{xb, xa, yb, ya, sign})
	}
	return edges
}

func (e *edge) at(x float64) float64 { return e.y0 + (e.y1-e.y0)*((x-e.x0)/(e.x1-e.x0)) }

func area(edges []edge) (sum float64) {
	for _, e := range edges {
		sum += e.sign * (e.x1 - e.x0) * (e.y0 + e.y1) / 2
	}
	return sum
}

// chordVariance is that of the sum of the chords along lines a unit apart in x.
func chordVariance(edges []edge) float64 {
	pieces := make([]piece, len(edges))
	for i, e := range edges {
		pieces[i] = piece{e.x0, e.x1, [3]float64{e.sign * e.y0, e.sign * (e.y0 + e.y1) / 2, e.sign * e.y1}}
	}
	return foldedVariance(pieces)
}

// pairSum integrates over x the sum, over ordered pairs of different edges, of their signs times an even function of
// the height between them. mean averages that function as its argument goes evenly from one value to another.
func pairSum(edges []edge, mean func(from, to float64) float64) (sum float64) {
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.x0, b.x0) })
	for i := range edges {
		e, row := &edges[i], 0.0
		for j := i + 1; j < len(edges) && edges[j].x0 < e.x1; j++ {
			f := &edges[j]
			end := min(e.x1, f.x1)
			row += f.sign * (end - f.x0) * mean(e.at(f.x0)-f.y0, e.at(end)-f.at(end))
		}
		sum += 2 * e.sign * row
	}
	return sum
}

// unshared returns half the area that lies in only one of two sections, the second shifted by dx, dy. The integral
// along a line of the squared difference of their indicators is -½ Σ Σ sign sign |height between|.
func unshared(first, second []edge, dx, dy float64) float64 {
	both := slices.Clone(first)
	for _, e := range second {
		both = appendEdge(both, e.x0+dx, e.y0+dy, e.x1+dx, e.y1+dy, -e.sign)
	}
	return -pairSum(both, func(from, to float64) float64 {
		if from*to >= 0 {
			return math.Abs(from+to) / 2
		}
		return (from*from + to*to) / math.Abs(to-from) / 2
	}) / 4
}

// countVariance is what counting the nodes of the unit mesh adds to chordVariance. On one set of lines that is
// ½ Σ Σ sign sign B₂(height between, modulo 1), with the Bernoulli polynomial B₂. It is integrated exactly if there
// are no more than about mostPairs pairs of edges, and is otherwise sampled at about mostPoints points, on lines
// that phase, from 0 to 1, places.
func countVariance(edges []edge, mostPairs, mostPoints, phase float64) Value {
	var folded []edge
	crossings := 0.0 // on one set of lines, on average
	for _, e := range edges {
		crossings += e.x1 - e.x0
		eachCell(e.x0, e.x1, func(from, to, cell float64) {
			folded = append(folded, edge{from - cell, to - cell, e.at(from), e.at(to), e.sign})
		})
	}
	if float64(len(folded))*crossings <= mostPairs {
		return Value{Value: (crossings/6 + pairSum(folded, meanBernoulli)) / 2}
	}
	variances := lineVariances(folded, max(2, min(mostPoints/crossings, 1e5)), phase)
	mean, deviation := stat.MeanStdDev(variances, nil)
	return Value{mean, 2 * deviation / math.Sqrt(float64(len(variances)))}
}

func fractional(x float64) float64 { return x - math.Floor(x) }

// meanBernoulli averages the periodic B₂, whose integral is B₃/3.
func meanBernoulli(from, to float64) float64 {
	if math.Abs(to-from) < 1e-6 {
		t := fractional((from + to) / 2)
		return t*(t-1) + 1.0/6
	}
	s, t := fractional(from), fractional(to)
	return (t*(t-0.5)*(t-1) - s*(s-0.5)*(s-1)) / (3 * (to - from))
}

// lineVariances returns the variance of the count on each of so many sets of lines, evenly spread.
func lineVariances(folded []edge, sets, phase float64) []float64 {
	type step struct{ at, by float64 } // where the count changes, as the nodes slide along the lines
	sets = math.Floor(sets)
	steps := make([][]step, int(sets))
	for _, e := range folded {
		for k := math.Ceil(e.x0*sets - phase); k < min(e.x1*sets-phase, sets); k++ {
			steps[int(k)] = append(steps[int(k)], step{fractional(e.at((k + phase) / sets)), e.sign})
		}
	}
	variances := make([]float64, len(steps))
	for k, set := range steps {
		slices.SortFunc(set, func(a, b step) int { return cmp.Compare(a.at, b.at) })
		var count, mean, square float64
		for i := 1; i < len(set); i++ {
			count += set[i-1].by
			length := set[i].at - set[i-1].at
			mean, square = mean+length*count, square+length*count*count
		}
		variances[k] = square - mean*mean
	}
	return variances
}
