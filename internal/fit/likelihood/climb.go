package likelihood

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"geostat/internal/numeric"
	"geostat/internal/numeric/parallel"
)

const (
	maxSteps    = 25
	longestStep = 1 // of any unknown, all of which are logarithms
)

// likelihood is that of some groups.
type likelihood struct {
	groups     []group
	ties       *curve  // the correlation of the scores by that of the field; nil if they are the same
	dispersion float64 // divides its logarithm
	densities  []density
	workspaces []workspace // one a thread
}

// trial is a value of a form's unknowns, with what the likelihood and the prior say of it.
type trial struct {
	form        *form
	x           []float64
	log, prior  float64       // the logarithms of the likelihood, and of the prior over its greatest value
	gradient    *mat.VecDense // of their sum
	information *mat.Dense    // of the likelihood alone
	dispersion  float64       // the variance of the gradient over what the information expects, and 1 at least
}

func (t *trial) height() float64 { return t.log + t.prior }

func (l *likelihood) try(f *form, x []float64) *trial {
	terms := f.terms(x)
	l.densities = slices.Grow(l.densities[:0], len(l.groups))[:len(l.groups)]
	parallel.For(len(l.workspaces), len(l.groups), func(worker, job int) {
		l.workspaces[worker].evaluate(&l.groups[job], terms, l.ties, &l.densities[job])
	})
	t := &trial{form: f, x: x, gradient: mat.NewVecDense(len(x), nil), information: &mat.Dense{}, dispersion: 1}
	size, jacobian := perTerm*len(terms), f.jacobian(x)
	information, squares := make([]float64, size*size), make([]float64, len(x))
	var gradient mat.VecDense
	for _, d := range l.densities {
		t.log += d.log / l.dispersion
		floats.AddScaled(information, 1/l.dispersion, d.information)
		gradient.MulVec(jacobian, mat.NewVecDense(size, d.gradient))
		t.gradient.AddScaledVec(t.gradient, 1/l.dispersion, &gradient)
		for i := range squares {
			squares[i] += gradient.AtVec(i) * gradient.AtVec(i)
		}
	}
	t.information.Product(jacobian, mat.NewDense(size, size, information), jacobian.T())
	means, spreads := f.prior()
	for i := range x {
		squares[i] /= l.dispersion*t.information.At(i, i) + 1/(spreads[i]*spreads[i])
		away := (x[i] - means[i]) / spreads[i]
		t.prior -= away * away / 2
		t.gradient.SetVec(i, t.gradient.AtVec(i)-away/spreads[i])
	}
	slices.Sort(squares)
	t.dispersion = max(1, numeric.Quantile(squares, 0.5))
	return t
}

// precision factors the information, plus that of the prior.
func (t *trial) precision() *mat.Cholesky {
	_, spreads := t.form.prior()
	sum := mat.NewSymDense(len(t.x), nil)
	for i, spread := range spreads {
		for j := range i {
			sum.SetSym(i, j, t.information.At(i, j))
		}
		sum.SetSym(i, i, t.information.At(i, i)*(1+1e-9)+1/(spread*spread))
	}
	var factor mat.Cholesky
	factor.Factorize(sum) // a sum of squares, plus a positive diagonal
	return &factor
}

// evidence returns the logarithm of the likelihood's mean under the prior, from around this maximum.
func (t *trial) evidence() float64 {
	sum := t.height() - t.precision().LogDet()/2
	_, spreads := t.form.prior()
	for _, spread := range spreads {
		sum -= math.Log(spread)
	}
	return sum
}

// near reports whether x is within two standard deviations of the trial.
func (t *trial) near(x []float64) bool {
	away := mat.NewVecDense(len(x), floats.SubTo(make([]float64, len(x)), x, t.x))
	return mat.Inner(away, t.precision(), away) < 4
}

// climb goes from x to a maximum by Fisher scoring. It returns nil if it comes near a known one.
func (l *likelihood) climb(f *form, x []float64, known ...*trial) *trial {
	t, length := l.try(f, x), 1.0
	enough := (0.1 + 5e-4*float64(len(l.groups))) / l.dispersion // of a gain in the logarithm
	for range maxSteps {
		var step mat.VecDense
		_ = t.precision().SolveVecTo(&step, t.gradient) // a poor step is found out below
		length = min(length, longestStep/mat.Norm(&step, math.Inf(1)))
		slope := length * mat.Dot(&step, t.gradient)
		if !(slope*(1-length/2) > enough) {
			break
		}
		x = floats.AddScaledTo(make([]float64, len(x)), t.x, length, step.RawVector().Data)
		if slices.ContainsFunc(known, func(k *trial) bool { return k.near(x) }) {
			return nil
		}
		// The next length is that of the top of the parabola through this step.
		next := l.try(f, x)
		gain := next.height() - t.height()
		length = min(1, length*max(0.2, 0.5/max(0.25, 1-gain/slope)))
		if gain > 0 {
			t = next
		}
	}
	return t
}
