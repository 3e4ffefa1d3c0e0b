// Package kna is kriging neighbourhood analysis: it kriges the same ground with several block sizes, searches and
// discretisations, and compares their slopes of regression, kriging efficiencies and negative weights.
//
// The ground is the blocks near the drilling, or a fixed subsample of them in each domain. A search that reaches only
// the best-informed blocks would have the best means, so the searches are compared on the blocks that all estimate.
package kna

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/estimate"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/sample"
)

// The kinds of message.
const (
	FarBlocks   diag.Code = "far-blocks"      // blocks were left out for their distance from the samples
	Subsample   diag.Code = "subsample"       // not all the blocks were kriged
	NoHoles     diag.Code = "kna-no-holes"    // the spacing may be that along the holes
	Unfilled    diag.Code = "unfilled-search" // the most samples are not what limits a search
	FewInCommon diag.Code = "few-in-common"   // one search holds the comparison to a small part of the ground
)

// Options control Run, which tries each of Krigings on each of Targets.
type Options struct {
	Targets   []estimate.Targets        // one for each block size
	Krigings  []estimate.KrigingOptions // the first one's ellipsoid gives a domain to the blocks that have none
	Near      float64                   // of a block's centre to a sample; 0 for the spacing of the holes, +Inf for any
	MaxBlocks int                       // of each size in each domain; 0 for DefaultBlocks

	// Progress, if set, is called after each alternative.
	Progress func()
}

// DefaultBlocks gives a mean slope to about 0.01.
const DefaultBlocks = 1000

// Setting describes an alternative: its block size, most samples, radius and discretisation.
type Setting [4]string

var settingNames = Setting{"size", "max", "radius", "discretize"}

// Result holds a group for each variable in each domain where it has samples and blocks.
type Result struct {
	Groups []*Group

	data    estimate.Data
	angles  []string             // the blocks' columns of local ones
	grounds []*blockmodel.Blocks // by size
}

// Group is one variable in one domain.
type Group struct {
	Variable, Domain string
	Rows             []Row // one for each setting that it was kriged with
}

// Run tries every alternative.
func Run(data estimate.Data, o Options) (*Result, diag.Log, error) {
	if len(o.Targets) == 0 || len(o.Krigings) == 0 {
		return nil, nil, diag.Invalidf("a neighbourhood analysis needs blocks and a search")
	}
	s := &study{Options: o, Result: Result{data: data, angles: o.Krigings[0].Angles}}
	s.MaxBlocks = cmp.Or(o.MaxBlocks, DefaultBlocks)
	s.setNear()
	for _, targets := range o.Targets {
		if err := s.try(targets); err != nil {
			return nil, s.log, err
		}
	}
	slices.SortStableFunc(s.Groups, func(a, b *Group) int {
		return cmp.Or(slices.Index(data.Names, a.Variable)-slices.Index(data.Names, b.Variable),
			table.CompareLabels(a.Domain, b.Domain))
	})
	s.log.Add(s.warnings...)
	s.noteFewInCommon()
	s.warnOfUnfilled()
	return &s.Result, s.log, nil
}

// study is the state of a Run.
type study struct {
	Options
	Result
	bySpacing bool // Near is the spacing of the holes
	log       diag.Log
	warnings  diag.Log // of the krigings: the first of each kind
}

// say adds the messages that are new.
func (s *study) say(log diag.Log) {
	for _, m := range log {
		if !slices.Contains(s.log, m) {
			s.log.Add(m)
		}
	}
}

// try kriges the blocks of one size in every way.
func (s *study) try(targets estimate.Targets) error {
	if !targets.AreBlocks() {
		return diag.Invalidf("a neighbourhood analysis needs blocks, and the targets are points")
	} else if targets.Parents != nil {
		return diag.Invalidf("a neighbourhood analysis takes the parent blocks themselves as its targets")
	}
	ground, err := s.ground(targets)
	if err != nil {
		return err
	}
	s.grounds = append(s.grounds, ground)
	bare := *ground
	bare.Fractions = nil // the boundaries have cut them already
	chosen := estimate.Targets{Blocks: &bare}
	if targets.SamplesInside {
		chosen.Region, chosen.SamplesInside = targets.Region, true
	}
	runs := make([]*blockmodel.Blocks, len(s.Krigings))
	for i, o := range s.Krigings {
		title := settingOf(ground, o, sample.Key{}).words([4]bool{true, true, true, true})
		if runs[i], err = s.krige(chosen, o, title); err != nil {
			return err
		}
		if s.Progress != nil {
			s.Progress()
		}
	}
	for _, blocks := range byDomain(ground, s.data.DomainName) {
		for _, name := range s.data.Names {
			if math.IsNaN(ground.Values[surveyed+name][blocks.Rows[0]]) {
				continue
			}
			g := s.group(name, blocks.Label)
			for i, row := range compare(ground, runs, name, blocks.Rows) {
				row.Setting = settingOf(ground, s.Krigings[i], sample.Key{Domain: blocks.Label, Variable: name})
				if !slices.ContainsFunc(g.Rows, func(other Row) bool { return other.Setting == row.Setting }) {
					g.Rows = append(g.Rows, row)
				}
			}
		}
	}
	return nil
}

