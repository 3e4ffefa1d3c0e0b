package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/varcalc"
)

// The variogram of grades averaged over a support v is γ̄(v, v + h) - γ̄(v, v) (Matheron 1965, ch. VIII). True means are
// too slow for a search, which uses a short fixed rule instead. What that rule misses is then measured at the best
// trial and added to it, and the descent repeated until nothing moves.

// Support is the box over which the grades of a variogram are averages. The zero value is a point.
type Support struct {
	Size   geom.Vec
	Across bool // lags with no direction are square to the longest side, not along it
}

func (s Support) isPoint() bool { return s.Size == geom.Vec{} }

// supportLag returns the lag between the supports of a point's pairs.
func (p Point) supportLag() geom.Vec {
	if p.directional() {
		return p.lag()
	}
	size := p.Support.Size[:]
	axis := slices.Index(size, slices.Max(size))
	if p.Support.Across { // along the first of the others, which is level
		axis = 1 - min(axis, 1)
	}
	var lag geom.Vec
	lag[axis] = p.Distance
	return lag
}

// regularisation returns what the support adds to the point's value, for a structure of unit sill whose angles
// are those of a frame. It is NaN if the structure cannot be averaged.
func (p Point) regularisation(s model.Structure, frame geom.Mat) float64 {
	if p.Support.isPoint() {
		return 0
	}
	s.Sill = 1
	m := &model.Model{Structures: []model.Structure{s}}
	size, lag := p.Support.Size, frame.Apply(p.supportLag())
	cell := varcalc.Cell(geom.Vec{}, frame.Apply(geom.Vec{size[0]}), frame.Apply(geom.Vec{0, size[1]}), frame.Apply(geom.Vec{0, 0, size[2]}))
	v, err := varcalc.New(m).Regularised(cell, lag)
	if err != nil {
		return math.NaN()
	}
	return v.Gamma - m.Gamma(lag)
}

// lagNode is a weighted lag of a rule.
type lagNode struct {
	lag    form
	weight float64
}

// blur is the rule that stands for regularisation during a search.
type blur struct {
	points  []Point
	within  []lagNode   // gives γ̄(v, v)
	between [][]lagNode // by point: gives γ̄(v, v + h) - γ(h)
	missed  [][]float64 // by structure and point: what the rule missed when that was last measured
}

// newBlur returns the rule for points that share a support, or nil if that is a point.
func newBlur(points []Point, frame geom.Mat) *blur {
	support := points[0].Support
	if support.isPoint() {
		return nil
	}
	b := &blur{points: points, within: lagRule(support.Size, geom.Vec{}, frame)}
	for _, p := range points {
		h := p.supportLag()
		b.between = append(b.between, append(lagRule(support.Size, h, frame), lagNode{monomials(frame.Apply(h)), -1}))
	}
	return b
}

// lagRule returns a rule for the lags between two boxes h apart. Along each side they follow a triangular law.
func lagRule(size, h geom.Vec, frame geom.Mat) []lagNode {
	lags, weights := []geom.Vec{h}, []float64{1}
	sides := floats.Count(func(side float64) bool { return side > 0 }, size[:])
	for k, side := range size {
		if side == 0 {
			continue
		}
		steps, shares := triangleRule(h.Norm()/side, -h[k]/side, []int{8, 4, 2}[sides-1])
		var moreLags []geom.Vec
		var moreWeights []float64
		for i, lag := range lags {
			for j, step := range steps {
				lag[k] = h[k] + side*step
				moreLags, moreWeights = append(moreLags, lag), append(moreWeights, weights[i]*shares[j])
			}
		}
		lags, weights = moreLags, moreWeights
	}
	rule := make([]lagNode, len(lags))
	for i, lag := range lags {
		rule[i] = lagNode{monomials(frame.Apply(lag)), weights[i]}
	}
	return rule
}

