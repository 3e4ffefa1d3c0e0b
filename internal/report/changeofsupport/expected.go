package changeofsupport

// Expected returns the mean of φ(Y) for a normal Y of this mean and deviation. It increases with the mean.
func (a *Anamorphosis) Expected(mean, deviation float64) float64 {
	sum := a.least
	for _, s := range a.steps {
		sum += s.rise * shareAbove((s.score-mean)/max(deviation, 1e-9))
	}
	return sum
}

// MeanFor returns the mean at which Expected is a grade, or the nearest to it.
func (a *Anamorphosis) MeanFor(grade, deviation float64) float64 {
	return bisect(func(mean float64) float64 { return a.Expected(mean, deviation) }, grade, -farScore, farScore)
}

// Correlation returns the one, from 0 to 1, at which Covariance is a share of the Variance.
func (a *Anamorphosis) Correlation(share float64) float64 {
	return bisect(a.Covariance, share*a.Variance, 0, 1)
}
