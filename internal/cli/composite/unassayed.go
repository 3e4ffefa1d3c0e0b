package composite

import (
	"maps"
	"slices"
	"strings"

	"geostat/internal/cli"
	"geostat/internal/format/table"
)

// parseUnassayed reads a list of rules, each for one variable or for all the others.
func (o *options) parseUnassayed() error {
	o.job.ZeroByVariable = map[string]bool{}
	for item := range strings.SplitSeq(o.unassayed, ",") {
		at := strings.LastIndexByte(item, '=')
		switch rule := table.Key(item[at+1:]); {
		case rule != "zero" && rule != "missing":
			return cli.Usagef("--unassayed takes missing, zero, or VAR=zero,VAR=missing, and got %q", item)
		case at < 0:
			o.job.UnassayedZero = rule == "zero"
		default:
			o.job.ZeroByVariable[strings.TrimSpace(item[:at])] = rule == "zero"
		}
	}
	return nil
}

// matchUnassayed spells the variables of those rules as the job knows them.
func (o *options) matchUnassayed(variables []string) error {
	typed := o.job.ZeroByVariable
	o.job.ZeroByVariable = map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(typed)) {
		v := slices.Index(variables, name)
		if v < 0 {
			v = slices.IndexFunc(variables, func(other string) bool { return table.Key(other) == table.Key(name) })
		}
		if v < 0 {
			return cli.Usagef("--unassayed names %q, but the variables are %s", name, strings.Join(variables, ", "))
		}
		o.job.ZeroByVariable[variables[v]] = typed[name]
	}
	return nil
}
