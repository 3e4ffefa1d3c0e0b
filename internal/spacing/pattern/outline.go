package pattern

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/spacing/lattice"
	"geostat/internal/varcalc"
)

// MaxOutlineNodes limits the nodes of a floating mesh in the box around an outline.
const MaxOutlineNodes = 25_000_000

// meanWithin returns γ̄(V,V) for an outline, and keeps it for the next mesh.
func (e *Engine) meanWithin(outline *geom.Polygon) (varcalc.Value, error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.outline != outline {
		field := varcalc.Polygon(*outline)
		mean, err := varcalc.New(e.model).Mean(field, field)
		if err != nil {
			return mean, err
		}
		e.outline, e.inOutline = outline, mean
	}
	return e.inOutline, nil
}

// floatingInOutline uses ∫ K γ = V² γ̄(V,V), and sums K γ over the nodes.
func (e *Engine) floatingInOutline(p Plan, r *Result) error {
	basis, centre := p.Basis(), p.Outline.Centroid()
	dual := lattice.Dual(basis)
	inCells := p.Outline.Mapped(func(v geom.Vec) geom.Vec { return dual.Apply(v.Sub(centre)) })
	lo, hi := inCells.Bounds()
	size := hi.Sub(lo)
	if nodes := size[0] * size[1]; nodes > MaxOutlineNodes {
		return fmt.Errorf("the box around the outline holds %.0f nodes, over the limit of %d; take a wider mesh", nodes, MaxOutlineNodes)
	}
	within, err := e.meanWithin(p.Outline)
	if err != nil {
		return err
	}
	var sumK, sumKGamma wide
	sides, reach := risingSides(inCells), int(size[0])+1
	for j := 0; float64(j) < size[1]; j++ {
		for i, shared := range sharedAreas(sides, float64(j), reach) {
			if j > 0 {
				shared *= 2
			}
			lag := basis[0].Scale(float64(i - reach)).Add(basis[1].Scale(float64(j)))
			sumK, sumKGamma = sumK.add(widen(shared)), sumKGamma.add(widen(shared*e.prepared.Gamma(lag)))
		}
	}
	squared := inCells.Area() * inCells.Area()
	r.Variance, r.Border = within.Gamma-sumKGamma.hi/squared, within.Gamma*(sumK.hi/squared-1)
	r.Rounding = within.Error + 1e-15*math.Abs(within.Gamma)
	return nil
}

// A side is an edge of a polygon, from its low end to its high one. The sign tells which way the boundary runs.
type side struct {
	low, high geom.Vec
	sign      float64
}

// risingSides returns the edges that are not level, by their low ends.
func risingSides(polygon geom.Polygon) (sides []side) {
	for a, b := range polygon.Edges() {
		if a[1] < b[1] {
			sides = append(sides, side{a, b, 1})
		} else if a[1] > b[1] {
			sides = append(sides, side{b, a, -1})
		}
	}
	slices.SortStableFunc(sides, func(a, b side) int { return cmp.Compare(a.low[1], b.low[1]) })
	return sides
}

// sharedAreas returns the geometric covariogram K(i, rise) for i from -reach to reach. Along a level line, two sets
// of chords shifted by i share -Σ ± max(d - i, 0), over the gaps d between an end of each. A pair of sides thus adds
// a linear function of i below its gaps, and a quadratic one among them.
func sharedAreas(sides []side, rise float64, reach int) []float64 {
	shared := make([]float64, 2*reach+1)
	linear := make([][2]float64, len(shared)) // weight and weighted gap of the pairs that are linear from here down
	for _, a := range sides {
		for _, b := range sides {
			if b.low[1]+rise >= a.high[1] {
				break
			}
			from, to := max(a.low[1], b.low[1]+rise), min(a.high[1], b.high[1]+rise)
			if to <= from {
				continue
			}
			gap := func(y float64) float64 { return a.at(y) - b.at(y-rise) }
			first, second, weight := gap(from), gap(to), -a.sign*b.sign*(to-from)
			least, most := min(first, second), max(first, second)
			below := max(int(math.Floor(least)), -reach)
			linear[below+reach][0] += weight
			linear[below+reach][1] += weight * (least + most) / 2
			for i := below + 1; float64(i) < most; i++ {
				shared[i+reach] += weight * (most - float64(i)) * (most - float64(i)) / (2 * (most - least))
			}
		}
	}
	var weight, gap wide
	for i := reach; i >= -reach; i-- {
		weight, gap = weight.add(widen(linear[i+reach][0])), gap.add(widen(linear[i+reach][1]))
		shared[i+reach] += gap.add(weight.times(float64(-i))).hi
	}
	return shared
}

func (s side) at(y float64) float64 {
	return s.low[0] + (s.high[0]-s.low[0])*min(max((y-s.low[1])/(s.high[1]-s.low[1]), 0), 1)
}
