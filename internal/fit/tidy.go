package fit

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"geostat/internal/geom"
	"geostat/internal/model"
)

// fitted is a structure of the result, with the part that it came from.
type fitted struct {
	model.Structure
	part  *part
	order [3]int // the part's axis that each of the structure's is
}

// negligible is the weighted size, against the points' 1, under which a fitted nugget or structure counts as absent.
const negligible = 1e-8

// structures returns the solution as a geologist would write it: in the mine's frame, with the longest axis first, structures
// of one type from short to long, and fitted values to six digits. Those that were left with no sill come back apart.
func (s *solution) structures() (kept []fitted, dropped []*part) {
	for i := range s.parts {
		f := fitted{part: &s.parts[i], order: [3]int{0, 1, 2}}
		f.Structure, _ = s.structure(i, s.x)
		if f.Sill = s.sill(i + 1); f.Sill == 0 {
			dropped = append(dropped, f.part)
			continue
		}
		f.Scale = s.ellipsoid(i, s.x)
		kept = append(kept, f)
	}
	stated := slices.ContainsFunc(kept, func(f fitted) bool {
		return f.part.axes > 1 || slices.ContainsFunc(f.part.structureSpec.angles[:], held)
	})
	for i := range kept {
		if group := kept; !stated {
			if s.options.SeparateAngles {
				group = kept[i : i+1]
			}
			kept[i].order = s.axisOrder(group)
		}
	}
	for i := range kept {
		s.orient(&kept[i])
		kept[i].shorten()
	}
	sortAlike(kept)
	return kept, dropped
}

// sill returns the nugget for k = 0, or the sill of structure k.
func (s *solution) sill(k int) float64 {
	switch {
	case held(s.spec.sills()[k]):
		return s.sills[k]
	case s.sills[k]*slices.Max(s.columns[k]) < negligible:
		return 0
	case held(s.spec.totalSill):
		return s.sills[k]
	}
	return SixDigits(s.sills[k])
}

// axisOrder ranks the axes of structures that share them, by the mean logarithm of their lengths, weighted by sill.
// The third axis of an ellipsoid that could not tilt stays third if it is vertical.
func (s *solution) axisOrder(group []fitted) [3]int {
	var size geom.Vec
	tilts := s.frame != mineFrame
	for _, f := range group {
		tilts = tilts || f.part.sight.angles[1] || f.part.sight.angles[2]
		for k, length := range f.Scale.Radii {
			size[k] += f.Sill * math.Log(length)
		}
	}
	order, ranked := [3]int{0, 1, 2}, 2
	if tilts {
		ranked = 3
	}
	slices.SortStableFunc(order[:ranked], func(a, b int) int { return cmp.Compare(size[b], size[a]) })
	return order
}

// orient puts a structure's axes in their order, and gives its angles in the mine's frame.
func (s *solution) orient(f *fitted) {
	e, back := f.Scale, s.frame.Transpose()
	axes := e.Angles.Axes()
	f.Scale.Radii = geom.Vec{e.Radii[f.order[0]], e.Radii[f.order[1]], e.Radii[f.order[2]]}
	if s.axes == 2 {
		f.Scale.Radii[2] = f.Scale.Radii[1]
	}
	heldAngles := f.part.structureSpec.angles
	switch {
	case slices.ContainsFunc(heldAngles[:], held):
		f.Scale.Angles = geom.Angles{math.Mod(math.Mod(e.Angles[0], 360)+360, 360), math.Remainder(e.Angles[1], 360), math.Remainder(e.Angles[2], 180)}
	case f.Scale.Radii == geom.Sphere(e.Radii[0]).Radii:
		f.Scale.Angles = geom.Angles{}
		if s.axes == 2 {
			f.Axes = 1
		}
	default:
		f.Scale.Angles = model.AnglesOf(back.Apply(axes[f.order[0]]), back.Apply(axes[f.order[1]]))
	}
	for k, angle := range f.Scale.Angles {
		if f.Scale.Angles[k] = math.Round(angle*1e4) / 1e4; held(heldAngles[k]) {
			f.Scale.Angles[k] = heldAngles[k]
		}
	}
}

// shorten rounds the shape parameters and lengths that were fitted, and turns ranges into scales.
func (f *fitted) shorten() {
	values := f.Shape.Traits().Parameters
	for k, value := range values {
		if !held(f.part.shape[k]) {
			values[k] = SixDigits(value)
		}
	}
	f.Shape = f.part.family.New(values)
	for k, length := range f.Scale.Radii {
		if !slices.Contains(f.part.structureSpec.lengths[:], length) {
			f.Scale.Radii[k] = SixDigits(length)
		}
	}
	if !f.part.byScale {
		f.Scale.Radii = f.Scale.Radii.Scale(1 / model.RangeOverScale(f.Shape))
	}
}

// sortAlike orders the structures of each type from short to long, in the places that the type has. Those that a hold
// names stay where they are.
func sortAlike(structures []fitted) {
	volume := func(f fitted) float64 { r := f.Ranges(); return r[0] * r[1] * r[2] }
	for i := range structures {
		for j := i + 1; j < len(structures); j++ {
			a, b := structures[i], structures[j]
			if a.part.family == b.part.family && !a.part.targeted && !b.part.targeted && volume(b) < volume(a) {
				structures[i], structures[j] = b, a
			}
		}
	}
}

// SixDigits rounds to the significant digits that fitted values are given with.
func SixDigits(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64) // what FormatFloat writes always parses
	return rounded
}
