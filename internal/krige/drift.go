package krige

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/geom"
)

// leastPivot is how much of a drift function, scaled to 1 over the samples, must be left once the other functions
// are taken out. Samples on a line or a plane leave only the rounding of their coordinates.
const leastPivot = 1e-4

// driftBasis holds the functions that the weights must filter: for each variable a constant, then the monomials
// and external variables of the plan. They are taken in a frame fitted to the samples, so where the mine's
// coordinates start makes no difference.
type driftBasis struct {
	perVariable  int
	centre, unit []float64   // of the coordinates and the external variables
	values       [][]float64 // by function and slot, after elimination
	mix          [][]float64 // by function: the plain functions that it is made of
	anchored     []bool      // by function; the others vanish at every sample
	inputs       []float64
}

// inputsAt appends what the drift depends on at a sample: its three coordinates and its external variables.
func (s *Samples) inputsAt(dst []float64, i int32) []float64 {
	dst = append(dst, s.Points[i][:]...)
	for _, external := range s.External {
		dst = append(dst, external[i])
	}
	return dst
}

// fitFrame centres the inputs on the samples and scales each to ±1. One that does not vary gets the unit of its size.
func (y *system) fitFrame(k *Kriger) {
	d := &y.drift
	d.centre, d.unit = resize(d.centre, 3+len(k.Samples[0].External)), resize(d.unit, 3+len(k.Samples[0].External))
	lo, hi := d.centre, d.unit
	for n := range lo {
		lo[n], hi[n] = math.Inf(1), math.Inf(-1)
	}
	for v := range y.parts {
		for _, i := range y.parts[v].samples {
			d.inputs = k.Samples[v].inputsAt(d.inputs[:0], i)
			for n, x := range d.inputs {
				lo[n], hi[n] = min(lo[n], x), max(hi[n], x)
			}
		}
	}
	extent := max(hi[0]-lo[0], hi[1]-lo[1], hi[2]-lo[2], coincident)
	for n := range lo {
		d.centre[n], d.unit[n] = (lo[n]+hi[n])/2, (hi[n]-lo[n])/2
		if n < 3 && d.unit[n] < 1e-5*extent {
			d.unit[n] = extent
		} else if n >= 3 && d.unit[n] <= 1e-12*math.Abs(d.centre[n]) {
			d.unit[n] = max(math.Abs(d.centre[n]), 1e-300)
		}
	}
}

// evaluate appends the means of one variable's drift functions over a support, whose centre and external variables
// are the inputs, and whose points have the given covariance matrix. It overwrites the inputs.
func (d *driftBasis) evaluate(dst []float64, k *Kriger, inputs []float64, spread *geom.Mat) []float64 {
	dst = append(dst, 1)
	for n := range inputs {
		inputs[n] = (inputs[n] - d.centre[n]) / d.unit[n]
	}
	dst = append(dst, inputs[3:]...)
	if k.Drift >= 1 {
		dst = append(dst, inputs[:k.Dim]...)
	}
	for a := 0; a < k.Dim && k.Drift == 2; a++ {
		for b := range a + 1 {
			dst = append(dst, inputs[a]*inputs[b]+spread[a][b]/(d.unit[a]*d.unit[b]))
		}
	}
	return dst
}

// chooseAnchors finds the anchors and their bases by Gauss-Jordan elimination with full pivoting, which gonum has
// only for square matrices.
func (y *system) chooseAnchors(k *Kriger) {
	d := &y.drift
	y.tabulateDrift(k)
	y.anchors = resize(y.anchors, len(d.values))[:0]
	for range d.values {
		function, slot, size := -1, 0, leastPivot
		for f, row := range d.values {
			for i := 0; i < len(row) && !d.anchored[f]; i++ {
				if math.Abs(row[i]) > size {
					function, slot, size = f, i, math.Abs(row[i])
				}
			}
		}
		if function < 0 {
			return
		}
		d.eliminate(function, slot)
		y.anchors = y.anchors[:len(y.anchors)+1]
		a := &y.anchors[len(y.anchors)-1]
		a.slot, a.function, a.basis = slot, function, d.values[function]
	}
}

func (y *system) tabulateDrift(k *Kriger) {
	d := &y.drift
	if k.Means == nil {
		monomials := [...]int{1, 1 + k.Dim, (1 + k.Dim) * (2 + k.Dim) / 2} // up to each degree
		d.perVariable = monomials[k.Drift] + len(k.Samples[0].External)
	}
	count := d.perVariable * len(y.parts)
	d.values, d.mix, d.anchored = resize(d.values, count), resize(d.mix, count), resize(d.anchored, count)
	for f := range count {
		d.values[f], d.mix[f] = resize(d.values[f], y.slots), resize(d.mix[f], count)
		clear(d.values[f])
		clear(d.mix[f])
		d.mix[f][f], d.anchored[f] = 1, false
	}
	if d.perVariable > 1 {
		y.fitFrame(k)
	}
	for v := 0; v < len(y.parts) && count > 0; v++ {
		p, rows := &y.parts[v], d.values[v*d.perVariable:]
		for j, i := range p.samples {
			rows[0][p.first+j] = 1
			if d.perVariable == 1 {
				continue
			}
			d.inputs = k.Samples[v].inputsAt(d.inputs[:0], i)
			var spread geom.Mat
			if !k.Samples[v].isPoint(i) {
				spread.AddOuter(k.Samples[v].Reach[i], 1.0/3)
			}
			y.probe = d.evaluate(y.probe[:0], k, d.inputs, &spread)
			for f, value := range y.probe {
				rows[f][p.first+j] = value
			}
		}
	}
}

// eliminate makes a function 1 at a slot, and all the others 0 there.
func (d *driftBasis) eliminate(function, slot int) {
	d.anchored[function] = true
	if pivot := d.values[function][slot]; pivot != 1 {
		for _, row := range [2][]float64{d.values[function], d.mix[function]} {
			for i := range row {
				row[i] /= pivot
			}
		}
	}
	for f, row := range d.values {
		if share := row[slot]; f != function && share != 0 {
			floats.AddScaled(row, -share, d.values[function])
			floats.AddScaled(d.mix[f], -share, d.mix[function])
		}
	}
}

// anchorTarget sets the anchors' bases at a target, for variable v. It fails if a drift function that vanishes at
// every sample does not at the target: no weights could then filter it.
func (w *Worker) anchorTarget(e *equation, y *system, v int, t *Target, sup *support) bool {
	d := &y.drift
	w.functions = append(w.functions[:0], 1)
	if d.perVariable > 1 {
		w.inputs = append(append(w.inputs[:0], t.Centre[:]...), t.External...)
		w.functions = d.evaluate(w.functions[:0], w.kriger, w.inputs, &sup.spread)
	}
	at := func(function int) (sum float64) {
		for f, value := range w.functions {
			sum += d.mix[function][v*d.perVariable+f] * value
		}
		return sum
	}
	for function, anchored := range d.anchored {
		if !anchored && !(math.Abs(at(function)) <= leastPivot) {
			return false
		}
	}
	e.anchored = resize(e.anchored, len(y.anchors))
	for n := range y.anchors {
		e.anchored[n] = at(y.anchors[n].function)
	}
	return true
}
