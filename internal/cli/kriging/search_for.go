package kriging

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"geostat/internal/cli"
	"geostat/internal/estimate"
	"geostat/internal/sample"
)

// uses are the words of --search-for, by key.
type uses map[sample.Key][]string

// pairs returns the key of each variable in each domain, domain by domain, and the uses of --search-for.
func (f *SearchFlags) pairs(data *estimate.Data) (keys []sample.Key, words uses, err error) {
	labels := []string{""}
	if (len(f.keyed) > 0 || f.auto()) && data.Domains != nil {
		labels = sample.Labels(data.Domains)
	}
	for _, label := range labels {
		for _, name := range data.Names {
			keys = append(keys, sample.Key{Domain: label, Variable: name})
		}
	}
	words, err = f.wordsByKey(labels, data.Names)
	return keys, words, err
}

// of returns the flags of a variable in a domain: those of --search-for go on top of the others, those of the key that
// has precedence last. It also returns the narrowest key that set each flag.
func (f *SearchFlags) of(pair sample.Key, words uses) (own SearchFlags, setBy map[string]sample.Key) {
	own, setBy = *f, map[string]sample.Key{}
	for _, key := range slices.Backward(sample.Keys(pair.Domain, pair.Variable)) {
		names, _ := own.change(words[key]) // which has passed once
		for _, name := range names {
			setBy[name] = key
		}
	}
	return own, setBy
}

// exceptions returns the search of each of the pairs that --search-for reaches.
func (f *SearchFlags) exceptions(
	a *cli.App, set *sample.Set, pairs []sample.Key, words uses,
) (searches []estimate.Search, err error) {
	var shared []string // the variables that one grade restricts
	for domain := range slices.Chunk(pairs, len(set.Names)) {
		var restricted []string
		for _, pair := range domain {
			own, setBy := f.of(pair, words)
			if len(own.restrict) > 0 && setBy["restrict"].Variable == "" {
				restricted = append(restricted, pair.Variable)
			}
			if len(setBy) == 0 {
				continue
			}
			s := estimate.Search{Key: pair}
			if s.Options, err = own.options(a, set); err != nil {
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
func (f *SearchFlags) wordsByKey(labels, variables []string) (uses, error) {
	words := uses{}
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

// change sets the flags that the words give, and returns their names.
func (f *SearchFlags) change(words []string) (names []string, err error) {
	if words == nil {
		return nil, nil
	}
	cmd, before := &cobra.Command{}, *f
	f.define(cli.NewFlags(cmd))
	*f = before
	flags := cmd.Flags()
	flags.SetOutput(io.Discard)
	if err = flags.Parse(words); err == nil && flags.NArg() > 0 {
		err = fmt.Errorf("%q belongs to no flag, and a list takes commas and no spaces", flags.Arg(0))
	}
	flags.Visit(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	return names, err
}
