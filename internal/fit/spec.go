package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/model"
)

// spec is the model asked for. Each value is held or free.
type spec struct {
	nugget, totalSill float64
	structures        []structureSpec
}

type structureSpec struct {
	family   *model.Family
	sill     float64
	lengths  [3]float64 // ranges, or scales if byScale
	byScale  bool
	axes     int // how many lengths a hold listed, or 0
	angles   [3]float64
	shape    []float64
	targeted bool // a hold names this structure
}

var angleKeys = []string{"azimuth", "dip", "rake"}

func newSpec(names []string, holds []Hold) (*spec, error) {
	s := &spec{totalSill: free}
	for _, name := range names {
		if err := s.add(strings.ToLower(strings.TrimSpace(name))); err != nil {
			return nil, OptionError{err}
		}
	}
	if slices.ContainsFunc(holds, func(h Hold) bool { return h.Key == "nugget" }) {
		s.nugget = free
	}
	for _, h := range holds {
		if err := s.hold(h); err != nil {
			return nil, optionErrorf("cannot hold %s: %w", h, err)
		}
	}
	if err := s.checkTotal(); err != nil {
		return nil, OptionError{err}
	}
	return s, nil
}

func (s *spec) add(name string) error {
	family := model.FamilyNamed(name)
	switch {
	case name == "nugget" && !held(s.nugget):
		return errors.New("the nugget is listed twice")
	case name == "nugget":
		s.nugget = free
		return nil
	case family == nil:
		return fmt.Errorf("unknown structure %q: %s", name, model.Suggest(name, append([]string{"nugget"}, model.FamilyNames()...)))
	case len(s.structures) == MaxStructures:
		return fmt.Errorf("more structures than the limit of %d", MaxStructures)
	}
	none := [3]float64{free, free, free}
	s.structures = append(s.structures, structureSpec{
		family: family, sill: free, lengths: none, angles: none, byScale: !family.HasRange(),
		shape: slices.Repeat([]float64{free}, len(family.Parameters)),
	})
	return nil
}

func (s *spec) hold(h Hold) error {
	switch {
	case h.Key == "nugget" && h.Structure == "":
		return holdVariance(&s.nugget, h.Values)
	case h.Key == "total-sill" && h.Structure == "":
		return holdVariance(&s.totalSill, h.Values)
	}
	var targets []*structureSpec
	var known []string
	for i := range s.structures {
		st := &s.structures[i]
		if h.Structure != "" && h.Structure != strconv.Itoa(i+1) && h.Structure != st.family.Name {
			continue
		}
		for _, key := range st.keys() {
			if key == h.Key {
				targets = append(targets, st)
			}
			if !slices.Contains(known, key) {
				known = append(known, key)
			}
		}
	}
	switch {
	case h.Structure != "" && len(known) == 0:
		return fmt.Errorf("there is no structure %s: give its type, or its number from 1 without counting the nugget", h.Structure)
	case len(targets) == 0 && h.Structure == "":
		known = append(known, "nugget", "total-sill")
		fallthrough
	case len(targets) == 0:
		return fmt.Errorf("no such parameter: %s", model.Suggest(h.Key, known))
	case len(targets) > 1 && slices.Contains([]string{targets[0].family.SillKey, "range", "scale"}, h.Key):
		return fmt.Errorf("%d structures have a %s: put the number of one in front, as in 1.%s", len(targets), h.Key, h.Key)
	}
	for _, st := range targets {
		if err := st.hold(h); err != nil {
			return err
		}
	}
	return nil
}

func (s *structureSpec) keys() []string {
	keys := []string{s.family.SillKey}
	if s.family.HasRange() {
		keys = append(keys, "range")
	}
	for _, p := range s.family.Parameters {
		keys = append(keys, p.Key)
	}
	return slices.Concat(keys, []string{"scale", "angles"}, angleKeys)
}

func (s *structureSpec) hold(h Hold) error {
	s.targeted = s.targeted || h.Structure != ""
	switch h.Key {
	case s.family.SillKey:
		return holdVariance(&s.sill, h.Values)
	case "range", "scale":
		if s.axes > 0 {
			return errHeldTwice
		}
		s.axes, s.byScale = len(h.Values), h.Key == "scale"
		return holdValues(s.lengths[:], h.Values, func(x float64) bool { return x > 0 }, "a length must be above 0")
	case "angles":
		return holdAngles(s.angles[:], h.Values)
	}
	if k := slices.Index(angleKeys, h.Key); k >= 0 {
		return holdAngles(s.angles[k:k+1], h.Values)
	}
	k := slices.IndexFunc(s.family.Parameters, func(p model.Parameter) bool { return p.Key == h.Key })
	if err := s.family.Parameters[k].Check(h.Values[0]); err != nil {
		return err
	}
	return holdValues(s.shape[k:k+1], h.Values, held, "")
}

var errHeldTwice = errors.New("it is held twice")

func holdVariance(target *float64, values []float64) error {
	slot := []float64{*target}
	err := holdValues(slot, values, func(x float64) bool { return x >= 0 && x <= MaxValue }, "it must be finite and not negative")
	*target = slot[0]
	return err
}

func holdAngles(slots, values []float64) error {
	return holdValues(slots, values, func(x float64) bool { return math.Abs(x) <= 360 }, "an angle must be in degrees, from -360 to 360")
}

func holdValues(slots, values []float64, valid func(float64) bool, rule string) error {
	if len(values) > len(slots) {
		return fmt.Errorf("it takes at most %s", count(len(slots), "value"))
	}
	for k, x := range values {
		switch {
		case !held(x):
		case held(slots[k]):
			return errHeldTwice
		case !valid(x):
			return errors.New(rule)
		default:
			slots[k] = x
		}
	}
	return nil
}

// sills returns the nugget, then each structure's sill.
func (s *spec) sills() []float64 {
	sills := []float64{s.nugget}
	for _, st := range s.structures {
		sills = append(sills, st.sill)
	}
	return sills
}

// heldSill returns the sum of the sills that are held, and whether any is free.
func (s *spec) heldSill() (sum float64, anyFree bool) {
	for _, sill := range s.sills() {
		if held(sill) {
			sum += sill
		} else {
			anyFree = true
		}
	}
	return sum, anyFree
}

func (s *spec) checkTotal() error {
	sum, anyFree := s.heldSill()
	switch {
	case s.totalSill == 0 || !anyFree && sum == 0:
		return errors.New("with every sill held at 0, the model would have no variance")
	case !held(s.totalSill):
		return nil
	case slices.ContainsFunc(s.structures, func(st structureSpec) bool { return !st.family.HasRange() }):
		return errors.New("cannot hold total-sill: one of the structures has no sill")
	case sum > s.totalSill*(1+1e-12) || !anyFree && sum < s.totalSill*(1-1e-12):
		return fmt.Errorf("cannot hold total-sill at %g: the sills that are held add up to %g", s.totalSill, sum)
	}
	return nil
}
