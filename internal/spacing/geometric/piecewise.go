package geometric

import (
	"math"
	"slices"
)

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
