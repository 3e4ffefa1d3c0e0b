package run

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	classes "geostat/internal/blockmodel/classify"
	"geostat/internal/cli"
	"geostat/internal/cli/input"
	auditcmd "geostat/internal/cli/report/audit"
	"geostat/internal/drillhole"
	"geostat/internal/expression"
	"geostat/internal/lazy"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// check finds the faults that can be known before any work is done.
func (c *config) check(out *cli.Folder) {
	c.checkFiles(out)
	if c.faults != nil { // a misspelt key would be reported again, as a missing one
		return
	}
	need := func(missing bool, what string) {
		if missing {
			c.fail(nil, "it needs %s; geostat init --from proposes a whole file", what)
		}
	}
	need(c.variables == nil, "the variables to estimate, as in var: [Cu, Mo]")
	for _, flag := range []string{"collar", "assay", "length"} {
		need(c.settings[composite].Last(flag) == "", flag+", under composite")
	}
	need(c.settings[blocks].Last("size") == "", "the size of a block, as in blocks: {size: [20, 20, 10]}")
	need(c.settings[tonnage].Last("density") == "" &&
		slices.ContainsFunc(c.domains, func(d *domain) bool { return d.density == "" }), "the density, under report")
	if c.faults != nil {
		return
	}
	if _, err := c.blockSize(); err != nil {
		c.fail(c.keys["blocks size"], "%w", err)
	}
	known := c.checkColumns()
	c.checkDensity(c.settings[tonnage].Last("density"), c.keys[tonnage+" density"])
	if err := auditcmd.CheckSections(c.settings[audit]["section"]); err != nil {
		c.fail(c.keys[audit+" section"], "%w", err)
	}
	c.dropSettled()
	c.checkPit()
	c.checkControls()
	c.checkRules(c.settings[classify]["rule"], c.keys["classify rule"], known)
	for i, d := range c.domains {
		c.checkDomain(d, c.domains[:i])
		c.checkRules(d.settings[classify]["rule"], d.key, known)
		for _, variable := range c.variables {
			c.checkPair(c.pair(d, variable), out.Reader())
		}
	}
}

func (c *config) checkDomain(d *domain, earlier []*domain) {
	if d.isBackground() && sample.FindName(c.variables, d.name) >= 0 {
		c.fail(d.key, "%s is a variable, and stands where a domain should; indent it under its domain", d.name)
	}
	c.checkDensity(d.density, d.key)
	if d.isBackground() && slices.ContainsFunc(earlier, (*domain).isBackground) {
		c.fail(d.key, "the domain %s needs solid or inside; only one domain can be all the other ground", d.name)
	}
	if d.inside == "" {
		for flag := range d.settings[wireframe] {
			if flag != "where" {
				c.fail(d.key, "the domain %s has %s, which applies only with inside", d.name, flag)
			}
		}
	} else if labels, _, err := expression.Columns(d.inside); err != nil {
		c.fail(d.key, "inside, of the domain %s: %w", d.name, err)
	} else if len(labels) > 1 {
		c.fail(d.key, "inside, of the domain %s, tests the labels of %s, and composites keep those of one column; "+
			"join them in a new column of the log with geostat calc", d.name, strings.Join(labels, " and "))
	}
	for _, flag := range []string{"cap", "restrict"} {
		uses := c.flags(krige, d, "")[flag]
		shared := slices.DeleteFunc(slices.Clone(c.variables), func(v string) bool {
			_, own := d.variables[v][krige][flag]
			return own
		})
		if values := list(uses); len(shared) > 1 && len(values) > 0 && !strings.EqualFold(values[0], sample.None) &&
			(flag == "restrict" || len(values) == 1) {
			c.warn(d.key, "in %s, one grade of %s applies to %s alike; set it under each variable",
				d.name, flag, strings.Join(shared, " and "))
		}
	}
}

func (c *config) checkPair(p *pair, reader *cli.App) {
	at := p.domain.key
	if _, err := cli.ParseNumber(p.cap); err != nil && p.cap != "" && !strings.EqualFold(p.cap, sample.None) {
		c.fail(at, "the cap of %s is %q; give a grade or none, or one for each variable", p, p.cap)
	}
	for _, soft := range p.soft {
		if _, err := cli.ParseNumber(soft[strings.LastIndexByte(soft, ':')+1:]); err != nil ||
			c.domain(lender(soft)) == nil {
			c.fail(at, "soft takes one of the other domains and a distance, as in halo:12.5; got %q", soft)
		}
	}
	if !isFitted(p.model) {
		if _, err := input.ReadModelFile(reader, p.model); err != nil {
			c.fail(nil, "%w", err)
		}
	}
}

// ruleNames are those that a rule may test beside the blocks' columns.
var ruleNames = strings.Fields("spacing pass slope efficiency variance samples holes mean_distance negative_weights " +
	"nearest idw lower upper")

