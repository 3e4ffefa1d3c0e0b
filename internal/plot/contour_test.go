package plot

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
)

func TestContoursOfAConeAreCircles(t *testing.T) {
	axis := floats.Span(make([]float64, 41), -1, 1)
	g := contours{x: axis, y: axis, z: make([][]float64, len(axis))}
	for i, x := range axis {
		for _, y := range axis {
			g.z[i] = append(g.z[i], math.Hypot(x, y))
		}
	}
	for radius, pieces := range map[float64]int{0.5: 1, 1.2: 4, 2: 0} {
		lines := g.trace(radius, func(i, j int) vg.Point {
			return vg.Point{X: vg.Length(axis[i]), Y: vg.Length(axis[j])}
		})
		if len(lines) != pieces || pieces == 1 && lines[0][0] != lines[0][len(lines[0])-1] {
			t.Errorf("radius %g: %d pieces, want %d, or the loop is open", radius, len(lines), pieces)
		}
		for _, line := range lines {
			for _, p := range line {
				if r := math.Hypot(float64(p.X), float64(p.Y)); math.Abs(r-radius) > 0.002 {
					t.Fatalf("radius %g: a point at %g", radius, r)
				}
			}
		}
	}
}

func TestLevelsAreRound(t *testing.T) {
	if got := roundLevels(floats.Span(make([]float64, 1000), 0.5, 4.5), 4); !floats.Equal(got, []float64{1, 2, 3, 4}) {
		t.Errorf("levels %v", got)
	}
	if got := roundLevels([]float64{3, 3, 3}, 4); got != nil {
		t.Errorf("a plateau has levels %v", got)
	}
}
