package sample

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/format/table"
)

// Key names the samples that a setting is for. An empty field stands for all. Of the keys that apply to a variable in
// a domain, one that names both comes first, then one of the variable, then one of the domain.
type Key struct{ Domain, Variable string }

// ParseKey reads DOMAIN, DOMAIN:VARIABLE or :VARIABLE. Since a label may hold a colon, a text that does not end in
// one of the variables is all domain.
func ParseKey(text string, variables []string) Key {
	for i := range len(text) {
		if text[i] != ':' {
			continue
		}
		if v := FindName(variables, text[i+1:]); v >= 0 {
			return Key{strings.TrimSpace(text[:i]), variables[v]}
		}
	}
	return Key{Domain: strings.TrimSpace(text)}
}

func (k Key) String() string {
	if k.Variable == "" {
		return k.Domain
	}
	return k.Domain + ":" + k.Variable
}

// Keys returns the keys that apply to a variable in a domain, in their order of precedence.
func Keys(domain, variable string) []Key {
	return []Key{{domain, variable}, {"", variable}, {domain, ""}, {}}
}

// Resolve spells a key as the labels of the domains and the names of the variables do. It refuses one that matches
// nothing, since a misspelt label would silently get the setting for the rest.
func (k Key) Resolve(labels, variables []string) (Key, error) {
	domain, v := FindLabel(labels, k.Domain), FindName(variables, k.Variable)
	if k.Domain != "" && domain < 0 || k.Variable != "" && v < 0 {
		const most = 30
		known := "there are no domains"
		labels = slices.DeleteFunc(slices.Clone(labels), func(label string) bool { return label == "" })
		if len(labels) > most {
			labels = append(labels[:most:most], "and more")
		}
		if list := strings.Join(labels, ", "); list != "" {
			known = "the domains are " + list
		}
		return k, UnknownKey.Invalidf("%q matches no samples; %s, and the variables are %s",
			k, known, strings.Join(variables, ", "))
	}
	if k.Domain != "" {
		k.Domain = labels[domain]
	}
	if k.Variable != "" {
		k.Variable = variables[v]
	}
	return k, nil
}

// FindName returns the index of a name as it is spelt, or else in any letter case, or else -1.
func FindName(names []string, name string) int {
	if i := slices.Index(names, strings.TrimSpace(name)); i >= 0 {
		return i
	}
	key := table.Key(name)
	return slices.IndexFunc(names, func(other string) bool { return table.Key(other) == key })
}

// FindLabel is FindName for a label from another source. One that matches none as text matches the only one of equal
// number.
func FindLabel(labels []string, label string) int {
	if i := FindName(labels, label); i >= 0 {
		return i
	}
	x := LabelNumber(label)
	equal := func(other string) bool { return LabelNumber(other) == x }
	if i := slices.IndexFunc(labels, equal); i >= 0 && !slices.ContainsFunc(labels[i+1:], equal) {
		return i
	}
	return -1
}

// LabelNumber returns the number that a label spells, or else NaN, which equals no number.
func LabelNumber(label string) float64 {
	if x, err := strconv.ParseFloat(table.Key(label), 64); err == nil && !math.IsInf(x, 0) {
		return x
	}
	return math.NaN()
}
