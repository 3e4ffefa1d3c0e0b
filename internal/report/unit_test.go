package report

import "testing"

func TestUnitInTheName(t *testing.T) {
	for _, c := range []struct {
		column string
		unit   GradeUnit
		warns  bool
	}{
		{"Ag_ppm", Percent, true}, {"AGPPM", Percent, true}, {"Cu (%)", PPM, true}, {"Au g/t", Percent, true},
		{"Au_ppb", GramsPerTonne, true}, {"au_opt", GramsPerTonne, true}, {"Cu_pct_idw", GramsPerTonne, true},
		{"Au_ppm", GramsPerTonne, false}, {"Au_gpt", PPM, false}, {"Cu_pct", Percent, false}, {"Ag_ppm", "", false},
		{"Pt", Percent, false}, {"GT", Percent, false},
	} {
		if log := c.unit.check(c.column); (log != nil) != c.warns {
			t.Errorf("%s in %s: got %v", c.column, c.unit, log)
		}
	}
}
