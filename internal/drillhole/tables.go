package drillhole

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/geom"
)

// Tables holds the three tables by columns, in the order of their rows. A missing number is NaN.
type Tables struct {
	Collars Collars
	Surveys Surveys
	Assays  Assays

	// Files holds, by Source, any table that the rows were read from, so that problems can give its name and lines.
	Files [3]*table.Table
	// BadCells are the cells of those files that could not be read, and are NaN here.
	BadCells []Problem
}

// Collars says where each hole starts.
type Collars struct {
	Hole    []string
	X, Y, Z []float64
	// Azimuth and Dip, which may both be nil, orient the holes that have no survey.
	Azimuth, Dip []float64
	// Length, which may be nil, is the drilled length. It serves to check the assays.
	Length []float64
}

// Surveys holds the directions measured down the holes.
type Surveys struct {
	Hole                []string
	Depth, Azimuth, Dip []float64
}

// Assays holds the sampled and logged intervals.
type Assays struct {
	Hole     []string
	From, To []float64
	Names    []string
	Values   [][]float64 // by variable, then by row
	Domain   []string    // nil without domains
	// Selected, unless nil, marks the rows to use. The others only show where the contacts of domains are.
	Selected []bool
}

func (a *Assays) selected(row int) bool { return a.Selected == nil || a.Selected[row] }

// checkColumns refuses a table whose columns differ in length.
func (t *Tables) checkColumns() error {
	c, s, a := &t.Collars, &t.Surveys, &t.Assays
	full := func(holes []string, columns ...[]float64) bool {
		return !slices.ContainsFunc(columns, func(column []float64) bool { return len(column) != len(holes) })
	}
	if full(c.Hole, c.X, c.Y, c.Z) && (c.Length == nil || full(c.Hole, c.Length)) &&
		(c.Dip == nil || full(c.Hole, c.Azimuth, c.Dip)) && full(s.Hole, s.Depth, s.Azimuth, s.Dip) &&
		full(a.Hole, a.From, a.To) && full(a.Hole, a.Values...) && len(a.Names) == len(a.Values) &&
		(a.Domain == nil || len(a.Domain) == len(a.Hole)) && (a.Selected == nil || len(a.Selected) == len(a.Hole)) {
		return nil
	}
	return errors.New("the columns of a drillhole table differ in length")
}

// database joins the tables by hole name, whatever its letter case and padding.
type database struct {
	Tables
	options  Options
	byName   map[string]*hole
	all      []*hole
	holes    []*hole  // those of the assay table, in its order
	domains  []string // the labels, by number
	domain   []int32  // the label's number, by assay row
	problems []Problem
}

type hole struct {
	name     string
	collar   int // its row, or -1
	stations []station
	rows     []int32 // of the assay table; once checked, the valid ones from the top down
	listed   bool    // the assay table names it
	used     bool    // it has a selected assay row
	path     Path
}

// newDatabase checks the tables and desurveys the holes. Its problems are in the order of tables and rows.
func newDatabase(tables Tables, o Options) (*database, error) {
	if err := tables.checkColumns(); err != nil {
		return nil, err
	}
	if !(o.MinCoverage >= 0 && o.MinCoverage <= 1 && o.Sliver >= 0) {
		return nil, diag.Invalidf("the minimum coverage must be from 0 to 1, and the sliver cannot be negative")
	}
	if o.Caps != nil && len(o.Caps) != len(tables.Assays.Names) {
		return nil, diag.Invalidf("the caps %v are not one number for each of %q", o.Caps, tables.Assays.Names)
	}
	d := &database{Tables: tables, options: o, byName: map[string]*hole{}}
	d.Assays.Values = slices.Clone(d.Assays.Values) // checkNegatives replaces columns
	d.joinCollars()
	d.joinAssays()
	d.checkCollars()
	d.checkSurveys()
	d.checkNegatives()
	d.checkMagnitudes()
	d.numberDomains()
	d.checkIntervals()
	d.checkDegrees()
	d.checkFarCollars()
	d.addBadCells()
	slices.SortStableFunc(d.problems, func(p, q Problem) int {
		return cmp.Or(cmp.Compare(p.Source, q.Source), cmp.Compare(p.Row, q.Row))
	})
	return d, nil
}

// hole returns the hole that a row names, which is new if none had that name, or nil if the name is blank.
func (d *database) hole(name string) *hole {
	name = strings.TrimSpace(name)
	if name == "" {
		return nil
	}
	key := strings.ToUpper(norm.NFC.String(name))
	h := d.byName[key]
	if h == nil {
		h = &hole{name: name, collar: -1}
		d.byName[key] = h
		d.all = append(d.all, h)
	}
	return h
}

func (d *database) joinAssays() {
	var h *hole
	names := d.Assays.Hole
	for row, name := range names {
		if row == 0 || name != names[row-1] {
			h = d.hole(name)
		}
		if h == nil {
			if d.Assays.selected(row) {
				numbers := []float64{d.Assays.From[row], d.Assays.To[row]}
				for _, values := range d.Assays.Values {
					numbers = append(numbers, values[row])
				}
				d.reportNameless(at(AssayTable, row), numbers...)
			}
			continue
		}
		if !h.listed {
			h.listed = true
			d.holes = append(d.holes, h)
		}
		h.used = h.used || d.Assays.selected(row)
		h.rows = append(h.rows, int32(row))
	}
}

func (c *Collars) position(row int) geom.Vec { return geom.Vec{c.X[row], c.Y[row], c.Z[row]} }
