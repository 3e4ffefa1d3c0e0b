package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"geostat/internal/format/yamldoc"
)

// The limits of a model file.
const (
	MaxVariables  = 100
	MaxStructures = 100
	maxMagnitude  = 1e100 // of a number and of its inverse, so that squares stay finite
)

// Parse reads a model file. The name is for error messages.
func Parse(data []byte, name string) (*Set, error) {
	root, err := yamldoc.Parse(data, name)
	if err != nil {
		return nil, err
	}
	if isEmpty(root) {
		return nil, fmt.Errorf("%s: the model file is empty: it needs a nugget, structures or both", name)
	}
	d := &decoder{name: name}
	return d.set(root)
}

func (d *decoder) set(root *yaml.Node) (*Set, error) {
	fields, err := d.fields(root, "a model file", []string{"nugget", "structures", "variables", "fit"})
	if err != nil {
		return nil, err
	}
	if err := d.readVariables(fields["variables"]); err != nil {
		return nil, err
	}
	nugget := squareMatrix(max(1, len(d.variables)))
	if n := fields["nugget"]; n != nil {
		if nugget, err = d.coefficients(n, "nugget"); err != nil {
			return nil, err
		}
	}
	set := &Set{Variables: d.variables, Pairs: make([][]Model, len(nugget))}
	for i, row := range nugget {
		for _, c := range row {
			set.Pairs[i] = append(set.Pairs[i], Model{Nugget: c})
		}
	}
	if err := d.readStructures(fields["structures"], set); err != nil {
		return nil, err
	}
	for i := range set.Pairs {
		m := set.Pairs[i][i]
		if m.Nugget > 0 || slices.ContainsFunc(m.Structures, func(s Structure) bool { return s.Sill > 0 }) {
			continue
		}
		subject := "the model"
		if len(set.Pairs) > 1 {
			subject = d.variables[i]
		}
		return nil, d.errorf(root, "%s has no variance: give it a nugget or a sill above 0", subject)
	}
	return set, nil
}

func (d *decoder) readVariables(n *yaml.Node) error {
	if isEmpty(n) {
		return nil
	}
	for _, item := range items(n) {
		switch {
		case item.Kind != yaml.ScalarNode || item.Value == "":
			return d.errorf(item, "variables must be a list of names, as in [Cd, Ni]")
		case indexFold(d.variables, item.Value) >= 0:
			return d.errorf(item, "variable %.40q is listed twice", item.Value)
		case len(d.variables) == MaxVariables:
			return d.errorf(item, "more variables than the limit of %d", MaxVariables)
		}
		d.variables = append(d.variables, item.Value)
	}
	return nil
}

func (d *decoder) readStructures(n *yaml.Node, set *Set) error {
	switch {
	case isEmpty(n):
		return nil
	case n.Kind != yaml.SequenceNode:
		return d.errorf(n, "structures must be a list: start each one with \"- type:\"")
	case len(n.Content) > MaxStructures:
		return d.errorf(n, "more structures than the limit of %d", MaxStructures)
	}
	for _, item := range items(n) {
		s, sills, err := d.structure(item)
		if err != nil {
			return err
		}
		for i, row := range sills {
			for j, sill := range row {
				s.Sill = sill
				set.Pairs[i][j].Structures = append(set.Pairs[i][j].Structures, s)
			}
		}
	}
	return nil
}

// coefficients reads a nugget or a sill: a number for one variable, and a positive semi-definite matrix for several.
func (d *decoder) coefficients(n *yaml.Node, key string) ([][]float64, error) {
	size := max(1, len(d.variables))
	matrix := squareMatrix(size)
	if x, err := d.number(n, key); err == nil && x == 0 {
		return matrix, nil
	}
	rows := items(n)
	if len(rows) != size || slices.ContainsFunc(rows, func(row *yaml.Node) bool { return len(items(row)) != size }) {
		if size == 1 {
			return nil, d.errorf(n, `%s must be one number; a matrix needs a line like "variables: [Cd, Ni]"`, key)
		}
		return nil, d.errorf(n, "%s must be a matrix of %d rows of %d numbers, one a variable", key, size, size)
	}
	for i, row := range rows {
		for j, cell := range items(row) {
			x, err := d.finite(cell, key)
			if err != nil {
				return nil, err
			}
			if i == j && x < 0 {
				return nil, d.errorf(cell, "%s is %g, but a variance cannot be negative", key, x)
			}
			matrix[i][j] = x
		}
	}
	if err := checkDefinite(matrix, d.variables); err != nil {
		return nil, d.errorf(n, "the %s matrix %v", key, err)
	}
	return matrix, nil
}

