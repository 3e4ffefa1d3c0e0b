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
	axis := s.Size.LongestAxis()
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

func (p *problem) newRegulariser(points []Point) *regulariser {
	support := p.options.Support
	b := &regulariser{points: points, missed: zeros(len(p.parts), len(points))}
	b.within = lagRule(support.Size, geom.Vec{}, p.frame)
	for _, point := range points {
		h := support.lag(point)
		between := append(lagRule(support.Size, h, p.frame), lagNode{monomials(p.frame.Apply(h)), -1})
		b.between = append(b.between, between)
	}
	return b
}

// lagRule returns a rule for the lags between two boxes h apart. Along each side their distribution is triangular.
func lagRule(size, h geom.Vec, frame geom.Mat) (rule []lagNode) {
	steps := slices.Repeat([][]quadrature.Node{{{W: 1}}}, 3)
	sides := floats.Count(func(side float64) bool { return side > 0 }, size[:])
	for k, side := range size {
		if side > 0 {
			steps[k] = triangleRule(h.Norm()/side, -h[k]/side, []int{8, 4, 2}[sides-1])
		}
	}
	for _, x := range steps[0] {
		for _, y := range steps[1] {
			for _, z := range steps[2] {
				lag := h.Add(geom.Vec{size[0] * x.X, size[1] * y.X, size[2] * z.X})
				rule = append(rule, lagNode{monomials(frame.Apply(lag)), x.W * y.W * z.W})
			}
		}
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

// calibrate makes the rule exact at x, and returns the largest weighted change that this makes at those sills.
func (p *problem) calibrate(x, sills []float64) float64 {
	b, change := p.regulariser, 0.0
	if b == nil {
		return 0
	}
	for i, missed := range b.missed {
		c, s := p.curve(i, x), p.structure(i, x)
		s.Scale = p.scales(i, x, c)
		f := formOf(s.Scale)
		within := applyRule(b.within, c, &f)
		for n, point := range b.points {
			miss := p.options.Support.regularisation(point, s, p.frame) - applyRule(b.between[n], c, &f) + within
			change = max(change, math.Abs((miss-missed[n])*p.weights[n]*sills[i+1]))
			missed[n] = miss
		}
	}
	return change
}

// settle calibrates and descends alternately, until the trial is that of the true means.
func (p *problem) settle(t *trial) (*trial, error) {
	const rounds, settled = 12, 1e-9
	for range rounds {
		change := p.calibrate(t.x, t.sills)
		if math.IsNaN(change) {
			return nil, errors.New("a structure cannot be averaged over the support: check that the support is in " +
				"the units of the lags, and that it has some extent across a zonal structure")
		}
		if change < settled {
			break
		}
		t = p.descend(t.x, fine)
	}
	return t, nil
}
