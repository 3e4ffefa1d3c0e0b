package kriging

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"geostat/internal/cli"
	"geostat/internal/estimate"
	"geostat/internal/sample"
)

// exceptions returns the search of each variable in each domain that --search-for reaches. Its flags go on top of the
// others, those of the key that has precedence last.
func (f *SearchFlags) exceptions(a *cli.App, data *estimate.Data) (searches []estimate.Search, err error) {
	labels := []string{""}
	if len(f.keyed) > 0 && data.Domains != nil {
		labels = sample.Labels(data.Domains)
	}
	words, err := f.wordsByKey(labels, data.Names)
	if err != nil {
		return nil, err
	}
	var shared []string // the variables that one grade restricts
	for _, label := range labels {
		var restricted []string
		for _, name := range data.Names {
			own, changed, ownGrade := *f, false, false
			for _, key := range slices.Backward(sample.Keys(label, name)) {
				restricts, _ := own.change(words[key]) // which has passed once
				changed, ownGrade = changed || words[key] != nil, ownGrade || restricts && key.Variable != ""
			}
			if len(own.restrict) > 0 && !ownGrade {
				restricted = append(restricted, name)
			}
			if !changed {
				continue
			}
			s := estimate.Search{Key: sample.Key{Domain: label, Variable: name}}
			if s.Options, err = own.options(a, data.Set); err != nil {
				return nil, fmt.Errorf("--search-for %s: %w", s.Key, err)
			}
			searches = append(searches, s)
		}
		if len(restricted) > 1 {
			shared = restricted
		}
	}
	if shared != nil {
		a.Warnf("one grade of --restrict applies to %s alike; give each its own, as in "+
			"--search-for ':%s=--restrict GRADE,R'", strings.Join(shared, " and "), shared[0])
	}
	return searches, nil
}

// wordsByKey reads and checks the uses of --search-for. The keys are spelt as the samples are.
func (f *SearchFlags) wordsByKey(labels, variables []string) (map[sample.Key][]string, error) {
	words := map[sample.Key][]string{}
	for _, use := range f.keyed {
		if use == "" {
			continue // takes back a setting
		}
		text, flags, _ := strings.Cut(use, "=")
		key, err := sample.ParseKey(text, variables).Resolve(labels, variables)
		if key == (sample.Key{}) || !strings.HasPrefix(strings.TrimSpace(flags), "--") {
			return nil, cli.Usagef("--search-for takes KEY=FLAGS in quotes, as in 'ore=--radius 90 --max 16'; got %q",
				use)
		} else if err != nil {
			return nil, fmt.Errorf("--search-for %w", err)
		}
		words[key] = append(words[key], strings.Fields(flags)...)
		if _, err := new(SearchFlags).change(words[key]); err != nil {
			return nil, cli.Usagef("--search-for %s: %w; it takes the flags of the search neighbourhood", key, err)
		}
	}
	return words, nil
}

// change sets the flags that the words give, and reports whether --restrict is among them.
func (f *SearchFlags) change(words []string) (restricts bool, err error) {
	if words == nil {
		return false, nil
	}
	cmd, before := &cobra.Command{}, *f
	f.define(cli.NewFlags(cmd))
	*f = before
	flags := cmd.Flags()
	flags.SetOutput(io.Discard)
	if err = flags.Parse(words); err == nil && flags.NArg() > 0 {
		err = fmt.Errorf("%q belongs to no flag, and a list takes commas and no spaces", flags.Arg(0))
	}
	return flags.Changed("restrict"), err
}
