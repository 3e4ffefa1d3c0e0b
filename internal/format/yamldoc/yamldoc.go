// Package yamldoc reads one YAML document, however it was saved, into a tree of
// bounded size that keeps its line numbers.
package yamldoc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"geostat/internal/format/table"
)

// The limits on a document. MaxDepth and MaxNodes count with aliases written out.
const (
	MaxBytes = 1 << 20
	MaxDepth = 32
	MaxNodes = 200_000
)

// Parse returns the root of a document, or nil if it is empty. The tree holds no aliases and no merge keys (<<), and no
// mapping has a key twice. Messages call the file name.
func Parse(data []byte, name string) (*yaml.Node, error) {
	text, err := table.DecodeText(bytes.NewReader(data), MaxBytes)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	// Editors and web pages slip in no-break spaces, which look like indentation and are not.
	text = bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" "))
	decoder := yaml.NewDecoder(bytes.NewReader(text))
	var root *yaml.Node
	for {
		var doc yaml.Node
		if err := decoder.Decode(&doc); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, syntaxError(name, text, err)
		}
		if len(doc.Content) == 0 || doc.Content[0].Tag == "!!null" {
			continue
		}
		if root != nil {
			return nil, fmt.Errorf("%s: line %d: a second document starts here; remove it, or the ---", name, doc.Line)
		}
		root = doc.Content[0]
	}
	if root == nil {
		return nil, nil
	}
	return (&expander{name: name}).expand(root, 1)
}

// Errorf returns an error that begins "name: line N, column C: ", or with the name alone if node is nil.
func Errorf(name string, node *yaml.Node, format string, args ...any) error {
	if node == nil {
		return fmt.Errorf("%s: %w", name, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s: line %d, column %d: %w", name, node.Line, node.Column, fmt.Errorf(format, args...))
}

// syntaxError adds a line, where the library gives none, and a remedy.
func syntaxError(name string, text []byte, err error) error {
	message := strings.TrimPrefix(err.Error(), "yaml: ")
	remedy := "check the indentation, colons and brackets there"
	line, tab := 1, bytes.Index(text, []byte("\n\t"))
	switch {
	case strings.Contains(message, "max depth"):
		remedy = fmt.Sprintf("the limit is %d levels", MaxDepth)
	case strings.Contains(message, "unknown anchor"):
		remedy = "define it above with &, or put a text that starts with * in quotes"
		_, rest, _ := strings.Cut(message, "'")
		anchor, _, _ := strings.Cut(rest, "'")
		line = lineOf(text, bytes.Index(text, []byte("*"+anchor)))
	case strings.Contains(message, "control characters"):
		remedy = "take them out, or save the file as UTF-8"
		line = lineOf(text, bytes.IndexFunc(text, func(r rune) bool {
			return r < ' ' && r != '\n' && r != '\t' || r >= 0x7f && r < 0xa0
		}))
	case tab >= 0:
		remedy = fmt.Sprint("indent with spaces, not tabs as on line ", 1+lineOf(text, tab))
	}
	if !strings.HasPrefix(message, "line ") {
		message = fmt.Sprintf("line %d: %s", line, message)
	}
	return fmt.Errorf("%s: %.200s; %s", name, message, remedy)
}

func lineOf(text []byte, offset int) int { return 1 + bytes.Count(text[:max(offset, 0)], []byte("\n")) }

// expander copies a tree with its aliases written out, within the limits.
type expander struct {
	name  string
	nodes int
}

func (e *expander) expand(node *yaml.Node, depth int) (*yaml.Node, error) {
	if depth > MaxDepth {
		return nil, Errorf(e.name, node, "nested deeper than the limit of %d levels; "+
			"check the brackets, and that no alias refers to itself", MaxDepth)
	}
	if e.nodes++; e.nodes > MaxNodes {
		return nil, Errorf(e.name, node, "more than the limit of %d values, with aliases written out", MaxNodes)
	}
	if node.Kind == yaml.AliasNode {
		node = node.Alias
	}
	out := *node
	out.Anchor, out.Content = "", nil
	for _, child := range node.Content {
		expanded, err := e.expand(child, depth+1)
		if err != nil {
			return nil, err
		}
		out.Content = append(out.Content, expanded)
	}
	if out.Kind == yaml.MappingNode {
		return &out, e.settleKeys(&out)
	}
	return &out, nil
}

// settleKeys refuses a repeated key, and replaces a merge key with those entries
// of its mappings that are not there yet.
func (e *expander) settleKeys(mapping *yaml.Node) error {
	lines := map[string]int{}
	var entries, sources []*yaml.Node
	for pair := range slices.Chunk(mapping.Content, 2) {
		key, value := pair[0], pair[1]
		if key.Kind != yaml.ScalarNode {
			return Errorf(e.name, key, "a key must be a name, not a list or a mapping")
		}
		if line, repeated := lines[key.Value]; repeated {
			return Errorf(e.name, key, "%.40q is given twice, here and on line %d; keep one", key.Value, line)
		}
		lines[key.Value] = key.Line
		switch {
		case key.Tag != "!!merge":
			entries = append(entries, key, value)
		case value.Kind == yaml.SequenceNode:
			sources = value.Content
		default:
			sources = []*yaml.Node{value}
		}
	}
	for _, source := range sources {
		if source.Kind != yaml.MappingNode {
			return Errorf(e.name, source, "<< takes a mapping, or a list of them")
		}
		for pair := range slices.Chunk(source.Content, 2) {
			if key := pair[0]; lines[key.Value] == 0 {
				lines[key.Value] = key.Line
				entries = append(entries, pair...)
			}
		}
	}
	mapping.Content = entries
	return nil
}
