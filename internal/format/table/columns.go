package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"geostat/internal/diag"
)

// A Role is a part that a column plays, and the names it goes by. Names are in
// lower case, with no spaces, hyphens, points or underscores.
type Role struct {
	What      string   // for messages
	Names     []string // the usual names
	Rarer     []string // tried when none of those is there
	Choosable bool     // the user can choose the column, and need not rename it
}

// The roles that sample files and drillhole tables have.
var (
	X = choosable("x", "x east easting xcollar xloc",
		"xcoord coordx xlocation collarx xc xcentre xcenter centroidx midx xmid xm xutm utmx utme utmeast eastings "+
			"xworld")
	Y = choosable("y", "y north northing ycollar yloc",
		"ycoord coordy ylocation collary yc ycentre ycenter centroidy midy ymid ym yutm utmy utmn utmnorth northings "+
			"yworld")
	Z = choosable("z", "z rl elev elevation zcollar zloc",
		"zcoord coordz zlocation collarz zc zcentre zcenter centroidz midz zmid zm zutm utmz collarrl altitude zworld")
	Hole = choosable("hole", "hole holeid bhid dhid",
		"holename holeno holenumber drillhole drillholeid borehole boreholeid ddh")
	From    = choosable("from", "from depthfrom", "fromdepth fromm mfrom fromft sampfrom")
	To      = choosable("to", "to depthto", "todepth tom mto toft sampto")
	Depth   = choosable("depth", "at depth", "depthm depthft surveydepth md distance")
	Azimuth = choosable("azimuth", "az azimuth", "azi azim azm brg bearing")
	Dip     = choosable("dip", "dip", "")
)

func choosable(what, names, rarer string) Role {
	return Role{what, strings.Fields(names), strings.Fields(rarer), true}
}

// unclear completes the error for a role that no column plays, or several.
func (r Role) unclear(err error, rename string) error {
	if r.Choosable {
		return &diag.Error{Code: UnclearRole, Err: err, Value: r.What}
	}
	return fmt.Errorf("%w; %s", err, rename)
}

// Key returns the form in which names match, of holes as of columns: whatever
// their letter case, padding, or way of storing accents. Leading zeros count.
func Key(name string) string { return strings.ToLower(norm.NFC.String(trim(name))) }

// withoutAccents makes "élévation" elevation.
func withoutAccents(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(name))
}

var joiners = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "", "#", "", "\n", "", "\t", "")

// looseKey also drops a unit and what joins words: "Hole ID" is holeid, and "Easting (m)" is easting.
func looseKey(name string) string { return joiners.Replace(withoutUnit(Key(name))) }

