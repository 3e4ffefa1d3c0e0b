package extension

import (
	"slices"

	"geostat/internal/geom"
)

// Layout is a set of samples, with their shares of the plain mean.
type Layout struct {
	Samples []Shape
	Weights []float64 // they sum to 1
}

// Equal returns the layout of samples that weigh the same.
func Equal(samples ...Shape) Layout {
	return Layout{samples, slices.Repeat([]float64{1 / float64(len(samples))}, len(samples))}
}

// The classic layouts.
const (
	CentralHole = "central-hole"
	FourCorners = "four-corners"
	MedianDrive = "median-drive"
	TwoDrives   = "two-drives"
	Perimeter   = "perimeter"
)

// LayoutNames lists the layouts that Named knows.
var LayoutNames = []string{CentralHole, FourCorners, MedianDrive, TwoDrives, Perimeter}

// Named returns a classic layout in the plane of a panel's first two sides that are not zero. Drives run along the
// first. Holes and drives sample the whole of any third side. The sides of a perimeter weigh by their lengths.
func Named(name string, panel Shape) (Layout, error) {
	if panel.Outline != nil {
		return aroundOutline(name, *panel.Outline)
	}
	var edges [3]geom.Vec
	if copy(edges[:], panel.sides()) < 2 && name != CentralHole {
		return Layout{}, BadLayout.Invalidf("%s needs a panel with two sides or three", name)
	}
	long, wide, thick := edges[0], edges[1], edges[2]
	at := func(u, v float64, run geom.Vec) Shape {
		return Shape{Centre: panel.Centre.Add(long.Scale(u)).Add(wide.Scale(v)), Edges: [3]geom.Vec{run, {}, thick}}
	}
	var hole geom.Vec
	switch name {
	case CentralHole:
		return Equal(at(0, 0, hole)), nil
	case FourCorners:
		return Equal(at(-0.5, -0.5, hole), at(0.5, -0.5, hole), at(-0.5, 0.5, hole), at(0.5, 0.5, hole)), nil
	case MedianDrive:
		return Equal(at(0, 0, long)), nil
	case TwoDrives:
		return Equal(at(0, -0.5, long), at(0, 0.5, long)), nil
	case Perimeter:
		return byLength([]Shape{at(0, -0.5, long), at(0, 0.5, long), at(-0.5, 0, wide), at(0.5, 0, wide)}), nil
	}
	return Layout{}, BadLayout.Invalidf("%q is not a layout", name)
}

func aroundOutline(name string, polygon geom.Polygon) (Layout, error) {
	switch name {
	case CentralHole:
		return Equal(Shape{Centre: polygon.Centroid()}), nil
	case Perimeter:
		var sides []Shape
		for a, b := range polygon.Edges() {
			sides = append(sides, Segment(a, b))
		}
		return byLength(sides), nil
	}
	return Layout{}, BadLayout.Invalidf("%s needs a rectangle or a box; an outline takes %s or %s",
		name, CentralHole, Perimeter)
}

// byLength weighs samples by their first edges.
func byLength(samples []Shape) Layout {
	weights, total := make([]float64, len(samples)), 0.0
	for _, s := range samples {
		total += s.Edges[0].Norm()
	}
	for i, s := range samples {
		weights[i] = s.Edges[0].Norm() / total
	}
	return Layout{samples, weights}
}