func (s *study) krige(targets estimate.Targets, o estimate.KrigingOptions, title string) (*blockmodel.Blocks, error) {
	o.Progress = nil
	k, log, err := estimate.NewKriging(s.data, targets, o)
	if s.say(log); err != nil {
		return nil, err
	}
	blocks, log, err := k.BlockModel()
	if err != nil {
		return nil, fmt.Errorf("with %s: %w", title, err)
	}
	for _, m := range log {
		said := slices.ContainsFunc(s.warnings, func(other diag.Message) bool { return other.Code == m.Code })
		if m.Severity == diag.Warning && !said {
			m.Text = "first with " + title + ": " + m.Text
			s.warnings.Add(m)
		}
	}
	return blocks, nil
}

func (s *study) group(variable, domain string) *Group {
	for _, g := range s.Groups {
		if g.Variable == variable && table.Key(g.Domain) == table.Key(domain) {
			return g
		}
	}
	s.Groups = append(s.Groups, &Group{Variable: variable, Domain: domain})
	return s.Groups[len(s.Groups)-1]
}

func (g *Group) title() string {
	if g.Domain == "" {
		return g.Variable
	}
	return g.Variable + " in " + g.Domain
}

// noteFewInCommon says where a search estimates over twice the blocks that it is compared on.
func (s *study) noteFewInCommon() {
	if titles := s.titlesWith(func(r Row) bool { return r.Estimated > 2*r.Compared }); titles != "" {
		s.log.Hintf(FewInCommon, "%s: the blocks that all the searches estimate, and are compared on, "+
			"are under half of those that the widest does", titles)
	}
}

// warnOfUnfilled catches a plateau that comes from the radius or the limit by hole, and not from having enough samples.
func (s *study) warnOfUnfilled() {
	varied := slices.ContainsFunc(s.Krigings, func(o estimate.KrigingOptions) bool {
		return o.Search.Max != s.Krigings[0].Search.Max
	})
	if titles := s.titlesWith(func(r Row) bool {
		most, _ := strconv.Atoi(r.Setting[1])
		return varied && r.Common.Samples < float64(most)/2
	}); titles != "" {
		s.log.Warnf(Unfilled, "%s: a search finds under half of its most samples on average, so a level curve "+
			"shows the limits of its radius or by hole, and not that more samples would add nothing", titles)
	}
}

// titlesWith names the first few groups that have such a row.
func (s *study) titlesWith(has func(Row) bool) string {
	var titles []string
	for _, g := range s.Groups {
		if slices.ContainsFunc(g.Rows, has) {
			titles = append(titles, g.title())
		}
	}
	if len(titles) > 3 {
		titles = append(titles[:3], diag.Count(len(titles)-3, "other"))
	}
	return strings.Join(titles, ", ")
}

func sizeOf(b *blockmodel.Blocks) string {
	if slices.ContainsFunc(b.Sizes, func(size geom.Vec) bool { return size != b.Sizes[0] }) {
		return "mixed"
	}
	return output.Place(b.Sizes[0], b.Dim)
}

// settingOf describes a kriging as it is for one variable in one domain, which may have a search of its own.
func settingOf(b *blockmodel.Blocks, o estimate.KrigingOptions, of sample.Key) Setting {
	for _, key := range slices.Backward(sample.Keys(of.Domain, of.Variable)) {
		for _, own := range o.Searches {
			if table.Key(own.Domain) == table.Key(key.Domain) && own.Variable == key.Variable {
				o.Search = own.Options
			}
		}
	}
	most, radius, cells := "all", "none", "exact"
	if o.Search.Max > 0 {
		most = strconv.Itoa(o.Search.Max)
	}
	if radii := o.Search.Ellipsoid.Radii; radii != (geom.Vec{}) {
		radius = output.Place(radii, b.Dim)
	}
	if !o.Exact && !o.Logarithmic() {
		var counts geom.Vec
		for k, n := range o.Cells {
			counts[k] = float64(cmp.Or(n, 4))
		}
		cells = output.Place(counts, b.Dim)
	}
	return Setting{sizeOf(b), most, radius, cells}
}

// words names the chosen parts of a setting.
func (s Setting) words(chosen [4]bool) string {
	var words []string
	for k, value := range s {
		if chosen[k] {
			words = append(words, settingNames[k]+" "+value)
		}
	}
	return strings.Join(words, ", ")
}
