package drillhole

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"geostat/internal/diag"
)

func TestResiduals(t *testing.T) {
	const vein = "A 0 8 1 - w; A 8 9 10 - w; A 9 9.5 40 - v; A 9.5 15.5 2 - w"
	for _, c := range []struct {
		rule         Residual
		assays, want string
	}{
		{ResidualDrop, vein, "0 4 1 - w; 4 8 1 - w; 9.5 13.5 2 - w; 13.5 15.5 2 - w"},
		{ResidualKeep, vein, "0 4 1 - w; 4 8 1 - w; 8 9 10 - w; 9 9.5 40 - v; 9.5 13.5 2 - w; 13.5 15.5 2 - w"},
		{ResidualMerge, vein, "0 4 1 - w; 4 9 2.8 - w; 9 9.5 40 - v; 9.5 13.5 2 - w; 13.5 15.5 2 - w"},
		{ResidualSpread, vein, "0 4.5 1 - w; 4.5 9 3 - w; 9 9.5 40 - v; 9.5 12.5 2 - w; 12.5 15.5 2 - w"},
		{ResidualKeep, "A 0 4.4 1; A 4.4 5", "0 4 1 -"},
		{ResidualMerge, "A 0 4 1; A 4 8; A 8 9 5", "0 4 1 -"},
		{ResidualSpread, "A 0 6.6 1; A 6.6 9", "0 4.5 1 -"},
	} {
		options := Options{MinCoverage: 0.5, Residual: c.rule}
		r := averagingCase{assays: c.assays, options: options}.composite(t, 4, false)
		if got := describe(r.Samples); got != c.want {
			t.Errorf("%s: got %s, want %s", c.rule, got, c.want)
		}
		b := r.Balances[0]
		if math.Abs(b.In.Metal-b.Out.Metal-b.Dropped.Metal)+math.Abs(b.In.Length-b.Out.Length-b.Dropped.Length) > 1e-9 {
			t.Errorf("%s of %s: the balance is %+v", c.rule, c.assays, b)
		}
	}
}

func TestLostMetalIsAWarning(t *testing.T) {
	// Each lens gives ten composites of grade 1, and a tail that is dropped.
	lenses := func(count int, tail, grade float64) string {
		var rows strings.Builder
		for i := range count {
			fmt.Fprintf(&rows, "A %[1]d %[2]d 1 - ore; A %[2]d %[3]g %[4]g - ore; A %[3]g %[5]d - - waste;",
				50*i, 50*i+40, float64(50*i+40)+tail, grade, 50*i+50)
		}
		return rows.String()
	}
	for name, c := range map[string]struct {
		assays string
		warns  bool
	}{
		"under 1%":                {lenses(1, 0.3, 1), false},
		"over 1%":                 {lenses(1, 0.5, 1), true},
		"a small domain":          {"A 0 400 1 - ore; A 400 401 0.1 - dyke", true},
		"ordinary tails of many":  {lenses(20, 1, 1), false},
		"rich tails of many":      {lenses(20, 0.5, 3), true},
		"a domain with no metal":  {"A 0 4 1 - ore; A 4 5 0 - dyke", false},
		"no domains, a rich tail": {"A 0 40 1; A 40 41 9", true},
	} {
		for _, rule := range []Residual{"", ResidualDrop} {
			o, want := Options{Length: 4, MinCoverage: 0.5, Residual: rule}, c.warns
			want = want || rule == "" && name == "ordinary tails of many" // nobody asked for that
			_, log, err := Composite(campaign{assays: c.assays}.tables(), o)
			if got := slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == LostMetal }); err != nil ||
				got != want {
				t.Errorf("%s, rule %q: %v, %v", name, rule, log, err)
			}
		}
	}
}
