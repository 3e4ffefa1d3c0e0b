package krige

// equation is one right-hand side of a system.
type equation struct {
	cov      []float64 // by slot: the covariance with the target
	reduced  []float64 // the same between increments
	weights  []float64
	anchored []float64 // by anchor: its basis at the target
	own      float64   // the target's variance
	variance float64   // that of the target's increment, and after finish the kriging variance
}

// reduce readies an equation whose cov, anchored and own are set. Its weights become the right-hand side.
func (y *system) reduce(e *equation) {
	e.reduced = append(e.reduced[:0], e.cov...)
	y.subtractDrift(e.reduced, e.cov)
	e.variance = e.own
	for n := range y.anchors {
		a, share := &y.anchors[n], e.anchored[n]
		addScaled(e.reduced, -share, a.residual)
		e.variance -= 2 * share * e.cov[a.slot]
		for m := range y.anchors {
			e.variance += share * e.anchored[m] * a.cov[y.anchors[m].slot]
		}
	}
	for _, slot := range y.idle {
		e.reduced[slot] = 0
	}
	e.weights = append(e.weights[:0], e.reduced...)
}

// finish turns the solved weights of the increments into those of the samples.
func (y *system) finish(e *equation) {
	e.variance -= dot(e.weights, e.reduced)
	for n := range y.anchors {
		a := &y.anchors[n]
		e.weights[a.slot] = e.anchored[n] - dot(a.basis, e.weights)
	}
}

// dot and addScaled take whole groups.
func dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0, s1, s2, s3 = s0+a[0]*b[0], s1+a[1]*b[1], s2+a[2]*b[2], s3+a[3]*b[3]
	}
	return (s0 + s1) + (s2 + s3)
}

func addScaled(dst []float64, f float64, x []float64) {
	for ; len(dst) >= 4 && len(x) >= 4; dst, x = dst[4:], x[4:] {
		dst[0], dst[1], dst[2], dst[3] = dst[0]+f*x[0], dst[1]+f*x[1], dst[2]+f*x[2], dst[3]+f*x[3]
	}
}
