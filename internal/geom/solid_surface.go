package geom

import (
	"errors"
	"fmt"
)

// NewSurface makes a surface of triangles that face either way. It drops degenerate and repeated ones and welds
// cracks. Holes stay open. It refuses sheets that lie one above another, and closed shells.
func NewSurface(triangles []Triangle) (*Surface, Repairs, error) {
	var r Repairs
	w := newWireframe(triangles)
	edges := w.tidy(&r, false)
	s := &Surface{}
	for _, open := range openEdges(edges) {
		a, b := open.ends()
		s.Rim = append(s.Rim, [2]Vec{w.vertices[a], w.vertices[b]})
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
		return fmt.Errorf("the triangles are not one open surface: %.3g%% of their plan is under a closed shell or several sheets", 100*float64(unsound)/float64(sound+unsound))
	}
	if sound == 0 {
		return errors.New("the surface covers no area in plan")
	}
	return nil
}
