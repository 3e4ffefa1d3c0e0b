package geom

import (
	"cmp"
	"errors"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// site is a point in plan, rounded to 30 bits so that orientations are exact in int64.
type site struct {
	x, y  int64
	point Vec
}

// delaunay is a triangulation by half-edges: those of triangle t are 3t, 3t+1 and 3t+2, anticlockwise.
type delaunay struct {
	sites   []site
	start   []int32 // by half-edge: the site that it leaves; -1 in a triangle that was given up
	twin    []int32 // by half-edge: the one that runs against it; -1 on the hull
	pending []int32 // half-edges to check
}

// Triangulate joins points by their Delaunay triangles in plan, which cover their convex hull. Points at one place
// in plan take their mean elevation; merged is how many fewer that makes. It starts from the hull, and adds one
// point at a time with Lawson's flips.
func Triangulate(points []Vec) (s *Surface, merged int, err error) {
	d := delaunay{sites: distinctSites(points)}
	hull, inner := splitHull(d.sites)
	if len(hull) < 3 {
		return nil, 0, errors.New("a surface needs three points that are not in line")
	}
	d.sites = slices.Concat(hull, insertionOrder(inner))
	for k, before := int32(2), int32(-1); int(k) < len(hull); k++ {
		e := d.add(0, k-1, k)
		d.link(e, before)
		before, d.pending = e+2, append(d.pending, e)
	}
	d.legalise(true)
	for p, from := len(hull), int32(0); p < len(d.sites); p++ {
		from = d.insert(int32(p), from)
	}
	s = d.surface()
	return s, len(points) - len(d.sites), s.checkLayers()
}

// distinctSites sorts the points by x, then y.
func distinctSites(points []Vec) (distinct []site) {
	lo, hi := Bounds(points)
	_, exponent := math.Frexp(max(hi[0]-lo[0], hi[1]-lo[1]))
	round := func(c float64) int64 { return int64(math.Round(math.Ldexp(c, 30-exponent))) }
	sites := make([]site, len(points))
	for i, p := range points {
		sites[i] = site{round(p[0] - lo[0]), round(p[1] - lo[1]), p}
	}
	slices.SortFunc(sites, func(a, b site) int {
		return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y), slices.Compare(a.point[:], b.point[:]))
	})
	count := 0.0
	for _, s := range sites {
		if last := len(distinct) - 1; last >= 0 && distinct[last].x == s.x && distinct[last].y == s.y {
			count++
			distinct[last].point[2] += (s.point[2] - distinct[last].point[2]) / count
		} else {
			distinct, count = append(distinct, s), 1
		}
	}
	return distinct
}

// twiceArea is that of the triangle a, b, c: positive if it runs anticlockwise.
func twiceArea(a, b, c *site) int64 { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

// splitHull returns the corners of the hull of sorted sites, anticlockwise, and the other sites.
func splitHull(sites []site) (hull, inner []site) {
	corner := make([]bool, len(sites))
	for _, order := range []iter.Seq2[int, site]{slices.All(sites), slices.Backward(sites)} {
		var chain []int
		for i := range order {
			for len(chain) > 1 && twiceArea(&sites[chain[len(chain)-2]], &sites[chain[len(chain)-1]], &sites[i]) <= 0 {
				chain = chain[:len(chain)-1]
			}
			chain = append(chain, i)
		}
		for _, i := range chain[:max(len(chain)-1, 0)] {
			hull, corner[i] = append(hull, sites[i]), true
		}
	}
	for i, s := range sites {
		if !corner[i] {
			inner = append(inner, s)
		}
	}
	return hull, inner
}

// insertionOrder deals the sites into ever larger random rounds, which keeps flips few, and orders each round along
// a Z curve, which keeps walks short.
func insertionOrder(sites []site) []site {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(sites), func(i, j int) { sites[i], sites[j] = sites[j], sites[i] })
	for end := len(sites); end > 0; end /= 4 {
		slices.SortFunc(sites[end/4:end], func(a, b site) int {
			if x, y := a.x^b.x, a.y^b.y; x < y && x < x^y {
				return cmp.Compare(a.y, b.y)
			}
			return cmp.Compare(a.x, b.x)
		})
	}
	return sites
}

