package audit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"geostat/internal/lazy"
	doc "geostat/internal/report/audit/document"
)

// warning is one of the page's, in full.
type warning struct {
	source  string // in words
	text    string
	step    string // the name of its manifest, if it has one
	subject subject
}

// subject is what a warning is about, as far as that is known.
type subject struct{ metal, domain string }

var (
	flagName = lazy.Regexp(`(^|\W)-{2}([a-z][a-z-]*)`)
	// The verbs with which the remedies that name no flag begin.
	order = lazy.Regexp(`^(or )?(add|check|close|complete|compute|correct|drop|export|fill|fit|give|keep|` +
		`krige|leave|name|number|pick|remove|rename|save|see|separate|set|take|try|use|validate|write) `)
)

// plain takes the remedy off a message: the clauses after the first that name a flag or give an order. A flag in the
// first loses its dashes.
func plain(text string) string {
	clauses := strings.Split(text, "; ")
	kept := slices.DeleteFunc(clauses[1:], func(clause string) bool {
		return flagName().MatchString(clause) || order().MatchString(clause)
	})
	return strings.Join(append([]string{flagName().ReplaceAllString(clauses[0], "$1$2")}, kept...), "; ")
}

// plainAssumption is plain for a text of the user's, of which only advice about flags is left out.
func plainAssumption(text string) string {
	clauses := strings.Split(text, "; ")
	return strings.Join(append(clauses[:1:1], slices.DeleteFunc(clauses[1:], flagName().MatchString)...), "; ")
}

var (
	fileName = lazy.Regexp(`[^\s:,]+\.(csv|tsv|txt|xlsx|yaml|yml|json|obj|stl|dxf|omf|gz)\b`)
	figure   = lazy.Regexp(`[-+]?\d[\d.]*(e[-+]?\d+)?`)
	plural   = lazy.Regexp(`(# [a-z]+?)s\b`)
	masks    = lazy.Regexp(`@((, | and | in | in domain |: )@)+`)
)

// sorter finds the metals and the domains that warnings name.
type sorter struct{ metals, domains *regexp.Regexp }

func newSorter(metals, domains []string) sorter {
	either := func(names []string) string {
		names = slices.SortedStableFunc(slices.Values(names), func(a, b string) int { return len(b) - len(a) })
		for i, name := range names {
			names[i] = regexp.QuoteMeta(strings.ToValidUTF8(name, "?"))
		}
		return "(" + cmp.Or(strings.Join(names, "|"), `[^\s\S]`) + ")"
	}
	// A domain may be called 1, or ore: it counts only where messages put one.
	return sorter{
		regexp.MustCompile(`(^|[^\pL\pN_])` + either(metals) + `($|[^\pL\pN_])`),
		regexp.MustCompile(`(^|\bin |\bdomain |\bof |\bfor |")` + either(domains) + `($|[:,;"]| \(| has | is | by )`),
	}
}

// sort returns what a text is about, and a key that is the same for texts that differ only in that and in figures.
func (s sorter) sort(text string) (about []subject, key string) {
	metal, metals := "", s.metals.FindAllStringSubmatchIndex(text, -1)
	if metals != nil {
		metal = text[metals[0][4]:metals[0][5]]
	}
	for _, domain := range s.domains.FindAllStringSubmatchIndex(text, -1) {
		for ; len(metals) > 0 && metals[0][4] < domain[4]; metals = metals[1:] { // a domain is of the metal before it
			metal = text[metals[0][4]:metals[0][5]]
		}
		about = append(about, subject{metal, text[domain[4]:domain[5]]})
	}
	if about == nil {
		about = []subject{{metal: metal}}
	}
	key = s.domains.ReplaceAllString(s.metals.ReplaceAllString(text, "$1@$3"), "$1@$3")
	key = figure().ReplaceAllString(fileName().ReplaceAllString(key, "@"), "#")
	return about, plural().ReplaceAllString(masks().ReplaceAllString(key, "@"), "$1")
}

// alike are warnings that differ only in their metal, their domain and their figures.
type alike struct {
	sources, texts []string
	subjects       []subject
	first          int  // how many of those are the first text's
	named          bool // it names them itself
}

// groupWarnings words the warnings for the body of the page.
func (b *builder) groupWarnings(warnings []warning) (messages []doc.Message) {
	var metals []string
	for _, m := range b.Metals {
		metals = append(metals, m.Name)
	}
	sorter, places := newSorter(metals, b.domains), map[string]int{}
	var groups []alike
	for _, w := range warnings {
		text := plain(w.text)
		named, key := sorter.sort(text)
		n, ok := places[key]
		if !ok {
			n, places[key], groups = len(groups), len(groups), append(groups, alike{})
		}
		g := &groups[n]
		g.sources, g.texts = appendNew(g.sources, w.source), appendNew(g.texts, text)
		for _, own := range named {
			about := subject{cmp.Or(own.metal, w.subject.metal), cmp.Or(own.domain, w.subject.domain)}
			if !slices.Contains(g.subjects, about) {
				g.subjects = append(g.subjects, about)
			}
		}
		if !ok {
			g.first, g.named = len(g.subjects), g.subjects[0] == named[0]
		}
	}
	for _, g := range groups {
		text := g.texts[0]
		if first := g.subjects[0]; !g.named && (len(b.Metals) > 1 && first.metal != "" || first.domain != "") {
			text = b.subjects(g.subjects[:1]) + ": " + text
		}
		text = sentence(text)
		if others := b.subjects(g.subjects[g.first:]); others != "" && len(g.texts) == 1 {
			text += " The same for " + others + "."
		} else if others != "" {
			text += " Likewise, with figures of their own, for " + others + "."
		} else if len(g.texts) > fewAlike {
			text += fmt.Sprintf(" The record has %d more like it.", len(g.texts)-1)
		} else {
			for _, more := range g.texts[1:] {
				text += " Also, " + sentence(more)
			}
		}
		messages = append(messages, doc.Message{Source: strings.Join(g.sources, ", "), Text: text})
	}
	return messages
}

// fewAlike is the most warnings of one kind and one subject that the body gives each of.
const fewAlike = 3

func sentence(text string) string {
	if strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?") {
		return text
	}
	return text + "."
}

// subjects words a list of them, metal by metal.
func (b *builder) subjects(all []subject) string {
	var metals, phrases []string
	domains := map[string][]string{}
	for _, s := range all {
		if metals = appendNew(metals, s.metal); s.domain != "" {
			domains[s.metal] = append(domains[s.metal], s.domain)
		}
	}
	for _, metal := range metals {
		name, where := cmp.Or(b.grades[metal].name, metal), list(domains[metal], 5)
		if n := len(domains[metal]); n > 3 && n == len(b.domains) {
			where = fmt.Sprintf("all %d domains", n)
		}
		if name != "" && where != "" {
			name += " in "
		}
		if name+where != "" {
			phrases = append(phrases, name+where)
		}
	}
	if len(domains) == 0 {
		return list(phrases, 12)
	}
	return strings.Join(phrases, "; ")
}
