package estimate

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/grid"
	"geostat/internal/krige"
	"geostat/internal/krige/search"
	"geostat/internal/region"
)

// Targets are the places to estimate. Either Grid or Blocks is required.
type Targets struct {
	Grid *grid.Grid
	// Blocks are points if they have no Sizes. Their Values give the external drift, and their Labels the domain,
	// under the names in Data. A target with no column of domains takes the domain of its nearest sample.
	Blocks *blockmodel.Blocks
	// Batches, if set, yields all the targets as often as needed, and Blocks is only its first batch. None is empty.
	// Such targets are for Rows.Write alone, and for no production.
	Batches       iter.Seq2[*blockmodel.Blocks, error]
	Region        *region.Region // leaves out the targets outside it, and multiplies the fractions of the rest
	SamplesInside bool           // the region leaves out samples too
	Parents       *Parents       // if set, each target gets the estimate of its parent
	DomainName    string         // of the Labels that give the domain, if it is not that in Data
	By            []Grouping     // a total has a row for each combination of their labels in each domain
	Shard         Shard
	DropEmpty     bool // leave out the rows that have no value
}

// Shard is one of Count equal runs of the targets, numbered from 1. The zero Shard is all of them.
type Shard struct{ Number, Count int }

// whole reports whether the shard has all the targets. One of several may well have none that can be estimated.
func (s Shard) whole() bool { return s.Count <= 1 }

// of returns the first and the end of the shard's run of n targets.
func (s Shard) of(n int) (int, int) {
	return n * (s.Number - 1) / s.Count, n * s.Number / s.Count
}

func (ts *Targets) Dim() int {
	if ts.Grid != nil {
		return ts.Grid.Dim()
	}
	return ts.Blocks.Dim
}

// AreBlocks reports whether the targets have sizes.
func (ts *Targets) AreBlocks() bool { return ts.Grid != nil || ts.Blocks.Sizes != nil }

// EstimatesBlocks reports whether the estimates are those of blocks: the targets' own, or their parents.
func (ts *Targets) EstimatesBlocks() bool { return ts.AreBlocks() || ts.Parents != nil }

// layout is the targets, with what links them to the samples and the region.
type layout struct {
	Targets     // a grid has empty Blocks
	dim, count  int
	rotation    grid.Rotation
	first, last geom.Vec       // the box around the centres
	origin      geom.Vec       // of aligned
	aligned     *region.Region // the Region, along the axes of the blocks
	external    []string       // the Values of the drift
	angles      []string       // those of local angles
	columns     [][]float64    // both, of the Blocks
	labels      []string       // the domains of the Blocks
	survey      survey
	domainAt    func(thread int, l *layout, i int) int // -1 if no sample is of the domain; nil if there are none
	byNearest   bool                                   // domainAt takes the nearest sample's
	areParents  bool                                   // they are the parents of the job's targets

	// followed is nil unless a surface gives the angles.
	followed func(thread int, place geom.Vec, domain int) geom.Angles
}

func (j *job) setTargets(ts Targets) error {
	ts.Shard = cmp.Or(ts.Shard, Shard{1, 1})
	l := layout{Targets: ts, dim: ts.Dim()}
	switch g, b := ts.Grid, ts.Blocks; {
	case ts.Shard.Number < 1 || ts.Shard.Number > ts.Shard.Count:
		return diag.Invalidf("there is no shard %d of %d", ts.Shard.Number, ts.Shard.Count)
	case g != nil:
		l.count, l.rotation, l.Blocks = g.Len(), g.Rotation, &blockmodel.Blocks{}
		row, bench := g.Count[0], g.Count[0]*g.Count[1]
		corners := []geom.Vec{g.Centre(0), g.Centre(row - 1), g.Centre(bench - row), g.Centre(l.count - 1)}
		if g.Rotation.Tilted() {
			top := l.count - bench
			corners = append(corners, g.Centre(bench-1), g.Centre(top), g.Centre(top+row-1), g.Centre(l.count-row))
		}
		l.first, l.last = geom.Bounds(corners)
	case len(b.Centres) == 0:
		return errors.New("there are no targets")
	default:
		l.rotation = b.Rotation
		if err := l.takeSurvey(); err != nil {
			return err
		}
	}
	if ts.Region != nil {
		l.origin = l.at(0).Centre
	}
	if ts.Region != nil && ts.Grid != nil {
		l.aligned = ts.Region.Along(l.origin, l.rotation, region.LevelsOf(ts.Grid.Corners()))
		j.log.Add(ts.Region.CheckGrid(ts.Grid)...)
	} else if ts.Region != nil {
		extremes := region.Blocks{Centres: []geom.Vec{l.first, l.last}, Sizes: []geom.Vec{l.survey.largest}}
		l.aligned = ts.Region.Along(l.origin, l.rotation, extremes.Levels())
		if err := l.checkSubBlocks(&j.log); err != nil {
			return err
		}
	}
	j.targets = l
	return j.checkParents()
}

