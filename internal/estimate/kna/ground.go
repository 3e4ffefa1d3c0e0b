package kna

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/estimate"
	"geostat/internal/format/output"
	"geostat/internal/format/table"
	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/model"
	"geostat/internal/numeric"
	"geostat/internal/sample"
)

const (
	spacingProbes = 2000      // the samples at which the spacing of the holes is measured
	maxCandidates = 100_000   // the blocks near the samples whose domains are found, or 10 times MaxBlocks
	maxFar        = 2_000_000 // the blocks that are passed over before the draw ends
)

// Names among a ground's Values, which no column has: a column's name is trimmed.
const (
	number   = " number"    // of each block
	surveyed = " surveyed " // before a variable: NaN where the block's domain has no sample of it
)

// setNear takes the spacing of the holes, unless a distance was given: that within which 75% of the samples have a
// sample of another hole. More would let a few outlying holes set it. With no hole names the nearest sample is often
// of the same hole or cluster, so the share is 95%.
func (s *study) setNear() {
	if s.Near != 0 {
		return
	}
	points, holes := s.data.Points, s.data.Holes
	searcher := search.NewIndex(points, nil, search.Options{Max: 1}).NewSearcher()
	var distances []float64
	for i := 0; i < len(points); i += 1 + len(points)/spacingProbes {
		found := searcher.Find(points[i], func(j int) bool {
			return holes != nil && holes[j] == holes[i] || points[j].Sub(points[i]).Norm() < sample.Coincident
		})
		if found.Pass == 0 { // there is one hole
			s.Near = math.Inf(1)
			return
		}
		distances = append(distances, points[found.Samples[0]].Sub(points[i]).Norm())
	}
	slices.Sort(distances)
	spacing := numeric.Quantile(distances, 0.75)
	if holes == nil {
		spacing = numeric.Quantile(distances, 0.95)
	}
	unit := math.Pow10(int(math.Floor(math.Log10(spacing))) - 1)
	s.Near, s.bySpacing = math.Ceil(spacing/unit-1e-9)*unit, true // up to two digits, so that it can be given again
}

// spread yields each cell of a grid once, so that those before any point are evenly spread, and lie at about the same
// places whatever the counts. It is Halton's sequence: a stride or a lattice can fall in step with the drilling.
func spread(count [3]int) iter.Seq[int] {
	bases, n := [3]int{2, 3, 5}, count[0]*count[1]*count[2]
	return func(yield func(int) bool) {
		seen := map[int]bool{}
		for draw := range 5 * n {
			cell := draw - 4*n // the last round takes the few that were missed
			if cell < 0 {
				cell = 0
				for k := 2; k >= 0; k-- {
					cell = cell*count[k] + int(radicalInverse(draw+1, bases[k])*float64(count[k]))
				}
			}
			if !seen[cell] {
				if seen[cell] = true; !yield(cell) {
					return
				}
			}
		}
	}
}

// radicalInverse mirrors the digits of n about the point.
func radicalInverse(n, base int) (x float64) {
	for unit := 1.0; n > 0; n /= base {
		unit /= float64(base)
		x += unit * float64(n%base)
	}
	return x
}

// candidates draws blocks near the samples. It also returns how many it passed over, and how many there are in all.
func (s *study) candidates(ts estimate.Targets) (near *blockmodel.Blocks, far, all int) {
	var count [3]int
	var centre func(i int) geom.Vec
	if ts.Grid != nil {
		count, centre = ts.Grid.Count, ts.Grid.Centre
	} else {
		count, centre = [3]int{len(ts.Blocks.Centres), 1, 1}, func(i int) geom.Vec { return ts.Blocks.Centres[i] }
	}
	reach := search.Options{Max: 1, Ellipsoid: geom.Ellipsoid{Radii: geom.Vec{s.Near, s.Near, s.Near}}}
	isNear := func(geom.Vec) bool { return true }
	if !math.IsInf(s.Near, 1) {
		searcher := search.NewIndex(s.data.Points, nil, reach).NewSearcher()
		isNear = func(p geom.Vec) bool { return searcher.Find(p, nil).Pass > 0 }
	}
	most := max(maxCandidates, 10*s.MaxBlocks)
	if ts.Region == nil && s.data.DomainName == "" {
		most = s.MaxBlocks // all will be kept
	}
	var drawn []int
	for i := range spread(count) {
		if isNear(centre(i)) {
			drawn = append(drawn, i)
		} else {
			far++
		}
		if len(drawn) == most || far == maxFar {
			break
		}
	}
	if all = count[0] * count[1] * count[2]; ts.Grid == nil {
		near = pick(ts.Blocks, drawn)
		near.Labels[s.data.DomainName] = near.Labels[cmp.Or(ts.DomainName, s.data.DomainName)]
		return near, far, all
	}
	near = &blockmodel.Blocks{Dim: ts.Dim(), Rotation: ts.Grid.Rotation}
	for _, i := range drawn {
		near.Centres, near.Sizes = append(near.Centres, centre(i)), append(near.Sizes, ts.Grid.Size)
	}
	return near, far, all
}

