package extension

import (
	"math"

	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
	"geostat/internal/varcalc"
)

// Functions are the auxiliary functions of note 52. An end of a box is a face across its first side:
// for a rectangle a × b it is a side of length b, and for a segment, a point.
type Functions struct {
	Gamma float64 // the mean variogram between the two ends
	Chi   float64 // between an end and the whole
	F     float64 // within the whole
	K     float64 // between a corner and the whole
}

// Auxiliary returns the auxiliary functions of a box, a rectangle or a segment.
func Auxiliary(m *model.Model, box Shape) (f Functions, err error) {
	if err := Check(m, box); err != nil {
		return f, err
	}
	engine := varcalc.New(m)
	mean := func(a, b varcalc.Support) float64 {
		var v varcalc.Value
		if err == nil {
			v, err = engine.Mean(a, b)
		}
		return v.Gamma
	}
	a, b, c := box.Edges[0], box.Edges[1], box.Edges[2]
	whole, end := varcalc.Cell(geom.Vec{}, a, b, c), varcalc.Cell(a.Scale(-0.5), b, c)
	corner := varcalc.Point(a.Add(b).Add(c).Scale(0.5))
	f = Functions{Gamma: mean(end, end.Shift(a)), Chi: mean(end, whole), F: mean(whole, whole), K: mean(corner, whole)}
	return f, err
}

// ChartPoint holds the three charts of note 52 at a rectangle of length l and height h.
type ChartPoint struct {
	F           float64 // F(h, l)
	MedianDrive float64 // the extension variance of a drive of length l: 2 χ(h/2, l) - F(h, l) - F(0, l)
	CentralHole float64 // that of a point: 2 K(h/2, l/2) - F(h, l); NaN if the model gives points no variance
}

// Chart returns the charts at every rectangle with two of these sides: first by its length, which runs along the
// frame's first axis, then by its height.
func Chart(m *model.Model, frame Frame, sides []float64, threads int) ([][]ChartPoint, error) {
	if err := Check(m, frame.Box(geom.Vec{}, geom.Vec{1, 1})); err != nil {
		return nil, err
	}
	n := len(sides)
	chart := make([][]ChartPoint, n)
	err := parallel.Ordered(threads, n*n, func(_, job int, p *ChartPoint) (err error) {
		*p, err = chartPoint(m, frame.Box(geom.Vec{}, geom.Vec{sides[job/n], sides[job%n]}))
		return err
	}, func(job int, p *ChartPoint) error {
		chart[job/n] = append(chart[job/n], *p)
		return nil
	})
	return chart, err
}

func chartPoint(m *model.Model, panel Shape) (ChartPoint, error) {
	drive, err := extendOne(m, Shape{Edges: [3]geom.Vec{panel.Edges[0]}}, panel)
	if err != nil {
		return ChartPoint{}, err
	}
	p := ChartPoint{F: drive.GammaPanel, MedianDrive: drive.Variance, CentralHole: math.NaN()}
	if m.NeedsExtent() {
		return p, nil
	}
	cross, err := varcalc.New(m).Mean(varcalc.Point(panel.Centre), panel.support())
	p.CentralHole = 2*cross.Gamma - p.F
	return p, err
}

func extendOne(m *model.Model, sample, panel Shape) (*Extension, error) {
	s, err := NewSampling(m, Equal(sample), Options{})
	if err != nil {
		return nil, err
	}
	return s.Extend(panel)
}
