package fit

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/model"
)

// spec is the model asked for. Each value is held or free.
type spec struct {
	givenSills []float64 // the nugget, then each part's
	totalSill  float64
	parts      []part
}

// part is a structure as it was asked for, and its place among a problem's unknowns.
type part struct {
	family   *model.Family
	lengths  [3]float64 // ranges, or scales if byScale
	byScale  bool
	axes     int // how many lengths a hold listed, or 0
	angles   [3]float64
	shape    []float64
	targeted bool // a hold names this structure

	lengthSlots, angleSlots [3]slot
	shapeSlots              []slot
	unknowns                []int // those that it depends on
}

func (pt part) holdsAngle() bool { return slices.ContainsFunc(pt.angles[:], held) }

var angleKeys = []string{"azimuth", "dip", "rake"}

func newSpec(names []string, holds []Hold) (*spec, error) {
	s := &spec{givenSills: []float64{0}, totalSill: free}
	for _, name := range names {
		name = strings.ToLower(strings.TrimSpace(name))
		switch family := model.FamilyNamed(name); {
		case name == "nugget" && !held(s.givenSills[0]):
			return nil, diag.Invalidf("the nugget is listed twice")
		case name == "nugget":
			s.givenSills[0] = free
		case family == nil:
			known := append([]string{"nugget"}, model.FamilyNames()...)
			return nil, diag.Invalidf("unknown structure %q: %s", name, model.Suggest(name, known))
		case len(s.parts) == MaxStructures:
			return nil, diag.Invalidf("more structures than the limit of %d", MaxStructures)
		default:
			none, shape := [3]float64{free, free, free}, slices.Repeat([]float64{free}, len(family.Parameters))
			pt := part{family: family, lengths: none, angles: none, shape: shape, byScale: !family.HasRange()}
			s.parts, s.givenSills = append(s.parts, pt), append(s.givenSills, free)
		}
	}
	if slices.ContainsFunc(holds, func(h Hold) bool { return h.Key == "nugget" }) {
		s.givenSills[0] = free
	}
	for _, h := range holds {
		if len(h.Values) == 0 {
			return nil, diag.Invalidf("the hold on %s has no value", h.Key)
		}
		if err := s.hold(h); err != nil {
			return nil, diag.Invalidf("cannot hold %s: %w", h, err)
		}
	}
	return s, s.checkTotal()
}

func (s *spec) freeSills() int { return floats.Count(math.IsNaN, s.givenSills) }

func (s *spec) checkTotal() error {
	sum := 0.0
	for _, sill := range s.givenSills {
		if held(sill) {
			sum += sill
		}
	}
	switch anyFree := s.freeSills() > 0; {
	case s.totalSill == 0 || !anyFree && sum == 0:
		return diag.Invalidf("with every sill held at 0, the model would have no variance")
	case !held(s.totalSill):
		return nil
	case slices.ContainsFunc(s.parts, func(pt part) bool { return !pt.family.HasRange() }):
		return diag.Invalidf("cannot hold total-sill: one of the structures has no sill")
	case sum > s.totalSill*(1+1e-12) || !anyFree && sum < s.totalSill*(1-1e-12):
		return diag.Invalidf("cannot hold total-sill at %g: the sills that are held add up to %g", s.totalSill, sum)
	}
	return nil
}

func (pt *part) keys() []string {
	keys := []string{pt.family.SillKey}
	if pt.family.HasRange() {
		keys = append(keys, "range")
	}
	for _, p := range pt.family.Parameters {
		keys = append(keys, p.Key)
	}
	return slices.Concat(keys, []string{"scale", "angles"}, angleKeys)
}

func (pt *part) hold(h Hold, sill *float64) error {
	pt.targeted = pt.targeted || h.Structure != ""
	switch h.Key {
	case pt.family.SillKey:
		return holdVariance(sill, h.Values)
	case "range", "scale":
		if pt.axes > 0 {
			return errHeldTwice
		}
		pt.axes, pt.byScale = len(h.Values), h.Key == "scale"
		return holdValues(pt.lengths[:], h.Values, func(x float64) bool { return x > 0 }, "a length must be above 0")
	case "angles":
		return holdAngles(pt.angles[:], h.Values)
	}
	if k := slices.Index(angleKeys, h.Key); k >= 0 {
		return holdAngles(pt.angles[k:k+1], h.Values)
	}
	k := slices.IndexFunc(pt.family.Parameters, func(p model.Parameter) bool { return p.Key == h.Key })
	if err := pt.family.Parameters[k].Check(h.Values[0]); err != nil {
		return err
	}
	return holdValues(pt.shape[k:k+1], h.Values, held, "")
}
