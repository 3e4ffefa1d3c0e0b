package drillhole

import (
	"regexp"
	"slices"
	"strings"

	"geostat/internal/diag"
	"geostat/internal/format/table"
)

// densityName matches, in lower case, the words and the units that mark a density.
var densityName = regexp.MustCompile(`densi|dichte|плотност|spec\pL*.?grav|peso.?espec|(t|g|kg)[/_ ]?(c?m[3³]|cc)|` +
	`(^|\PL)(s\.?g|sp.?gr|(bulk|dry|wet)?.?dens|(bulk|dry|wet)sg|(d|is)?bd|rhob?)(\PL|$)`)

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

func (d *database) isDensity(v int) bool { return densityName.MatchString(d.heading(v)) }

// chooseZeros settles which variables count as zero where they are not assayed. Rock has weight, assayed or not.
func (d *database) chooseZeros(log *diag.Log) {
	for v, name := range d.Assays.Names {
		zero, chosen := d.options.ZeroByVariable[name]
		if !chosen && d.options.UnassayedZero {
			if zero = !d.isDensity(v); !zero {
				log.Notef("%s is taken as a density, and so never counts as zero", name)
			}
		}
		d.zero = append(d.zero, zero)
	}
}

func (d *database) anyZero() bool { return slices.Contains(d.zero, true) }
