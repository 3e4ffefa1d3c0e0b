package audit

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/lazy"
	"geostat/internal/report/audit"
	"geostat/internal/sample"
)

var searchFlags = []string{
	"radius", "search-angles", "passes", "min", "max", "max-per-hole", "max-per-octant", "min-holes", "restrict",
}

// settings are the values of the flags of a search, by name.
type settings map[string]string

// apply sets the flags that some words give.
func (s settings) apply(text string) {
	name := ""
	for _, word := range strings.Fields(text) {
		if flag, ok := strings.CutPrefix(word, "--"); ok {
			if name, word, ok = strings.Cut(flag, "="); !ok {
				continue
			}
		}
		s[name] = word
	}
}

var chosenFor = lazy.Regexp(`--search-for '((?:[^']|'\\'')*)'`)

// recordedSearch returns the flags of a run's search and its uses of --search-for, with what --search auto chose.
func recordedSearch(r audit.Run) (common settings, keyed []string) {
	common, keyed = settings{}, inForce(r.Uses("search-for"))
	for _, flag := range searchFlags {
		common[flag] = last(r, flag)
	}
	for _, note := range r.Notes {
		if chosen, ok := strings.CutPrefix(note, "--search auto chose: "); ok {
			for _, use := range chosenFor().FindAllStringSubmatch(chosen, -1) {
				keyed = append(keyed, strings.ReplaceAll(use[1], `'\''`, "'"))
			}
			common.apply(chosenFor().ReplaceAllString(chosen, ""))
		}
	}
	return common, keyed
}

// searchOf returns the flags that a run had for a variable in one of its domains.
func searchOf(r audit.Run, domain string, domains []string, variable string) settings {
	own, keyed := recordedSearch(r)
	for _, key := range slices.Backward(sample.Keys(domain, variable)) {
		for _, use := range keyed {
			text, flags, _ := strings.Cut(use, "=")
			if isKey(sample.ParseKey(text, variablesOf(r)), key, domains) {
				own.apply(flags)
			}
		}
	}
	return own
}

func (s settings) search(dim int) audit.Search {
	nan := math.NaN()
	search := audit.Search{
		Radii: [3]float64{nan, nan, nan}, Angles: [3]float64{nan, nan, nan}, Passes: s["passes"], Min: s["min"],
		Max: number(s["max"]), MaxPerHole: number(s["max-per-hole"]),
	}
	if radii := strings.Split(s["radius"], ","); s["radius"] != "" {
		for k := range dim {
			search.Radii[k] = number(radii[min(k, len(radii)-1)])
		}
	}
	if s["search-angles"] != "" {
		angles := append(strings.Split(s["search-angles"], ","), "0", "0")
		for k := range max(1, 2*dim-3) {
			search.Angles[k] = number(angles[k])
		}
	}
	if search.MaxPerHole == 0 {
		search.MaxPerHole = nan
	}
	var other []string
	if math.IsNaN(search.Max) {
		other = append(other, "all the samples")
	}
	if number(s["max-per-octant"]) > 0 {
		other = append(other, "at most "+s["max-per-octant"]+" an octant")
	}
	if number(s["min-holes"]) > 1 {
		other = append(other, "at least "+s["min-holes"]+" holes")
	}
	if grade, radii, ok := strings.Cut(s["restrict"], ","); ok {
		other = append(other, "grades held to "+grade+" beyond "+strings.ReplaceAll(radii, ",", " × "))
	}
	search.Other = strings.Join(other, "; ")
	return search
}

// describeKriging finds the search of each metal in each domain. Of two runs that give one, the first counts.
func (o *options) describeKriging(runs []audit.Run) {
	method, done := &o.data.Method, map[sample.Key]bool{}
	var ways []string
	metals := map[string][]string{}
	for m, metal := range o.data.Metals {
		for _, r := range runs {
			if metal.Estimate == nil || sample.FindName(variablesOf(r), o.sampled[m]) < 0 {
				continue
			}
			domains, _ := o.domainsKriged(r, metal.Estimate)
			for _, domain := range domains {
				search := searchOf(r, domain, domains, o.sampled[m]).search(metal.Estimate.Dim)
				if where := inForce(r.Uses("where")); domain == "" && len(where) > 0 {
					domain = "where " + strings.Join(where, " and ")
				}
				if key := (sample.Key{Domain: domain, Variable: metal.Name}); !done[key] {
					done[key], search.Metal, search.Domain = true, metal.Name, domain
					method.Searches = append(method.Searches, search)
					way, name := o.kriging(r), metal.Unit.Trim(metal.Name)
					if metals[way] == nil {
						ways = append(ways, way)
					}
					if !slices.Contains(metals[way], name) {
						metals[way] = append(metals[way], name)
					}
				}
			}
		}
	}
	for _, way := range ways {
		method.Kriging = append(method.Kriging, strings.Join(metals[way], ", ")+": "+way)
	}
}

// domainsKriged returns the domains in which a run may have made an estimate, or one empty label for all its blocks.
// It reports whether the run had all the samples of those.
func (o *options) domainsKriged(r audit.Run, e *blockmodel.Estimate) (domains []string, whole bool) {
	name, where := last(r, "domain"), inForce(r.Uses("where"))
	for _, column := range []string{name, o.data.DomainColumn} {
		if col, err := e.Model.Table.Column(column); name != "" && column != "" && err == nil {
			return audit.DomainsWhere(e, col, name, where)
		}
	}
	return []string{""}, len(where) == 0 && name == ""
}

// kriging words the way in which a run estimated.
func (o *options) kriging(r audit.Run) string {
	text := "ordinary kriging"
	switch drift := cmp.Or(last(r, "drift"), "none"); {
	case last(r, "indicator") != "":
		text = "indicator kriging"
	case last(r, "mean") != "":
		text = "simple kriging about a mean of " + last(r, "mean")
	case last(r, "external-drift") != "":
		text = "kriging with " + strings.Join(r.Uses("external-drift"), ", ") + " as an external drift"
	case drift != "none":
		text = "universal kriging with a " + drift + " drift"
	}
	if parent := last(r, "parent"); parent != "" {
		text += " of parent blocks of " + strings.ReplaceAll(parent, ",", " × ") + " " + string(o.Mass.LengthUnit)
	}
	if points := last(r, "discretize"); strings.EqualFold(points, "exact") {
		text += ", with exact block means"
	} else if points != "" {
		text += ", discretised by " + strings.ReplaceAll(points, ",", " × ") + " points"
	}
	if soft := inForce(r.Uses("soft")); len(soft) > 0 {
		text += ", with hard boundaries between the domains but for these soft ones: " + strings.Join(soft, ", ")
	} else if last(r, "domain") != "" {
		text += ", with hard boundaries between the domains"
	}
	if last(r, "follow")+last(r, "local-angles") != "" {
		text += ". Each block has angles of its own, in place of those of the search and the model"
	}
	return text + "."
}
