package input

import (
	"fmt"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/output"
	"geostat/internal/model"
)

// ReadModelSet reads a whole model file.
func ReadModelSet(a *cli.App, path string) (*model.Set, error) {
	data, err := a.ReadAll(path)
	if err != nil {
		return nil, err
	}
	return model.Parse(data, cli.DisplayName(path))
}

// ReadModel reads the model of one variable, whose name may be empty if the file has only one.
func ReadModel(a *cli.App, path, variable string) (*model.Model, error) {
	set, err := ReadModelSet(a, path)
	if err != nil {
		return nil, err
	}
	i, err := ModelIndex(a, set, path, variable)
	if err != nil {
		return nil, err
	}
	return &set.Pairs[i][i], nil
}

// ModelIndex finds a variable in a model file, and warns if the file's only one has another name.
func ModelIndex(a *cli.App, set *model.Set, path, variable string) (int, error) {
	i, err := set.Index(variable)
	if err != nil {
		return 0, fmt.Errorf("%s: %w: pick one with --var", cli.DisplayName(path), err)
	}
	if variable != "" && len(set.Variables) == 1 && !strings.EqualFold(set.Variables[0], variable) {
		a.Warnf("%s is the model of %s, and is used for %s", cli.DisplayName(path), set.Variables[0], variable)
	}
	return i, nil
}

// TabulateModel writes a table of a model file, whose rows come from the model of each variable and each pair of them,
// or of the one variable named. Where there are several, the columns variable and variable2 come first.
func TabulateModel(a *cli.App, path, variable string, columns []string, rows func(*model.Model) ([][]output.Cell, error)) error {
	set, err := ReadModelSet(a, path)
	if err != nil {
		return err
	}
	pairs := VariablePairs(len(set.Pairs))
	if variable != "" {
		i, err := ModelIndex(a, set, path, variable)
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
			return fmt.Errorf("%s: %w", cli.DisplayName(path), err)
		}
		for _, row := range cells {
			t.Add(slices.Concat(names, row)...)
		}
	}
	return a.WriteTable(t)
}

// VariablePairs lists each of n variables with itself, then each with the later ones.
func VariablePairs(n int) [][2]int {
	var direct, cross [][2]int
	for i := range n {
		direct = append(direct, [2]int{i, i})
		for j := i + 1; j < n; j++ {
			cross = append(cross, [2]int{i, j})
		}
	}
	return append(direct, cross...)
}
