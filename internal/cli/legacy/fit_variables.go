package legacy

import (
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/cli/input"
	"geostat/internal/fit"
	"geostat/internal/format/table"
)

func fitNameList(names []string) string { return strings.Join(names[:min(len(names), 20)], ", ") }

// pickRows settles the variables, and returns the rows of each direct and cross variogram.
func (v *experimental) pickRows(t *table.Table, wanted []string) (map[[2]int][]int, error) {
	firsts, seconds := fitTexts(t, "variable"), fitTexts(t, "variable2")
	var names []string
	seen := map[string]bool{}
	for row, name := range firsts {
		if seconds[row] == "" {
			seconds[row] = name
		}
		if seconds[row] == name && !seen[name] {
			names, seen[name] = append(names, name), true
		}
	}
	if len(names) == 0 {
		return nil, t.Errorf(-1, -1, "there are only cross variograms, and the fit needs a direct one")
	}
	if row := slices.Index(firsts, ""); row >= 0 && len(names) > 1 {
		return nil, t.Errorf(row, -1, "the row names no variable, as others do: fill it in, or remove the row")
	}
	if v.variables = wanted; len(wanted) == 0 {
		v.variables = names
	}
	numbers := map[string]int{}
	for number, name := range v.variables {
		i := slices.Index(names, name)
		if i < 0 {
			i = slices.IndexFunc(names, func(known string) bool { return table.Key(known) == table.Key(name) || known == "" && len(names) == 1 })
		}
		if i < 0 || names[i] == "" && len(v.variables) > 1 {
			return nil, t.Errorf(-1, -1, "there is no variogram of %q: --var takes %s", name, fitNameList(names))
		}
		if _, twice := numbers[names[i]]; twice {
			return nil, cli.Usagef("--var names %s twice", name)
		}
		if numbers[names[i]] = number; number == fit.MaxVariables {
			return nil, cli.Usagef("%s: more variables than the limit of %d: pick some with --var", t.Name, fit.MaxVariables)
		}
	}
	rows := map[[2]int][]int{}
	for row := range firsts {
		i, ok := numbers[firsts[row]]
		if j, both := numbers[seconds[row]]; ok && both {
			pair := [2]int{min(i, j), max(i, j)}
			rows[pair] = append(rows[pair], row)
		}
	}
	for _, pair := range input.VariablePairs(len(v.variables)) {
		if rows[pair] == nil {
			return nil, cli.Usagef("%s has no cross variogram of %s and %s, which takes samples that have both: pick one with --var",
				t.Name, v.variables[pair[0]], v.variables[pair[1]])
		}
	}
	return rows, nil
}

// fitTexts returns a copy of a column, which is all empty if the table has none of that name.
func fitTexts(t *table.Table, name string) []string {
	if col, ok := t.Find(name); ok {
		return slices.Clone(t.Texts(col))
	}
	return make([]string, t.Len())
}

// readKind notes the transform and the estimator of a variogram, and refuses a mixture, or a fan without its weights.
func (v *experimental) readKind(t *table.Table, pair [2]int) error {
	_, weighted := t.Find("fit_weight")
	if _, fan := t.Find("hxx"); fan && !weighted {
		return t.Errorf(-1, -1, "there is a column hxx but no fit_weight: a fan needs both, so restore it, or remove hxx to hyz too")
	}
	transforms, estimators := fitTexts(t, "transform"), fitTexts(t, "estimator")
	if pair == [2]int{} {
		v.estimator = estimators[0]
	}
	if pair[0] == pair[1] {
		v.transforms = append(v.transforms, transforms[0])
	}
	for row := range transforms {
		if transforms[row] != transforms[0] || estimators[row] != v.estimator {
			return t.Errorf(row, -1, "this row has another transform or estimator than the first: fit one kind of variogram at a time")
		}
	}
	return nil
}

// modelNames returns the variables of the model file. Those that are not in the units of the grades are named for what
// they are, as in log(CU), so that no command takes their model for that of CU unawares. One raw variable needs no name.
func (v *experimental) modelNames() []string {
	names := variogramNames(v.variables, v.transforms, v.estimator)
	if len(names) == 1 && names[0] == v.variables[0] {
		return nil
	}
	return names
}
