package geom

import (
	"cmp"
	"math"
	"slices"
)

// wireframe is triangles that share their vertices by number, for repair.
type wireframe struct {
	vertices []Vec
	faces    [][3]int32
}

// side is one face's use of the edge between two vertices.
type side struct {
	edge    uint64 // the lower vertex, then the higher
	face    int32
	forward bool // the face runs from the lower to the higher
}

func newWireframe(triangles []Triangle) *wireframe {
	w := &wireframe{faces: make([][3]int32, len(triangles))}
	numbers := make(map[Vec]int32, len(triangles)/2)
	for i, t := range triangles {
		for k, v := range t {
			number, ok := numbers[v]
			if !ok {
				number = int32(len(w.vertices))
				numbers[v], w.vertices = number, append(w.vertices, v)
			}
			w.faces[i][k] = number
		}
	}
	return w
}

func (w *wireframe) triangle(face int32) *Triangle {
	f := w.faces[face]
	return &Triangle{w.vertices[f[0]], w.vertices[f[1]], w.vertices[f[2]]}
}

func (w *wireframe) triangles() []Triangle {
	triangles := make([]Triangle, len(w.faces))
	for i := range triangles {
		triangles[i] = *w.triangle(int32(i))
	}
	return triangles
}

// edges returns, for each edge, the sides that lie on it.
func (w *wireframe) edges() [][]side {
	sides := make([]side, 0, 3*len(w.faces))
	for i, f := range w.faces {
		for k, a := range f {
			b := f[(k+1)%3]
			sides = append(sides, side{uint64(min(a, b))<<32 | uint64(max(a, b)), int32(i), a < b})
		}
	}
	slices.SortFunc(sides, func(a, b side) int { return cmp.Compare(a.edge, b.edge) })
	edges := make([][]side, 0, len(sides)/2)
	for from, i := 0, 1; i <= len(sides); i++ {
		if i == len(sides) || sides[i].edge != sides[from].edge {
			edges, from = append(edges, sides[from:i]), i
		}
	}
	return edges
}

// openEdges returns the two ends of each edge that an odd number of faces share.
func openEdges(edges [][]side) (open [][2]int32) {
	for _, sides := range edges {
		if len(sides)%2 == 1 {
			open = append(open, [2]int32{int32(sides[0].edge >> 32), int32(sides[0].edge)})
		}
	}
	return open
}

// degenerate reports whether a face uses a vertex twice. One with three vertices in line is not: it closes a crack.
func degenerate(f [3]int32) bool { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0] }

// dropRepeats keeps one copy of each face, and marks those that had an even number.
func (w *wireframe) dropRepeats() (paired []bool) {
	first, kept := make(map[[3]int32]int, len(w.faces)), w.faces[:0]
	for _, f := range w.faces {
		key := f
		slices.Sort(key[:])
		if i, ok := first[key]; ok {
			paired[i] = !paired[i]
			continue
		}
		first[key], kept, paired = len(kept), append(kept, f), append(paired, false)
	}
	w.faces = kept
	return paired
}

// dropPartitions removes the patches of paired faces that were no repeats, but the wall between two shells or a flap
// with no thickness. One copy of such a patch leaves its border open.
func (w *wireframe) dropPartitions(paired []bool) {
	if !slices.Contains(paired, true) {
		return
	}
	edges := w.edges()
	patches := w.sheets(edges, func(a, b int32) bool { return paired[a] && paired[b] })
	openness := make([]int, len(patches.faces))
	for _, sides := range edges {
		for _, s := range sides {
			if len(sides)%2 == 1 {
				openness[patches.of[s.face]]++
			} else if len(sides) > 2 || !paired[sides[0].face] || !paired[sides[1].face] {
				openness[patches.of[s.face]]--
			}
		}
	}
	kept := w.faces[:0]
	for i, f := range w.faces {
		if !paired[i] || openness[patches.of[i]] <= 0 {
			kept = append(kept, f)
		}
	}
	w.faces = kept
}

// sheets are the sets of faces joined by edges that only two share.
type sheets struct {
	faces    [][]int32
	of       []int32 // by face
	reversed []bool  // by face: it faces the other way from the first of its sheet
}

// sheets joins the neighbours that join accepts; nil accepts all.
func (w *wireframe) sheets(edges [][]side, join func(a, b int32) bool) sheets {
	type link struct {
		face    int32
		opposed bool
	}
	links, counts := make([][3]link, len(w.faces)), make([]uint8, len(w.faces))
	for _, e := range edges {
		if len(e) == 2 && (join == nil || join(e[0].face, e[1].face)) {
			for k, s := range e {
				links[s.face][counts[s.face]] = link{e[1-k].face, e[0].forward == e[1].forward}
				counts[s.face]++
			}
		}
	}
	s := sheets{of: slices.Repeat([]int32{-1}, len(w.faces)), reversed: make([]bool, len(w.faces))}
	for first := range w.faces {
		if s.of[first] >= 0 {
			continue
		}
		members := []int32{int32(first)}
		s.of[first] = int32(len(s.faces))
		for i := 0; i < len(members); i++ {
			face := members[i]
			for _, l := range links[face][:counts[face]] {
				if s.of[l.face] < 0 {
					s.of[l.face], s.reversed[l.face] = s.of[face], s.reversed[face] != l.opposed
					members = append(members, l.face)
				}
			}
		}
		s.faces = append(s.faces, members)
	}
	return s
}

