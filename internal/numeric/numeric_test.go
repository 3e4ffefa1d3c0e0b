package numeric

import (
	"math"
	"testing"
)

func TestSumKeepsWhatPlainAdditionLoses(t *testing.T) {
	var s Sum
	for _, x := range []float64{1, 1e100, 1, -1e100} {
		s.Add(x)
	}
	if s.Value() != 2 {
		t.Errorf("got %v, want 2", s.Value())
	}
}

func TestQuantiles(t *testing.T) {
	for _, c := range []struct {
		name      string
		got, want float64
	}{
		{"R's quantile(c(1, 2, 4, 8), 0.9)", Quantile([]float64{1, 2, 4, 8}, 0.9), 6.8},
		{"the normal quantile at 2.5%", NormalQuantile(0.025), -1.959963984540054},
		{"the factor at 90%", ConfidenceFactor(0.9), 1.6448536269514722},
	} {
		if !(math.Abs(c.got-c.want) < 1e-14) {
			t.Errorf("%s is %v, want %v", c.name, c.got, c.want)
		}
	}
	if !math.IsInf(NormalQuantile(1+1e-15), 1) {
		t.Error("a share just above 1 is not the upper end")
	}
}
