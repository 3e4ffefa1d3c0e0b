package model

import (
	"fmt"
	"slices"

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
			return nil, d.errorf(n, "%s must be one number; for a matrix, name its rows first, as in \"variables: [Cd, Ni]\"", key)
		}
		return nil, d.errorf(n, "%s must be a matrix of %d rows of %d numbers, one for each of the variables", key, size, size)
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
	if size > 1 {
		if err := checkDefinite(matrix, d.variables); err != nil {
			return nil, d.errorf(n, "the %s matrix %v", key, err)
		}
	}
	return matrix, nil
}