func (w *wireframe) flip(faces ...int32) {
	for _, face := range faces {
		f := &w.faces[face]
		f[1], f[2] = f[2], f[1]
	}
}

// alignSheets orients the faces of each sheet to agree with each other.
func (w *wireframe) alignSheets(edges [][]side) [][]int32 {
	s := w.sheets(edges, nil)
	for face, reversed := range s.reversed {
		if reversed {
			w.flip(int32(face))
		}
	}
	return s.faces
}

// weld joins the ends of open edges that lie within a distance of each other, and returns how many it moved.
func (w *wireframe) weld(open [][2]int32, within float64) (moved int) {
	target, kept := map[int32]int32{}, map[Vec][]int32{}
	for _, ends := range open {
		for _, v := range ends {
			if _, done := target[v]; !done {
				if target[v] = w.weldTarget(v, kept, within); target[v] != v {
					moved++
				}
			}
		}
	}
	for i := range w.faces {
		for k, v := range w.faces[i] {
			if to, ok := target[v]; ok {
				w.faces[i][k] = to
			}
		}
	}
	return moved
}

// weldTarget returns a kept vertex close to v, or else keeps v. The kept ones are filed by cell.
func (w *wireframe) weldTarget(v int32, kept map[Vec][]int32, within float64) int32 {
	p := w.vertices[v].Sub(w.vertices[0]).Scale(0.5 / within)
	for corner := range 8 {
		var cell Vec
		for k := range cell {
			cell[k] = math.Floor(p[k] - 0.5 + float64(corner>>k&1))
		}
		for _, other := range kept[cell] {
			if w.vertices[other].Sub(w.vertices[v]).Norm() <= within {
				return other
			}
		}
	}
	cell := Vec{math.Floor(p[0]), math.Floor(p[1]), math.Floor(p[2])}
	kept[cell] = append(kept[cell], v)
	return v
}

// loops chains the open edges, of which an even number meet at every vertex, into simple loops.
func (w *wireframe) loops(open [][2]int32) (loops [][]int32) {
	next := map[int32][]int32{}
	for _, ends := range open {
		a, b := ends[0], ends[1]
		next[a], next[b] = append(next[a], b), append(next[b], a)
	}
	for _, ends := range open {
		path, position := []int32{ends[0]}, map[int32]int{ends[0]: 0}
		for here := path[0]; len(next[here]) > 0; here = path[len(path)-1] {
			to := w.sharpestBend(path, next[here])
			next[here] = slices.DeleteFunc(next[here], func(v int32) bool { return v == to })
			next[to] = slices.DeleteFunc(next[to], func(v int32) bool { return v == here })
			at, closed := position[to]
			if !closed {
				position[to], path = len(path), append(path, to)
				continue
			}
			for _, v := range path[at+1:] {
				delete(position, v)
			}
			loops, path = append(loops, slices.Clone(path[at:])), path[:at+1]
		}
	}
	return loops
}

// sharpestBend picks the way on from the end of a path that doubles back most, so that a loop keeps to one crack.
func (w *wireframe) sharpestBend(path, choices []int32) int32 {
	here := w.vertices[path[len(path)-1]]
	back := w.vertices[path[max(len(path)-2, 0)]].Sub(here)
	bend := func(v int32) float64 { return w.vertices[v].Sub(here).Dot(back) / w.vertices[v].Sub(here).Norm() }
	return slices.MaxFunc(choices, func(a, b int32) int { return cmp.Compare(bend(a), bend(b)) })
}

// patch closes a loop with a fan from its middle, and returns that middle and the fan's area.
func (w *wireframe) patch(loop []int32) (middle Vec, area float64) {
	first := w.vertices[loop[0]]
	for _, v := range loop {
		middle = middle.Add(w.vertices[v].Sub(first))
	}
	middle = first.Add(middle.Scale(1 / float64(len(loop))))
	w.vertices = append(w.vertices, middle)
	for i, v := range loop {
		w.faces = append(w.faces, [3]int32{v, loop[(i+1)%len(loop)], int32(len(w.vertices) - 1)})
		area += w.triangle(int32(len(w.faces) - 1)).Normal().Norm()
	}
	return middle, area
}