// Words returns the runs of letters in a name, in lower case and without accents.
func Words(name string) []string {
	return strings.FieldsFunc(Plain(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

var elevationWords = strings.Fields(`z rl mrl elev elevation elevacion elevacao alt altitude altitud altura height
	level nivel niveau cota cote hohe hoehe masl msnm ahd zpt zpos zworld`)

// SuggestsElevation tells whether a column's name could be that of an elevation, if not surely enough to be taken for
// z. Those of a seam's roof and floor, and of the ground, belong with samples in plan.
func (t *Table) SuggestsElevation(col int) bool {
	words := Words(t.Header[col])
	has := func(list ...string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(list, word) })
	}
	return looseKey(t.Header[col]) == "h" && !hasGradeUnit(t.Header[col]) || has(elevationWords...) &&
		(len(words) == 1 || !has("alt")) && // alteration
		!has("top", "roof", "floor", "base", "bottom", "topo", "ground", "surface", "water", "score", "mining", "seam")
}

// LengthUnitOf returns "m" or "ft" if a column's name ends in that unit, as "dx (feet)" does, and otherwise "".
func LengthUnitOf(name string) string {
	name = Key(name)
	units := map[string]string{"m": "m", "metres": "m", "meters": "m", "ft": "ft", "feet": "ft"}
	return units[strings.Join(Words(name[len(withoutUnit(name)):]), "")]
}

// hasGradeUnit tells Y_ppm, which is yttrium, from Y_m.
func hasGradeUnit(name string) bool {
	name = Key(name)
	unit := name[len(withoutUnit(name)):]
	return slices.ContainsFunc([]string{"pp", "%", "pct", "perc", "g/", "gpt", "oz", "opt"}, func(part string) bool {
		return strings.Contains(unit, part) && !strings.Contains(unit, "deg")
	})
}

// countRoles counts the cells that are usual column names.
func countRoles(cells []string) int {
	count := 0
	for _, cell := range cells {
		if cell == "" || cell[0] <= '9' || len(cell) > 24 {
			continue
		}
		key := looseKey(cell)
		for _, role := range [...]*Role{&X, &Y, &Z, &Hole, &From, &To, &Depth, &Azimuth, &Dip} {
			if slices.Contains(role.Names, key) {
				count++
			}
		}
	}
	return count
}

// Find returns the column of the first name that the table has, in any letter
// case. Of columns that share a name it returns the first; Column refuses them.
func (t *Table) Find(names ...string) (col int, ok bool) {
	for _, name := range names {
		if cols := t.matching(Key, name); cols != nil {
			return cols[0], true
		}
	}
	return -1, false
}

// Column returns the column that the user calls name. The exact spelling comes first, so that Co and CO can be told
// apart; then any letter case; then the name without its unit.
func (t *Table) Column(name string) (col int, err error) {
	for _, key := range []func(string) string{trim, Key, looseKey} {
		if cols := t.matching(key, name); cols != nil {
			if !t.agree(cols) {
				return -1, t.Errorf(-1, -1, "more than one column is called %q: %s; rename all but one",
					name, t.describe(cols))
			}
			return cols[0], nil
		}
	}
	return -1, t.noColumn(fmt.Sprintf("no column is called %q", name))
}

// Optional returns the column that the user chose for a role, or else the one
// with a usual name, or else -1. Rival columns are an error.
func (t *Table) Optional(role Role, chosen string) (col int, err error) {
	if chosen != "" {
		if col, err = t.Column(chosen); err != nil && role.Choosable {
			err = &diag.Error{Code: BadChoice, Err: err, Value: role.What}
		}
		return col, err
	}
	cols := t.playing(role, func(name string) bool { return hasKey(role.Names, name) })
	if cols == nil {
		cols = t.playing(role, func(name string) bool { return hasKey(role.Rarer, name) })
	}
	if cols == nil {
		cols = t.playing(role, role.isForeign)
	}
	if cols == nil {
		return -1, nil
	}
	if !t.agree(cols) {
		err = t.Errorf(-1, -1, "more than one column could be %s: %s", role.What, t.describe(cols))
		return -1, role.unclear(err, "rename all but one")
	}
	return cols[0], nil
}

// Require is Optional for a column that must be there.
func (t *Table) Require(role Role, chosen string) (col int, err error) {
	if col, err = t.Optional(role, chosen); err == nil && col < 0 {
		err = t.noColumn(fmt.Sprintf("no %s column (looked for %s)", role.What, strings.Join(role.Names, ", ")))
		err = role.unclear(err, "rename the right one")
	}
	return col, err
}

// playing returns the columns with an accepted name. No grade is a coordinate.
func (t *Table) playing(role Role, accepts func(name string) bool) (cols []int) {
	for col, name := range t.Header {
		if name != "" && accepts(name) && t.canPlay(col, role) {
			cols = append(cols, col)
		}
	}
	return cols
}

func hasKey(names []string, name string) bool {
	key := looseKey(name)
	return slices.ContainsFunc(names, func(other string) bool { return looseKey(other) == key })
}

// matching returns the columns whose key is that of one of the names.
func (t *Table) matching(key func(string) string, names ...string) (cols []int) {
	keys := make([]string, len(names))
	for i, name := range names {
		keys[i] = key(name)
	}
	for col, name := range t.Header {
		if name != "" && slices.Contains(keys, key(name)) {
			cols = append(cols, col)
		}
	}
	return cols
}

// agree tells whether the columns are copies of each other, as after a join.
func (t *Table) agree(cols []int) bool {
	for _, col := range cols[1:] {
		for t, row := range t.Rows(cols...) {
			if t.cell(row, col) != t.cell(row, cols[0]) {
				return false
			}
		}
	}
	return true
}

const mostListed = 40

func (t *Table) describe(cols []int) string {
	var parts []string
	for _, col := range cols[:min(len(cols), mostListed)] {
		parts = append(parts, t.label(col)+" (column "+strconv.Itoa(col+1)+")")
	}
	return strings.Join(parts, " and ")
}

// noColumn returns an error that goes on to list the columns.
func (t *Table) noColumn(fault string) error {
	var names []string
	for _, name := range t.Header {
		if name != "" {
			names = append(names, shorten(name))
		}
	}
	if names == nil {
		return t.Errorf(-1, -1, "%s; the table is empty", fault)
	}
	if more := len(names) - mostListed; more > 0 {
		names = append(names[:mostListed], fmt.Sprintf("and %d more", more))
	}
	list := "the columns are " + strings.Join(names, ", ")
	if len(names) == 1 {
		list = "the only column is " + names[0]
	}
	err := t.Errorf(-1, -1, "%s; %s", fault, list)
	if countRoles(t.Header) == 0 {
		return UnusualHeader.Wrap(err)
	}
	return err
}

// Plain returns a name in lower case and without accents.
func Plain(name string) string { return withoutAccents(Key(name)) }
