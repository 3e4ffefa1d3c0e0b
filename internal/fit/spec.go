package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/model"
	"geostat/internal/variogram"
)

// Hold is a parameter that keeps a given value. It is written [STRUCTURE.]KEY=VALUE[,VALUE...].
type Hold struct {
	Structure string    // a number from 1, not counting the nugget, or a type; empty for every structure
	Key       string    // a key of the model file, or azimuth, dip, rake or total-sill
	Values    []float64 // NaN where a member of a list is left free
	text      string
}

// String returns the hold as it was written, if it was parsed.
func (h Hold) String() string {
	return cmp.Or(h.text, strings.TrimPrefix(h.Structure+"."+h.Key+"=", ".")+output.JoinNumbers(h.Values...))
}

// ParseHolds reads one or more holds, as in "nugget=0.1,1.range=500,free,120".
func ParseHolds(text string) ([]Hold, error) {
	var holds []Hold
	for field := range strings.SplitSeq(strings.NewReplacer("[", "", "]", "", " ", "").Replace(text), ",") {
		name, value, starts := strings.Cut(strings.ToLower(field), "=")
		switch {
		case starts:
			structure, key, targeted := strings.Cut(name, ".")
			if !targeted {
				structure, key = "", name
			}
			holds = append(holds, Hold{Structure: structure, Key: strings.ReplaceAll(key, "_", "-"), text: field})
		case len(holds) == 0:
			return nil, diag.Invalidf("%q is not KEY=VALUE, as in nugget=0.1, azimuth=60 or 1.range=500,350,120", text)
		default:
			value = name
			holds[len(holds)-1].text += "," + field
		}
		last := &holds[len(holds)-1]
		x, ok := parseHeld(value)
		if !ok {
			return nil, diag.Invalidf("%s: %q is not a number, inf or free", last, value)
		}
		last.Values = append(last.Values, x)
	}
	return holds, nil
}

func parseHeld(text string) (x float64, ok bool) {
	switch text {
	case "free":
		return free, true
	case "inf", ".inf":
		return math.Inf(1), true
	}
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && (x == 0 || math.Abs(x) >= variogram.MinValue && math.Abs(x) <= variogram.MaxValue)
}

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

// free marks a value that is not held.
var free = math.NaN()

func held(x float64) bool { return !math.IsNaN(x) }

func (s *spec) hold(h Hold) error {
	switch {
	case h.Key == "nugget" && h.Structure == "":
		return holdVariance(&s.givenSills[0], h.Values)
	case h.Key == "total-sill" && h.Structure == "":
		return holdVariance(&s.totalSill, h.Values)
	}
	var targets []int
	var known []string
	for i, pt := range s.parts {
		if h.Structure != "" && h.Structure != strconv.Itoa(i+1) && h.Structure != pt.family.Name {
			continue
		}
		for _, key := range pt.keys() {
			if key == h.Key {
				targets = append(targets, i)
			}
			if !slices.Contains(known, key) {
				known = append(known, key)
			}
		}
	}
	switch {
	case h.Structure != "" && len(known) == 0:
		return fmt.Errorf("there is no structure %s: give its type, or its number from 1 without counting the nugget",
			h.Structure)
	case len(targets) == 0 && h.Structure == "":
		known = append(known, "nugget", "total-sill")
		fallthrough
	case len(targets) == 0:
		return fmt.Errorf("no such parameter: %s", model.Suggest(h.Key, known))
	case len(targets) > 1 && slices.Contains([]string{s.parts[targets[0]].family.SillKey, "range", "scale"}, h.Key):
		return fmt.Errorf("%d structures have a %s: put the number of one in front, as in 1.%[2]s", len(targets), h.Key)
	}
	for _, i := range targets {
		if err := s.parts[i].hold(h, &s.givenSills[i+1]); err != nil {
			return err
		}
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

var errHeldTwice = errors.New("it is held twice")

func holdVariance(target *float64, values []float64) error {
	slot, valid := []float64{*target}, func(x float64) bool { return x >= 0 && x <= variogram.MaxValue }
	err := holdValues(slot, values, valid, "it must be finite and not negative")
	*target = slot[0]
	return err
}

func holdAngles(slots, values []float64) error {
	valid := func(x float64) bool { return math.Abs(x) <= 360 }
	return holdValues(slots, values, valid, "an angle must be in degrees, from -360 to 360")
}

func holdValues(slots, values []float64, valid func(float64) bool, rule string) error {
	if len(values) > len(slots) {
		return fmt.Errorf("it takes at most %s", diag.Count(len(slots), "value"))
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
