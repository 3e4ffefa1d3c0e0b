package drillhole

import (
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
	"geostat/internal/lazy"
	"geostat/internal/sample"
)

// densityName matches, in lower case, the words and the units that mark a density.
var densityName = lazy.Regexp(`densi|dichte|плотност|spec\pL*.?grav|peso.?espec|t[/_]m[3³]|g[/_]c(m[3³]|c)|` +
	`(^|\PL)(s\.?g|sp.?gr|(bulk|dry|wet)?.?dens|(bulk|dry|wet)sg|(d|is)?bd|rhob?)(\PL|$)`)

// percentName matches the names of percentages, and wholeName those that may rightly pass 100: the recovery of core,
// and the total of an analysis.
var (
	percentName = lazy.Regexp(`%|pct|percent|\PL(pc|perc)(\PL|$)`)
	wholeName   = lazy.Regexp(`recov|recup|(^|\PL)(rec|tcr)(\PL|$)|^(total|sum)\PL*(pct|percent)?$`)
)

// heading returns the name of variable v as its table spells it, with any unit, in lower case.
func (d *database) heading(v int) string {
	name := d.Assays.Names[v]
	for _, t := range d.Files[AssayTable] {
		if col, err := t.Column(name); err == nil && (t.Header[col] == name || !d.isVariable(t.Header[col])) {
			return table.Key(t.Header[col])
		}
	}
	return strings.ToLower(name)
}

func (d *database) isVariable(name string) bool { return slices.Contains(d.Assays.Names, name) }

func (d *database) isDensity(v int) bool { return NamesDensity(d.heading(v)) }

// NamesDensity tells whether a column's name is that of a density, by its words or its unit.
func NamesDensity(name string) bool { return densityName().MatchString(table.Key(name)) }

// checkPercent warns of the assays of variable v that are over 100, if its name says that it is a percentage.
func (d *database) checkPercent(v int) {
	if name := d.heading(v); !percentName().MatchString(name) || wholeName().MatchString(name) {
		return
	}
	var over []int
	for row, value := range d.Assays.Values[v] {
		if value > 100 && value < sample.MaxMagnitude && d.Assays.selected(row) {
			over = append(over, row)
		}
	}
	d.reportValues(Warning, OverPercent, v, over, "some grades (%v) are over 100 percent")
}

// chooseZeros settles which variables count as zero where they are not assayed. Rock has weight, assayed or not.
func (d *database) chooseZeros(log *diag.Log) {
	for v, name := range d.Assays.Names[:d.variables] {
		zero, chosen := d.options.ZeroByVariable[name]
		if !chosen && d.options.UnassayedZero {
			if d.isDensity(v) {
				log.Notef("%s is taken as a density, and so never counts as zero", name)
			} else if zero = v != d.weight; !zero {
				log.Notef("%s is the weight, and so never counts as zero", name)
			}
		}
		d.zero = append(d.zero, zero)
	}
}

func (d *database) anyZero() bool { return slices.Contains(d.zero, true) }
