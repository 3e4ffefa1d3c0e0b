package report

import (
	"math"
	"testing"
)

// The percentiles are those of R's quantile().
func TestSpreadCountsEmptyRealisationsInTonnesButNotInGrade(t *testing.T) {
	s := newSpread([]Total{{1, 15, 30, 60}, {1, 0, 0, 0}, {1, 5, 10, 40}, {1, 10, 20, 60}})
	got := []float64{
		s.Mean.Volume, s.Mean.Tonnes, s.Mean.Grade(), s.Tonnes.P10, s.Tonnes.P50, s.Tonnes.P90,
		s.Grade.P10, s.Grade.P50, s.Grade.P90, s.Content.P10, s.Content.P50, s.Content.P90, float64(s.Above),
	}
	for i, want := range []float64{7.5, 15, 8.0 / 3, 3, 15, 27, 2.2, 3, 3.8, 12, 50, 60, 3} {
		if !(math.Abs(got[i]-want) < 1e-12) {
			t.Errorf("figure %d is %g, want %g", i, got[i], want)
		}
	}
}

func TestSpreadOfNothingHasNoGrade(t *testing.T) {
	s := newSpread([]Total{{Cutoff: 9}, {Cutoff: 9}})
	if s.Above != 0 || s.Tonnes != (Percentiles{}) || !math.IsNaN(s.Grade.P50) || !math.IsNaN(s.Mean.Grade()) {
		t.Errorf("got %+v", s)
	}
}
