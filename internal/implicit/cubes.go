package implicit

import (
	"slices"

	"geostat/internal/geom"
)

// cubeFaces lists the corners of each face, anticlockwise from outside. Face 2k is the low one along axis k.
var cubeFaces = [6][4]int{{0, 4, 6, 2}, {1, 3, 7, 5}, {0, 1, 5, 4}, {2, 6, 7, 3}, {0, 2, 3, 1}, {4, 5, 7, 6}}

// tracer follows the surface of a body through a lattice of cubes.
type tracer struct {
	*body
	side      float64
	probes    map[node]probe
	seen      map[node]bool        // cubes
	contactIn map[node]geom.Vec    // by cube
	vertices  map[[2]node]geom.Vec // by edge, from its end that is inside
	triangles []geom.Triangle
}

func (b *body) mesh(resolution float64) ([]geom.Triangle, error) {
	t := &tracer{
		body: b, side: resolution, probes: map[node]probe{}, seen: map[node]bool{}, contactIn: map[node]geom.Vec{},
		vertices: map[[2]node]geom.Vec{},
	}
	for _, p := range b.contacts {
		if b.allows(p) {
			t.contactIn[t.cubeOf(p)] = p
		}
	}
	cubes := make([]node, len(b.seeds))
	for i, p := range b.seeds {
		cubes[i] = t.cubeOf(p)
	}
	t.probeCorners(cubes)
	end := t.cubeOf(b.core.nodes[0].Hi.Add(geom.Vec{b.Extrapolation}))[0]
	for i := 0; i < len(cubes); i++ {
		cube := cubes[i] // if it is within the body, the surface lies east of it
		for !t.mixed(cube) && t.at(cube).state() != beyond && !t.seen[cube] {
			t.seen[cube] = true
			cube[0]++
		}
		if t.seen[cube] || !t.mixed(cube) {
			continue
		}
		last, err := t.follow(cube)
		if err != nil {
			return nil, err
		}
		// Any surface that encloses this one is met on the way east from it.
		for n := last.corner(1); n[0] <= end; n[0]++ {
			if t.at(n).state() != t.at(n.corner(1)).state() {
				cubes = append(cubes, n)
			}
		}
	}
	return t.triangles, nil
}

func (t *tracer) cubeOf(p geom.Vec) node { return cellOf(p.Sub(t.origin), t.side) }

func (t *tracer) place(n node) geom.Vec { return n.place(t.side).Add(t.origin) }

func (t *tracer) at(n node) probe {
	p, ok := t.probes[n]
	if !ok {
		p = t.probe(t.place(n), t.side)
		t.probes[n] = p
	}
	return p
}

// probeCorners does on several threads what at would do on one.
func (t *tracer) probeCorners(cubes []node) {
	var nodes []node
	for _, cube := range cubes {
		for c := range 8 {
			if _, ok := t.probes[cube.corner(c)]; !ok {
				t.probes[cube.corner(c)], nodes = probe{}, append(nodes, cube.corner(c))
			}
		}
	}
	probes := each(t.Threads, nodes, func(n node) probe { return t.probe(t.place(n), t.side) })
	for i, n := range nodes {
		t.probes[n] = probes[i]
	}
}

// placeVertices gives a vertex to each edge of some cubes that the surface cuts.
func (t *tracer) placeVertices(cubes []node) {
	var edges [][2]node
	for _, cube := range cubes {
		probes := t.corners(cube)
		for k := range 24 {
			from, to := k/3, k/3^1<<(k%3)
			if !probes[from].inside() || probes[to].inside() {
				continue
			}
			edge := [2]node{cube.corner(from), cube.corner(to)}
			if _, ok := t.vertices[edge]; !ok {
				t.vertices[edge], edges = geom.Vec{}, append(edges, edge)
			}
		}
	}
	vertices := each(t.Threads, edges, func(e [2]node) geom.Vec {
		return t.vertex(t.probes[e[0]], t.probes[e[1]], segment{t.place(e[0]), t.place(e[1])})
	})
	for i, edge := range edges {
		t.vertices[edge] = vertices[i]
	}
}

