package cli

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/format/output"
	"geostat/internal/plot"
)

// ParseNumber reads a finite number.
func ParseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return x, nil
}

// ParseNumbers reads finite numbers with commas between them.
func ParseNumbers(text string) ([]float64, error) {
	if text == "" {
		return nil, nil
	}
	var numbers []float64
	for field := range strings.SplitSeq(text, ",") {
		x, err := ParseNumber(field)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// funcValue is a flag's value, as the functions that show and set it. The kind names it in the help.
type funcValue struct {
	kind string
	show func() string
	set  func(text string) error
}

func (v *funcValue) Type() string          { return v.kind }
func (v *funcValue) String() string        { return v.show() }
func (v *funcValue) Set(text string) error { return v.set(text) }

// number defines a flag of one number. If its default is NaN, an empty value takes a setting back.
func (f Flags) number(p *float64, name, kind, usage string, format func(float64) string,
	parse func(string) (float64, error)) {
	optional := math.IsNaN(*p)
	show := func() string {
		if math.IsNaN(*p) {
			return ""
		}
		return format(*p)
	}
	f.Var(&funcValue{kind, show, func(text string) (err error) {
		if *p = math.NaN(); text != "" || !optional {
			*p, err = parse(text)
		}
		return err
	}}, name, usage)
}

// Float defines a flag of one number. A default of NaN means "not given".
func (f Flags) Float(p *float64, name string, value float64, usage string) {
	*p = value
	f.number(p, name, "number", usage, func(x float64) string { return output.JoinNumbers(x) }, ParseNumber)
}

// Percent defines a flag of a share above zero, written 90% or 0.9; p holds 0.9. A default of NaN means "not given".
func (f Flags) Percent(p *float64, name string, value float64, usage string) {
	*p = value
	f.number(p, name, "percent", usage, output.Percent, parseShare)
}

// Confidence defines --confidence, a share below 100% that is 90% unless given.
func (f Flags) Confidence(p *float64) {
	*p = 0.9
	usage := "confidence `LEVEL` of two-sided limits, as 90% or 0.9"
	f.number(p, "confidence", "percent", usage, output.Percent, func(text string) (float64, error) {
		share, err := parseShare(text)
		return share, cmp.Or(err, UsageIf(share >= 1, "%s is not below 100%%", text))
	})
}

// parseShare refuses a bare number of 1 or more, since 15 could mean 15% or 1500%.
func parseShare(text string) (float64, error) {
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := ParseNumber(number)
	if percent {
		share /= 100
	}
	return share, cmp.Or(
		UsageIf(err != nil, "%q is not a share such as 90%% or 0.9", text),
		UsageIf(!percent && share >= 1, "write %s%% for a percentage, or a fraction below 1", number),
		UsageIf(share <= 0, "%s is not above 0%%", text),
	)
}

// Floats defines a flag of numbers with commas between them.
func (f Flags) Floats(p *[]float64, name, usage string) {
	f.Var(&funcValue{"numbers", func() string { return output.JoinNumbers(*p...) }, func(text string) (err error) {
		*p, err = ParseNumbers(text)
		return err
	}}, name, usage)
}

// FloatLists defines a flag like Floats that may be given several times.
func (f Flags) FloatLists(p *[][]float64, name, usage string) {
	show := func() string {
		lists := make([]string, len(*p))
		for i, list := range *p {
			lists[i] = output.JoinNumbers(list...)
		}
		return strings.Join(lists, repeatSeparator)
	}
	f.Var(&funcValue{"vectors", show, func(text string) error {
		list, err := ParseNumbers(text)
		if len(list) > 0 {
			*p = append(*p, list)
		}
		return err
	}}, name, usage)
}

// Choice defines a flag that takes one of a few words, which the shell completes.
func (f Flags) Choice(p *string, name, value, usage string, choices ...string) {
	*p = value
	f.Var(&funcValue{strings.Join(choices, "|"), func() string { return *p }, func(text string) error {
		i := slices.IndexFunc(choices, func(choice string) bool { return strings.EqualFold(choice, text) })
		if i < 0 {
			return fmt.Errorf("choose one of: %s", strings.Join(choices, ", "))
		}
		*p = choices[i]
		return nil
	}}, name, usage)
	// The only error is for a flag that has its completion already.
	_ = f.cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func pathValue(p *string) *funcValue {
	return &funcValue{"file", func() string { return *p }, func(path string) error {
		*p = path
		return nil
	}}
}

// Path defines a flag that names a file. In a config file it is relative to that file.
func (f Flags) Path(p *string, name, usage string) { f.Var(pathValue(p), name, usage) }

// Paths defines a repeatable flag of files. In a config file it is one or a list. An empty value takes back those
// before it, and a name that is said again counts once.
func (f Flags) Paths(p *[]string, name, usage string) {
	f.Var(&funcValue{"files", func() string { return strings.Join(*p, repeatSeparator) }, func(path string) error {
		if path == "" {
			*p = nil
		} else if !slices.Contains(*p, path) {
			*p = append(*p, path)
		}
		return nil
	}}, name, usage)
}

// KeyedPaths defines a repeatable flag of KEY=FILE. In a config file it may be a mapping.
func (f Flags) KeyedPaths(p *[]string, name, usage string) {
	f.Var(&funcValue{"keyedFiles", func() string { return strings.Join(*p, repeatSeparator) }, func(text string) error {
		if key, path, _ := strings.Cut(text, "="); key != "" && path != "" {
			*p = append(*p, text)
			return nil
		}
		return UsageIf(text != "", "write KEY=FILE")
	}}, name, usage)
}

// Plot defines --plot for App.WritePlot. It refuses a file of an unknown kind before any work is done.
func (f Flags) Plot() {
	var path string
	f.Var(&funcValue{"file", func() string { return path }, func(text string) error {
		path = text
		known := slices.Contains(plot.Formats(), plot.FormatOf(path))
		return UsageIf(path != "" && !known, "the name of a plot must end in .svg, .png or .pdf")
	}}, "plot", "also draw the result in this `FILE`: .svg, .png or .pdf")
}
