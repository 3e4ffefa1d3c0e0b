package main

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/format/output"
	"geostat/internal/model"
)

// readModelSet reads a whole model file.
func (a *app) readModelSet(path string) (*model.Set, error) {
	data, err := a.readAll(path)
	if err != nil {
		return nil, err
	}
	return model.Parse(data, displayName(path))
}

// readModel reads the model of one variable, whose name may be empty if the file has only one.
func (a *app) readModel(path, variable string) (*model.Model, error) {
	set, err := a.readModelSet(path)
	if err != nil {
		return nil, err
	}
	i, err := a.modelIndex(set, path, variable)
	if err != nil {
		return nil, err
	}
	return &set.Pairs[i][i], nil
}

// modelIndex finds a variable in a model file, and warns if the file's only one has another name.
func (a *app) modelIndex(set *model.Set, path, variable string) (int, error) {
	i, err := set.Index(variable)
	if err != nil {
		return 0, fmt.Errorf("%s: %w: pick one with --var", displayName(path), err)
	}
	if variable != "" && len(set.Variables) == 1 && !strings.EqualFold(set.Variables[0], variable) {
		a.warnf("%s is the model of %s, and is used for %s", displayName(path), set.Variables[0], variable)
	}
	return i, nil
}

// tabulateModel writes a table of a model file, whose rows come from the model of each variable and each pair of them,
// or of the one variable named. Where there are several, the columns variable and variable2 come first.
func (a *app) tabulateModel(path, variable string, columns []string, rows func(*model.Model) ([][]output.Cell, error)) error {
	set, err := a.readModelSet(path)
	if err != nil {
		return err
	}
	pairs := variablePairs(len(set.Pairs))
	if variable != "" {
		i, err := a.modelIndex(set, path, variable)
		if err != nil {
			return err
		}
		pairs = [][2]int{{i, i}}
	}
	if len(pairs) > 1 {
		columns = slices.Concat([]string{"variable", "variable2"}, columns)
	}
	t := output.NewTable(columns...)
	for _, pair := range pairs {
		var names []output.Cell
		if len(pairs) > 1 {
			names = []output.Cell{output.Text(set.Variables[pair[0]]), output.Text("")}
			if pair[0] != pair[1] {
				names[1] = output.Text(set.Variables[pair[1]])
			}
		}
		cells, err := rows(&set.Pairs[pair[0]][pair[1]])
		if err != nil {
			return fmt.Errorf("%s: %w", displayName(path), err)
		}
		for _, row := range cells {
			t.Add(slices.Concat(names, row)...)
		}
	}
	return a.writeTable(t)
}

// variablePairs lists each of n variables with itself, then each with the later ones.
func variablePairs(n int) [][2]int {
	var direct, cross [][2]int
	for i := range n {
		direct = append(direct, [2]int{i, i})
		for j := i + 1; j < n; j++ {
			cross = append(cross, [2]int{i, j})
		}
	}
	return append(direct, cross...)
}
