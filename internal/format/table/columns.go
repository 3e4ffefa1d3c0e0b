package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A Role is a part that a column plays, and the names it goes by. Names are in
// lower case, with no spaces, hyphens, points or underscores.
type Role struct {
	What  string   // for messages
	Flag  string   // the flag that names the column, with its dashes; may be ""
	Names []string // the usual names
	Rarer []string // tried when none of those is there
}

// The roles that sample files and drillhole tables have.
var (
	X = Role{"x", "--x", []string{"x", "east", "easting", "xcollar", "xloc"},
		strings.Fields("xcoord coordx xlocation collarx xc xcentre xcenter centroidx midx xmid xm xutm utmx utme utmeast eastings")}
	Y = Role{"y", "--y", []string{"y", "north", "northing", "ycollar", "yloc"},
		strings.Fields("ycoord coordy ylocation collary yc ycentre ycenter centroidy midy ymid ym yutm utmy utmn utmnorth northings")}
	Z = Role{"z", "--z", []string{"z", "rl", "elev", "elevation", "zcollar", "zloc"},
		strings.Fields("zcoord coordz zlocation collarz zc zcentre zcenter centroidz midz zmid zm zutm utmz collarrl altitude")}
	Hole = Role{"hole", "--hole", []string{"hole", "holeid", "bhid", "dhid"},
		strings.Fields("holename holeno holenumber drillhole drillholeid borehole boreholeid ddh")}
	From    = Role{"from", "--from", []string{"from", "depthfrom"}, strings.Fields("fromdepth fromm mfrom fromft sampfrom")}
	To      = Role{"to", "--to", []string{"to", "depthto"}, strings.Fields("todepth tom mto toft sampto")}
	Depth   = Role{"depth", "--depth", []string{"at", "depth"}, strings.Fields("depthm depthft surveydepth md distance")}
	Azimuth = Role{"azimuth", "--azimuth", []string{"az", "azimuth"}, strings.Fields("azi azim azm brg bearing")}
	Dip     = Role{"dip", "--dip", []string{"dip"}, nil}
)

// Key returns the form in which names match, of holes as of columns: whatever
// their letter case, padding, or way of storing accents. Leading zeros count.
func Key(name string) string {
	return strings.ToLower(norm.NFC.String(trim(name)))
}

var joiners = strings.NewReplacer(" ", "", "_", "", "-", "", ".", "", "#", "", "\n", "", "\t", "")

// looseKey also drops a unit and what joins words: "Hole ID" is holeid, and
// "Easting (m)" is easting.
func looseKey(name string) string {
	return joiners.Replace(withoutUnit(Key(name)))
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

// Column returns the column that the user calls name. The exact spelling comes
// first, so that Co and CO can be told apart; then any letter case; then the
// name without its unit.
func (t *Table) Column(name string) (col int, err error) {
	for _, key := range []func(string) string{trim, Key, looseKey} {
		if cols := t.matching(key, name); cols != nil {
			if !t.agree(cols) {
				return -1, t.Errorf(-1, -1, "more than one column is called %q: %s; rename all but one", name, t.describe(cols))
			}
			return cols[0], nil
		}
	}
	return -1, t.Errorf(-1, -1, "no column is called %q; %s", name, t.listColumns())
}

// Optional returns the column that the user chose for a role, or else the one
// with a usual name, or else -1. Rival columns are an error.
func (t *Table) Optional(role Role, chosen string) (col int, err error) {
	if chosen != "" {
		if col, err = t.Column(chosen); err != nil && role.Flag != "" {
			err = fmt.Errorf("%w; check %s", err, role.Flag)
		}
		return col, err
	}
	cols := t.matching(looseKey, role.Names...)
	if cols == nil {
		cols = t.matching(looseKey, role.Rarer...)
	}
	if cols == nil {
		return -1, nil
	}
	if !t.agree(cols) {
		return -1, t.Errorf(-1, -1, "more than one column could be %s: %s; %s", role.What, t.describe(cols), role.remedy("rename all but one"))
	}
	return cols[0], nil
}

// Require is Optional for a column that must be there.
func (t *Table) Require(role Role, chosen string) (col int, err error) {
	if col, err = t.Optional(role, chosen); err == nil && col < 0 {
		err = t.Errorf(-1, -1, "no %s column (looked for %s); %s; %s",
			role.What, strings.Join(role.Names, ", "), t.listColumns(), role.remedy("rename the right one"))
	}
	return col, err
}

func (r Role) remedy(withoutFlag string) string {
	if r.Flag == "" {
		return withoutFlag
	}
	return "name the right one with " + r.Flag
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
		for row := range t.Len() {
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

func (t *Table) listColumns() string {
	var names []string
	for _, name := range t.Header {
		if name != "" {
			names = append(names, shorten(name))
		}
	}
	if names == nil {
		return "the table is empty"
	}
	if more := len(names) - mostListed; more > 0 {
		names = append(names[:mostListed], fmt.Sprintf("and %d more", more))
	}
	list := "the columns are " + strings.Join(names, ", ")
	if len(names) == 1 {
		list = "the only column is " + names[0]
	}
	if countRoles(t.Header) == 0 {
		list += " (if that is not the header, see --header-line and --separator)"
	}
	return list
}
