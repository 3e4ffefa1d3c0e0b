package model

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"geostat/internal/format/yamldoc"
)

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
		return 0, d.errorf(n, "%s must be a number, not %.40q: write decimals with a point, and lists as [500, 350]", key, n.Value)
	case err != nil || math.IsNaN(x):
		return 0, d.errorf(n, "%s must be a number, not %.40q", key, n.Value)
	case x != 0 && !math.IsInf(x, 0) && (math.Abs(x) > maxMagnitude || math.Abs(x) < 1/maxMagnitude):
		return 0, d.errorf(n, "%s is %g, outside the limits of %g to %g: change the units", key, x, 1/maxMagnitude, maxMagnitude)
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
