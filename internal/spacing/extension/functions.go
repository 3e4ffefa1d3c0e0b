package extension

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/numeric/parallel"
	"geostat/internal/plot"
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
		v, failed := engine.Mean(a, b)
		err = cmp.Or(err, failed)
		return v.Gamma
	}
	a, b, c := box.Edges[0], box.Edges[1], box.Edges[2]
	whole, end := varcalc.Cell(geom.Vec{}, a, b, c), varcalc.Cell(a.Scale(-0.5), b, c)
	corner := varcalc.Point(a.Add(b).Add(c).Scale(0.5))
	f = Functions{Gamma: mean(end, end.Shift(a)), Chi: mean(end, whole), F: mean(whole, whole), K: mean(corner, whole)}
	return f, err
}

// AuxiliaryTable returns the auxiliary functions of a box of each size.
func AuxiliaryTable(m *model.Model, frame Frame, sizes []geom.Vec) (*output.Table, error) {
	t := output.NewTable("a", "b", "c", "gamma", "chi", "F", "K")
	for _, size := range sizes {
		f, err := Auxiliary(m, frame.Box(geom.Vec{}, size))
		if err != nil {
			return nil, err
		}
		t.Add(output.Nums(size[0], size[1], size[2], f.Gamma, f.Chi, f.F, f.K)...)
	}
	return t, nil
}

const MaxChartSides = 200

// Charts are the three charts of note 52, over rectangles: first by their length l, then by their height h.
type Charts struct {
	Sides       []float64
	F           [][]float64 // F(h, l)
	MedianDrive [][]float64 // the extension variance of a drive of length l: 2 χ(h/2, l) - F(h, l) - F(0, l)
	CentralHole [][]float64 // that of a point: 2 K(h/2, l/2) - F(h, l); NaN if the model gives points no variance
}

// Chart returns the charts at every rectangle with two of these sides, or of round ones if they are nil. Lengths run
// along the frame's first axis.
func Chart(m *model.Model, frame Frame, sides []float64, threads int) (*Charts, error) {
	if sides == nil {
		sides = roundSides(m)
	}
	if err := Check(m, frame.Box(geom.Vec{}, geom.Vec{1, 1})); err != nil {
		return nil, err
	}
	n := len(sides)
	c := &Charts{sides, make([][]float64, n), make([][]float64, n), make([][]float64, n)}
	return c, parallel.Ordered(threads, n*n, func(_, job int, p *[3]float64) (err error) {
		*p, err = chartPoint(m, frame.Box(geom.Vec{}, geom.Vec{sides[job/n], sides[job%n]}))
		return err
	}, func(job int, p *[3]float64) error {
		for k, chart := range [][][]float64{c.F, c.MedianDrive, c.CentralHole} {
			chart[job/n] = append(chart[job/n], p[k])
		}
		return nil
	})
}

func chartPoint(m *model.Model, panel Shape) (p [3]float64, err error) {
	s, err := NewSampling(m, Equal(Shape{Edges: [3]geom.Vec{panel.Edges[0]}}), Options{})
	if err != nil {
		return p, err
	}
	drive, err := s.Extend(panel)
	if err != nil {
		return p, err
	} else if m.NeedsExtent() {
		return [3]float64{drive.GammaPanel, drive.Variance, math.NaN()}, nil
	}
	hole, err := s.engine.Mean(varcalc.Point(panel.Centre), panel.support())
	return [3]float64{drive.GammaPanel, drive.Variance, 2*hole.Gamma - drive.GammaPanel}, err
}

// roundSides returns round lengths from about a thirtieth of a model's shortest range to three times its longest.
// A structure with no range counts as one of 30 scales.
func roundSides(m *model.Model) (sides []float64) {
	var ranges []float64
	for _, s := range m.Structures {
		lengths := s.Ranges()
		if !s.Bounded() {
			lengths = s.Scale.Radii.Scale(30)
		}
		ranges = append(ranges, slices.DeleteFunc(lengths[:], func(r float64) bool { return !(r < math.Inf(1)) })...)
	}
	if len(ranges) == 0 {
		ranges = []float64{30}
	}
	low, high := slices.Min(ranges)/45, slices.Max(ranges)*5
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high && len(sides) < MaxChartSides; power++ {
		for _, digit := range [...]float64{1, 2, 5} {
			if side := digit * math.Pow10(power); side >= low && side <= high {
				sides = append(sides, side)
			}
		}
	}
	return sides
}

// Table returns a row for each rectangle.
func (c *Charts) Table() *output.Table {
	t := output.NewTable("l", "h", "F", "median_drive", "central_hole")
	for i, l := range c.Sides {
		for j, h := range c.Sides {
			t.Add(output.Nums(l, h, c.F[i][j], c.MedianDrive[i][j], c.CentralHole[i][j])...)
		}
	}
	return t
}

// PlotSides returns sides over the same span that are close enough for smooth contours.
func (c *Charts) PlotSides() []float64 {
	return floats.LogSpan(make([]float64, 49), slices.Min(c.Sides), slices.Max(c.Sides))
}

// Figure draws the first two charts as contours, and the third for square panels. The sides must increase.
func (c *Charts) Figure() *plot.Figure {
	f := &plot.Figure{Width: 330, Height: 330}
	contour := func(title string, z [][]float64) {
		p := plot.New(title, "length l", "height h")
		plot.Log(&p.X)
		plot.Log(&p.Y)
		plot.Contours(p, c.Sides, c.Sides, z, plot.Colour(0))
		f.Add(p)
	}
	contour("Mean variogram F in a panel l × h", c.F)
	contour("Extension variance of a median drive of length l", c.MedianDrive)
	var squares []float64
	for i, row := range c.CentralHole {
		squares = append(squares, row[i])
	}
	if !floats.HasNaN(squares) {
		p := plot.New("Extension variance of a central hole", "side of the square panel", "variance")
		plot.Log(&p.X)
		plot.Line(p, c.Sides, squares, plot.Colour(0))
		p.Y.Min = 0
		f.Add(p)
	}
	return f
}
