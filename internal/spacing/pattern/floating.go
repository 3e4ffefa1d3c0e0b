package pattern

import (
	"fmt"
	"math"

	"geostat/internal/geom"
	"geostat/internal/numeric"
	"geostat/internal/spacing/geometric"
	"geostat/internal/spacing/lattice"
	"geostat/internal/varcalc"
)

// floats reports whether the mesh floats along an axis. Cores are laid evenly through the field.
func (p Plan) floats(k int) bool { return k < p.Dim && p.support()[k] == 0 }

// floatingAxes takes the axes that float from a function of their vector and their side in cells.
func (p Plan) floatingAxes(floating func(vector geom.Vec, side float64) axis) [3]axis {
	return eachAxis(func(k int) axis {
		if p.floats(k) {
			return floating(p.frame()[k], p.Cells()[k])
		}
		return p.extensionAxis(k)
	})
}

// floatingInBox fills in the variance and the border term (XII,4,5 and 6), by the formulas in the package comment.
func (c *calculation) floatingInBox(p Plan, r *Result) {
	geometric := 0.0 // E(K) / V²
	axes := p.floatingAxes(func(vector geom.Vec, side float64) axis {
		var nodes []event
		for i := -math.Floor(side); i <= side; i++ {
			size := promote(side - math.Abs(i)).div(promote(side).times(side))
			nodes = append(nodes, event{at: i, size: size, role: amongSamples})
		}
		part := side - math.Floor(side)
		geometric += (1 + geometric) * part * (1 - part) / (side * side)
		return evenAxis(vector, 1/side, 0, nodes, lagsBetween(segment(side), segment(side), 1, fieldTwice))
	})
	r.Variance = c.integral(axes)
	r.Rounding = c.rounding
	if p.Core == 0 {
		r.Variance -= c.model.Nugget * geometric
	}
	r.Border = c.dispersion(p, p.Cells()) * geometric
}

// floatingMean returns the variance of the mean of the samples in a box, over all origins of the mesh. A side of
// n + f cells holds n + 1 samples for a share f of the origins and n for the rest; in either case the middle of
// the samples is uniform over a length of that share. It is NaN if the box may hold no sample.
func (c *calculation) floatingMean(p Plan) float64 {
	for k, side := range p.Cells() {
		if p.floats(k) && side < 1 {
			return math.NaN()
		}
	}
	return c.integral(p.floatingAxes(floatingAxis))
}

func floatingAxis(vector geom.Vec, side float64) axis {
	field, whole := segment(side), math.Floor(side)
	lags, samePoint := [][]event{lagsBetween(field, field, 1, withinField)}, 0.0
	for extra, share := range []float64{1 - (side - whole), side - whole} {
		if share == 0 {
			continue
		}
		samples := row{count: int(whole) + extra, step: 1}
		lags = append(lags, lagsBetween(samples, samples, share, amongSamples),
			spread(lagsBetween(samples, field, share, sampleToField), share))
		samePoint += share * samples.coincidence()
	}
	return evenAxis(vector, samePoint, 0, lags...)
}

// meanWithin returns γ̄(V,V) for an outline, and keeps it for the next mesh.
func (c *calculation) meanWithin(outline *geom.Polygon) varcalc.Value {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.outline != outline {
		field := varcalc.Polygon(*outline)
		c.outline = nil
		if c.inOutline, c.err = varcalc.New(c.model).Mean(field, field); c.err == nil {
			c.outline = outline
		}
	}
	return c.inOutline
}

// floatingInOutline uses ∫ K γ = V² γ̄(V,V), and sums K γ over the nodes.
func (c *calculation) floatingInOutline(p Plan, r *Result) {
	const mostNodes = 25_000_000
	basis, centre := p.Basis(), p.Outline.Centroid()
	dual := lattice.Dual(basis)
	inCells := p.Outline.Mapped(func(v geom.Vec) geom.Vec { return dual.Apply(v.Sub(centre)) })
	lo, hi := inCells.Bounds()
	size := hi.Sub(lo)
	if nodes := size[0] * size[1]; nodes > mostNodes {
		c.err = fmt.Errorf("the box around the outline holds %.0f nodes, over the limit of %d; take a wider mesh",
			nodes, mostNodes)
		return
	}
	within := c.meanWithin(p.Outline)
	if c.err != nil {
		return
	}
	var sumK, sumKGamma numeric.Sum
	covariogram, reach := geometric.NewPolygonCovariogram(inCells), int(size[0])+1
	for j := 0.0; j < size[1]; j++ {
		for i, shared := range covariogram.Row(geom.Vec{0, j}, reach) {
			if j > 0 {
				shared *= 2
			}
			sumK.Add(shared)
			sumKGamma.Add(shared * c.prepared.Gamma(basis[0].Scale(float64(i-reach)).Add(basis[1].Scale(j))))
		}
	}
	squared := inCells.Area() * inCells.Area()
	r.Variance, r.Border = within.Gamma-sumKGamma.Value()/squared, within.Gamma*(sumK.Value()/squared-1)
	r.Rounding = within.Error + 1e-15*math.Abs(within.Gamma)
}
