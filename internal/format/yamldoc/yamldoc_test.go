package yamldoc

import (
	"fmt"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"golang.org/x/text/encoding/unicode"
)

func flatten(n *yaml.Node) string {
	if n == nil {
		return "empty"
	}
	if n.Kind == yaml.ScalarNode {
		return n.Value
	}
	var parts []string
	for _, child := range n.Content {
		parts = append(parts, flatten(child))
	}
	return fmt.Sprint(parts)
}

func laughs() string {
	text := "k0: &k0 [1, 1, 1, 1, 1, 1, 1, 1, 1]\n"
	for i := 1; i < 12; i++ {
		text += fmt.Sprintf("k%d: &k%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*k%d, ", i-1), 9))
	}
	return text
}

// cases gives each text's tree, or the start of its error.
func cases() map[string]string {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("a: é\r\nb: 2\r\n")
	return map[string]string{
		wide:                                    "[a é b 2]",
		"\ufeffa: é\rb: 2":                      "[a é b 2]",
		"a: \xe9\r\nb:\r\n  - 2":                "[a é b [2]]",
		"a:\n\u00a0\u00a0b: 2":                  "[a [b 2]]",
		"# nothing\n":                           "empty",
		"---\na: 1\n---\n":                      "[a 1]",
		"a: &r [1, 2]\nb: *r":                   "[a [1 2] b [1 2]]",
		"a: &r {p: 1, q: 2}\nb: {<<: *r, q: 3}": "[a [p 1 q 2] b [q 3 p 1]]",
		"a: 1\nb: 2\na: 3":                      `m.yaml: line 3, column 1: "a" is given twice, here and on line 1`,
		"a: 1\n---\nb: 2":                       "m.yaml: line 2: a second document",
		"a:\n\tb: 1": "m.yaml: line 2: found character that cannot start any token; " +
			"indent with spaces",
		"a: 1\nb: *r":   "m.yaml: line 2: unknown anchor",
		"a: 1\nb: \x01": "m.yaml: line 2: control characters",
		"a: b: c":       "m.yaml: line 1: ",
		"a: {<<: 1}":    "m.yaml: line 1, column 9: << takes",
		"[1]: 2":        "m.yaml: line 1, column 1: a key must be a name",
		"a: &r [*r]":    "m.yaml: line 1, column 8: nested deeper",
		strings.Repeat("[", 40) + strings.Repeat("]", 40): "m.yaml: line 1, column 33: nested deeper",
		strings.Repeat("[", 20000):                        "m.yaml: line 1: exceeded max depth",
	}
}

func TestParse(t *testing.T) {
	for text, want := range cases() {
		root, err := Parse([]byte(text), "m.yaml")
		got := fmt.Sprint(err)
		if err == nil {
			got = flatten(root)
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%.60q: got %s, want %s", text, got, want)
		}
	}
}

func TestLimits(t *testing.T) {
	for text, want := range map[string]string{laughs(): "limit of 200000 values",
		strings.Repeat("#\n", MaxBytes): "limit of 1 MiB"} {
		if _, err := Parse([]byte(text), "m.yaml"); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range cases() {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse(data, "m.yaml"); err != nil && !strings.HasPrefix(err.Error(), "m.yaml: ") {
			t.Errorf("the error does not name the file: %v", err)
		}
	})
}
