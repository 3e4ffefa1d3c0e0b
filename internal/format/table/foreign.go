package table

import (
	"slices"
	"strings"

	"geostat/internal/lazy"
)

// foreignNames are the roles' names in Portuguese, Spanish, French and German, without accents, by Role.What.
var foreignNames = map[string]string{
	"x": "este leste est rechtswert",
	"y": "norte nord hochwert",
	"z": "cota cote elevacion elevacao altitud hohe hoehe",
	"hole": "furo idfuro furoid nomefuro sondagem sondaje idsondaje sondeo taladro pozo barreno " +
		"sondage forage trou bohrung bohrloch",
	"from":    "de desde von",
	"to":      "ate hasta a bis",
	"depth":   "prof profundidade profundidad profondeur teufe tiefe",
	"azimuth": "azimute azimut acimut",
	"dip":     "mergulho buzamiento manteo pendage einfallen",
}

// gridWords matches what names a grid or a datum beside a coordinate, and gridZones the numbers that go with it.
var (
	gridWords = lazy.Regexp(`(mga|amg|gda|agd|ahd|utm|wgs|nad|p?sad|sirgas|etrs|nztm|lambert|local|grid|mine|` +
		`coordenadas?|coordonnees?|coord)[0-9]*`)
	gridZones = lazy.Regexp(`\b(zone ?|z)?[0-9]+[ns]?\b`)
)

// isForeign tells whether a name is the role's in another language, or that of a coordinate with its grid.
func (r Role) isForeign(name string) bool {
	names := strings.Fields(foreignNames[r.What])
	if len(names) == 0 {
		return false
	}
	name = withoutAccents(withoutUnit(Key(name)))
	names = append(names, r.Names...)
	if slices.Contains(names, joiners.Replace(name)) {
		return true
	}
	if !r.isCoordinate() || len(name) < 4 || !gridWords().MatchString(name) {
		return false
	}
	name = gridWords().ReplaceAllString(strings.ReplaceAll(name, "_", " "), " ")
	name = strings.Trim(joiners.Replace(gridZones().ReplaceAllString(name, "")), "()")
	return slices.Contains(names, name) || r.What == "x" && name == "e" || r.What == "y" && name == "n"
}

func (r Role) isCoordinate() bool { return r.What == "x" || r.What == "y" || r.What == "z" }

// canPlay rules out a grade as a coordinate, and the short words "de" and "a" as depths unless they come as a pair.
func (t *Table) canPlay(col int, role Role) bool {
	bare := func(name string) string { return withoutAccents(looseKey(name)) }
	has := func(names ...string) bool {
		return slices.ContainsFunc(t.Header, func(name string) bool { return slices.Contains(names, bare(name)) })
	}
	switch name := t.Header[col]; {
	case role.isCoordinate():
		return !hasGradeUnit(name)
	case role.What == From.What && bare(name) == "de":
		return has("a", "ate", "hasta")
	case role.What == To.What && bare(name) == "a":
		return has("de", "desde")
	}
	return true
}
