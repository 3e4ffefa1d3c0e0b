package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

// percentVar defines a flag of a share above zero, written 90% or 0.9; p holds 0.9. A default of NaN stands for "not given".
// A bare number of 1 or more is refused, since 15 could mean 15% or 1500%.
func percentVar(flags *pflag.FlagSet, p *float64, name string, value float64, usage string) {
	*p = value
	flags.Var(&percentValue{floatValue{p, math.IsNaN(value)}, math.Inf(1)}, name, usage)
}

// confidenceVar defines --confidence, a share below 100% that is 90% unless given.
func confidenceVar(flags *pflag.FlagSet, p *float64) {
	*p = 0.9
	flags.Var(&percentValue{floatValue{p: p}, 1}, "confidence", "confidence `LEVEL` of the two-sided limits, as 90% or 0.9")
}

// confidenceFactor returns the number of standard deviations, either side of the mean, that hold this share of a normal law.
func confidenceFactor(level float64) float64 { return math.Sqrt2 * math.Erfinv(level) }

// percentText writes a share as a percentage.
func percentText(share float64) string { return strconv.FormatFloat(100*share, 'g', 10, 64) + "%" }

type percentValue struct {
	floatValue
	limit float64 // the share must stay below it
}

func (v *percentValue) Type() string { return "percent" }

func (v *percentValue) String() string {
	if math.IsNaN(*v.p) {
		return ""
	}
	return percentText(*v.p)
}

func (v *percentValue) Set(text string) error {
	if text == "" {
		return v.floatValue.Set(text)
	}
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := parseNumber(number)
	if percent {
		share /= 100
	}
	switch {
	case err != nil:
		return fmt.Errorf("%q is not a share such as 90%% or 0.9", text)
	case !percent && share >= 1:
		return fmt.Errorf("write %s%% for a percentage, or a fraction below 1", number)
	case share <= 0:
		return fmt.Errorf("%s is not above 0%%", text)
	case share >= v.limit:
		return fmt.Errorf("%s is not below %s", text, percentText(v.limit))
	}
	*v.p = share
	return nil
}
