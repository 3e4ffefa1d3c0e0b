package legacy

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	gonumplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"geostat/internal/plot"
)

// variogramSeries is one direct or cross variogram in one direction, ready to draw.
type variogramSeries struct {
	subject                string
	azimuth, dip           float64 // NaN where there is none
	distance, gamma, pairs []float64
	modelAt, model         []float64 // the model's curve, if there is one
	lower, upper           []float64 // its band at the same distances, if there is one
}

func (s *variogramSeries) add(distance, gamma, pairs float64) {
	s.distance, s.gamma, s.pairs = append(s.distance, distance), append(s.gamma, gamma), append(s.pairs, pairs)
}

// variogramHeading names the angles that are not NaN.
func variogramHeading(azimuth, dip float64) string {
	var words []string
	for k, angle := range []float64{azimuth, dip} {
		if !math.IsNaN(angle) {
			words = append(words, fmt.Sprintf("%s %g", []string{"azimuth", "dip"}[k], angle))
		}
	}
	return strings.Join(words, ", ")
}

// Up to variogramPanels series get a panel each, and up to variogramCounted of them their pair counts in figures.
const (
	variogramPanels  = 48
	variogramCounted = 12
)

// variogramFigure draws each series in its own panel, or if they are many, those of one dip together.
// The panels of one subject share their scales. Classes that widen with distance ask for a logarithmic one.
func variogramFigure(title string, all []variogramSeries, logarithmic bool) *plot.Figure {
	all = slices.DeleteFunc(all, func(s variogramSeries) bool { return len(s.distance) == 0 })
	figure := &plot.Figure{Title: title}
	if len(all) > variogramCounted {
		figure.Width, figure.Height = 230, 170
	}
	panels, names := map[string]*gonumplot.Plot{}, []string{}
	for i := range all {
		s := &all[i]
		heading, colour := variogramHeading(s.azimuth, s.dip), plot.Colour(0)
		if len(all) > variogramPanels {
			heading, colour = variogramHeading(math.NaN(), s.dip), plot.Ramp(math.Mod(s.azimuth+360, 360)/400)
		}
		name := strings.TrimSuffix(s.subject+": "+heading, ": ")
		if panels[name] == nil {
			panels[name], names = plot.New(name, "distance", "gamma"), append(names, name)
			if figure.Add(panels[name]); logarithmic {
				plot.Log(&panels[name].X)
			}
		}
		p := panels[name]
		if s.lower != nil {
			figure.Key("fluctuation band", plot.Band(p, s.modelAt, s.lower, s.upper, plot.Colour(1)))
		}
		if s.model != nil && len(all) > variogramPanels {
			plot.Line(p, s.modelAt, s.model, colour)
		} else if s.model != nil {
			figure.Key("model", plot.Line(p, s.modelAt, s.model, plot.Colour(1)))
		}
		frame := variogramFrameOf(all, s.subject)
		dots := plot.Points(p, s.distance, s.gamma, colour)
		dots.GlyphStyleFunc = func(n int) draw.GlyphStyle {
			style := dots.GlyphStyle
			style.Radius = vg.Length(1 + 3.5*math.Pow(s.pairs[n]/frame.pairs, 0.25))
			return style
		}
		if len(all) > variogramPanels {
			figure.Key(variogramHeading(s.azimuth, math.NaN()), dots)
		} else {
			figure.Key(fmt.Sprintf("classes, larger with more pairs (up to %.0f)", slices.MaxFunc(all, variogramMorePairs).mostPairs()), dots)
		}
		if len(all) <= variogramCounted {
			s.writeCounts(p, frame, logarithmic)
		}
		p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, frame.far, frame.low, frame.high
		if logarithmic {
			p.X.Min, p.X.Max = frame.near/1.3, 1.2*frame.far
		}
	}
	if subjects := len(slices.CompactFunc(slices.Clone(all), func(a, b variogramSeries) bool { return a.subject == b.subject })); len(names) > subjects {
		if figure.Columns = len(names) / subjects; figure.Columns > 5 || subjects == 1 {
			figure.Columns = min(8, int(math.Ceil(math.Sqrt(float64(len(names))))))
		}
	}
	return figure
}

func (s variogramSeries) mostPairs() float64 { return slices.Max(s.pairs) }

func variogramMorePairs(a, b variogramSeries) int { return int(a.mostPairs() - b.mostPairs()) }

// variogramFrame is the scales of a subject's panels.
type variogramFrame struct{ near, far, low, high, pairs float64 }

// variogramFrameOf leaves room for every point and curve of a subject.
func variogramFrameOf(all []variogramSeries, subject string) variogramFrame {
	f := variogramFrame{near: math.Inf(1)}
	for _, s := range all {
		if s.subject == subject {
			values := slices.Concat(s.gamma, s.model, s.upper)
			f.near, f.far = min(f.near, slices.Min(s.distance)), max(f.far, 1.08*slices.Max(s.distance))
			f.low, f.high = min(f.low, 1.1*slices.Min(values)), max(f.high, 1.12*slices.Max(values))
			f.pairs = max(f.pairs, s.mostPairs())
		}
	}
	if f.high == f.low {
		f.high = 1
	}
	if f.far == 0 {
		f.far = 1
	}
	return f
}

// writeCounts writes the number of pairs above each point that has room for it.
func (s *variogramSeries) writeCounts(p *gonumplot.Plot, frame variogramFrame, logarithmic bool) {
	lastX, lastY := math.Inf(-1), 0.0
	for n, x := range s.distance {
		text := strconv.FormatFloat(s.pairs[n], 'f', 0, 64)
		place := x / frame.far
		if logarithmic {
			place = math.Log(x) / math.Log(1.5*frame.far/frame.near)
		}
		if place-lastX < 0.016*float64(len(text)+1) && math.Abs(s.gamma[n]-lastY) < 0.05*(frame.high-frame.low) {
			continue
		}
		label := plot.Label(p, x, s.gamma[n], text)
		label.TextStyle[0], label.Offset = plot.TextStyle(7), vg.Point{Y: 5}
		label.TextStyle[0].XAlign = draw.XCenter
		lastX, lastY = place, s.gamma[n]
	}
}

// variogramSubject names a direct or cross variogram.
func variogramSubject(names []string, first, second int) string {
	if first == second {
		return names[first]
	}
	return names[first] + " with " + names[second]
}
