package fit

import (
	"math"
	"strconv"
	"strings"
)

// Hold is a parameter that keeps a given value. It is written [STRUCTURE.]KEY=VALUE[,VALUE...].
type Hold struct {
	Structure string    // a number from 1, not counting the nugget, or a type; empty for every structure
	Key       string    // a key of the model file, or azimuth, dip, rake or total-sill
	Values    []float64 // NaN where a member of a list is left free
	text      string
}

// String returns the hold as it was written.
func (h Hold) String() string { return h.text }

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
			return nil, optionErrorf("%q is not KEY=VALUE, as in nugget=0.1, azimuth=60 or 1.range=500,350,120", text)
		default:
			value = name
			holds[len(holds)-1].text += "," + field
		}
		last := &holds[len(holds)-1]
		x, ok := parseHeld(value)
		if !ok {
			return nil, optionErrorf("%s: %q is not a number, inf or free", last, value)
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
	return x, err == nil && (x == 0 || inLimits(math.Abs(x)))
}

// The limits of a value other than 0, within which sums of squares neither overflow nor vanish.
const (
	MinValue = 1e-30
	MaxValue = 1e30
)

func inLimits(x float64) bool { return x >= MinValue && x <= MaxValue }

// free marks a value that is not held.
var free = math.NaN()

func held(x float64) bool { return !math.IsNaN(x) }
