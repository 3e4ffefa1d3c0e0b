package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The flag types below refuse NaN and infinity. In a usage text, a `WORD` in backquotes names the value.

// floatVar defines a flag of one number. A default of NaN stands for "not given".
func floatVar(flags *pflag.FlagSet, p *float64, name string, value float64, usage string) {
	*p = value
	flags.Var(&floatValue{p, math.IsNaN(value)}, name, usage)
}

// floatsVar defines a flag of numbers with commas between them. What p holds is the default.
func floatsVar(flags *pflag.FlagSet, p *[]float64, name, usage string) {
	flags.Var((*floatsValue)(p), name, usage)
}

// floatListsVar defines a flag like floatsVar's that may be repeated.
func floatListsVar(flags *pflag.FlagSet, p *[][]float64, name, usage string) {
	flags.Var((*floatListsValue)(p), name, usage)
}

// choiceVar defines a flag that takes one of a few words, which the shell completes.
func choiceVar(flags *pflag.FlagSet, p *string, name, value, usage string, choices ...string) {
	*p = value
	flags.Var(&choiceValue{p, choices}, name, usage)
}

// pathVar defines a flag that names a file. In a config file it is relative to that file.
func pathVar(flags *pflag.FlagSet, p *string, name, usage string) {
	pathVarP(flags, p, name, "", usage)
}

func pathVarP(flags *pflag.FlagSet, p *string, name, shorthand, usage string) {
	flags.VarP((*pathValue)(p), name, shorthand, usage)
}

func parseNumber(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is not a number", text)
	}
	return x, nil
}

func parseNumbers(text string) ([]float64, error) {
	if text == "" {
		return nil, nil
	}
	var numbers []float64
	for field := range strings.SplitSeq(text, ",") {
		x, err := parseNumber(field)
		if err != nil {
			return nil, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// joinNumbers writes numbers as a flag takes them.
func joinNumbers(numbers []float64) string {
	fields := make([]string, len(numbers))
	for i, x := range numbers {
		if fields[i] = strconv.FormatFloat(x, 'f', -1, 64); len(fields[i]) > 20 {
			fields[i] = strconv.FormatFloat(x, 'g', -1, 64)
		}
	}
	return strings.Join(fields, ",")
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
	return joinNumbers([]float64{*v.p})
}

func (v *floatValue) Set(text string) error {
	if text == "" && v.optional {
		*v.p = math.NaN()
		return nil
	}
	x, err := parseNumber(text)
	*v.p = x
	return err
}

type floatsValue []float64

func (v *floatsValue) Type() string   { return "numbers" }
func (v *floatsValue) String() string { return joinNumbers(*v) }

func (v *floatsValue) Set(text string) (err error) {
	*v, err = parseNumbers(text)
	return err
}

type floatListsValue [][]float64

func (v *floatListsValue) Type() string { return "vectors" }

func (v *floatListsValue) String() string {
	lists := make([]string, len(*v))
	for i, list := range *v {
		lists[i] = joinNumbers(list)
	}
	return strings.Join(lists, ";")
}

func (v *floatListsValue) Set(text string) error {
	list, err := parseNumbers(text)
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

// completeChoices lets the shell complete the words of a command's choice flags.
func completeChoices(cmd *cobra.Command) {
	for _, flags := range []*pflag.FlagSet{cmd.Flags(), cmd.PersistentFlags()} {
		flags.VisitAll(func(f *pflag.Flag) {
			if choice, ok := f.Value.(*choiceValue); ok {
				// The only error is for a flag that has its completion already.
				_ = cmd.RegisterFlagCompletionFunc(f.Name, cobra.FixedCompletions(choice.choices, cobra.ShellCompDirectiveNoFileComp))
			}
		})
	}
}

type pathValue string

func (v *pathValue) Type() string   { return "file" }
func (v *pathValue) String() string { return string(*v) }

func (v *pathValue) Set(text string) error {
	*v = pathValue(text)
	return nil
}

// keyedPathsVar defines a repeatable flag of KEY=FILE. In a config file it may be a mapping, and its files are relative to that one.
func keyedPathsVar(flags *pflag.FlagSet, p *[]string, name, usage string) {
	flags.Var((*keyedPathsValue)(p), name, usage)
}

type keyedPathsValue []string

func (v *keyedPathsValue) Type() string   { return "keyedFiles" }
func (v *keyedPathsValue) String() string { return strings.Join(*v, repeatSeparator) }

func (v *keyedPathsValue) Set(text string) error {
	if key, path, _ := strings.Cut(text, "="); key != "" && path != "" {
		*v = append(*v, text)
	} else if text != "" {
		return fmt.Errorf("write KEY=FILE")
	}
	return nil
}
