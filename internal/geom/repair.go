package geom

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	maxGapShare = 0.02 // of a wireframe's area: the most that NewSolid will patch
	weldShare   = 1e-6 // of its diagonal: the distance within which the ends of open edges are one vertex
)

// Repairs records what was done to a wireframe, and what it is made of.
type Repairs struct {
	Degenerate, Repeated int // triangles dropped
	Welded               int // vertices moved onto a neighbour
	Flipped              int // triangles reversed to face outward
	OpenEdges, Gaps      int // what was patched
	GapShare             float64
	LargestGap           Vec // its middle
	Shells, Voids        int
}

// ErrOpen is wrapped by the error for a wireframe whose gaps are too large to patch.
var ErrOpen = errors.New("the wireframe is not closed")

// NewSolid makes a solid of triangles that face either way. It drops degenerate and repeated ones, closes cracks and
// small gaps, and takes a shell inside an odd number of others as a void.
func NewSolid(triangles []Triangle) (*Solid, Repairs, error) {
	var r Repairs
	w := newWireframe(triangles)
	edges := w.clean(&r, true)
	given := slices.Clone(w.faces)
	if open := openEdges(edges); open != nil {
		if w.closeGaps(open, &r); r.GapShare > maxGapShare {
			at := r.LargestGap
			return nil, r, fmt.Errorf("%w: %d open edges leave gaps of %.3g%% of its area, "+
				"the largest around %.8g,%.8g,%.8g, and only gaps up to %g%% are patched",
				ErrOpen, r.OpenEdges, 100*r.GapShare, at[0], at[1], at[2], 100*maxGapShare)
		}
		edges = w.edges()
	}
	w.faceOutward(w.alignSheets(edges), &r)
	for i, f := range given {
		if f != w.faces[i] {
			r.Flipped++
		}
	}
	s := &Solid{Triangles: w.triangles()}
	if lo, hi := s.Bounds(); !(s.Volume() > roundoff(lo, hi)*hi.Sub(lo).Dot(hi.Sub(lo))) {
		return nil, r, errors.New("the wireframe encloses no volume")
	}
	s.Overlap = overlap(s.Triangles)
	return s, r, nil
}

// clean drops the faces that add nothing, welds cracks, and returns the edges.
func (w *wireframe) clean(r *Repairs, closed bool) [][]side {
	drop := func() [][]side {
		all := len(w.faces)
		w.faces = slices.DeleteFunc(w.faces, degenerate)
		proper := len(w.faces)
		if paired := w.dropRepeats(); closed {
			w.dropPartitions(paired)
		}
		r.Degenerate += all - proper
		r.Repeated += proper - len(w.faces)
		return w.edges()
	}
	edges := drop()
	lo, hi := Bounds(w.vertices)
	if r.Welded = w.weld(openEdges(edges), weldShare*hi.Sub(lo).Norm()); r.Welded > 0 {
		return drop()
	}
	return edges
}

func (w *wireframe) closeGaps(open [][2]int32, r *Repairs) {
	whole, largest := 0.0, -1.0
	for face := range w.faces {
		whole += w.triangle(int32(face)).Normal().Norm()
	}
	for _, loop := range w.loops(open) {
		middle, area := w.patch(loop)
		if r.Gaps, r.GapShare = r.Gaps+1, r.GapShare+area; area > largest {
			r.LargestGap, largest = middle, area
		}
	}
	if r.OpenEdges = len(open); r.GapShare > 0 {
		r.GapShare /= whole + r.GapShare
	}
}

// faceOutward orients each sheet to face the side from which an even number of faces lie on the way out. A shell that
// gets both answers passes through another, and is taken as a body.
func (w *wireframe) faceOutward(sheets [][]int32, r *Repairs) {
	if len(sheets) == 0 {
		return
	}
	oblique := Angles{31.7, 23.3, 17.9}.Axes() // makes the vertical a direction that no one draws faces along
	rotated := MapTriangles(w.triangles(), func(v Vec) Vec { return oblique.Apply(v.Sub(w.vertices[0])) })
	slack := 1e3 * roundoff(Bounds(w.vertices))
	var tree *TriangleTree
	if len(sheets) > 1 {
		tree = NewTriangleTree(rotated)
	}
	for _, faces := range sheets {
		volume, noise, outward, inward := 0.0, 0.0, 0, 0
		for _, face := range faces {
			t := &rotated[face] // the rounding in its area goes by its sides, even if it is a sliver with no area
			volume, noise = volume+t.cone(rotated[faces[0]][0]), noise+slack*t[1].Sub(t[0]).Norm()*t[2].Sub(t[0]).Norm()
		}
		if tree != nil {
			outward, inward = countFacing(tree, rotated, faces, slack)
		}
		decided := (inward > 0) != (outward > 0)
		if decided && inward > 0 || !decided && volume < 0 {
			w.flip(faces...)
			volume = -volume
		}
		if volume > noise {
			r.Shells++
		} else if volume < -noise {
			r.Voids++
		}
	}
}

