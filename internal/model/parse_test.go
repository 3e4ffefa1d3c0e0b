package model

import (
	"math"
	"strings"
	"testing"

	"geostat/internal/geom"
)

const nested = `nugget: 0.03
structures:
  - type: spherical
    sill: 0.05
    range: [500, 350, 120]
    angles: [60, -10, 15]
  - type: exponential
    sill: 0.065
    range: [2400, 1500, 600]
    angles: [60, -10, 15]
`

// canonical files are written back as they are.
var canonical = []string{nested, "nugget: 1.0e-07\n", `variables: ["Cd", "Ni"]
nugget: [[0.5, 0.6], [0.6, 11]]
structures:
  - type: matern
    sill: [[0.25, -2], [-2, 16]]
    smoothness: 1.5
    range: [.inf, 1.3]
    angles: [30]
  - type: power
    slope: [[1, 0], [0, 0]]
    exponent: 0.5
`}

func mustParse(t *testing.T, text string) *Set {
	t.Helper()
	set, err := Parse([]byte(text), "m.yaml")
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func oneStructure(keys string) string { return "structures:\n  - {type: " + keys + "}\n" }

func TestNestedModelMatchesGstat(t *testing.T) {
	m := mustParse(t, nested).Pairs[0][0]
	prepared := m.Prepare()
	for h, want := range map[geom.Vec]float64{{}: 0, {30}: 0.0407055685807, {0, 0, 40}: 0.0644249157636,
		{-300, 200, 60}: 0.113518568437} {
		if !near(m.Gamma(h), want, 1e-11) || !near(prepared.Gamma(h), want, 1e-11) {
			t.Errorf("at %v: %.12g and %.12g, want %.12g", h, m.Gamma(h), prepared.Gamma(h), want)
		}
	}
	if !m.Bounded() || !near(m.Sill(), 0.145, 1e-15) {
		t.Errorf("the sill is %g", m.Sill())
	}
}

func TestMarshalRoundTrip(t *testing.T) {
	for _, text := range canonical {
		if got := mustParse(t, text+"fit: {anything: [1]}\n").Marshal(); string(got) != text {
			t.Errorf("got\n%swant\n%s", got, text)
		}
	}
}

func TestZonalStructureIsConstantAlongItsAxis(t *testing.T) {
	m := mustParse(t, oneStructure("spherical, sill: 1, range: [.inf, .inf, 10]")).Pairs[0][0]
	if m.Gamma(geom.Vec{900, -400}) != 0 || m.Gamma(geom.Vec{900, -400, 5}) != 11.0/16 {
		t.Error("gamma depends on more than z")
	}
}

// lineShape is a family that is valid on a line only.
type lineShape struct{ Spherical }

func (lineShape) Traits() Traits { return Traits{Name: "line", MaxDim: 1} }

func TestCheckDim(t *testing.T) {
	for _, c := range []struct {
		geometry string
		shape    Shape
		highest  int
	}{
		{"range: 5", Spherical{}, 3},
		{"range: [5, 3]", Spherical{}, 2},
		{"range: 5", lineShape{}, 1},
		{"range: [5, .inf, 2]", lineShape{}, 2},
		{"range: [.inf, .inf, 2], angles: [30, -20, 10]", lineShape{}, 3},
	} {
		m := mustParse(t, oneStructure("spherical, sill: 1, "+c.geometry)).Pairs[0][0]
		m.Structures[0].Shape = c.shape
		for dim := 1; dim <= 3; dim++ {
			if err := m.CheckDim(dim); (err == nil) != (dim <= c.highest) {
				t.Errorf("%s in %d-D: %v", c.geometry, dim, err)
			}
		}
	}
}

var refused = map[string]string{
	"":                             "empty",
	"nugget: 0":                    "no variance",
	"nugget: -1":                   "line 1, column 9: nugget is -1",
	"nugget: 0,5":                  "with a point",
	"nugget: .nan":                 "must be a number",
	"nugget: .inf":                 "finite",
	"nuget: 1":                     `line 1, column 1: unknown key "nuget" in a model file: did you mean "nugget"?`,
	"x,y,z\n1,2,3":                 "key: value",
	"structures: spherical":        "must be a list",
	"nugget: [[1, 0], [0, 1]]":     "variables",
	"variables: [a, A]":            "twice",
	"variables: [a, b]\nnugget: 1": "2 rows of 2",
	"variables: [a, b]\nnugget: [[1, 0], [0, 0]]":      "b has no variance",
	"variables: [a, b]\nnugget: [[1, 0.5], [0.4, 1]]":  "not symmetric",
	"variables: [a, b]\nnugget: [[1e8, 2], [2, 1e-8]]": "semi-definite",
	"variables: [a, b, c]\n" + oneStructure("cubic, range: 1, "+
		"sill: [[1, .9, .9], [.9, 1, -.9], [.9, -.9, 1]]"): "the sill matrix is not positive",
	oneStructure("sph"):                                           `did you mean "spherical"`,
	oneStructure("nugget, sill: 1"):                               "above them",
	oneStructure("cubic, sill: 1"):                                "needs the key range",
	oneStructure("matern, sill: 1, range: 1"):                     "needs the key smoothness",
	oneStructure("matern, sill: 1, range: 1, smoothness: 0"):      "above 0",
	oneStructure("matern, sill: 1, range: 1, smoothness: 1e-9"):   "give scale",
	oneStructure("power, slope: 1, exponent: 2"):                  "below 2",
	oneStructure("power, slope: 1, exponent: 1, range: 2"):        `unknown key "range"`,
	oneStructure("cubic, sill: 1, range: 1, scale: 1"):            "not both",
	oneStructure("cubic, sill: 1, range: [1, 0]"):                 "above 0",
	oneStructure("cubic, sill: 1, range: .inf"):                   "never varies",
	oneStructure("cubic, sill: 1, range: [1, 2, 3, 4]"):           "one number",
	oneStructure("cubic, sill: 1, range: 1, angels: [3]"):         `did you mean "angles"`,
	oneStructure("cubic, sill: 1, range: [2, 1], angles: [3, 4]"): "three lengths",
}

func TestParseRefuses(t *testing.T) {
	for text, want := range refused {
		if _, err := Parse([]byte(text), "m.yaml"); err == nil || !strings.HasPrefix(err.Error(), "m.yaml: ") ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

// FuzzParse holds that a file is either refused or gives a usable model, which can be written and read again.
func FuzzParse(f *testing.F) {
	for _, text := range canonical {
		f.Add([]byte(text))
	}
	for text := range refused {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		set, err := Parse(data, "m.yaml")
		if err != nil {
			return
		}
		if gamma := set.Pairs[0][0].Gamma(geom.Vec{3, -4, 1}); gamma < 0 || math.IsNaN(gamma) || math.IsInf(gamma, 0) {
			t.Fatalf("gamma is %g", gamma)
		}
		again, err := Parse(set.Marshal(), "again.yaml")
		// A scale at the limit has a range beyond it.
		if err != nil && !strings.Contains(err.Error(), "outside the limits") {
			t.Fatalf("%v in\n%s", err, set.Marshal())
		}
		if err == nil && !near(again.Pairs[0][0].Sill(), set.Pairs[0][0].Sill(), 1e-11) {
			t.Fatalf("reading back changed the sill of\n%s", set.Marshal())
		}
	})
}
