package extension

import (
	"cmp"
	"math"
	"slices"

	"geostat/internal/diag"
	"geostat/internal/format/output"
	"geostat/internal/geom"
	"geostat/internal/model"
	"geostat/internal/sample"
)

// Samples are the supports of a set of samples. Only Shapes is required.
type Samples struct {
	Shapes []Shape
	Source string // names real samples in messages; their coordinates are then checked against the panels'
	Lines  []int  // of each in its file
}

// Complete returns the samples that have a value of every variable, since all the variables share one layout.
func Complete(set *sample.Set, source string) (_ *sample.Set, log diag.Log, err error) {
	var complete []int
	for i := range set.Points {
		if !slices.ContainsFunc(set.Values, func(values []float64) bool { return math.IsNaN(values[i]) }) {
			complete = append(complete, i)
		}
	}
	if complete == nil {
		err = NoCompleteSample.Errorf("%s has no sample with a value of every variable", source)
	} else if n := set.Len() - len(complete); n > 0 {
		log.Warnf(SamplesLeftOut, "%s: left out %s with only some of the variables", source, diag.Count(n, "sample"))
	}
	return set.Subset(complete), log, err
}

// SamplesAt returns boxes of one size around points. If reach is not nil, it returns segments that run that far either
// side of each. Coincident points become one, so their nuggets do not average out.
func SamplesAt(points, reach []geom.Vec, size geom.Vec, source string) (s Samples, log diag.Log) {
	place, first := sample.Coincidences(points)
	if n := len(points) - len(first); n > 0 && reach == nil {
		log.Notef("%s: %s the place of another; they count as one point, which has the weight of all",
			source, diag.Plural(n, "sample shares", "samples share"))
	}
	frame, shapes := NewFrame(geom.Angles{}), make([]Shape, len(points))
	for i := range shapes {
		if shapes[i] = frame.Box(points[first[place[i]]], size); reach != nil {
			shapes[i].Edges[0] = reach[i].Scale(2)
		}
	}
	return Samples{Shapes: shapes, Source: source}, log
}

// Geometry describes panels, and which samples each takes.
type Geometry struct {
	Sizes   []geom.Vec // a panel each: a box along the Frame of Angles
	Centre  *geom.Vec  // of those boxes; nil for the origin
	Angles  geom.Angles
	Outline *geom.Polygon // a last panel, in its own coordinates
	Within  *geom.Vec     // the size of a box in which to give each panel's dispersion variance
	Layout  string        // one of LayoutNames, fitted to each panel in place of the samples
	Margin  *float64      // keep samples whose centres are within this distance of the panel; nil or NaN keeps all
}

// Panel is a panel with its samples.
type Panel struct {
	Shape
	Layout
	Name   string   // for messages
	Sides  geom.Vec // for tables; NaN for an outline
	Within *Shape   // may be nil
	Lines  []int    // of the samples; may be nil
}

var noSides = geom.Vec{math.NaN(), math.NaN(), math.NaN()}

func sizeText(size geom.Vec) string { return output.JoinNumbers(size[:model.LagDim(size)]...) }

func (g Geometry) Panels(samples Samples) (panels []Panel, log diag.Log, err error) {
	frame, centre := NewFrame(g.Angles), *cmp.Or(g.Centre, &geom.Vec{})
	for _, size := range g.Sizes {
		box := Shape{Centre: centre, Edges: frame.Box(geom.Vec{}, size).Edges}
		panels = append(panels, Panel{Shape: box, Name: "the panel " + sizeText(size), Sides: size})
	}
	if g.Outline != nil {
		if samples.Source != "" && slices.ContainsFunc(samples.Shapes, func(s Shape) bool { return s.Centre[2] != 0 }) {
			return nil, nil, NotInPlan.Errorf("%s has elevations, and an outline has none", samples.Source)
		}
		panels = append(panels, Panel{Shape: Outline(*g.Outline), Name: "the outline", Sides: noSides})
	}
	for i := range panels {
		p := &panels[i]
		if w := g.Within; w != nil {
			p.Within = &Shape{Centre: p.Centre, Edges: frame.Box(geom.Vec{}, *w).Edges}
			if p.Sides[0] > w[0] || p.Sides[1] > w[1] || p.Sides[2] > w[2] {
				log.Warnf(PanelTooLarge, "%s does not fit in the box %s", p.Name, sizeText(*w))
			}
		}
		if g.Layout != "" {
			p.Layout, err = Named(g.Layout, p.Shape)
		} else {
			err = p.choose(samples, *cmp.Or(g.Margin, new(math.Inf(1))), &log)
		}
		if err != nil {
			return nil, log, err
		}
	}
	if g.Centre == nil && (samples.Source != "" || g.Outline != nil) {
		warnIfFar(panels, &log)
	}
	return panels, log, nil
}

// choose gives a panel the samples whose centres are within a margin of it.
func (p *Panel) choose(samples Samples, margin float64, log *diag.Log) error {
	var near []int
	nearest, source := math.Inf(1), cmp.Or(samples.Source, "the samples")
	for i, s := range samples.Shapes {
		distance := p.Distance(s.Centre)
		if nearest = min(nearest, distance); !(distance > margin+sample.Coincident) {
			near = append(near, i)
		}
	}
	switch n := len(near); {
	case n == 0:
		return NoSampleNear.Errorf("%s: no sample is within %g of %s, and the nearest is %.6g away",
			source, margin, p.Name, nearest)
	case n > MaxSamples:
		return TooManySamples.Errorf("%s: %d samples are over the limit of %d", source, n, MaxSamples)
	case n < len(samples.Shapes):
		log.Hintf(OutsideMargin, "%s: the margin keeps %d of %d samples for %s", source, n, len(samples.Shapes), p.Name)
	}
	p.Layout, p.Lines = Equal(sample.Pick(samples.Shapes, near)...), sample.Pick(samples.Lines, near)
	return nil
}

// warnIfFar warns of samples and panels that seem to be in different coordinates.
func warnIfFar(panels []Panel, log *diag.Log) {
	const far = 5 // diagonals of a panel
	nearest, size := math.Inf(1), 0.0
	for _, p := range panels {
		size = max(size, p.Size().Norm())
		for _, s := range p.Samples {
			if nearest = min(nearest, p.Distance(s.Centre)); nearest <= far*size {
				return
			}
		}
	}
	if size > 0 {
		log.Warnf(FarSamples, "the nearest sample is %.6g from %s, so they may not be in the same coordinates",
			nearest, panels[0].Name)
	}
}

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

var LayoutNames = []string{CentralHole, FourCorners, MedianDrive, TwoDrives, Perimeter}

// Named returns a classic layout in the plane of a panel's first two sides that are not zero. Drives run along the
// first. Holes and drives sample the whole of any third side. The sides of a perimeter weigh by their lengths.
func Named(name string, panel Shape) (Layout, error) {
	var edges [3]geom.Vec
	switch n := copy(edges[:], panel.sides()); {
	case panel.Outline != nil && name == CentralHole:
		return Equal(Shape{Centre: panel.Outline.Centroid()}), nil
	case panel.Outline != nil && name == Perimeter:
		var sides []Shape
		for a, b := range panel.Outline.Edges() {
			sides = append(sides, Segment(a, b))
		}
		return byLength(sides), nil
	case panel.Outline != nil:
		return Layout{}, BadLayout.Invalidf("%s needs a rectangle or a box; an outline takes %s or %s",
			name, CentralHole, Perimeter)
	case n < 2 && name != CentralHole:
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