// ground returns the blocks to krige, with their fractions and domains.
func (s *study) ground(ts estimate.Targets) (*blockmodel.Blocks, error) {
	if ts.Region != nil && ts.Grid != nil {
		s.say(ts.Region.CheckGrid(ts.Grid))
	}
	near, far, all := s.candidates(ts)
	distance := output.Readable(s.Near)
	if len(near.Centres) == 0 {
		return nil, FarBlocks.Errorf("found no block with its centre within %s of a sample", distance)
	}
	title, drawn := "size "+sizeOf(near), far+len(near.Centres)
	if s.bySpacing {
		distance += " (the spacing of the holes)"
	}
	if far > 0 {
		s.log.Hintf(FarBlocks, "%s: left out about %.3g%% of %s, whose centres lie over %s from every sample",
			title, 100*float64(far)/float64(drawn), diag.Count(all, "block"), distance)
	}
	if s.bySpacing && s.data.Holes == nil && s.data.Dim == 3 && 2*far > drawn {
		s.say(diag.Log{{Severity: diag.Warning, Code: NoHoles, Text: "the samples have no hole names, " +
			"so the spacing may be that along the holes, and only the blocks next to them are compared"}})
	}
	inside, err := s.survey(ts, near)
	if err != nil {
		return nil, err
	} else if len(inside.Centres) == 0 {
		return nil, fmt.Errorf("%s: no block near the samples is inside the boundaries and of a sampled domain", title)
	}
	var kept []int
	for _, domain := range byDomain(inside, s.data.DomainName) {
		kept = append(kept, domain.Rows[:min(len(domain.Rows), s.MaxBlocks)]...)
	}
	if drawn < all || len(kept) < len(inside.Centres) {
		s.log.Hintf(Subsample, "%s: kriged an even subsample of %s", title, diag.Count(len(kept), "block"))
	}
	ground := pick(inside, kept)
	for i := range kept {
		ground.Values[number] = append(ground.Values[number], float64(i))
	}
	return ground, nil
}

// survey gives blocks the fractions and domains that kriging would, and drops those that no search could estimate.
// It does so by the cheapest kriging, that of one sample.
func (s *study) survey(ts estimate.Targets, blocks *blockmodel.Blocks) (*blockmodel.Blocks, error) {
	data, first := s.data, s.Krigings[0]
	data.Reach, data.Errors, data.External = nil, nil, nil
	o := estimate.KrigingOptions{ValueOnly: true, Cells: [3]int{1, 1, 1}}
	o.Models = []estimate.Model{{Set: model.Single(model.Model{Nugget: 1})}}
	o.Soft, o.Threads, o.Local = first.Soft, first.Threads, first.Local
	o.Search = search.Options{Ellipsoid: first.Search.Ellipsoid, Max: 1, Passes: []search.Pass{{Factor: math.Inf(1)}}}
	ts.Grid, ts.Blocks, ts.DomainName, ts.DropEmpty = nil, blocks, "", true
	k, log, err := estimate.NewKriging(data, ts, o)
	if err != nil {
		return nil, err
	}
	inside, more, err := k.BlockModel()
	for _, m := range more {
		if m.Text = "of the blocks drawn at size " + sizeOf(blocks) + ": " + m.Text; m.Severity == diag.Warning {
			log.Add(m)
		}
	}
	s.say(slices.DeleteFunc(log, func(m diag.Message) bool {
		own := []diag.Code{estimate.ModelMismatch, estimate.Crowded, estimate.LoneHole, estimate.RoundModel}
		return slices.Contains(own, m.Code) // of this kriging, not the user's
	}))
	if err != nil {
		return nil, err
	}
	for _, name := range data.Names {
		inside.Values[surveyed+name] = inside.Values[name]
		delete(inside.Values, name)
	}
	return inside, nil
}

func pick(b *blockmodel.Blocks, rows []int) *blockmodel.Blocks {
	picked := &blockmodel.Blocks{
		Dim: b.Dim, Rotation: b.Rotation, Centres: sample.Pick(b.Centres, rows), Sizes: sample.Pick(b.Sizes, rows),
		Fractions: sample.Pick(b.Fractions, rows), Values: map[string][]float64{}, Labels: map[string][]string{},
	}
	for name, values := range b.Values {
		picked.Values[name] = sample.Pick(values, rows)
	}
	for name, labels := range b.Labels {
		picked.Labels[name] = sample.Pick(labels, rows)
	}
	return picked
}

// byDomain groups blocks by a column of labels, in order of appearance. With no such column they form one group.
func byDomain(b *blockmodel.Blocks, column string) (groups []table.Group) {
	labels, numbers := b.Labels[column], map[string]int{}
	for i := range b.Centres {
		label := ""
		if labels != nil {
			label = labels[i]
		}
		n, ok := numbers[table.Key(label)]
		if !ok {
			n, groups = len(groups), append(groups, table.Group{Label: label})
			numbers[table.Key(label)] = n
		}
		groups[n].Rows = append(groups[n].Rows, i)
	}
	return groups
}

// Blocks returns the blocks that were kriged, size after size, as a block model.
func (r *Result) Blocks() *output.Table {
	t := output.NewTable()
	for _, b := range r.grounds {
		for i, centre := range b.Centres {
			row := &output.Row{}
			for k, axis := range geom.AxisNames[:b.Dim] {
				row.Number(axis, centre[k])
			}
			for k, axis := range geom.AxisNames[:b.Dim] {
				row.Number("d"+axis, b.Sizes[i][k])
			}
			row.Number("fraction", b.Fractions[i])
			if name := r.data.DomainName; name != "" {
				row.Add(name, output.Text(b.Labels[name][i]))
			}
			for _, name := range slices.Concat(r.data.External, r.angles) {
				row.Number(name, b.Values[name][i])
			}
			row.AddTo(t)
		}
	}
	return t
}
