package geom

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Corner names a vertex of the rings given to NewPolygon, or the edge that starts at it.
type Corner struct{ Ring, Vertex int }

// CrossingError names two edges that cross, or between which the rings overlap.
type CrossingError struct{ First, Second Corner }

func (e *CrossingError) Error() string {
	return fmt.Sprintf("the outline crosses itself, at edges %v and %v", e.First, e.Second)
}

// FlatRingError names a ring whose vertices are in line.
type FlatRingError struct{ Ring int }

func (e *FlatRingError) Error() string { return fmt.Sprintf("ring %d encloses no area", e.Ring) }

// NewPolygon makes a polygon of rings that run either way, with or without a closing vertex. A ring inside an odd
// number of others is a hole. Rings may touch, and may not cross. Elevations are dropped.
func NewPolygon(rings [][]Vec) (Polygon, error) {
	p := Polygon{rings}.Mapped(func(v Vec) Vec { return Vec{v[0], v[1]} })
	if r := slices.IndexFunc(p.Rings, isFlat); r >= 0 {
		return Polygon{}, &FlatRingError{r}
	}
	reversed := p.misdirected()
	if err := p.checkWinding(reversed); err != nil {
		return Polygon{}, err
	}
	for r, ring := range p.Rings {
		if ring = slices.Compact(ring); ring[0] == ring[len(ring)-1] {
			ring = ring[:len(ring)-1]
		}
		if RingArea(ring) == 0 {
			return Polygon{}, &FlatRingError{r}
		}
		if reversed[r] {
			slices.Reverse(ring)
		}
		p.Rings[r] = ring
	}
	return p, nil
}

// roundoff is the distance below which two places in a box cannot be told apart.
func roundoff(lo, hi Vec) float64 { return 1e-11*hi.Sub(lo).Norm() + 2e-15*max(lo.Norm(), hi.Norm()) }

func isFlat(ring []Vec) bool {
	swept := 0.0
	for i := 2; i < len(ring); i++ {
		swept += math.Abs(ring[i-1].Sub(ring[0]).Cross(ring[i].Sub(ring[0]))[2])
	}
	lo, hi := Bounds(ring)
	return swept <= roundoff(lo, hi)*hi.Sub(lo).Norm()
}

// misdirected marks the rings that run the wrong way for their depth of nesting.
func (p Polygon) misdirected() []bool {
	n := len(p.Rings)
	areas, los, his := make([]float64, n), make([]Vec, n), make([]Vec, n)
	for r, ring := range p.Rings {
		areas[r] = RingArea(ring)
		los[r], his[r] = Bounds(ring)
	}
	reversed := make([]bool, n)
	for r, ring := range p.Rings {
		probe := pointWithin(ring, (los[r][1]+his[r][1])/2)
		reversed[r] = areas[r] < 0
		for s := range p.Rings {
			near := los[s][0] <= probe[0] && probe[0] <= his[s][0] && los[s][1] <= probe[1] && probe[1] <= his[s][1]
			if near && math.Abs(areas[s]) > math.Abs(areas[r])*(1+1e-9) && (Polygon{p.Rings[s : s+1]}).Contains(probe) {
				reversed[r] = !reversed[r]
			}
		}
	}
	return reversed
}

// pointWithin returns the middle of a ring's longest chord just north of y, clear of its vertices.
func pointWithin(ring []Vec, y float64) Vec {
	above := math.Inf(1)
	for _, v := range ring {
		if v[1] > y {
			above = min(above, v[1])
		}
	}
	y = (y + above) / 2
	var xs []float64
	for a, b := range (Polygon{[][]Vec{ring}}).Edges() {
		if (a[1] <= y) != (b[1] <= y) {
			xs = append(xs, EdgeX(a, b, y))
		}
	}
	slices.Sort(xs)
	point, longest := ring[0], 0.0
	for i := 1; i < len(xs); i += 2 {
		if xs[i]-xs[i-1] > longest {
			point, longest = Vec{(xs[i] + xs[i-1]) / 2, y}, xs[i]-xs[i-1]
		}
	}
	return point
}

// sweptEdge is an edge that is not level, as checkWinding meets it.
type sweptEdge struct {
	low, high    Vec
	step         int // the change of the winding number across it, going east
	from         Corner
	flatness     float64 // how much an error of northing moves its easting
	south, north float64 // its eastings at the two sides of the current strip
}

// checkWinding sweeps the strips between the vertices' northings. The rings bound a region if no two edges change
// places within a strip, and the winding number is 0 or 1 all along it; the second test finds crossings at vertices.
func (p Polygon) checkWinding(reversed []bool) error {
	edges, levels := p.sweptEdges(reversed)
	slack := roundoff(p.Bounds())
	var active []*sweptEdge
	for i := 1; i < len(levels); i++ {
		south, north := levels[i-1], levels[i]
		active = slices.DeleteFunc(active, func(e *sweptEdge) bool { return e.high[1] <= south })
		for ; len(edges) > 0 && edges[0].low[1] <= south; edges = edges[1:] {
			active = append(active, &edges[0])
		}
		if north-south <= slack {
			continue
		}
		for _, e := range active {
			e.south, e.north = EdgeX(e.low, e.high, south), EdgeX(e.low, e.high, north)
		}
		slices.SortFunc(active, func(e, f *sweptEdge) int { return cmp.Compare(e.south+e.north, f.south+f.north) })
		if err := checkStrip(active, slack); err != nil {
			return err
		}
	}
	return nil
}

func (p Polygon) sweptEdges(reversed []bool) (edges []sweptEdge, levels []float64) {
	for r, ring := range p.Rings {
		for i, a := range ring {
			e := sweptEdge{low: a, high: ring[(i+1)%len(ring)], step: -1, from: Corner{r, i}}
			if e.low[1] > e.high[1] {
				e.low, e.high, e.step = e.high, e.low, 1
			}
			if reversed[r] {
				e.step = -e.step
			}
			if levels = append(levels, a[1]); e.low[1] < e.high[1] {
				e.flatness = math.Abs(e.high[0]-e.low[0]) / (e.high[1] - e.low[1])
				edges = append(edges, e)
			}
		}
	}
	slices.SortStableFunc(edges, func(e, f sweptEdge) int { return cmp.Compare(e.low[1], f.low[1]) })
	slices.Sort(levels)
	return edges, slices.Compact(levels)
}

func checkStrip(edges []*sweptEdge, slack float64) error {
	winding := 0
	for i := 1; i < len(edges); i++ {
		e, f := edges[i-1], edges[i]
		winding += e.step
		margin := slack * (1 + max(e.flatness, f.flatness))
		gaps := [2]float64{f.south - e.south, f.north - e.north}
		if min(gaps[0], gaps[1]) < -margin || (winding != 0 && winding != 1 && max(gaps[0], gaps[1]) > margin) {
			if cmp.Or(e.from.Ring-f.from.Ring, e.from.Vertex-f.from.Vertex) > 0 {
				e, f = f, e
			}
			return &CrossingError{e.from, f.from}
		}
	}
	return nil
}
