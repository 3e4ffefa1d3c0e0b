package cli

import (
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Annotations of flags.
const (
	groupKey   = "group"
	oldNameKey = "old-name"
)

// Flags defines a command's flags under one heading of its help. In a usage text, a `WORD` in backquotes names the
// value. Where a method takes no default, what the variable holds is the default. Numbers must be finite.
type Flags struct {
	cmd   *cobra.Command
	set   *pflag.FlagSet
	group string
}

// NewFlags returns a command's first group of flags: the few that everyone needs.
func NewFlags(cmd *cobra.Command) Flags {
	cmd.Flags().SortFlags = false
	return Flags{cmd: cmd, set: cmd.Flags()}
}

// Group returns another group of the same command, such as "Search". The help shows groups in the order of their
// first flags.
func (f Flags) Group(title string) Flags { return Flags{f.cmd, f.set, title} }

// Lookup returns a flag that is defined already.
func (f Flags) Lookup(name string) *pflag.Flag { return f.set.Lookup(name) }

// Defined runs a function that defines flags, and returns their names.
func (f Flags) Defined(define func()) (names []string) {
	before := map[string]bool{}
	f.set.VisitAll(func(flag *pflag.Flag) { before[flag.Name] = true })
	define()
	f.set.VisitAll(func(flag *pflag.Flag) {
		if !before[flag.Name] {
			names = append(names, flag.Name)
		}
	})
	return names
}

func (f Flags) assign(name string) {
	f.set.Lookup(name).Annotations = map[string][]string{groupKey: {f.group}}
}

// Var defines a flag of a command's own type.
func (f Flags) Var(value pflag.Value, name, usage string) {
	f.set.Var(value, name, usage)
	f.assign(name)
}

// Bool defines a switch.
func (f Flags) Bool(p *bool, name, usage string) {
	f.set.BoolVar(p, name, *p, usage)
	f.assign(name)
}

// Uint64 defines a flag of a whole number from 0.
func (f Flags) Uint64(p *uint64, name string, value uint64, usage string) {
	f.set.Uint64Var(p, name, value, usage)
	f.assign(name)
}

// Int defines a flag of a whole number.
func (f Flags) Int(p *int, name string, value int, usage string) {
	f.set.IntVar(p, name, value, usage)
	f.assign(name)
}

// String defines a flag of a text.
func (f Flags) String(p *string, name, usage string) {
	f.set.StringVar(p, name, *p, usage)
	f.assign(name)
}

// Strings defines a flag of texts with commas between them.
func (f Flags) Strings(p *[]string, name, usage string) {
	f.set.StringSliceVar(p, name, *p, usage)
	f.assign(name)
}

// Repeated defines a flag of a text that may be given several times.
func (f Flags) Repeated(p *[]string, name, usage string) {
	f.set.StringArrayVar(p, name, *p, usage)
	f.assign(name)
}

// Float defines a flag of one number. A default of NaN means "not given".
func (f Flags) Float(p *float64, name string, value float64, usage string) {
	*p = value
	f.Var(&floatValue{p, math.IsNaN(value)}, name, usage)
}

// Floats defines a flag of numbers with commas between them.
func (f Flags) Floats(p *[]float64, name, usage string) { f.Var((*floatsValue)(p), name, usage) }

// FloatLists defines a flag like Floats that may be given several times.
func (f Flags) FloatLists(p *[][]float64, name, usage string) {
	f.Var((*floatListsValue)(p), name, usage)
}

// Percent defines a flag of a share above zero, written 90% or 0.9; p holds 0.9. A default of NaN means "not given".
// A bare number of 1 or more is refused, since 15 could mean 15% or 1500%.
func (f Flags) Percent(p *float64, name string, value float64, usage string) {
	*p = value
	f.Var(&percentValue{floatValue{p, math.IsNaN(value)}, math.Inf(1)}, name, usage)
}

// Confidence defines --confidence, a share below 100% that is 90% unless given.
func (f Flags) Confidence(p *float64) {
	*p = 0.9
	f.Var(&percentValue{floatValue{p: p}, 1}, "confidence", "confidence `LEVEL` of two-sided limits, as 90% or 0.9")
}

// Choice defines a flag that takes one of a few words, which the shell completes.
func (f Flags) Choice(p *string, name, value, usage string, choices ...string) {
	*p = value
	f.Var(&choiceValue{p, choices}, name, usage)
	// The only error is for a flag that has its completion already.
	_ = f.cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

// Path defines a flag that names a file. In a config file it is relative to that file.
func (f Flags) Path(p *string, name, usage string) { f.Var((*pathValue)(p), name, usage) }

// KeyedPaths defines a repeatable flag of KEY=FILE. In a config file it may be a mapping.
func (f Flags) KeyedPaths(p *[]string, name, usage string) { f.Var((*keyedPathsValue)(p), name, usage) }

// Plot defines --plot for App.WritePlot. It refuses a file of an unknown kind before any work is done.
func (f Flags) Plot() {
	f.Var(plotValue{new(pathValue)}, "plot", "also draw the result in this `FILE`: .svg, .png or .pdf")
}

// Alias keeps the old name of a flag working: on the command line, in the environment, in config files and in
// manifests. The new name must be one that no released command has, or a key at the top of an old config file would
// start to reach this command.
func (f Flags) Alias(old, name string) {
	flag, next := f.set.Lookup(name), f.set.GetNormalizeFunc()
	flag.Usage += " (also --" + old + ")"
	flag.Annotations[oldNameKey] = []string{old}
	f.set.SetNormalizeFunc(func(set *pflag.FlagSet, typed string) pflag.NormalizedName {
		if typed == old {
			typed = name
		}
		return next(set, typed)
	})
}