// prepare takes the input of a job that estimates targets from samples, and gives the targets their drift and domain.
func (j *job) prepare(data Data, targets Targets) error {
	if err := j.setTargets(targets); err != nil {
		return err
	}
	l, within := &j.targets, targets.Region
	if !l.SamplesInside {
		within = nil
	}
	half := l.at(0).Size.Scale(0.5)
	if l.Parents != nil {
		half = l.Parents.Size
	}
	if l.rotation.Tilted() {
		half = geom.Vec{1, 1, 1}.Scale(half.Norm())
	}
	if err := j.setData(data, within, l.first.Sub(half), l.last.Add(half)); err != nil {
		return err
	}
	if l.dim != data.Dim {
		return fmt.Errorf("the targets are %d-D, and the samples %d-D", l.dim, data.Dim)
	}
	if l.Parents != nil && len(data.External) > 0 {
		return diag.Invalidf("parent blocks have no value of the external drift")
	}
	if err := j.setTargetAngles(); err != nil {
		return err
	}
	j.warnIfApart()
	for _, name := range data.External {
		if len(l.Blocks.Values[name]) != l.held() {
			return NoTargetDrift.Invalidf("the targets have no %s", name)
		}
	}
	l.external, l.DomainName = data.External, cmp.Or(l.DomainName, data.DomainName)
	l.hold(l.Blocks)
	if labels := l.survey.labels[l.DomainName].List; labels != nil && data.DomainName != "" {
		matched, numbers := j.data.matchAll(labels, "the targets", &j.log), map[string]int{}
		j.noteUnmatched(labels, matched)
		for n, label := range labels {
			numbers[label] = matched[n]
		}
		l.domainAt = func(_ int, l *layout, i int) int { return numbers[l.labels[i]] }
	} else if data.DomainName != "" {
		j.useNearestDomains(within)
	}
	return nil
}

// noteUnmatched names the first few of the targets' domains that no sample has.
func (j *job) noteUnmatched(labels []string, matched []int) {
	const most = 10
	var unmatched []string
	for i, label := range labels {
		if matched[i] < 0 && label != "" && len(unmatched) < most && !slices.Contains(unmatched, label) {
			unmatched = append(unmatched, label)
		}
	}
	if own := j.data.labels; unmatched != nil {
		j.log.Notef("the targets' domains include %s, which have no samples; those of %s include %s",
			strings.Join(unmatched, ", "), j.data.Source, strings.Join(own[:min(len(own), most)], ", "))
	}
}

// warnIfApart catches targets in other coordinates than the samples, which an unbounded search would still estimate.
func (j *job) warnIfApart() {
	l, points := &j.targets, j.data.Extent()
	lo, hi := geom.Bounds(points)
	var gap geom.Vec
	for k := range gap {
		gap[k] = max(0, l.first[k]-hi[k], lo[k]-l.last[k])
	}
	if len(points) > 1 && gap.Norm() > 2*hi.Sub(lo).Norm() {
		j.log.Warnf(Misplaced, "every target is at least %s from the samples, which lie between %s and %s; "+
			"are both in the same coordinates?", output.Readable(gap.Norm()), l.place(lo), l.place(hi))
	}
}

// useNearestDomains gives each target the domain of its nearest sample, by the shape of the search ellipsoid.
// That is -1 if the nearest is of no sampled domain.
func (j *job) useNearestDomains(within *region.Region) {
	var points []geom.Vec
	var numbers []int
	for i, domain := range j.data.domainOf {
		if domain >= 0 {
			points, numbers = append(points, j.data.Points[i]), append(numbers, domain)
		}
	}
	for _, p := range j.data.barren(within) {
		points, numbers = append(points, p), append(numbers, -1)
	}
	nearest := search.Options{Ellipsoid: j.Search.Ellipsoid, Max: 1, Passes: []search.Pass{{Factor: math.Inf(1)}}}
	newIndex, local := search.NewIndex, j.hasLocalAngles()
	if local {
		newIndex = search.NewLocalIndex
	}
	searcher := perThread(j.Threads, newIndex(points, nil, nearest).NewSearcher)
	j.targets.byNearest = true
	j.targets.domainAt = func(thread int, l *layout, i int) int {
		target := l.at(i)
		if local {
			axes := l.turned(thread, target, -1).Axes()
			searcher(thread).Turn(&axes)
		}
		return numbers[searcher(thread).Find(target.Centre, nil).Samples[0]]
	}
	j.log.Notef("the targets have no %s of their own, so each takes that of its nearest sample", j.data.DomainName)
}

// at returns a target of the Grid, or of the Blocks.
func (l *layout) at(i int) krige.Target {
	if l.Grid != nil {
		return krige.Target{Centre: l.Grid.Centre(i), Size: l.Grid.Size}
	}
	t := krige.Target{Centre: l.Blocks.Centres[i]}
	if l.Blocks.Sizes != nil {
		t.Size = l.Blocks.Sizes[i]
	}
	for k, values := range l.columns[len(l.external):] {
		t.Angles[k] = values[i]
	}
	for _, values := range l.columns[:len(l.external)] {
		t.External = append(t.External, values[i])
	}
	return t
}

func (l *layout) noun() string {
	if l.areParents {
		return "parent block"
	}
	if l.AreBlocks() {
		return "block"
	}
	return "point"
}

func (l *layout) counted(n int) string    { return diag.Count(n, l.noun()) }
func (l *layout) place(p geom.Vec) string { return output.Place(p, l.dim) }
