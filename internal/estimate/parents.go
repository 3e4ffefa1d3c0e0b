package estimate

import (
	"math"

	"geostat/internal/blockmodel"
	"geostat/internal/diag"
	"geostat/internal/geom"
	"geostat/internal/krige"
)

// Parents are the blocks of an endless grid, which has the targets' rotation. A face between two belongs to the later.
type Parents struct{ Origin, Size geom.Vec }

// parentOf returns the centre of the parent that holds a place.
func (l *layout) parentOf(place geom.Vec) geom.Vec {
	const rounding = 1e-9 // of a side
	p := l.rotation.ToGrid(place.Sub(l.Parents.Origin))
	for k, side := range l.Parents.Size[:l.dim] {
		p[k] = (math.Floor(p[k]/side+rounding) + 0.5) * side
	}
	return l.Parents.Origin.Add(l.rotation.ToWorld(p))
}

// checkParents warns of targets that reach beyond their parents, which tells of a wrong origin, size or rotation.
func (j *job) checkParents() error {
	l := &j.targets
	if l.Parents == nil {
		return nil
	}
	for _, side := range l.Parents.Size[:l.dim] {
		if !(side >= geom.MinLength) {
			return diag.Invalidf("a parent block needs a size along each of the %d axes", l.dim)
		}
	}
	count, first := 0, geom.Vec{}
	for batch, err := range l.batches() {
		if err != nil {
			return err
		}
		for i := range batch.held() {
			if t := batch.at(i); l.straddles(t) {
				if count++; count == 1 {
					first = t.Centre
				}
			}
		}
	}
	if count > 0 {
		j.log.Warnf(Straddling, "the parent that holds the centre does not hold the whole of %s, the first at %s",
			l.counted(count), l.place(first))
	}
	return nil
}

func (l *layout) straddles(t krige.Target) bool {
	const slack = 0.01 // of a parent's side, for rounded centres
	h := l.rotation.ToGrid(t.Centre.Sub(l.parentOf(t.Centre)))
	for k, side := range l.Parents.Size[:l.dim] {
		if math.Abs(h[k])+t.Size[k]/2 > (0.5+slack)*side {
			return true
		}
	}
	return false
}

// family holds the parents of the shard's targets, each once for each domain and set of local angles in it.
type family struct {
	layout
	numbers  map[parent]int
	children [][]child // by parent, for a total
}

type parent struct {
	centre geom.Vec
	domain int
	angles geom.Angles
}

// child is a target, and the share of it that counts.
type child struct {
	index    int
	fraction float64
}

// findParents lists the parents of the targets that are inside the boundaries and of a sampled domain.
func (r *Rows) findParents(withChildren bool) (*family, error) {
	l, f := &r.targets, &family{numbers: map[parent]int{}}
	b := &blockmodel.Blocks{Dim: l.dim, Rotation: l.rotation}
	var domains []int
	var angles [3][]float64
	_, err := r.stream(l, 0, nil, func(t *tile) error {
		for i, target := range t.targets {
			p := parent{l.parentOf(target.Centre), t.domains[i], target.Angles}
			if p.domain < 0 {
				continue
			}
			n, known := f.numbers[p]
			if !known {
				n = len(domains)
				f.numbers[p], f.children, domains = n, append(f.children, nil), append(domains, p.domain)
				b.Centres, b.Sizes = append(b.Centres, p.centre), append(b.Sizes, l.Parents.Size)
				for k := 0; r.hasLocalAngles() && k < len(angles); k++ {
					angles[k] = append(angles[k], p.angles[k])
				}
			}
			if withChildren {
				f.children[n] = append(f.children[n], child{t.index[i], t.fractions[i]})
			}
		}
		return nil
	})
	f.layout = layout{
		Targets: Targets{Blocks: b, Shard: l.Shard}, dim: l.dim, count: len(domains), rotation: l.rotation,
		domainAt: func(_ int, _ *layout, i int) int { return domains[i] }, areParents: true,
	}
	if r.hasLocalAngles() {
		f.columns = angles[:]
		r.warnOfSplit(f)
	}
	return f, err
}

// warnOfSplit tells of parents whose rows have several sets of angles, and so several estimates.
func (r *Rows) warnOfSplit(f *family) {
	whole := map[parent]bool{}
	for p := range f.numbers {
		whole[parent{centre: p.centre, domain: p.domain}] = true
	}
	if len(whole) < len(f.numbers) {
		r.log.Warnf(SplitParents, "rows of one parent block have different angles, and each gets the parent's "+
			"estimate under its own: there are %d estimates for %s", len(f.numbers), f.counted(len(whole)))
	}
}

// runParents is run for targets that take their parents' results. It computes and holds those first.
func (r *Rows) runParents(finish func(*tile), collect func(*tile) error) error {
	l, width := &r.targets, len(r.results)
	f, err := r.findParents(false)
	if err == nil {
		err = r.fits(8*float64(f.count)*float64(width), "", "a result for "+f.counted(f.count))
	}
	if err != nil {
		return err
	}
	values := make([]float64, 0, f.count*width)
	tallies, err := r.stream(&f.layout, width, r.compute, func(t *tile) error {
		values = append(values, t.values...)
		return nil
	})
	if err == nil {
		err = r.report(&f.layout, tallies)
	}
	if err != nil {
		return err
	}
	inherit := func(_ int, t *tile) {
		for i, target := range t.targets {
			if n, ok := f.numbers[parent{l.parentOf(target.Centre), t.domains[i], target.Angles}]; ok {
				copy(t.values[i*width:], values[n*width:][:width])
			}
		}
		finish(t)
	}
	told := r.log // findParents has told of the boundaries and the domains
	_, err = r.stream(l, width, inherit, collect)
	r.log = told
	return err
}
