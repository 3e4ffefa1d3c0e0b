package classify

import "testing"

func FuzzParseRule(f *testing.F) {
	for _, seed := range []string{
		"Measured: pass<=1, slope>=0.9", "A:ROCK=OX|FRESH", ":", "A: <", "A: x>=1e999,", "A: x!=\x00",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if rule, err := ParseRule(text); err == nil && rule.Class == "" {
			t.Errorf("%q gives a class with no name", text)
		}
	})
}
