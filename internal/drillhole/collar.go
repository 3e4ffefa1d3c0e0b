package drillhole

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/lazy"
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
		place, position := at(CollarTable, row), d.Collars.Position(row)
		apart := position.Sub(d.Collars.Position(h.collar)).Norm()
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
	leadingZeros = lazy.Regexp(`(^|\D)0+(\d)`)
	punctuation  = lazy.Regexp(`[\s_./-]+`)
)

// looseName strips from a name what spreadsheets and typists lose: leading zeros and punctuation.
func looseName(name string) string {
	return punctuation().ReplaceAllString(leadingZeros().ReplaceAllString(strings.ToUpper(name), "$1$2"), "")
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
		p := d.Collars.Position(h.collar)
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

// checkFarCollars warns of a collar that is very far from the middle of the others, as a lost digit puts it, or far
// above or below them.
func (d *database) checkFarCollars() {
	const fewest, farRatio, farDistance = 5, 30, 5000
	holes := slices.DeleteFunc(slices.Clone(d.holes), func(h *hole) bool {
		return !h.used || h.collar < 0 || math.IsNaN(d.Collars.Position(h.collar).Norm())
	})
	if len(holes) < fewest {
		return
	}
	median := func(of func(geom.Vec) float64) float64 {
		values := make([]float64, len(holes))
		for i, h := range holes {
			values[i] = of(d.Collars.Position(h.collar))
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
	height := func(p geom.Vec) float64 { return math.Abs(p[2] - middle[2]) }
	high := max(highRatio*median(height), highStep)
	var usual []geom.Vec
	var odd []*hole
	for _, h := range holes {
		switch p := d.Collars.Position(h.collar); {
		case distance(p) > far:
			d.report(Warning, FarCollar, h, at(CollarTable, h.collar),
				"the collar is %.0f from the middle of the others", distance(p))
		case height(p) > high:
			odd = append(odd, h)
		default:
			usual = append(usual, p)
		}
	}
	for _, h := range odd {
		d.checkLevel(h, usual)
	}
}

// A collar's elevation is odd if it is this many times as far from the median as the median collar's is, and this far.
const highRatio, highStep = 6, 100

// checkLevel warns of a collar at an odd elevation, unless a hillside could lead to it from the nearest usual one.
func (d *database) checkLevel(h *hole, usual []geom.Vec) {
	const hillside, mostTried = 0.7, 2000 // a slope of 35 degrees
	p, nearest, level := d.Collars.Position(h.collar), math.Inf(1), 0.0
	for i := 0; i < len(usual); i += 1 + len(usual)/mostTried {
		if apart := math.Hypot(p[0]-usual[i][0], p[1]-usual[i][1]); apart < nearest {
			nearest, level = apart, usual[i][2]
		}
	}
	isCode := p[2] == 0 || slices.Contains(table.MissingCodes, p[2])
	if step := math.Abs(p[2] - level); step > highStep && (step > hillside*nearest || isCode) {
		d.report(Warning, CollarLevel, h, at(CollarTable, h.collar),
			"the collar's elevation is %.10g, and that of one %.0f away is %.10g", p[2], nearest, level)
	}
}
