package fit

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/quadrature"
	"geostat/internal/varcalc"
)

// Support is the box over which the grades of a variogram are averages. The zero value is a point.
type Support struct {
	Size geom.Vec
	Lags string // how lags with no direction lie against the longest side: Along, which is the default, or Across
}

// The values of Support.Lags.
const Along, Across = "along", "across"

func (s Support) isPoint() bool { return s.Size == geom.Vec{} }

// lag returns the lag between the supports of a point's pairs.
func (s Support) lag(p Point) (lag geom.Vec) {
	if p.Directional() {
		return p.Separation()
	}
	axis := slices.Index(s.Size[:], slices.Max(s.Size[:]))
	if s.Lags == Across { // along the first of the others, which is level
		axis = 1 - min(axis, 1)
	}
	lag[axis] = p.Distance
	return lag
}

// regularisation returns what the support adds to a point's value, for a structure of unit sill whose angles
// are those of a frame. It is NaN if the structure cannot be averaged.
func (s Support) regularisation(p Point, st model.Structure, frame geom.Mat) float64 {
	if s.isPoint() {
		return 0
	}
	st.Sill = 1
	m, lag := &model.Model{Structures: []model.Structure{st}}, frame.Apply(s.lag(p))
	cell := varcalc.Cell(geom.Vec{},
		frame.Apply(geom.Vec{s.Size[0]}), frame.Apply(geom.Vec{0, s.Size[1]}), frame.Apply(geom.Vec{0, 0, s.Size[2]}))
	v, err := varcalc.New(m).Regularised(cell, lag)
	if err != nil {
		return math.NaN()
	}
	return v.Gamma - m.Gamma(lag)
}

// shapeValue returns what a structure of unit sill expects of a point.
func (s Support) shapeValue(p Point, st model.Structure) float64 {
	return st.Shape.Gamma(reducedLag(p, st)) + s.regularisation(p, st, mineFrame)
}

// value returns what a model expects of a point.
func (s Support) value(p Point, m *model.Model) float64 {
	gamma := m.Nugget
	for _, st := range m.Structures {
		gamma += st.Sill * s.shapeValue(p, st)
	}
	return gamma
}

// lagNode is a weighted lag of a rule.
type lagNode struct {
	lag    form
	weight float64
}

// regulariser is the quadrature rule that approximates regularisation during a search.
type regulariser struct {
	points  []Point
	within  []lagNode   // gives γ̄(v, v)
	between [][]lagNode // by point: gives γ̄(v, v + h) - γ(h)
	missed  [][]float64 // by structure and point: what the rule missed when that was last measured
}

// newRegulariser returns the rule for a support, or nil if that is a point.
func newRegulariser(points []Point, support Support, frame geom.Mat) *regulariser {
	if support.isPoint() {
		return nil
	}
	b := &regulariser{points: points, within: lagRule(support.Size, geom.Vec{}, frame)}
	for _, p := range points {
		h := support.lag(p)
		between := append(lagRule(support.Size, h, frame), lagNode{monomials(frame.Apply(h)), -1})
		b.between = append(b.between, between)
	}
	return b
}

// lagRule returns a rule for the lags between two boxes h apart. Along each side their distribution is triangular.
func lagRule(size, h geom.Vec, frame geom.Mat) []lagNode {
	lags, weights := []geom.Vec{h}, []float64{1}
	sides := floats.Count(func(side float64) bool { return side > 0 }, size[:])
	for k, side := range size {
		if side == 0 {
			continue
		}
		steps := triangleRule(h.Norm()/side, -h[k]/side, []int{8, 4, 2}[sides-1])
		var moreLags []geom.Vec
		var moreWeights []float64
		for i, lag := range lags {
			for _, step := range steps {
				lag[k] = h[k] + side*step.X
				moreLags, moreWeights = append(moreLags, lag), append(moreWeights, weights[i]*step.W)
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

// triangleRule returns a rule for the density 1 - |t|. Far from the origin it is that density's own Gauss rule.
// Nearer, it has order nodes on each piece between the peak, the ends and the foot of the origin.
func triangleRule(distance, foot float64, order int) (rule []quadrature.Node) {
	switch {
	case distance > 8:
		return []quadrature.Node{{X: -1 / math.Sqrt(6), W: 0.5}, {X: 1 / math.Sqrt(6), W: 0.5}}
	case distance > 2.5:
		return []quadrature.Node{{X: -math.Sqrt(0.4), W: 5.0 / 24}, {W: 7.0 / 12}, {X: math.Sqrt(0.4), W: 5.0 / 24}}
	}
	breaks := []float64{-1, 0, 1}
	if math.Abs(foot) > 0.01 && math.Abs(foot) < 0.99 {
		breaks = append(breaks, foot)
		slices.Sort(breaks)
	}
	for i, end := range breaks[1:] {
		for _, n := range quadrature.Gauss(order, breaks[i], end) {
			rule = append(rule, quadrature.Node{X: n.X, W: n.W * (1 - math.Abs(n.X))})
		}
	}
	return rule
}

func applyRule(rule []lagNode, c curve, f *form) float64 {
	sum := 0.0
	for i := range rule {
		sum += rule[i].weight * c.gamma(math.Sqrt(max(0, f.dot(&rule[i].lag))))
	}
	return sum
}

// regularise adds the effect of the support to the column of structure i.
func (p *problem) regularise(i int, c curve, f *form, column []float64) {
	b := p.regulariser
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

var errSupport = errors.New("a structure cannot be averaged over the support: check that the support is in the " +
	"units of the lags, and that it has some extent across a zonal structure")

// calibrate makes the rule exact at x, and returns the largest weighted change that this makes at those sills.
func (p *problem) calibrate(x, sills []float64) float64 {
	b, change := p.regulariser, 0.0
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
			miss := p.options.Support.regularisation(point, s, p.frame) - applyRule(b.between[n], c, &f) + within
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

// settle calibrates and descends alternately, until the trial is that of the true means.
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
		t = p.descend(t.x, fine)
	}
	return t, nil
}
