package report

import (
	"fmt"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// variables are those that a grade-tonnage table sums, each once: that of the cut-off, and then the other metals.
type variables struct {
	names        []string
	columns      [][]string // by variable: those of its realisations, or its own
	ofMetal      []int      // by metal, its variable
	realisations int        // 0 if all are estimates
}

func findVariables(source blockmodel.Source, cutoffOn string, metals []Metal) (vars variables, err error) {
	vars.names = []string{cutoffOn}
	for _, metal := range metals {
		v := slices.IndexFunc(vars.names, func(name string) bool { return sameColumn(source, name, metal.Name) })
		if v < 0 {
			v, vars.names = len(vars.names), append(vars.names, metal.Name)
		}
		if _, known := metalUnits[metal.Unit]; !known {
			return vars, diag.Invalidf("the grade unit %q is not valid", metal.Unit)
		} else if slices.Contains(vars.ofMetal, v) {
			return vars, diag.Invalidf("%s is named twice among the metals", metal.Name)
		}
		vars.ofMetal = append(vars.ofMetal, v)
	}
	simulated := ""
	for _, name := range vars.names {
		var columns []string
		if blockmodel.Find(source, name) == "" {
			columns, err = blockmodel.Realisations(source, name)
		}
		switch {
		case err != nil:
			return vars, err
		case columns == nil:
			columns = []string{name}
		case simulated != "" && len(columns) != vars.realisations:
			return vars, fmt.Errorf("%s: %s has %d realisations and %s has %d; simulate as many of each",
				source.Name(), simulated, vars.realisations, name, len(columns))
		default:
			simulated, vars.realisations = name, len(columns)
		}
		vars.columns = append(vars.columns, columns)
	}
	return vars, nil
}

// sameColumn reports whether two names are one. Co and CO are two if the source has both.
func sameColumn(source blockmodel.Source, a, b string) bool {
	both := slices.Contains(source.Columns(), a) && slices.Contains(source.Columns(), b)
	return a == b || table.Key(a) == table.Key(b) && !both
}

// column returns that of variable v in realisation r. An estimate serves every realisation.
func (vars variables) column(v, r int) string { return vars.columns[v][r%len(vars.columns[v])] }
