package varcalc

import "geostat/internal/geom"

// overPairs returns the weighted sum of the means between the parts of two supports.
func (e *Engine) overPairs(a, b Support) (Value, error) {
	if len(a.parts) < len(b.parts) {
		a, b = b, a
	}
	if len(a.parts) == 1 {
		p, q := &a.parts[0], &b.parts[0]
		return e.between(p, q, q.centre.Sub(p.centre))
	}
	var sum Value
	symmetric, pairs := a.same(b), pairing{Engine: e}
	for i := range a.parts {
		others, twice := b.parts, 0
		if symmetric {
			others, twice = b.parts[:i+1], i
		}
		row, err := pairs.row(&a.parts[i], others, twice)
		if err != nil {
			return Value{}, err
		}
		sum = sum.plus(a.parts[i].weight, row)
	}
	return sum, nil
}

// row returns the weighted sum of the means between p and others, of which the first few count twice.
func (g *pairing) row(p *part, others []part, twice int) (Value, error) {
	var sum Value
	for j := range others {
		v, err := g.mean(p, &others[j])
		if err != nil {
			return Value{}, err
		}
		weight := others[j].weight
		if j < twice {
			weight *= 2
		}
		sum = sum.plus(weight, v)
	}
	return sum, nil
}

// maxRemembered bounds the memory of a pairing.
const maxRemembered = 1 << 17

// pairing averages pairs of parts. It remembers the costly pairs, which a regular layout repeats.
type pairing struct {
	*Engine
	known map[layout]Value
}

// layout is all that the mean between two cells depends on.
type layout struct {
	lag  geom.Vec
	p, q [3]geom.Vec
}

func (g *pairing) mean(p, q *part) (Value, error) {
	lag := q.centre.Sub(p.centre)
	if len(p.edges)+len(q.edges) < 4 || p.outline != nil || q.outline != nil {
		return g.between(p, q, lag)
	}
	key := layout{lag: lag}
	copy(key.p[:], p.edges)
	copy(key.q[:], q.edges)
	if v, ok := g.known[key]; ok {
		return v, nil
	}
	v, err := g.between(p, q, lag)
	if g.known == nil {
		g.known = map[layout]Value{}
	}
	if err == nil && len(g.known) < maxRemembered {
		g.known[key] = v
	}
	return v, err
}
