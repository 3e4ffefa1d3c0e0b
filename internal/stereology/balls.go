package stereology

import (
	"math"
	"slices"
)

// Section is a slice through balls. A thick one shows the outline of whatever part of a ball lies in it.
type Section struct {
	Thickness float64
}

// Above returns the number, per unit area, of profiles of diameter x or more, for one ball per unit volume: the depth
// of the layer in which its centre must lie, h + √(d² - x²) (note 120, §6-4). Over a law F of diameters, this sums to
//
//	N_A (1 - F_A) = N_V [h (1 - F) + ½ M₁(1 - F)].
func (s Section) Above(x, diameter float64) float64 {
	if diameter < x {
		return 0
	}
	return s.Thickness + math.Sqrt((diameter-x)*(diameter+x))
}

// Profiles is the forward direction. For counts[i] balls of diameters[i] per unit volume, it returns the profiles per unit
// area between each two edges, their number in all, and their mean diameter.
func (s Section) Profiles(diameters, counts, edges []float64) (numbers []float64, total, mean float64) {
	numbers = make([]float64, len(edges)-1)
	for i, d := range diameters {
		for k := 0; k < len(numbers) && edges[k] <= d; k++ {
			numbers[k] += counts[i] * (s.Above(edges[k], d) - s.Above(edges[k+1], d))
		}
		total += counts[i] * s.Above(0, d)
		mean += counts[i] * d * (s.Thickness + math.Pi/4*d) // the integral of Above
	}
	return numbers, total, mean / total
}

// Balls returns the balls per unit volume that show these profiles' diameters on this area of section.
//
// Nothing is assumed below the smallest profile, since a lower limit of sight may have set it: balls smaller than that are not counted.
func (s Section) Balls(diameters []float64, area float64) (*Estimate, error) {
	measured, err := prepare(diameters)
	if err != nil {
		return nil, err
	}
	n := len(measured)
	// The smallest balls are rarely cut, so one profile stands for very many. Sharing a cell keeps that in bounds.
	low, margin := measured[extremes(n)], 1+0.5/float64(n)
	edges := slices.Insert(cellEdges(measured, low, measured[n-1]*margin), 0, measured[0]/margin)
	return unfold(measured, edges, halve(edges), s.Above, 1/area)
}

// Cover returns the area of the profiles per unit area of section: as they were measured, and as the estimate would give
// them, which is its volume fraction plus a quarter of its surface times the thickness (Delesse's rule, and Holmes's).
// The two part where a few very large profiles hold much of the area, since the fit goes by number.
func (s Section) Cover(e *Estimate) (observed, fitted float64) {
	for _, d := range e.measured {
		observed += math.Pi / 4 * d * d * e.unit
	}
	return observed, VolumeFraction(e.Population, 0, math.Inf(1)) + s.Thickness*SurfacePerVolume(e.Population)/4
}

// VolumeFraction returns the share of space taken by balls, counted per unit volume, with a diameter between from and to.
func VolumeFraction(balls Population, from, to float64) float64 {
	return math.Pi / 6 * balls.Moment(3, from, to)
}

// SurfacePerVolume returns the surface of balls counted per unit volume.
func SurfacePerVolume(balls Population) float64 { return math.Pi * balls.Moment(2, 0, math.Inf(1)) }
