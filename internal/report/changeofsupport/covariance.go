package changeofsupport

import "slices"

// Covariance returns that of φ(X) and φ(Y), for standard normal X and Y of correlation rho: Σ φ_n² rhoⁿ.
// It falls short of the Variance at 1, by what the series leaves out.
func (a *Anamorphosis) Covariance(rho float64) (sum float64) {
	for _, c := range slices.Backward(a.hermite) {
		sum = (sum + c*c) * rho
	}
	return sum
}