// corners returns the probes at those of a cube.
func (t *tracer) corners(cube node) (probes [8]probe) {
	for c := range probes {
		probes[c] = t.at(cube.corner(c))
	}
	return probes
}

// mixed reports whether a surface passes through a cube. That of what the region cuts off is followed too, since it
// may lead to a part of the region that holds no hole.
func (t *tracer) mixed(cube node) bool {
	probes := t.corners(cube)
	return slices.ContainsFunc(probes[:], func(p probe) bool { return p.state() != probes[0].state() })
}

// follow cuts all the cubes that the surface leads to from one, and returns the one that lies farthest east.
func (t *tracer) follow(start node) (last node, err error) {
	t.seen[start], last = true, start
	for front := []node{start}; len(front) > 0; {
		t.probeCorners(front)
		t.placeVertices(front)
		var next []node
		for _, cube := range front {
			for face, crossed := range t.cut(cube) {
				neighbour := cube
				if neighbour[face/2] += int32(face%2*2 - 1); crossed && !t.seen[neighbour] {
					t.seen[neighbour], next = true, append(next, neighbour)
				}
			}
			if cube[0] > last[0] {
				last = cube
			}
		}
		if front = next; max(len(t.triangles), len(t.seen)) > MaxTriangles {
			return last, tooMany(t.side)
		}
	}
	return last, nil
}

// cut adds the triangles of a cube, and tells which faces a surface crosses. On each face the surface leaves lines that
// depend on that face alone, so that both its cubes agree. They join into rings. An edge that is crossed has the number
// 8 × its corner that is inside + the other.
func (t *tracer) cut(cube node) (crossed [6]bool) {
	probes := t.corners(cube)
	var next [64]int // 0 is no edge
	for face, corners := range cubeFaces {
		corner := func(k int) int { return corners[k&3] }
		in := func(k int) bool { return probes[corner(k)].inside() }
		value := func(k int) float64 { return probes[corner(k)].value }
		for k := range 4 {
			crossed[face] = crossed[face] || probes[corner(k)].state() != probes[corner(k+1)].state()
			if in(k) || !in(k+1) {
				continue
			}
			end := k + 1
			for in(end + 1) {
				end++
			}
			if end == k+1 && in(k+3) && value(k+1)*value(k+3) > value(k)*value(k+2) {
				end = k + 3 // the saddle between two opposite corners is inside
			}
			next[8*corner(k+1)+corner(k)] = 8*corner(end) + corner(end+1)
		}
	}
	var rings [][]geom.Vec
	for first := range next {
		var ring []geom.Vec
		for edge := first; next[edge] != 0; edge, next[edge] = next[edge], 0 {
			ring = append(ring, t.vertices[[2]node{cube.corner(edge / 8), cube.corner(edge % 8)}])
		}
		if ring != nil {
			rings = append(rings, ring)
		}
	}
	for _, ring := range rings {
		t.span(ring, cube, len(rings) == 1)
	}
	return crossed
}

// span fills a ring with a fan. That from a contact stays within the cube, so it meets no other if it is alone there.
func (t *tracer) span(ring []geom.Vec, cube node, alone bool) {
	apex, hasContact := t.contactIn[cube]
	switch {
	case hasContact && alone:
		for k, low := range t.place(cube) {
			apex[k] = min(max(apex[k], low+margin*t.side), low+(1-margin)*t.side)
		}
		ring = append(ring, ring[0])
	case len(ring) >= 6: // it may cross a face twice, and a fan from a vertex would then lie in that face
		apex, ring = centroid(ring), append(ring, ring[0])
	default:
		apex, ring = ring[0], ring[1:]
	}
	for i := 1; i < len(ring); i++ {
		t.triangles = append(t.triangles, geom.Triangle{apex, ring[i-1], ring[i]})
	}
}

func centroid(points []geom.Vec) (sum geom.Vec) {
	for _, p := range points {
		sum = sum.Add(p.Sub(points[0]))
	}
	return points[0].Add(sum.Scale(1 / float64(len(points))))
}
