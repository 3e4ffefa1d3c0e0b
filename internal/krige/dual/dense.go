package dual

import (
	"gonum.org/v1/gonum/mat"

	"geostat/internal/geom"
)

// Fit solves for the coefficients.
func Fit(p Problem) (*Function, error) {
	f := &Function{p: p}
	n, m := len(p.Points), len(f.monomials(p.Points[0]))
	a, b := mat.NewDense(n+m, n+m, nil), mat.NewVecDense(n+m, nil)
	prepared := p.Model.Prepare()
	for i, x := range p.Points {
		for j, y := range p.Points {
			a.Set(i, j, p.Model.Sill()-p.Model.Nugget-prepared.Structured(x.Sub(y)))
		}
		a.Set(i, i, p.Model.Sill())
		if p.Errors != nil {
			a.Set(i, i, a.At(i, i)+p.Errors[i])
		}
		for k, v := range f.monomials(x) {
			a.Set(i, n+k, v)
			a.Set(n+k, i, v)
			a.Set(n+k, n+k, 1e-300)
		}
		b.SetVec(i, p.Values[i])
		if p.Mean != nil {
			b.SetVec(i, p.Values[i]-*p.Mean)
		}
	}
	var x mat.VecDense
	if err := x.SolveVec(a, b); err != nil {
		return nil, ErrNotConverged
	}
	f.w, f.d = x.RawVector().Data[:n], x.RawVector().Data[n:]
	f.gamma = prepared.Structured
	return f, nil
}

func (f *Function) monomials(p geom.Vec) []float64 {
	if f.p.Mean != nil {
		return nil
	}
	h := p.Sub(f.p.Points[0])
	x, y, z := h[0]/100, h[1]/100, h[2]/100
	return []float64{1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z}[:[]int{1, 4, 10}[f.p.Drift]]
}

// At returns the estimate at a place.
func (f *Function) At(p geom.Vec) (value float64) {
	if f.p.Mean != nil {
		value = *f.p.Mean
	}
	top := f.p.Model.Sill() - f.p.Model.Nugget
	for i, x := range f.p.Points {
		value += f.w[i] * (top - f.gamma(x.Sub(p)))
	}
	for k, v := range f.monomials(p) {
		value += f.d[k] * v
	}
	return value
}
