package blockmodel

import (
	"fmt"
	"strconv"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// RealisationGap is the code of the error for realisations whose numbers skip one.
const RealisationGap diag.Code = "realisation-gap"

// Realisations returns the columns V_1 ... V_N of a variable V, in order, or nil if there is no V_1.
func Realisations(source Source, variable string) (columns []string, err error) {
	byNumber := map[int]string{}
	for _, name := range source.Columns() {
		suffix, ok := strings.CutPrefix(table.Key(name), table.Key(variable)+"_")
		if n, err := strconv.Atoi(suffix); ok && err == nil && n > 0 {
			if byNumber[n] != "" {
				return nil, fmt.Errorf("%s: column %s: realisation %d of %s comes twice; renumber the columns",
					source.Name(), name, n, variable)
			}
			byNumber[n] = name
		}
	}
	if byNumber[1] == "" {
		return nil, nil
	}
	columns = make([]string, len(byNumber))
	for i := range columns {
		if columns[i] = byNumber[i+1]; columns[i] == "" {
			return nil, RealisationGap.Errorf("%s: the realisations of %s skip %[2]s_%d", source.Name(), variable, i+1)
		}
	}
	return columns, nil
}