func following(e int32) int32 { return e - e%3 + (e+1)%3 }
func preceding(e int32) int32 { return e - e%3 + (e+2)%3 }

func (d *delaunay) add(a, b, c int32) int32 {
	d.start, d.twin = append(d.start, a, b, c), append(d.twin, -1, -1, -1)
	return int32(len(d.start) - 3)
}

func (d *delaunay) link(e, twin int32) {
	if d.twin[e] = twin; twin >= 0 {
		d.twin[twin] = e
	}
}

func (d *delaunay) sideOf(e, p int32) int64 {
	return twiceArea(&d.sites[d.start[e]], &d.sites[d.start[following(e)]], &d.sites[p])
}

// locate walks from a half-edge to the triangle that holds a site. If the site is on an edge, it returns that one.
func (d *delaunay) locate(p, e int32) int32 {
	for passed, step := 0, uint32(1); passed < 3; {
		if d.sideOf(e, p) >= 0 {
			e, passed = following(e), passed+1
			continue
		}
		e, passed = following(d.twin[e]), 0
		if step = step*1664525 + 1013904223; step>>31 == 1 { // a walk with no fixed preference cannot circle
			e = following(e)
		}
	}
	for k := 0; k < 2 && d.sideOf(e, p) != 0; k++ {
		e = following(e)
	}
	return e
}

// insert splits the triangle that holds a site in three, and returns a half-edge near it.
func (d *delaunay) insert(p, from int32) int32 {
	ab := d.locate(p, from)
	bc, ca := following(ab), preceding(ab)
	a, b, c := d.start[ab], d.start[bc], d.start[ca]
	second, third := d.add(b, c, p), d.add(c, a, p)
	d.link(second, d.twin[bc])
	d.link(third, d.twin[ca])
	d.start[ca] = p
	d.link(bc, second+2)
	d.link(ca, third+1)
	d.link(second+1, third+2)
	switch d.pending = append(d.pending, second, third); {
	case d.sideOf(ab, p) != 0:
		d.pending = append(d.pending, ab)
	case d.twin[ab] >= 0:
		d.flip(ab, false)
	default: // on the hull, where the flat triangle can go
		d.start[ab], d.start[bc], d.start[ca], d.twin[second+2], d.twin[third+1] = -1, -1, -1, -1, -1
	}
	d.legalise(false)
	return second
}

// flip changes the diagonal e of two triangles. It queues the edges across from e's own apex, or all four.
func (d *delaunay) flip(e int32, all bool) {
	f := d.twin[e]
	eBefore, fBefore := preceding(e), preceding(f)
	d.start[e], d.start[f] = d.start[fBefore], d.start[eBefore]
	d.link(e, d.twin[fBefore])
	d.link(f, d.twin[eBefore])
	d.link(eBefore, fBefore)
	if d.pending = append(d.pending, e, following(f)); all {
		d.pending = append(d.pending, f, following(e))
	}
}

func (d *delaunay) legalise(all bool) {
	for len(d.pending) > 0 {
		e := d.pending[len(d.pending)-1]
		d.pending = d.pending[:len(d.pending)-1]
		if f := d.twin[e]; f >= 0 && d.encircles(e, d.start[preceding(f)]) {
			d.flip(e, all)
		}
	}
}

// encircles reports whether a site is, by more than rounding, in the circumcircle of a half-edge's triangle.
func (d *delaunay) encircles(e, site int32) bool {
	var sum, size float64
	for range 3 {
		a, p := &d.sites[d.start[preceding(e)]], &d.sites[site]
		term := float64((a.x-p.x)*(a.x-p.x)+(a.y-p.y)*(a.y-p.y)) * float64(d.sideOf(e, site))
		sum, size, e = sum+term, size+math.Abs(term), following(e)
	}
	return sum > 1e-14*size
}

func (d *delaunay) surface() *Surface {
	s := &Surface{}
	point := func(e int32) Vec { return d.sites[d.start[e]].point }
	for e := range int32(len(d.start)) {
		if d.start[e] >= 0 && e%3 == 0 {
			s.Triangles = append(s.Triangles, Triangle{point(e), point(e + 1), point(e + 2)})
		}
		if d.start[e] >= 0 && d.twin[e] < 0 {
			s.Rim = append(s.Rim, [2]Vec{point(e), point(following(e))})
		}
	}
	return s
}