// decoder reads values from the nodes of a YAML file, strictly. Its errors give the line and column.
type decoder struct {
	name      string
	variables []string
}

func (d *decoder) errorf(n *yaml.Node, format string, args ...any) error {
	return yamldoc.Errorf(d.name, n, format, args...)
}

// fields returns a mapping's values by key. An unknown key is an error.
func (d *decoder) fields(n *yaml.Node, what string, keys []string) (map[string]*yaml.Node, error) {
	if n.Kind != yaml.MappingNode {
		return nil, d.errorf(n, "%s must be lines of \"key: value\", with the keys %s", what, strings.Join(keys, ", "))
	}
	values := map[string]*yaml.Node{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key := n.Content[i]
		if !slices.Contains(keys, key.Value) {
			return nil, d.errorf(key, "unknown key %.40q in %s: %s", key.Value, what, Suggest(key.Value, keys))
		}
		values[key.Value] = n.Content[i+1]
	}
	return values, nil
}

// number reads a decimal number, or .inf.
func (d *decoder) number(n *yaml.Node, key string) (float64, error) {
	if n.Kind != yaml.ScalarNode {
		return 0, d.errorf(n, "%s must be one number here", key)
	}
	if strings.EqualFold(strings.TrimPrefix(n.Value, "+"), ".inf") {
		return math.Inf(1), nil
	}
	x, err := strconv.ParseFloat(n.Value, 64)
	switch {
	case err != nil && strings.ContainsAny(n.Value, ", "):
		return 0, d.errorf(n, "%s must be a number, not %.40q: write decimals with a point, and lists as [500, 350]",
			key, n.Value)
	case err != nil || math.IsNaN(x):
		return 0, d.errorf(n, "%s must be a number, not %.40q", key, n.Value)
	case x != 0 && !math.IsInf(x, 0) && (math.Abs(x) > maxMagnitude || math.Abs(x) < 1/maxMagnitude):
		return 0, d.errorf(n, "%s is %g, outside the limits of %g to %g: change the units",
			key, x, 1/maxMagnitude, maxMagnitude)
	}
	return x, nil
}

// finite reads a number other than infinity.
func (d *decoder) finite(n *yaml.Node, key string) (float64, error) {
	x, err := d.number(n, key)
	if math.IsInf(x, 0) {
		return 0, d.errorf(n, "%s must be finite", key)
	}
	return x, err
}

// items returns the members of a list, or the node alone if it is not a list.
func items(n *yaml.Node) []*yaml.Node {
	if n.Kind != yaml.SequenceNode {
		return []*yaml.Node{n}
	}
	return n.Content
}

// isEmpty reports whether a key is absent or has no value.
func isEmpty(n *yaml.Node) bool { return n == nil || n.Tag == "!!null" }

// Suggest returns the remedy for an unknown word: the choice it is nearest to, or else all the choices.
func Suggest(word string, choices []string) string {
	word = strings.ToLower(word)
	best, least := "", min(len(word)/2, 2)+1
	for _, choice := range choices {
		if len(word) >= 3 && strings.HasPrefix(choice, word) {
			best = choice
			break
		}
		if d := editDistance(word[:min(len(word), 40)], choice); d < least {
			best, least = choice, d
		}
	}
	if best == "" {
		return "choose from " + strings.Join(choices, ", ")
	}
	return fmt.Sprintf("did you mean %q?", best)
}

// editDistance counts the insertions, deletions and substitutions that change a into b.
func editDistance(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0] = i + 1
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
