// Package drillhole checks the collar, survey and assay tables of a drilling campaign, places the holes in space,
// and averages their assays into composites and intercepts.
package drillhole

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"geostat/internal/geom"
)

// Tables holds the three tables by columns, in the order of their rows. A missing number is NaN.
type Tables struct {
	Collars Collars
	Surveys Surveys
	Assays  Assays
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

// Options settle what the tables leave open.
type Options struct {
	DipDown  DipDown
	Overlaps Overlaps
	// Sliver is the longest overlap that is put down to rounding, and trimmed.
	Sliver   float64
	Negative Negative
	// DetectionShare is the share of a detection limit that stands for a value below it; NaN makes the value missing.
	DetectionShare float64
	// Vertical states that holes without a survey are meant to be vertical.
	Vertical bool
}

// Database is a set of checked holes, in the order in which the assay table first names them.
type Database struct {
	holes   []*hole
	assays  Assays
	options Options
	domains []string // the labels, by number
	domain  []int32  // the label's number, by assay row
}

type hole struct {
	name     string
	collar   int // its row, or -1
	stations []station
	rows     []int32 // of the assay table; once checked, the sound ones from the top down
	listed   bool    // the assay table names it
	used     bool    // it has a selected assay row
	path     Path
}

// builder carries the state of Build.
type builder struct {
	*Database
	collars  Collars
	surveys  Surveys
	byName   map[string]*hole
	all      []*hole
	problems []Problem
}

// Build checks the tables and joins them by hole name, whatever its letter case and padding. It returns every problem
// found, in the order of tables and rows, and a database unless one of them is an error.
// Negative assays are replaced in place, as the options say.
func Build(tables Tables, options Options) (*Database, []Problem) {
	b := &builder{
		Database: &Database{assays: tables.Assays, options: options},
		collars:  tables.Collars,
		surveys:  tables.Surveys,
		byName:   make(map[string]*hole),
	}
	b.joinCollars()
	b.joinAssays()
	b.checkCollars()
	b.checkSurveys()
	b.checkNegatives()
	b.checkMagnitudes()
	b.numberDomains()
	b.checkIntervals()
	b.checkDegrees()
	b.checkFarCollars()
	SortProblems(b.problems)
	if slices.ContainsFunc(b.problems, func(p Problem) bool { return p.Severity == Error }) {
		return nil, b.problems
	}
	return b.Database, b.problems
}

// hole returns the hole that a row names, which is new if none had that name, or nil if the name is blank.
func (b *builder) hole(name string) *hole {
	name = strings.TrimSpace(name)
	if name == "" {
		return nil
	}
	key := strings.ToUpper(norm.NFC.String(name))
	h := b.byName[key]
	if h == nil {
		h = &hole{name: name, collar: -1}
		b.byName[key] = h
		b.all = append(b.all, h)
	}
	return h
}

func (b *builder) joinAssays() {
	var h *hole
	names := b.assays.Hole
	for row, name := range names {
		if row == 0 || name != names[row-1] {
			h = b.hole(name)
		}
		if h == nil {
			if b.assays.selected(row) {
				numbers := []float64{b.assays.From[row], b.assays.To[row]}
				for _, values := range b.assays.Values {
					numbers = append(numbers, values[row])
				}
				b.reportNameless(at(AssayTable, row), numbers...)
			}
			continue
		}
		if !h.listed {
			h.listed = true
			b.holes = append(b.holes, h)
		}
		h.used = h.used || b.assays.selected(row)
		h.rows = append(h.rows, int32(row))
	}
}

func (c *Collars) position(row int) geom.Vec { return geom.Vec{c.X[row], c.Y[row], c.Z[row]} }