func (c *config) checkRules(rules []string, at *yaml.Node, columns []string) {
	known := slices.Concat(ruleNames, columns)
	for _, text := range rules {
		rule, err := classes.ParseRule(text)
		if err != nil {
			c.fail(at, "the rule %q: %w", text, err)
		}
		for _, condition := range rule.Conditions { // kriging adds columns such as Cu_slope and year_panel
			if name := condition.Name; name != "" && !strings.Contains(name, "_") && sample.FindName(known, name) < 0 {
				c.fail(at, "the rule %q: the blocks will have no %s; %s", text, name, model.Suggest(name, known))
			}
		}
	}
}

func (c *config) checkDensity(text string, at *yaml.Node) {
	const densest = 23 // osmium
	numbers, err := cli.ParseNumbers(text)
	if err == nil && len(numbers) > 0 && (len(numbers) > 1 || numbers[0] <= 0 || numbers[0] > densest) {
		c.fail(at, "the density is %s; give one number in t/m³, with a decimal point, or a column", text)
	}
}

// guessed matches the sentences in which init says what it assumed for a setting.
var guessed = map[string]func() *regexp.Regexp{
	"density": lazy.Regexp(`^The density of ([\d.]+) t/m³ is assumed`),
	"cutoff":  lazy.Regexp(`^The cut-off of ([\d.]+)\b.* is assumed, being`),
}

// dropSettled takes out the assumptions that are about a value which the file no longer has.
func (c *config) dropSettled() {
	own := c.settings[audit]
	if own["assumed"] == nil {
		return
	}
	own["assumed"] = slices.DeleteFunc(own["assumed"], func(sentence string) bool {
		for flag, pattern := range guessed {
			if match := pattern().FindStringSubmatch(sentence); match != nil {
				was, _ := cli.ParseNumber(match[1])
				if is, _ := cli.ParseNumber(own.Last(flag)); is != was {
					c.a.Notef("%s: %s is no longer %s, so the sentence on that under assumed is left out",
						c.name, flag, match[1])
					return true
				}
			}
		}
		return false
	})
}

// checkColumns holds the columns that the tables need to those that the blocks will have, which it returns.
func (c *config) checkColumns() (known []string) {
	known = strings.Fields("x y z dx dy dz fraction " + domainColumn)
	for i, name := range c.variables {
		if name == "" || sample.FindName(c.variables[:i], name) >= 0 {
			c.fail(c.keys["krige var"], "var has an empty name, or one twice")
		}
	}
	known = append(known, c.variables...)
	require := func(name, command, flag string) {
		ofVariable := func(v string) bool { return strings.HasPrefix(strings.ToLower(name), strings.ToLower(v)+"_") }
		if _, err := cli.ParseNumber(name); err != nil && name != "" && sample.FindName(known, name) < 0 &&
			!slices.ContainsFunc(c.variables, ofVariable) {
			c.fail(c.keys[command+" "+flag],
				"%s: the blocks will have no column %q; add it to var, or make it under calc", flag, name)
		}
	}
	for _, text := range c.settings[calc]["set"] {
		assignment, err := expression.ParseAssignment(text)
		if err != nil {
			c.fail(c.keys["calc set"], "%w", err)
			return known
		}
		for _, name := range assignment.Expression.Names() {
			require(name, calc, "set")
		}
		known = append(known, assignment.Name)
	}
	for _, d := range c.domains {
		require(d.density, tonnage, "density")
	}
	for _, flag := range []string{"revenue", "processing-cost"} {
		require(c.settings[pit].Last(flag), pit, flag)
	}
	for _, flag := range []string{"density", "cutoff-on", "var"} {
		for _, name := range list(c.settings[tonnage][flag]) {
			require(name, tonnage, flag)
		}
	}
	metals := c.metals()
	if units := list(c.settings[tonnage]["grade-unit"]); len(units) > 1 && len(units) != len(metals) {
		c.fail(c.keys[tonnage+" grade-unit"], "grade-unit has %d units for %s; give one for all, or one each",
			len(units), strings.Join(metals, ", "))
	} else if len(metals) == 0 {
		c.fail(c.keys["krige var"], "var names only a density; add a metal")
	}
	return known
}

func (c *config) isDensity(variable string) bool {
	named := func(d *domain) bool {
		return strings.EqualFold(variable, cmp.Or(d.density, c.settings[tonnage].Last("density")))
	}
	return drillhole.NamesDensity(variable) || slices.ContainsFunc(c.domains, named)
}

// metals returns the columns to report.
func (c *config) metals() []string {
	names := list(c.settings[tonnage]["var"])
	if names == nil {
		names = slices.Clone(c.variables)
	}
	return slices.DeleteFunc(names, c.isDensity)
}

// mainVariable returns the one on whose estimate the classes rest.
func (c *config) mainVariable() string {
	if i := sample.FindName(c.variables, c.settings[classify].Last("var")); i >= 0 {
		return c.variables[i]
	}
	return c.variables[max(0, slices.IndexFunc(c.variables, func(v string) bool { return !c.isDensity(v) }))]
}
