package simulate

import (
	"fmt"
	"math"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"geostat/internal/model"
	"geostat/internal/model/montee"
)

// spectrum is the histogram of a shape's frequencies, in cycles per unit of reduced lag.
type spectrum struct {
	dim   int // of the space that the bands span
	cells []cell
	white float64 // the variance beyond the highest frequency, which is simulated as a nugget
	slope float64 // for a power model, the standard deviation of the gradient that replaces the lowest frequencies
	bands int     // a multiple of the number asked for
}

type cell struct {
	lo, hi   float64
	variance float64
	share    float64 // of the bands
	upTo     float64 // the same, with the cells before
}

const cellsPerOctave = 24

func logCells(lo, hi float64, variance func(lo, hi float64) float64) (cells []cell) {
	for step := math.Exp2(1.0 / cellsPerOctave); lo < hi; lo *= step {
		cells = append(cells, cell{lo: lo, hi: lo * step, variance: variance(lo, lo*step)})
	}
	return cells
}

func newSpectrum(shape model.Shape) (*spectrum, error) {
	s := &spectrum{dim: min(3, shape.Traits().MaxDim), bands: 1}
	switch shape := shape.(type) {
	case model.Power:
		s.ofPower(shape.Exponent)
		s.allot(0, len(s.cells), 0)
		return s, nil
	case model.HoleEffect:
		s.ofBessel(0.5)
	case model.BesselJ:
		s.ofBessel(shape.Order)
	default:
		density := montee.Spectrum(shape, s.dim)
		if density == nil {
			return nil, fmt.Errorf("a %s structure has no values at points to simulate; use one with a sill, or power",
				shape.Traits().Name)
		}
		s.ofDensity(density, shape.Traits().Compact)
	}
	first, end := 0, len(s.cells)
	for below := 0.0; first < end-1 && below+s.cells[first].variance < 1e-3; first++ {
		below += s.cells[first].variance
	}
	for above := 0.0; end > first+1 && above+s.cells[end-1].variance < 1e-3; end-- {
		above += s.cells[end-1].variance
	}
	s.allot(first, end, 0.25)
	return s, nil
}

// allot gives the bands to the cells: some by their variance, the rest evenly to those from first to end.
func (s *spectrum) allot(first, end int, byVariance float64) {
	total := 0.0
	for i := range s.cells {
		c := &s.cells[i]
		c.share = byVariance * c.variance
		if i >= first && i < end {
			c.share += (1 - byVariance) / float64(end-first)
		}
		total += c.share
		c.upTo = total
	}
	for i := range s.cells {
		s.cells[i].share /= total
		s.cells[i].upTo /= total
	}
}

func (s *spectrum) ofDensity(density func(rho float64) float64, oscillates bool) {
	sphere, total := []float64{2, 2 * math.Pi, 4 * math.Pi}[s.dim-1], 0.0
	s.cells = logCells(1e-7, 1e6, func(lo, hi float64) (variance float64) {
		steps := 1.0
		if oscillates { // with a period of 1
			steps = min(math.Ceil(8*(hi-lo)), 101)
		}
		for i := range int(steps) {
			rho := lo * math.Pow(hi/lo, (float64(i)+0.5)/steps)
			variance += sphere * math.Pow(rho, float64(s.dim)) * density(rho) * math.Log(hi/lo) / steps
		}
		if !(variance > 0) {
			return 0
		}
		total += variance
		return variance
	})
	// What the table misses lies at its heavier end, or is the error of the sums.
	low, high := s.cells[0].variance, s.cells[len(s.cells)-1].variance
	switch {
	case total < 1 && low > max(high, 1e-7):
		s.cells = append([]cell{{variance: 1 - total}}, s.cells...)
	case total < 1 && high > 1e-7:
		s.white = 1 - total
	default:
		for i := range s.cells {
			s.cells[i].variance /= total
		}
	}
}

// ofBessel tabulates a distribution in which (2πρ)² is a beta variable, or 1 in the highest valid dimension.
func (s *spectrum) ofBessel(order float64) {
	const top, count = 1 / (2 * math.Pi), 2000
	beta := distuv.Beta{Alpha: float64(s.dim) / 2, Beta: order + 1 - float64(s.dim)/2}
	if beta.Beta <= 0 {
		s.cells = []cell{{lo: top, hi: top, variance: 1}}
		return
	}
	for i := range count {
		lo, hi := float64(i)/count, float64(i+1)/count
		s.cells = append(s.cells, cell{lo: top * lo, hi: top * hi, variance: beta.CDF(hi*hi) - beta.CDF(lo*lo)})
	}
}

// ofPower uses r^α = c ∫ (1 - sin wr / wr) w^(-1-α) dw, with c = 2 Γ(2+α) sin(πα/2) / π and w = 2πρ. The model has no
// scale to say which octaves matter, so it takes many, and more bands.
func (s *spectrum) ofPower(exponent float64) {
	c := 2 * math.Gamma(2+exponent) * math.Sin(math.Pi*exponent/2) / math.Pi
	above := func(rho float64) float64 { return c / exponent * math.Pow(2*math.Pi*rho, -exponent) }
	s.cells = logCells(1e-7, 1e4, func(lo, hi float64) float64 { return above(lo) - above(hi) })
	s.white, s.bands = above(s.cells[len(s.cells)-1].hi), 4
	s.slope = math.Sqrt(c * math.Pow(2*math.Pi*s.cells[0].lo, 2-exponent) / (3 * (2 - exponent)))
}

// draw returns the frequency at a quantile of the bands, and the total variance if every band had that frequency.
func (s *spectrum) draw(quantile float64) (frequency, variance float64) {
	c := &s.cells[sort.Search(len(s.cells)-1, func(i int) bool { return s.cells[i].upTo > quantile })]
	if c.share == 0 {
		return 0, 0
	}
	return c.hi - (c.hi-c.lo)*(c.upTo-quantile)/c.share, c.variance / c.share
}
