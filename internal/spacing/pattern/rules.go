package pattern

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/numeric/quadrature"
)

// tensor adds the tensor product of three rules.
func (q *cubature) tensor(b box, nodes [3]int) {
	inner := slices.Index(nodes[:], max(nodes[0], nodes[1], nodes[2]))
	rule := b[inner].rule(nodes[inner])
	q.overLines(b, inner, nodes, func(geom.Vec) []node { return rule })
}

// cutLines adds a plain box, as lines along the axis on which the distance changes most. Each is cut where it
// crosses the range and where it passes nearest the origin.
func (q *cubature) cutLines(b box, x extent) {
	const along = 4
	across := 5
	if slices.Contains(x.half[:], 0) { // a plane can afford more
		across = 12
	}
	inner, steepest := x.longest, 0.0
	for k, s := range b {
		if change := math.Abs(x.centre.Dot(q.edges[k])) * s.halfWidth(); change > steepest && x.near > 0 {
			inner, steepest = k, change
		}
	}
	s, edge, gauss := b[inner], q.edges[inner], quadrature.GaussRules()[along]
	var buffer [4 * along]node
	q.overLines(b, inner, [3]int{across, across, across}, func(start geom.Vec) []node {
		nearest, chord := -start.Dot(edge)/edge.Dot(edge), 0.0
		if foot := start.Add(edge.Scale(nearest)); q.compact {
			chord = math.Sqrt(max(1-foot.Dot(foot), 0) / edge.Dot(edge))
		}
		rule, from := buffer[:0], s.lo
		for _, to := range [...]float64{nearest - chord, nearest, nearest + chord, s.hi} {
			if to = min(to, s.hi); to <= from {
				continue
			}
			for _, g := range gauss {
				at := (from + to + (to-from)*g.X) / 2
				rule = append(rule, node{at, s.density(at, g.W*(to-from))})
			}
			from = to
		}
		return rule
	})
}

// overLines adds the lines along the inner axis that start from the nodes of the other two.
func (q *cubature) overLines(b box, inner int, nodes [3]int, ruleFrom func(start geom.Vec) []node) {
	j, k := (inner+1)%3, (inner+2)%3
	edge, sum := q.edges[inner], 0.0
	for _, first := range b[j].rule(nodes[j]) {
		for _, second := range b[k].rule(nodes[k]) {
			start := q.edges[j].Scale(first.at).Add(q.edges[k].Scale(second.at))
			// The third part of a product is linear in those of the line, with these factors.
			w := product(first.weight, second.weight)
			f0, f1, f2 := w[2], 2*(w[2]+w[1]), w[2]+2*w[1]+w[0]
			rule := ruleFrom(start)
			for i := range rule {
				n := &rule[i]
				weight := f0*n.weight[0] + f1*n.weight[1] + f2*n.weight[2]
				x, y, z := start[0]+n.at*edge[0], start[1]+n.at*edge[1], start[2]+n.at*edge[2]
				if r := math.Sqrt(x*x + y*y + z*z); r > 0 && weight != 0 {
					term := weight * q.gamma(r)
					sum, q.squares = sum+term, q.squares+term*term
				}
			}
			q.work += len(rule)
		}
	}
	q.sum = q.sum.add(promote(sum))
}