// triangleRule returns a rule for the density 1 - |t|. Far from the origin it is that law's own Gauss rule.
// Nearer, it has order nodes on each piece between the peak, the ends and the foot of the origin.
func triangleRule(distance, foot float64, order int) (nodes, weights []float64) {
	switch {
	case distance > 8:
		return []float64{-1 / math.Sqrt(6), 1 / math.Sqrt(6)}, []float64{0.5, 0.5}
	case distance > 2.5:
		return []float64{-math.Sqrt(0.4), 0, math.Sqrt(0.4)}, []float64{5.0 / 24, 7.0 / 12, 5.0 / 24}
	}
	breaks := []float64{-1, 0, 1}
	if math.Abs(foot) > 0.01 && math.Abs(foot) < 0.99 {
		breaks = append(breaks, foot)
		slices.Sort(breaks)
	}
	x, w := make([]float64, order), make([]float64, order)
	for i, end := range breaks[1:] {
		quad.Legendre{}.FixedLocations(x, w, breaks[i], end)
		for j, t := range x {
			nodes, weights = append(nodes, t), append(weights, w[j]*(1-math.Abs(t)))
		}
	}
	return nodes, weights
}

func applyRule(rule []lagNode, c curve, f *form) float64 {
	sum := 0.0
	for i := range rule {
		sum += rule[i].weight * c.gamma(math.Sqrt(max(0, f.dot(&rule[i].lag))))
	}
	return sum
}

// regularise turns the column of structure i from that of points into that of the support.
func (p *problem) regularise(i int, c curve, f *form, column []float64) {
	b := p.blur
	within := applyRule(b.within, c, f)
	for n := range column {
		change := applyRule(b.between[n], c, f) - within
		if b.missed != nil {
			change += b.missed[i][n]
		}
		column[n] += p.weights[n] * change
	}
}

// differentiateColumns is differentiate for a support, whose values depend on more than one lag.
func (p *problem) differentiateColumns(t *trial, shapes bool, slopes [][]float64, scratch []float64) {
	x := slices.Clone(t.x)
	for i := range p.parts {
		for _, j := range p.parts[i].unknowns {
			if t.sills[i+1] == 0 || p.unknowns[j].kind == shapeUnknown && !shapes {
				continue
			}
			x[j] += difference
			p.column(i, x, scratch)
			floats.Sub(scratch, t.columns[i+1])
			floats.AddScaled(slopes[j], t.sills[i+1]/difference, scratch)
			x[j] = t.x[j]
		}
	}
}

var errSupport = errors.New("a structure cannot be averaged over the support: check that the support is in the units of the lags, " +
	"and that it has some extent across a zonal structure")

// calibrate makes the rule exact at x, and returns the largest weighted change that this makes to a structure of the sills given.
func (p *problem) calibrate(x, sills []float64) float64 {
	b, change := p.blur, 0.0
	if b == nil {
		return 0
	}
	missed := make([][]float64, len(p.parts))
	for i := range missed {
		c, s := p.curve(i, x), p.structure(i, x)
		s.Scale = p.scales(i, x, c)
		f := formOf(s.Scale)
		within := applyRule(b.within, c, &f)
		for n, point := range b.points {
			miss := point.regularisation(s, p.frame) - applyRule(b.between[n], c, &f) + within
			missed[i] = append(missed[i], miss)
			if b.missed != nil {
				miss -= b.missed[i][n]
			}
			change = max(change, math.Abs(miss*p.weights[n]*sills[i+1]))
		}
	}
	b.missed = missed
	return change
}

// settle calibrates and descends by turns, until the trial is that of the true means.
func (p *problem) settle(t *trial) (*trial, error) {
	const rounds, settled = 12, 1e-9
	for range rounds {
		change := p.calibrate(t.x, t.sills)
		if math.IsNaN(change) {
			return nil, errSupport
		}
		if change < settled {
			break
		}
		t = p.descend(t.x, finish)
	}
	return t, nil
}
