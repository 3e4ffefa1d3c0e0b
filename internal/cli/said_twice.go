package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"geostat/internal/diag"
)

// saidTwice is the code of the warning about a value that a later use of its flag replaced.
const saidTwice diag.Code = "said-twice"

// typedUses returns the texts of the uses of each flag on the command line.
func (a *App) typedUses() map[string][]string {
	typed := map[string][]string{}
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetNormalizeFunc(a.cmd.Flags().GetNormalizeFunc())
	flags.AddFlagSet(a.cmd.Flags())
	_ = flags.ParseAll(a.words, func(f *pflag.Flag, value string) error { // they have passed once already
		typed[f.Name] = append(typed[f.Name], recordedUse(f, value))
		return nil
	})
	return typed
}

// warnOfReplaced warns of each flag whose last use on the command line replaced another value.
func (a *App) warnOfReplaced() {
	a.cmd.Flags().VisitAll(func(f *pflag.Flag) {
		uses := a.typed[f.Name]
		if len(uses) < 2 || repeatable(f) || f.Value.Type() == "stringSlice" {
			return
		}
		last := f.Value.String()
		lost := slices.DeleteFunc(slices.Clone(uses), func(use string) bool { // 1.0 is 1; the last use is set last
			return f.Value.Set(use) == nil && f.Value.String() == last
		})
		if len(lost) == 0 {
			return
		}
		remedy := "give it once"
		if f.Value.Type() == "numbers" {
			remedy += ", with commas between the numbers of a list"
		}
		text := fmt.Sprintf("--%s is given %d times, and only the last counts: %q replaces %q; %s",
			f.Name, len(uses), uses[len(uses)-1], lost[0], remedy)
		if affectsResult(f.Name) {
			a.Print(diag.Log{{Severity: diag.Warning, Code: saidTwice, Text: text}})
		} else {
			a.warnOffRecord("%s", text)
		}
	})
}
