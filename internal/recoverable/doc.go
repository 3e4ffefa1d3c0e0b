// Package recoverable gives grades to the selective mining units of kriged panels, by localised uniform conditioning
// (Matheron, 1974).
//
// # The law of a unit
//
// Under the discrete Gaussian model of package changeofsupport, a sample's grade is φ(Y), a unit's has the support
// coefficient r, and a kriged panel's a smaller one, R. The grade of a unit drawn in a panel is then
// E φ(m + √(r² - R²) U + √(1 - r²) W), over W, for standard normal U and W. The panel's own grade sets m.
//
// R comes from the variance that the kriged panels have, so it holds whatever smoothing their search brought. Panels
// that are better informed vary more, and hide less: that variance is shared among them in proportion to
// Var Z* / Var Z = efficiency / (2 slope - 1), where they have those two.
//
// # Localisation
//
// The n units of a panel are ranked by ordinary kriging. The k-th takes the mean of the law over the k-th of n equally
// likely slices of U, so the units' mean is the panel's grade.
//
// # Other metals
//
// Each has its own φ, r and R. Its U has the correlation ρ with that of the main metal, and a unit takes its mean given
// the main metal's slice: √(r² - R²) shrinks by ρ, and the rest joins W. So it is right above a cut-off on the main
// metal, and too smooth for a cut-off of its own.
package recoverable

import "geostat/internal/diag"

// The kinds of warning and error.
const (
	UnevenUnits   diag.Code = "uneven-units"
	SmallPanels   diag.Code = "small-panels"
	TooManyUnits  diag.Code = "too-many-units"
	Unconditioned diag.Code = "unconditioned-panels"
	PooledDomains diag.Code = "pooled-domains"
	NoSpread      diag.Code = "no-spread"
	RichPanels    diag.Code = "rich-panels"
	Unranked      diag.Code = "unranked-units"
	FewPairs      diag.Code = "few-assay-pairs"
	PanelAmounts  diag.Code = "panel-amounts"
)
