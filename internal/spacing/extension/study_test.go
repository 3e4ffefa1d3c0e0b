package extension

import (
	"slices"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
)

func hasCode(log diag.Log, code diag.Code) bool {
	return slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == code })
}

// Under a linear variogram, the two ends of a segment l give it a variance of l/6, and a point has l/3 within it.
func TestStudy(t *testing.T) {
	set := model.Single(*single(model.Power{Exponent: 1}, 0, 1))
	samples, _ := SamplesAt([]geom.Vec{{94}, {106}, {150}}, nil, geom.Vec{}, "holes")
	panels, log, err := Geometry{Sizes: []geom.Vec{{12}}, Centre: &geom.Vec{100}, Margin: new(0.0)}.Panels(samples)
	if err != nil || !hasCode(log, OutsideMargin) {
		t.Fatal(log, err)
	}
	r, _, err := Study(set, panels, Options{Cells: []int{2}})
	row := must(r, err).Rows[0]
	near(t, "extension variance", row.Exact.Variance, 2, 1e-9)
	near(t, "kriging variance", row.Exact.Kriging, 2, 1e-9)
	near(t, "dispersion variance", row.Dispersion, 4, 1e-9)
	near(t, "mean variogram of two points", row.Discretised.GammaPanel, 3, 1e-9)

	panels, log, err = Geometry{Sizes: []geom.Vec{{12}}, Within: &geom.Vec{6}}.Panels(samples)
	if err != nil || !hasCode(log, FarSamples) || !hasCode(log, PanelTooLarge) {
		t.Fatal(log, err)
	}
	if _, log, err := Study(set, panels, Options{}); err != nil || !hasCode(log, NegativeDispersion) {
		t.Error(log, err)
	}
	for _, o := range []Options{{Means: []float64{0}}, {Means: []float64{1, 2}}, {Cells: []int{0}}, {Confidence: 90}} {
		if _, _, err := Study(set, panels, o); !diag.IsInvalid(err) {
			t.Errorf("%v: %v", o, err)
		}
	}
	if _, _, err := Study(set, []Panel{{}}, Options{}); err == nil {
		t.Error("a panel with no samples is accepted")
	}
}
