package cli

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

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

type floatValue struct {
	p        *float64
	optional bool // it has no default, so an empty value may take it back
}

func (v *floatValue) Type() string { return "number" }

func (v *floatValue) String() string {
	if math.IsNaN(*v.p) {
		return ""
	}
	return output.JoinNumbers(*v.p)
}

func (v *floatValue) Set(text string) error {
	if text == "" && v.optional {
		*v.p = math.NaN()
		return nil
	}
	x, err := ParseNumber(text)
	*v.p = x
	return err
}

type floatsValue []float64

func (v *floatsValue) Type() string   { return "numbers" }
func (v *floatsValue) String() string { return output.JoinNumbers(*v...) }

func (v *floatsValue) Set(text string) (err error) {
	*v, err = ParseNumbers(text)
	return err
}

type floatListsValue [][]float64

func (v *floatListsValue) Type() string { return "vectors" }

func (v *floatListsValue) String() string {
	lists := make([]string, len(*v))
	for i, list := range *v {
		lists[i] = output.JoinNumbers(list...)
	}
	return strings.Join(lists, ";")
}

func (v *floatListsValue) Set(text string) error {
	list, err := ParseNumbers(text)
	if len(list) > 0 {
		*v = append(*v, list)
	}
	return err
}

type choiceValue struct {
	value   *string
	choices []string
}

func (v *choiceValue) Type() string   { return strings.Join(v.choices, "|") }
func (v *choiceValue) String() string { return *v.value }

func (v *choiceValue) Set(text string) error {
	i := slices.IndexFunc(v.choices, func(choice string) bool { return strings.EqualFold(choice, text) })
	if i < 0 {
		return fmt.Errorf("choose one of: %s", strings.Join(v.choices, ", "))
	}
	*v.value = v.choices[i]
	return nil
}

type pathValue string

func (v *pathValue) Type() string   { return "file" }
func (v *pathValue) String() string { return string(*v) }

func (v *pathValue) Set(text string) error {
	*v = pathValue(text)
	return nil
}

type keyedPathsValue []string

func (v *keyedPathsValue) Type() string   { return "keyedFiles" }
func (v *keyedPathsValue) String() string { return strings.Join(*v, repeatSeparator) }

func (v *keyedPathsValue) Set(text string) error {
	if key, path, _ := strings.Cut(text, "="); key != "" && path != "" {
		*v = append(*v, text)
	} else if text != "" {
		return errors.New("write KEY=FILE")
	}
	return nil
}

type plotValue struct{ *pathValue }

func (v plotValue) Set(path string) error {
	if path != "" && !slices.Contains(plot.Formats(), plot.FormatOf(path)) {
		return errors.New("the name of a plot must end in .svg, .png or .pdf")
	}
	return v.pathValue.Set(path)
}

type percentValue struct {
	floatValue
	limit float64 // the share must stay below it
}

func (v *percentValue) Type() string { return "percent" }

func (v *percentValue) String() string {
	if math.IsNaN(*v.p) {
		return ""
	}
	return output.Percent(*v.p)
}

func (v *percentValue) Set(text string) error {
	if text == "" {
		return v.floatValue.Set(text)
	}
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	share, err := ParseNumber(number)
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
		return fmt.Errorf("%s is not below %s", text, output.Percent(v.limit))
	}
	*v.p = share
	return nil
}