// countFacing counts which way a sample of a sheet's faces look. It skips those that touch another face.
func countFacing(tree *TriangleTree, triangles []Triangle, faces []int32, slack float64) (outward, inward int) {
	const most = 200
	var crossings []Crossing
	for i := 0; i < len(faces); i += 1 + len(faces)/most {
		t := &triangles[faces[i]]
		centre, above, level := t.Centre(), 0, 0
		crossings = tree.Crossings(centre[0], centre[1], crossings)
		for _, c := range crossings {
			if c.Z > centre[2]+slack {
				above++
			} else if c.Z >= centre[2]-slack {
				level++
			}
		}
		switch n := t.Normal(); {
		case level != 1 || math.Abs(n[2]) <= slack*t[1].Sub(t[0]).Norm():
		case (above%2 == 0) == (n[2] > 0):
			outward++
		default:
			inward++
		}
	}
	return outward, inward
}

// overlap measures, along a few thousand verticals, the share of a solid whose winding number is neither 0 nor 1.
func overlap(triangles []Triangle) float64 {
	var inside, wrong float64
	probeVerticals(triangles, func(crossings []Crossing) {
		winding := 0
		for i := 1; i < len(crossings); i++ {
			winding += crossings[i-1].Sign
			length := crossings[i-1].Z - crossings[i].Z
			inside += length * math.Abs(float64(winding))
			wrong += length * float64(max(winding-1, -winding, 0))
		}
	})
	if wrong <= 1e-9*inside {
		return 0
	}
	return wrong / inside
}

// probeVerticals visits the crossings of verticals spread evenly over the triangles' plan.
func probeVerticals(triangles []Triangle, visit func([]Crossing)) {
	const count, stride = 6765, 4181 // Fibonacci numbers
	tree := NewTriangleTree(triangles)
	lo, hi := TriangleBounds(triangles)
	var crossings []Crossing
	for i := range count {
		u, v := (float64(i)+0.5)/count, (float64(i*stride%count)+0.37)/count
		crossings = tree.Crossings(lo[0]+u*(hi[0]-lo[0]), lo[1]+v*(hi[1]-lo[1]), crossings)
		visit(crossings)
	}
}

// NewSurface makes a surface of triangles that face either way. It drops degenerate and repeated ones and welds
// cracks. Holes stay open. It refuses sheets that lie one above another, and closed shells.
func NewSurface(triangles []Triangle) (*Surface, Repairs, error) {
	var r Repairs
	w := newWireframe(triangles)
	edges := w.clean(&r, false)
	s := &Surface{}
	for _, ends := range openEdges(edges) {
		s.Rim = append(s.Rim, [2]Vec{w.vertices[ends[0]], w.vertices[ends[1]]})
	}
	for _, faces := range w.alignSheets(edges) {
		plan := 0.0
		for _, face := range faces {
			plan += w.triangle(face).Normal()[2]
		}
		if plan < 0 {
			w.flip(faces...)
		}
	}
	s.Triangles = w.triangles()
	return s, r, s.checkLayers()
}

// checkLayers makes sure that a vertical which meets the surface ends beneath it, once.
func (s *Surface) checkLayers() error {
	sound, unsound := 0, 0
	probeVerticals(s.Triangles, func(crossings []Crossing) {
		winding := 0
		for _, c := range crossings {
			winding += c.Sign
		}
		if winding == 1 {
			sound++
		} else if len(crossings) > 0 {
			unsound++
		}
	})
	if unsound > sound/1000 {
		return fmt.Errorf("the triangles are not one open surface: %.3g%% of their plan is under a closed shell "+
			"or several sheets", 100*float64(unsound)/float64(sound+unsound))
	}
	if sound == 0 {
		return errors.New("the surface covers no area in plan")
	}
	return nil
}
