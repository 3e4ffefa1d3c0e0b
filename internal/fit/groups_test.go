package fit

import (
	"math"
	"strings"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

// exactGroup returns the exact variogram of a spherical model with a quarter of its sill as nugget.
func exactGroup(domain, variable string, lags int, reach float64, s variogram.Stats) variogram.Group {
	r := &variogram.Result{Variables: []string{variable}, Transforms: []string{""}, Dim: 2}
	for k := range lags {
		h := 10 * float64(k+1)
		x := min(h/reach, 1)
		r.Points = append(r.Points, Point{Distance: h, Pairs: 100, Gamma: s.Variance * (0.25 + 0.75*(1.5*x-0.5*x*x*x))})
	}
	return variogram.Group{Result: r, Domain: domain, Stats: []variogram.Stats{s}}
}

func stats(samples int, mean, variance float64) variogram.Stats {
	return variogram.Stats{Samples: samples, Mean: mean, Variance: variance}
}

func TestBorrowing(t *testing.T) {
	groups := variogram.Groups{
		exactGroup("lens", "cu", 12, 40, stats(50, 4, 8)),
		exactGroup("host", "cu", 12, 80, stats(500, 1, 2)),
		exactGroup("small", "cu", 12, 25, stats(15, 1, 6)),
		exactGroup("tiny", "cu", 0, 25, stats(3, 2, 0.001)),
		exactGroup("flat", "cu", 12, 25, stats(90, 0.5, 0)),
		exactGroup("barren", "cu", 12, 25, stats(90, 0, 0)),
		exactGroup("short", "cu", 2, 25, stats(90, 1, 1)),
		exactGroup("lens", "ag", 12, 25, stats(5, 30, 100)),
	}
	type want struct{ reach, sill float64 }
	for _, c := range []struct {
		Borrowing
		wants []want
	}{
		{Borrowing{}, []want{{40, 8}, {80, 2}, {80, 6}, {80, 8}, {80, 0.5}, {80, 2}, {80, 1}, {40, 100}}},
		{Borrowing{From: "LENS"}, []want{{40, 8}, {80, 2}, {40, 6}, {40, 2}, {40, 0.125}, {40, 8}, {40, 1}, {40, 100}}},
		{Borrowing{Samples: 1}, []want{{40, 8}, {80, 2}, {25, 6}, {80, 8}, {80, 0.5}, {80, 2}, {80, 1}, {25, 100}}},
	} {
		m, _, err := Groups(groups, Options{Structures: []string{"nugget", "spherical"}}, c.Borrowing)
		if err != nil {
			t.Fatal(err)
		}
		file, err := model.ParseFile(m.Marshal(), "the result")
		if err != nil {
			t.Fatal(err)
		}
		for i, w := range c.wants {
			set := file.Pick(groups[i].Domain, groups[i].Variables[0])
			got := set.Pairs[0][0]
			miss := geom.Vec{got.Structures[0].Ranges()[0] / w.reach, got.Sill() / w.sill, 4 * got.Nugget / w.sill}
			if miss.Sub(geom.Vec{1, 1, 1}).Norm() > 1e-3 || (set.Borrowed == "") != m.Entries[i].isOwn() {
				t.Errorf("%+v: %s has\n%swant %v", c.Borrowing, set.Title(), set.Marshal(), w)
			}
			mine := m.File().Models[i]
			if mine.Fitted != set.Fitted || math.Abs(mine.Pairs[0][0].Sill()-got.Sill()) > 1e-9 {
				t.Errorf("%s differs from its text", set.Title())
			}
		}
	}
}

func TestTheLargestOfSmallDomainsAreFitted(t *testing.T) {
	m, log, err := Groups(variogram.Groups{
		exactGroup("a", "cu", 12, 40, stats(18, 1, 1)),
		exactGroup("b", "cu", 12, 60, stats(12, 1, 1)),
		exactGroup("c", "cu", 12, 80, stats(4, 1, 1)),
	}, Options{}, Borrowing{})
	if err != nil {
		t.Fatal(err)
	}
	warnings := strings.Join(log.Texts(diag.Warning), "\n")
	if !m.Entries[1].isOwn() || !strings.Contains(m.Entries[2].Set.Borrowed, "cu in domain a") ||
		!strings.Contains(warnings, "cu in domain b: the model rests on only 12 samples") {
		t.Errorf("got\n%s%s", m.Marshal(), warnings)
	}
}
