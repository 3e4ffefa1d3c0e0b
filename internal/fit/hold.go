package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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

func (h Hold) isVariance() bool {
	return slices.Contains([]string{"nugget", "total-sill", "sill", "slope", "alpha"}, h.Key)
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
