package dual

import (
	"slices"
	"sync/atomic"

	"geostat/internal/geom"
	"geostat/internal/krige/search"
	"geostat/internal/numeric/linalg"
	"geostat/internal/numeric/parallel"
	"geostat/internal/numeric/simd"
)

// neighbours is how many of the nearest earlier samples each sample brings into its subdomain's overlap. Its middle
// sample brings as many from each coarser level.
const neighbours = 16

// subdomain is a run of samples, after the earlier ones that it overlaps.
type subdomain struct {
	samples []int32
	own     int          // how many of them are the run
	rows    []simd.Lanes // see linalg.InverseRows
	result  []simd.Lanes
}

// factorSubdomains makes the preconditioner. It fails if the model is not positive definite.
func (s *system) factorSubdomains() bool {
	type run struct{ level, first, end int }
	ends := levelEnds(len(s.points))
	runs, indexes := []run{{0, 0, ends[0]}}, make([]*search.Index, len(ends))
	for l, end := range ends[1:] {
		for first := ends[l]; first < end; first += subdomainSize {
			runs = append(runs, run{l + 1, first, min(first+subdomainSize, end)})
		}
	}
	parallel.For(s.threads, len(ends), func(_, l int) {
		indexes[l] = search.NewIndex(s.isotropic[:ends[l]], nil, search.Options{Max: neighbours})
	})
	builders := make([]builder, max(1, s.threads))
	for w := range builders {
		builders[w].system = s
		for _, index := range indexes {
			builders[w].searchers = append(builders[w].searchers, index.NewSearcher())
		}
	}
	var failed atomic.Bool
	s.subdomains = make([]subdomain, len(runs))
	parallel.For(s.threads, len(runs), func(worker, n int) {
		b, r := &builders[worker], runs[n]
		if s.subdomains[n] = b.gather(r.level, r.first, r.end); !b.factor(&s.subdomains[n]) {
			failed.Store(true)
		}
	})
	return !failed.Load()
}

// builder makes subdomains on one thread.
type builder struct {
	*system
	searchers []*search.Searcher // by level, among all the samples up to its end
	found     []int32
	matrix    linalg.Cholesky
	rows      []simd.Lanes
}

func (b *builder) gather(level, first, end int) subdomain {
	found, later := b.found[:0], func(i int) bool { return i >= first }
	for i := first; i < end; i++ {
		found = append(found, int32(i))
		if level > 0 {
			found = append(found, b.searchers[level].Find(b.isotropic[i], later).Samples...)
		}
	}
	for _, searcher := range b.searchers[:level] {
		found = append(found, searcher.Find(b.isotropic[(first+end)/2], nil).Samples...)
	}
	slices.Sort(found)
	b.found = slices.DeleteFunc(slices.Compact(found), func(i int32) bool {
		return slices.ContainsFunc(b.anchors, func(a anchor) bool { return a.sample == int(i) })
	})
	overlap, _ := slices.BinarySearch(b.found, int32(first))
	return subdomain{samples: slices.Clone(b.found), own: len(b.found) - overlap}
}

// factor sets a subdomain's rows. If rounding spoils its matrix, it tries again with a little more on the diagonal,
// which costs iterations and changes no result.
func (b *builder) factor(d *subdomain) bool {
	for ridge := 0.0; ridge < 1e-6; ridge = max(1e-14, 100*ridge) {
		b.fill(&b.matrix.Symmetric, d.samples)
		var largest float64
		for i := range d.samples {
			largest = max(largest, *b.matrix.At(i, i))
		}
		for i := range d.samples {
			*b.matrix.At(i, i) += ridge * largest
		}
		if b.matrix.Factor(1) {
			b.rows = b.matrix.InverseRows(len(d.samples)-d.own, b.rows)
			d.rows, d.result = slices.Clone(b.rows), make([]simd.Lanes, b.matrix.Strips())
			return true
		}
	}
	return false
}

// fill sets m to the covariances of some samples' increments.
func (s *system) fill(m *linalg.Symmetric, samples []int32) {
	m.Reset(len(samples))
	places, squared := make([][3]float64, m.Strips()*simd.Width), make([]simd.Lanes, m.Strips()*simd.Width)
	for _, c := range s.clouds {
		for i, sample := range samples {
			places[i] = c.metric.Apply(s.points[sample])
		}
		for i := len(samples); i < len(places); i++ {
			places[i] = places[0]
		}
		groups := appendGroups(nil, len(places), func(i int) geom.Vec { return places[i] })
		for g := range groups {
			strip := m.Strip(g)
			simd.SquaredDistances(squared, groups[g:g+1], places[:len(strip)])
			c.add(strip, squared[:len(strip)], c.sill)
		}
	}
	rank := 2 * len(s.anchors)
	left, right := make([]simd.Lanes, m.Strips()*rank), make([]simd.Lanes, m.Strips()*rank)
	for i, sample := range samples {
		*m.At(i, i) += s.noise[sample]
		for n, a := range s.anchors {
			k, lane := i/simd.Width*rank+2*n, i%simd.Width
			left[k][lane], left[k+1][lane] = a.basis[sample], s.toAnchors[n][sample]
			right[k+1][lane], right[k][lane] = left[k][lane], left[k+1][lane]
		}
	}
	m.SubtractProducts(left, right, rank)
}

// precondition sets dst to about the solution of the system for the given residuals.
func (s *system) precondition(dst, residuals []float64) {
	parallel.For(s.threads, len(s.subdomains), func(_, n int) { s.subdomains[n].apply(residuals) })
	clear(dst)
	for _, d := range s.subdomains {
		for i, sample := range d.samples {
			dst[sample] += d.result[i/simd.Width][i%simd.Width]
		}
	}
}

func (d *subdomain) apply(residuals []float64) {
	clear(d.result)
	for i, sample := range d.samples {
		d.result[i/simd.Width][i%simd.Width] = residuals[sample]
	}
	errors := make([]float64, d.own)
	for g, r := range d.result {
		for k := range errors {
			w := &d.rows[g*d.own+k]
			errors[k] += (w[0]*r[0] + w[1]*r[1] + w[2]*r[2] + w[3]*r[3]) +
				(w[4]*r[4] + w[5]*r[5] + w[6]*r[6] + w[7]*r[7])
		}
	}
	for g := range d.result {
		var r0, r1, r2, r3, r4, r5, r6, r7 float64
		for k, e := range errors {
			w := &d.rows[g*d.own+k]
			r0, r1, r2, r3 = r0+e*w[0], r1+e*w[1], r2+e*w[2], r3+e*w[3]
			r4, r5, r6, r7 = r4+e*w[4], r5+e*w[5], r6+e*w[6], r7+e*w[7]
		}
		d.result[g] = simd.Lanes{r0, r1, r2, r3, r4, r5, r6, r7}
	}
}
