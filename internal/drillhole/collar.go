package drillhole

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/sample"
)

// tolerance is the distance under which two depths or places are the same.
const tolerance = 1e-6

func (d *database) joinCollars() {
	for row, name := range d.Collars.Hole {
		if h := d.hole(name); h == nil {
			d.reportNameless(at(CollarTable, row), d.Collars.X, d.Collars.Y, d.Collars.Z)
		} else if h.collar < 0 {
			h.collar = row
		}
	}
}

func (d *database) checkCollars() {
	lookalikes := make(map[string]string)
	for row, name := range d.Collars.Hole {
		h := d.hole(name)
		if h == nil {
			continue
		}
		lookalikes[looseName(name)] = h.name
		place, position := at(CollarTable, row), d.Collars.position(row)
		apart := position.Sub(d.Collars.position(h.collar)).Norm()
		switch {
		case math.IsNaN(position.Norm()):
			d.report(Error, MissingNumber, h, place, "the collar has no %s", lacking("x y z", position[:]...))
		case position.Norm() >= sample.MaxMagnitude:
			d.report(Error, MissingNumber, h, place, "the collar's place, %g, holds a code for no value", position)
		case apart > tolerance:
			d.report(Error, RepeatedCollar, h, place.against(h.collar),
				"a second collar lies %.6g from the first", apart)
		case row != h.collar:
			d.report(Note, RepeatedCollar, h, place.against(h.collar), "the collar is repeated, at the same place")
		case h.rows == nil:
			d.report(Warning, NoAssays, h, place, "it has a collar but no row in the assay table, and is left out")
		}
	}
	for _, h := range d.holes {
		if h.collar >= 0 || !h.used {
			continue
		}
		hint := ""
		if like, ok := lookalikes[looseName(h.name)]; ok {
			hint = fmt.Sprintf(" (there is one for %s)", like)
		}
		d.report(Error, NoCollar, h, at(AssayTable, h.rows[0]), "it has assays but no collar%s", hint)
	}
}

var (
	leadingZeros = regexp.MustCompile(`(^|\D)0+(\d)`)
	punctuation  = regexp.MustCompile(`[\s_./-]+`)
)

// looseName strips from a name what spreadsheets and typists lose: leading zeros and punctuation.
func looseName(name string) string {
	return punctuation.ReplaceAllString(leadingZeros.ReplaceAllString(strings.ToUpper(name), "$1$2"), "")
}

// checkDegrees warns of collars given in longitude and latitude: they lie within the globe's bounds and within two
// degrees of each other, with more decimals than a surveyor gives, or far closer together than the holes are long.
func (d *database) checkDegrees() {
	var points []geom.Vec
	var longest float64
	fine := false
	for _, h := range d.holes {
		if h.collar < 0 || len(h.rows) == 0 {
			continue
		}
		p := d.Collars.position(h.collar)
		if !(max(math.Abs(p[0]), math.Abs(p[1])) <= 360 && min(math.Abs(p[0]), math.Abs(p[1])) <= 90) {
			return
		}
		points = append(points, p)
		longest = max(longest, d.Assays.To[h.rows[len(h.rows)-1]])
		fine = fine || math.Abs(math.Remainder(p[0], 0.001)) > 1e-9 || math.Abs(math.Remainder(p[1], 0.001)) > 1e-9
	}
	lo, hi := geom.Bounds(points)
	spread := max(hi[0]-lo[0], hi[1]-lo[1])
	if spread < 2 && (fine || spread > 0 && spread < min(0.5, longest/10)) {
		d.report(Warning, Degrees, nil, at(CollarTable, -1),
			"the collars, all near %.6g, %.6g, look like longitude and latitude in degrees", lo[0], lo[1])
	}
}

// checkFarCollars warns of a collar that is very far from the middle of the others, as a lost digit puts it.
func (d *database) checkFarCollars() {
	const fewest, farRatio, farDistance = 5, 30, 5000
	holes := slices.DeleteFunc(slices.Clone(d.holes), func(h *hole) bool {
		return !h.used || h.collar < 0 || math.IsNaN(d.Collars.position(h.collar).Norm())
	})
	if len(holes) < fewest {
		return
	}
	median := func(of func(geom.Vec) float64) float64 {
		values := make([]float64, len(holes))
		for i, h := range holes {
			values[i] = of(d.Collars.position(h.collar))
		}
		slices.Sort(values)
		return values[len(values)/2]
	}
	var middle geom.Vec
	for axis := range middle {
		middle[axis] = median(func(p geom.Vec) float64 { return p[axis] })
	}
	distance := func(p geom.Vec) float64 { return p.Sub(middle).Norm() }
	far := max(farRatio*median(distance), farDistance)
	for _, h := range holes {
		if x := distance(d.Collars.position(h.collar)); x > far {
			d.report(Warning, FarCollar, h, at(CollarTable, h.collar),
				"the collar is %.0f from the middle of the others", x)
		}
	}
}
