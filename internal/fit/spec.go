package fit

import (
	"errors"
	"fmt"
	"slices"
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

func (s structureSpec) holdsAngle() bool { return slices.ContainsFunc(s.angles[:], held) }

var angleKeys = []string{"azimuth", "dip", "rake"}

func newSpec(names []string, holds []Hold) (*spec, error) {
	s := &spec{totalSill: free}
	for _, name := range names {
		if err := s.add(strings.ToLower(strings.TrimSpace(name))); err != nil {
			return nil, optionErrorf("%w", err)
		}
	}
	if slices.ContainsFunc(holds, func(h Hold) bool { return h.Key == "nugget" }) {
		s.nugget = free
	}
	for _, h := range holds {
		if len(h.Values) == 0 {
			return nil, optionErrorf("the hold on %s has no value", h.Key)
		}
		if err := s.hold(h); err != nil {
			return nil, optionErrorf("cannot hold %s: %w", h, err)
		}
	}
	return s, s.checkTotal()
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
		known := append([]string{"nugget"}, model.FamilyNames()...)
		return fmt.Errorf("unknown structure %q: %s", name, model.Suggest(name, known))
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
		return optionErrorf("with every sill held at 0, the model would have no variance")
	case !held(s.totalSill):
		return nil
	case slices.ContainsFunc(s.structures, func(st structureSpec) bool { return !st.family.HasRange() }):
		return optionErrorf("cannot hold total-sill: one of the structures has no sill")
	case sum > s.totalSill*(1+1e-12) || !anyFree && sum < s.totalSill*(1-1e-12):
		return optionErrorf("cannot hold total-sill at %g: the sills that are held add up to %g", s.totalSill, sum)
	}
	return nil
}
