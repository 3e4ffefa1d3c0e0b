package discover

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/lazy"
	"geostat/internal/numeric"
)

// body is a domain, and the core in it.
type body struct {
	Domain
	contains func(*piece) bool // given a piece that has the label of the domains
	core     core
	volume   float64 // of a supplied solid
	waste    bool    // it only takes barren rock out of other domains
	shell    bool
}

// chooseDomains takes the supplied solids, else the logged codes that carry the metal, else a grade shell.
func (f *finder) chooseDomains() error {
	if f.chooseSolids(); f.bodies == nil {
		if err := f.chooseLogged(); err != nil {
			return err
		}
	}
	if f.bodies == nil {
		return f.addShell("no solid and no logged code holds the metal")
	}
	return nil
}

// addShell puts a grade shell before any other domains.
func (f *finder) addShell(why string) error {
	g, threshold := f.grades[0], f.threshold
	if f.core.above(threshold).length() > 0.98*f.core.length() { // a surface needs core on both sides
		threshold = numeric.Significant(f.core.quantile(0.1), 3)
	}
	b := &body{contains: func(p *piece) bool { return p.grade >= threshold }, shell: true}
	b.Domain = Domain{Name: f.domainName("shell"), Why: why,
		Inside: QuoteColumn(g.name) + " >= " + strconv.FormatFloat(threshold, 'f', -1, 64)}
	if b.core = filter(f.core, b.contains); len(b.core) == len(f.core) || b.core.holes() < 2 {
		return fmt.Errorf("no domain can be drawn: %s of the core reaches %s %s, in %d of %d holes; "+
			"add a wireframe of the deposit", percent(ratio(b.core.length(), f.core.length())),
			g.words(threshold), g.name,
			b.core.holes(), f.core.holes())
	}
	f.bodies = slices.Insert(f.bodies, 0, b)
	f.assume("The domain %q is a grade shell at %s %s, modelled from the holes with no geological interpretation. "+
		"A lower threshold gives more tonnes at a lower grade.", b.Name, g.words(threshold), g.name)
	return nil
}

var plainName = lazy.Regexp(`^[A-Za-z_][A-Za-z0-9_]*$`)

// QuoteColumn writes a column's name as an expression must have it.
func QuoteColumn(name string) string {
	const keywords = "in or and not if else let nil true false matches contains startswith endswith"
	if plainName().MatchString(name) && !slices.Contains(strings.Fields(keywords), strings.ToLower(name)) {
		return name
	}
	return "`" + name + "`"
}

// ore returns the pieces that are in a domain of ore, and in no waste that overrides it.
func (f *finder) ore(c core) core {
	return filter(c, func(p *piece) bool { b := f.bodyOf(p); return b != nil && !b.waste })
}

func (f *finder) bodyOf(p *piece) *body {
	for _, b := range slices.Backward(f.bodies) {
		if b.contains(p) {
			return b
		}
	}
	return nil
}

// captured returns the share of the metal in mineralised core that is in some core.
func (f *finder) captured(c core) float64 {
	return min(1, ratio(c.above(f.threshold).metal(), f.core.above(f.threshold).metal()))
}

// enriched tells whether some core is mineralised, and plainly richer than other core.
func (f *finder) enriched(c core, rest float64) bool {
	contrast := 2.0
	if f.grades[0].is(bulk) {
		contrast = 1.15
	}
	return c.assayed().mean() >= f.threshold && c.mean() >= contrast*rest
}
