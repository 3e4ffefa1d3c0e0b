package recoverable

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/numeric"
	"geostat/internal/report/changeofsupport"
)

const (
	reach        = 10 // of a law's table, on each side of 0
	nodesPerUnit = 32 // of the table; it errs by about 1e-4
	cellWidth    = 0.1
	farScore     = 6 // beyond it, a slice has one cell
)

// law tabulates E φ(x + √(1 - q²) W) against x, which rises from the lowest grade of the samples to the highest.
type law []float64

func newLaw(blocks changeofsupport.Blocks, q float64) law {
	blocks.R = max(q, 1e-6)
	l := make(law, 2*reach*nodesPerUnit+1)
	for i := range l {
		l[i] = blocks.Grade((float64(i)/nodesPerUnit - reach) / blocks.R)
	}
	return l
}

func (l law) lowest() float64  { return l[0] }
func (l law) highest() float64 { return l[len(l)-1] }

func (l law) at(x float64) float64 {
	place := (max(-reach, min(reach, x)) + reach) * nodesPerUnit
	i := min(int(place), len(l)-2)
	return l[i] + (place-float64(i))*(l[i+1]-l[i])
}

// cell is a narrow part of a slice of the normal law: its mean score, and its share of the slice.
type cell struct {
	slice        int
	score, share float64
}

// sliceNormal cuts the standard normal law into n equally likely slices, and those into cells.
func sliceNormal(n int) (cells []cell) {
	normal, low := distuv.UnitNormal, math.Inf(-1)
	for k := range n {
		end := math.Inf(1)
		if k < n-1 {
			end = numeric.NormalQuantile(float64(k+1) / float64(n))
		}
		for low < end {
			high := max(low+cellWidth, -farScore)
			if high > min(end-cellWidth/2, farScore) {
				high = end
			}
			share := normal.CDF(high) - normal.CDF(low)
			cells = append(cells, cell{k, (normal.Prob(low) - normal.Prob(high)) / share, share * float64(n)})
			low = high
		}
	}
	return cells
}

// split fills grades with the means of the slices of the law at m + spread U, for the m that gives them a panel's
// grade as their mean. A grade that no m gives goes to them all.
func (l law) split(grades []float64, cells []cell, panel, spread float64) {
	if !(panel > l.lowest() && panel < l.highest()) || spread == 0 || len(grades) == 1 {
		for k := range grades {
			grades[k] = panel
		}
		return
	}
	excess := func(m float64) float64 { // over the lowest grade, which keeps the digits of a nearly barren panel
		clear(grades)
		for _, c := range cells {
			grades[c.slice] += c.share * (l.at(m+spread*c.score) - l.lowest())
		}
		return floats.Sum(grades) / float64(len(grades))
	}
	low, high, wanted := -2.0*reach, 2.0*reach, panel-l.lowest()
	for range 30 {
		if middle := (low + high) / 2; excess(middle) < wanted {
			low = middle
		} else {
			high = middle
		}
	}
	floats.Scale(wanted/excess(high), grades)
	floats.AddConst(l.lowest(), grades)
}
