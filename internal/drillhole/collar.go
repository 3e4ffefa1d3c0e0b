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

func (b *builder) joinCollars() {
	for row, name := range b.collars.Hole {
		if h := b.hole(name); h == nil {
			b.reportNameless(at(CollarTable, row), b.collars.X[row], b.collars.Y[row], b.collars.Z[row])
		} else if h.collar < 0 {
			h.collar = row
		}
	}
}

func (b *builder) checkCollars() {
	lookalikes := make(map[string]string)
	for row, name := range b.collars.Hole {
		h := b.hole(name)
		if h == nil {
			continue
		}
		lookalikes[skeleton(name)] = h.name
		place, position := at(CollarTable, row), b.collars.position(row)
		apart := position.Sub(b.collars.position(h.collar)).Norm()
		switch {
		case math.IsNaN(position.Norm()):
			b.report(Error, MissingNumber, h, place, "the collar has no %s", lacking("x y z", position[:]...))
		case position.Norm() >= sample.MaxMagnitude:
			b.report(Error, MissingNumber, h, place, "the collar's place, %g, holds a code for no value", position)
		case apart > tolerance:
			b.report(Error, RepeatedCollar, h, place.against(h.collar), "a second collar stands %.6g from the first", apart)
		case row != h.collar:
			b.report(Note, RepeatedCollar, h, place.against(h.collar), "the collar is repeated, at the same place")
		case !h.listed:
			b.report(Warning, NoAssays, h, place, "it has a collar but no row in the assay table, and is left out")
		}
	}
	for _, h := range b.holes {
		if h.collar >= 0 || !h.used {
			continue
		}
		hint := ""
		if like, ok := lookalikes[skeleton(h.name)]; ok {
			hint = fmt.Sprintf(" (there is one for %s)", like)
		}
		b.report(Error, NoCollar, h, at(AssayTable, int(h.rows[0])), "it has assays but no collar%s", hint)
	}
}

var (
	leadingZeros = regexp.MustCompile(`(^|\D)0+(\d)`)
	punctuation  = regexp.MustCompile(`[\s_./-]+`)
)

// skeleton strips from a name what spreadsheets and typists lose: leading zeros and punctuation.
func skeleton(name string) string {
	return punctuation.ReplaceAllString(leadingZeros.ReplaceAllString(strings.ToUpper(name), "$1$2"), "")
}

// checkDegrees warns of collars given in longitude and latitude: they lie within the globe's bounds and within two
// degrees of each other, with more decimals than a surveyor gives, or far closer together than the holes are long.
func (b *builder) checkDegrees() {
	var points []geom.Vec
	var longest float64
	fine := false
	for _, h := range b.holes {
		if h.collar < 0 || len(h.rows) == 0 {
			continue
		}
		p := b.collars.position(h.collar)
		if !(max(math.Abs(p[0]), math.Abs(p[1])) <= 360 && min(math.Abs(p[0]), math.Abs(p[1])) <= 90) {
			return
		}
		points = append(points, p)
		longest = max(longest, b.assays.To[h.rows[len(h.rows)-1]])
		fine = fine || math.Abs(math.Remainder(p[0], 0.001)) > 1e-9 || math.Abs(math.Remainder(p[1], 0.001)) > 1e-9
	}
	lo, hi := geom.Bounds(points)
	spread := max(hi[0]-lo[0], hi[1]-lo[1])
	if spread < 2 && (fine || spread > 0 && spread < min(0.5, longest/10)) {
		b.report(Warning, Degrees, nil, at(CollarTable, -1),
			"the collars, all near %.6g, %.6g, look like longitude and latitude in degrees", lo[0], lo[1])
	}
}

// checkFarCollars warns of a collar that is very far from the middle of the others, as a lost digit puts it.
func (b *builder) checkFarCollars() {
	const fewest, farRatio, farDistance = 5, 30, 5000
	holes := slices.DeleteFunc(slices.Clone(b.holes), func(h *hole) bool {
		return !h.used || h.collar < 0 || math.IsNaN(b.collars.position(h.collar).Norm())
	})
	if len(holes) < fewest {
		return
	}
	median := func(of func(geom.Vec) float64) float64 {
		values := make([]float64, len(holes))
		for i, h := range holes {
			values[i] = of(b.collars.position(h.collar))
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
		if d := distance(b.collars.position(h.collar)); d > far {
			b.report(Warning, FarCollar, h, at(CollarTable, h.collar), "the collar is %.0f from the middle of the others", d)
		}
	}
}
