package fit

import (
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/variogram"
)

func TestClosePairsGetAWarning(t *testing.T) {
	truth := parse(t, 0.4, "spherical, sill: 0.6, range: 80")
	for _, c := range []struct {
		name, holds string
		close       []Point
		want        string
	}{
		{"none", "", nil, ""},
		{"one pair", "", []Point{{Distance: 0.1, Pairs: 1}},
			"97% of the weight rests on 1 pair about 0.1 apart or less, and moves the nugget from 0.4 to 0"},
		{"under half of the weight", "", []Point{{Distance: 1, Pairs: 1}}, "22% of the weight rests on 1 pair"},
		{"two classes", "", []Point{{Distance: 0.5, Pairs: 1}, {Distance: 1, Pairs: 3}}, "on 4 pairs about 1 apart"},
		{"a held nugget", "nugget=0.4", []Point{{Distance: 0.1, Pairs: 1}}, "apart or less: look"},
		{"light, and on the model", "", []Point{{Distance: 1, Pairs: 1, Gamma: 0.41}}, ""},
		{"well filled", "", []Point{{Distance: 1, Pairs: 50}}, ""},
		{"enough to show the nugget", "", []Point{{Distance: 3, Pairs: 20}}, ""},
		{"weighted down", "", []Point{{Distance: 0.1, Pairs: 1, FitWeight: 0.01}}, ""},
	} {
		r := mustFit(t, append(c.close, pointsOf(truth, anyWay, 0, 1)...), 3, options(t, "nugget,spherical", c.holds))
		if got := closePairsWarning(r.warnings); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: want %q, got %q", c.name, c.want, got)
		}
	}
}

func TestClosePairsOfOneAmongSeveralVariables(t *testing.T) {
	v := &variogram.Result{Variables: []string{"a", "b"}, Dim: 3}
	for _, pair := range [][2]int{{0, 0}, {1, 1}, {0, 1}} {
		for _, p := range pointsOf(parse(t, 0.4, "spherical, sill: 0.6, range: 80"), anyWay, 0, 1) {
			p.First, p.Second, p.Lag, p.Gamma = pair[0], pair[1], p.Distance, p.Gamma/float64(1+pair[1]-pair[0])
			v.Points = append(v.Points, p)
		}
	}
	v.Points = append(v.Points, Point{First: 1, Second: 1, Distance: 0.1, Pairs: 1})
	_, log, err := Variogram(v, options(t, "nugget,spherical", ""))
	if got := closePairsWarning(log); err != nil || !strings.Contains(got, "97% of the weight of b rests on 1 pair") {
		t.Errorf("got %q, %v", got, err)
	}
}

func closePairsWarning(log diag.Log) string {
	if i := slices.IndexFunc(log, func(m diag.Message) bool { return m.Code == ClosePairs }); i >= 0 {
		return log[i].Text
	}
	return ""
}
