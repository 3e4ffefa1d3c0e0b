package spacing

import (
	"math"
	"slices"
	"testing"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
	"geostat/internal/spacing/pattern"
)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s: got %.10g, want %.10g", what, got, want)
	}
}

func parse(t *testing.T, text string) *model.Model {
	t.Helper()
	set, err := model.Parse([]byte(text), "test")
	if err != nil {
		t.Fatal(err)
	}
	return &set.Pairs[0][0]
}

func wantWarning(t *testing.T, log diag.Log, code diag.Code) {
	t.Helper()
	if !slices.ContainsFunc(log, func(m diag.Message) bool { return m.Code == code && m.Severity == diag.Warning }) {
		t.Errorf("no warning %s in %v", code, log)
	}
}

// A linear variogram gives a² / 3L on a stratified line of length L, so a standard error of 0.1 on 600 takes √18.
func TestStudyOfALine(t *testing.T) {
	r, log, err := Study(parse(t, "structures: [{type: power, slope: 1, exponent: 1}]"), StudyOptions{
		Plan: pattern.Plan{Dim: 1, Field: geom.Vec{600}, Layout: pattern.Stratified}, Meshes: []geom.Vec{{3}, {900}},
		Precision: pattern.Precision{Mean: 1, Confidence: 0.95}, Target: 0.196,
	})
	if err != nil || len(r.Rows) != 3 || r.Rows[2].Choice != Widest {
		t.Fatal(r, err)
	}
	near(t, "variance", r.Rows[0].Variance, 3.0*3/(3*600), 1e-9)
	near(t, "widest", r.Rows[2].Spacing[0], 4.24, 1e-9)
	wantWarning(t, log, MeshTooWide)
}

// The exponential's transitive variance is a coth(a/2) - 2.
func TestTransitiveOfAnExponential(t *testing.T) {
	m := parse(t, "structures: [{type: exponential, sill: 1, scale: 1}]")
	r, _, err := Transitive(m, StudyOptions{Plan: pattern.Plan{Dim: 1}, Meshes: []geom.Vec{{1}}})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "variance", r.Variances[0].Variance, 1/math.Tanh(0.5)-2, 1e-9)
}

// Under De Wijs, drives of total length L give about α (π/2) S / L². The nugget does not count.
func TestVeinFromDrives(t *testing.T) {
	drives := pattern.Workings{Lengths: []float64{200, 200}, Spacing: 25}
	m := parse(t, "nugget: 1\nstructures: [{type: dewijs, alpha: 0.1}]")
	r, log, err := pattern.New(m).Vein(pattern.Vein{Drives: drives})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "variance", r.Variance, 0.1*math.Pi/2*10000/(400*400), 0.1)
	wantWarning(t, log, pattern.NuggetOnCores)
}

func TestTotalsOfASlab(t *testing.T) {
	set := &sample.Set{Dim: 2, Names: []string{"accumulation", "thickness"}, Values: make([][]float64, 2)}
	for n := range 16 {
		set.Points = append(set.Points, geom.Vec{float64(n % 4 * 10), float64(n / 4 * 10)})
		set.Values[0], set.Values[1] = append(set.Values[0], 6), append(set.Values[1], 2)
	}
	set.Values[0][0] = 1 // below the cut-off
	r, log, err := EstimateTotals(set, TotalsOptions{Density: 2.5, Cutoff: new(1.0)})
	if err != nil || set.Values[0][0] != 1 {
		t.Fatal(err, set.Values)
	}
	for i, want := range []float64{15 * 100 * 2 * 2.5, 15 * 100 * 6 * 2.5, 3} {
		near(t, r.Quantities[i].Name, r.Quantities[i].Total, want, 1e-12)
	}
	wantWarning(t, log, OpenDeposit)
}

func TestEmptyOptionsAreRefused(t *testing.T) {
	m := parse(t, "structures: [{type: exponential, sill: 1, scale: 1}]")
	_, _, study := Study(m, StudyOptions{Meshes: []geom.Vec{{1}}})
	_, _, transitive := Transitive(m, StudyOptions{})
	_, _, vein := pattern.New(m).Vein(pattern.Vein{})
	_, _, totals := EstimateTotals(&sample.Set{}, TotalsOptions{})
	for i, err := range []error{study, transitive, vein, totals} {
		if !diag.IsInvalid(err) {
			t.Errorf("job %d: %v", i, err)
		}
	}
}
