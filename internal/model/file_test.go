package model

import (
	"strings"
	"testing"
)

const severalModels = `models:
  - {domain: 1.10, variable: Cu, nugget: 1}
  - {domain: 1.1, variable: Cu, nugget: 2, borrowed: "too few: 3"}
  - {domain: 1.1, nugget: 3}
  - {domain: both, variables: [Cu, Mo], nugget: [[4, 0], [0, 1]]}
  - {variable: Mo, nugget: 5}
`

func TestPick(t *testing.T) {
	first, err := ParseFile([]byte(severalModels), "m.yaml")
	if err != nil {
		t.Fatal(err)
	}
	f, err := ParseFile(first.Marshal(), "the copy")
	if err != nil || f.Models[1].Borrowed != "too few: 3" {
		t.Fatalf("%v, from\n%s", err, first.Marshal())
	}
	for _, c := range []struct {
		domain, variable string
		nugget           float64 // 0 for no model
	}{
		{"1.10", "cu", 1}, {"1.1", "Cu", 2}, {"1.1", "Mo", 3}, {"both", "Mo", 4}, {"1.10", "Mo", 5}, {"other", "Mo", 5},
		{"other", "Cu", 0}, {"both", "Ag", 0}, {"1.10", "", 1},
	} {
		nugget := 0.0
		if s := f.Pick(c.domain, c.variable); s != nil {
			nugget = s.Pairs[0][0].Nugget
		}
		if nugget != c.nugget {
			t.Errorf("%s has the nugget %g, want %g", Title(c.domain, c.variable), nugget, c.nugget)
		}
	}
}

func TestBadLists(t *testing.T) {
	for text, want := range map[string]string{
		severalModels + "  - {domain: both, variable: mo, nugget: 1}": "line 7, column 5: mo in domain both has a " +
			"model already, on line 5",
		severalModels + "nugget: 1":             "no other key at its top",
		"models: []":                            "models must be a list",
		"models: [3]":                           "a model must be lines",
		"models: [{domain: [a, b], nugget: 1}]": "domain must be one text",
		"models: [{variable: a, variables: [b], nugget: 1}]": "not both",
	} {
		if _, err := ParseFile([]byte(text), "m.yaml"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngives %v, want %q", text, err, want)
		}
	}
}
