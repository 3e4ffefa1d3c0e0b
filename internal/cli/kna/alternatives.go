package kna

import (
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"geostat/internal/cli"
)

// alternatives makes one of krige's flags repeatable. It gathers the uses, and hands them to that flag one at a time.
type alternatives struct {
	one  pflag.Value
	list bool // commas separate alternatives, not the numbers of one
	uses []string
}

// takeOver puts the alternatives in the place of a flag that is defined already.
func (v *alternatives) takeOver(flags cli.Flags, name, usage string) {
	flag := flags.Lookup(name)
	v.one, flag.Value = flag.Value, v
	flag.Usage = strings.Replace(usage, "%s", flag.Usage, 1)
}

// Type makes the settings treat it as repeatable.
func (v *alternatives) Type() string { return "stringArray" }

func (v *alternatives) String() string { return strings.Join(v.uses, ";") }

func (v *alternatives) Set(text string) error {
	uses := []string{text}
	if v.list {
		uses = strings.Split(text, ",")
	}
	for _, use := range uses {
		if use = strings.TrimSpace(use); use == "" {
			continue
		} else if err := v.one.Set(use); err != nil {
			return err
		}
		if use = v.one.String(); !slices.Contains(v.uses, use) {
			v.uses = append(v.uses, use)
		}
	}
	return nil
}

// count is at least 1: with no use, krige's default is the alternative.
func (v *alternatives) count() int { return max(len(v.uses), 1) }

// choose gives krige's flag alternative i.
func (v *alternatives) choose(i int) {
	if v.uses != nil {
		_ = v.one.Set(v.uses[i]) // it has taken this text before
	}
}
