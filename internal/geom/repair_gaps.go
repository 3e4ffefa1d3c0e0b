package geom

import (
	"math"
	"slices"
)

// weld joins the ends of open edges that lie within a distance of each other, and returns how many it moved.
func (w *wireframe) weld(open []side, within float64) (moved int) {
	target, kept := map[int32]int32{}, map[Vec][]int32{}
	for _, s := range open {
		low, high := s.ends()
		for _, v := range []int32{low, high} {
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
func (w *wireframe) loops(open []side) (loops [][]int32) {
	next := map[int32][]int32{}
	for _, s := range open {
		a, b := s.ends()
		next[a], next[b] = append(next[a], b), append(next[b], a)
	}
	for _, s := range open {
		start, _ := s.ends()
		path, position := []int32{start}, map[int32]int{start: 0}
		for here := start; len(next[here]) > 0; here = path[len(path)-1] {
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
	best, sharpest := choices[0], math.Inf(-1)
	for _, v := range choices {
		if step := w.vertices[v].Sub(here); step.Dot(back)/step.Norm() > sharpest {
			best, sharpest = v, step.Dot(back)/step.Norm()
		}
	}
	return best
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
