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

// piece is a polynomial of degree 2 at most on an interval, by its values at the two ends and the middle.
type piece struct {
	from, to float64
	values   [3]float64
}

func (p *piece) at(x float64) float64 {
	t, v := (x-p.from)/(p.to-p.from), &p.values
	return v[0] + t*(v[2]-v[0]) + 2*t*(1-t)*(2*v[1]-v[0]-v[2])
}

// part returns the piece on a shorter interval.
func (p *piece) part(from, to float64) piece {
	return piece{from, to, [3]float64{p.at(from), p.at((from + to) / 2), p.at(to)}}
}

// sumPieces returns the sum of overlapping pieces, as pieces that follow each other. Each is added to the few nodes
// of a binary tree that it spans, so none is ever evaluated outside its interval, where a short one would blow up.
func sumPieces(pieces []piece) []piece {
	knots := make([]float64, 0, 2*len(pieces))
	for _, p := range pieces {
		knots = append(knots, p.from, p.to)
	}
	slices.Sort(knots)
	if knots = slices.Compact(knots); len(knots) < 2 {
		return nil
	}
	t := pieceTree{knots: knots, sums: make([][3]float64, 2*len(knots))}
	for i := range pieces {
		t.add(&pieces[i], 0, 0, len(knots)-1)
	}
	return t.leaves(&piece{from: knots[0], to: knots[len(knots)-1]}, 0, 0, len(knots)-1, make([]piece, 0, len(knots)))
}

// pieceTree stores its nodes depth first. A node spans the knots lo to hi.
type pieceTree struct {
	knots []float64
	sums  [][3]float64
}

func (t *pieceTree) add(p *piece, node, lo, hi int) {
	if p.from <= t.knots[lo] && t.knots[hi] <= p.to {
		for k, v := range p.part(t.knots[lo], t.knots[hi]).values {
			t.sums[node][k] += v
		}
		return
	}
	middle := (lo + hi) / 2
	if p.from < t.knots[middle] {
		t.add(p, node+1, lo, middle)
	}
	if p.to > t.knots[middle] {
		t.add(p, node+2*(middle-lo), middle, hi)
	}
}

func (t *pieceTree) leaves(above *piece, node, lo, hi int, out []piece) []piece {
	p := above.part(t.knots[lo], t.knots[hi])
	for k, v := range t.sums[node] {
		p.values[k] += v
	}
	if hi == lo+1 {
		return append(out, p)
	}
	middle := (lo + hi) / 2
	return t.leaves(&p, node+2*(middle-lo), middle, hi, t.leaves(&p, node+1, lo, middle, out))
}

// eachCell cuts an interval at the whole numbers, and gives each part with the whole number below it.
func eachCell(from, to float64, do func(from, to, cell float64)) {
	for cell := math.Floor(from); cell < to; cell++ {
		if lo, hi := max(from, cell), min(to, cell+1); lo-cell < hi-cell {
			do(lo, hi, cell)
		}
	}
}

// foldedVariance returns the variance, over an offset u from 0 to 1, of the sum of the pieces at u, u ± 1, u ± 2 ...
// It is exact, and nothing large cancels in it.
func foldedVariance(pieces []piece) (variance float64) {
	folded := append(make([]piece, 0, 2*len(pieces)), piece{from: 0, to: 1})
	for i := range pieces {
		eachCell(pieces[i].from, pieces[i].to, func(from, to, cell float64) {
			folded = append(folded, piece{from - cell, to - cell, pieces[i].part(from, to).values})
		})
	}
	total, mean := sumPieces(folded), 0.0
	for _, p := range total {
		mean += (p.to - p.from) * (p.values[0] + 4*p.values[1] + p.values[2]) / 6
	}
	for _, p := range total {
		a, m, b := p.values[0]-mean, p.values[1]-mean, p.values[2]-mean
		variance += (p.to - p.from) * (2*a*a + 8*m*m + 2*b*b + 2*m*(a+b) - a*b) / 15
	}
	return variance
}
