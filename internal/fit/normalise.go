package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric"
)

// fitted is a structure of the result, with the part that it came from.
type fitted struct {
	model.Structure
	part  *part
	index int    // of that part
	order [3]int // the part's axis that each of the structure's is
}

// negligible is the weighted size, against the points' 1, under which a fitted nugget or structure counts as absent.
const negligible = 1e-8

// structures returns the solution as a geologist would write it: in the mine's frame, with the longest axis first,
// structures of one type from short to long, and fitted values to six digits. It leaves out those with no sill.
func (s *solution) structures(sills []float64, log *diag.Log) (kept []fitted) {
	for i := range s.parts {
		f := fitted{Structure: s.structure(i, s.x), part: &s.parts[i], index: i}
		if f.Sill = sills[i+1]; f.Sill == 0 {
			log.Notef("one %s structure has a %s of 0, and is left out", f.part.family.Name, f.part.family.SillKey)
			continue
		}
		kept = append(kept, f)
	}
	sharedOrder := s.axisOrder(kept)
	for i := range kept {
		f := &kept[i]
		if f.order = sharedOrder; s.options.SeparateAngles {
			f.order = s.axisOrder(kept[i : i+1])
		}
		s.orient(f)
		s.rebase(f)
		f.shorten()
	}
	sortAlike(kept)
	return kept
}

// shortSills returns the nugget and the sills, with those that were fitted to six digits. If the total is held,
// the largest of them takes up the rounding.
func (s *solution) shortSills() []float64 {
	sills, largest := slices.Clone(s.givenSills), -1
	for k, sill := range s.sills {
		if held(sills[k]) {
			continue
		}
		if sills[k] = sixDigits(sill); sill*slices.Max(s.columns[k]) < negligible {
			sills[k] = 0
		}
		if largest < 0 || sills[k] > sills[largest] {
			largest = k
		}
	}
	if held(s.totalSill) && largest >= 0 && sills[largest] > 0 {
		sills[largest] += s.totalSill - floats.Sum(sills)
	}
	return sills
}

// axisOrder ranks the axes of structures that share them, by the mean logarithm of their lengths, weighted by sill.
func (s *solution) axisOrder(group []fitted) [3]int {
	var size geom.Vec
	order, ranked := [3]int{0, 1, 2}, 3
	for _, f := range group {
		ranked = min(ranked, s.exchangeable(f))
		for k, length := range f.Scale.Radii {
			if !math.IsInf(length, 1) {
				size[k] += f.Sill * math.Log(length)
			}
		}
	}
	slices.SortStableFunc(order[:ranked], func(a, b int) int { return cmp.Compare(size[b], size[a]) })
	return order
}

// exchangeable returns how many of a structure's first axes may change places. What is held keeps its place,
// and so does a vertical third axis that could not tilt.
func (s *solution) exchangeable(f fitted) int {
	lengths, angles, now := f.part.lengths, f.part.angles, f.Scale.Angles
	level := now[1] == 0 && now[2] == 0
	switch {
	case f.part.axes > 1 && (held(lengths[0]) || held(lengths[1])) && lengths[0] != lengths[1]:
		return 0
	case f.part.holdsAngle():
		if level && !held(angles[0]) {
			return 2
		}
		return 0
	case held(lengths[2]) || s.axes < 3 || f.part.axes != 1 && level && s.frame == mineFrame:
		return 2
	}
	return 3
}

// plainAngles brings angles into their usual intervals, and leaves the ellipsoid and the held angles as they are.
func plainAngles(a geom.Angles, heldAngles [3]float64) geom.Angles {
	a[1] = math.Remainder(a[1], 360)
	if math.Abs(a[1]) > 90 && !held(heldAngles[1]) && (a[2] == 0 || !held(heldAngles[2])) {
		a[1], a[2] = math.Remainder(a[1], 180), -a[2]
	}
	period := 360.0
	if a[1] == 0 && a[2] == 0 {
		period = 180
	}
	return geom.Angles{a[0] - period*math.Floor(a[0]/period), a[1], math.Remainder(a[2], 180)}
}

// orient puts a structure's axes in their order, and gives its angles in the mine's frame.
func (s *solution) orient(f *fitted) {
	e, back := f.Scale, s.frame.Transpose()
	axes := e.Angles.Axes()
	f.Scale.Radii = geom.Vec{e.Radii[f.order[0]], e.Radii[f.order[1]], e.Radii[f.order[2]]}
	if s.axes == 2 {
		f.Scale.Radii[2] = f.Scale.Radii[1]
	}
	heldAngles := f.part.angles
	switch {
	case f.part.holdsAngle():
		e.Angles[0] += 90 * float64(f.order[0])
		f.Scale.Angles = plainAngles(e.Angles, heldAngles)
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

// rebase gives a power structure a first scale of 1, so that its slope is the one along the major axis.
func (s *solution) rebase(f *fitted) {
	power, ok := f.Shape.(model.Power)
	if major := f.Scale.Radii[0]; ok && f.part.axes == 0 && !held(s.givenSills[f.index+1]) {
		f.Sill = sixDigits(s.sills[f.index+1] * power.Gamma(1/major))
		f.Scale.Radii = f.Scale.Radii.Scale(1 / major)
	}
}

// shorten rounds the shape parameters and lengths that were fitted, and converts ranges to scales.
func (f *fitted) shorten() {
	values := f.Shape.Traits().Parameters
	for k, value := range values {
		if !held(f.part.shape[k]) {
			values[k] = sixDigits(value)
		}
	}
	f.Shape = f.part.family.New(values)
	for k, length := range f.Scale.Radii {
		if !slices.Contains(f.part.lengths[:], length) {
			f.Scale.Radii[k] = sixDigits(length)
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

// sixDigits rounds to the significant digits that fitted values are given with.
func sixDigits(x float64) float64 { return numeric.Significant(x, 6) }
