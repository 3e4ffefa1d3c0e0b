package variogram

import (
	"cmp"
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

// Up to maxPanels series get a panel each, and up to maxCounted of them their pair counts in figures.
const maxPanels, maxCounted = 48, 12

// Overlay gives the curve of a model, to be drawn over the points of one variogram in one direction.
type Overlay func(points []Point) (distance, gamma []float64)

// series is one direct or cross variogram in one direction.
type series struct {
	subject                string
	points                 []Point
	distance, gamma, pairs []float64
	modelAt, model         []float64 // the model's curve, if there is one
	lower, upper           []float64 // its band at the same distances, if there is one
}

// Figure draws the variograms or their maps, with the fluctuation bands if there are any.
func (r *Result) Figure() *plot.Figure {
	if r.Options.Map != nil {
		figure := &plot.Figure{}
		r.addMaps(figure, "")
		return figure
	}
	figure := r.Plot(nil)
	if r.Estimator != "" {
		figure.Title = "Estimator: " + r.Estimator
	}
	return figure
}

// series sorts the points by variogram and direction.
func (r *Result) series() (all []*series) {
	names, byTitle := r.Names(), map[[2]string]*series{}
	for _, p := range r.Points {
		key := [2]string{cmp.Or(subject(names, p.First, p.Second), "variogram"), heading(p.Azimuth, p.Dip)}
		s := byTitle[key]
		if s == nil {
			s = &series{subject: key[0]}
			byTitle[key], all = s, append(all, s)
		}
		s.add(p)
		if f := p.Fluctuation; f != nil {
			lower, upper := f.Band(r.Options.Confidence)
			s.modelAt, s.model = s.distance, append(s.model, f.Expected)
			s.lower, s.upper = append(s.lower, lower), append(s.upper, upper)
		}
	}
	return all
}

func (s *series) add(p Point) {
	s.points, s.distance = append(s.points, p), append(s.distance, p.Distance)
	s.gamma, s.pairs = append(s.gamma, p.Gamma), append(s.pairs, p.Pairs)
}

// heading names the angles that are not NaN.
func heading(azimuth, dip float64) string {
	var words []string
	for k, angle := range []float64{azimuth, dip} {
		if !math.IsNaN(angle) {
			words = append(words, fmt.Sprintf("%s %g", []string{"azimuth", "dip"}[k], angle))
		}
	}
	return strings.Join(words, ", ")
}

// Plot draws each direction of each variogram in its own panel, or if they are many, those of one dip together.
// The panels of one variogram share their scales, and a fan's distances are logarithmic. The overlay may be nil.
func (r *Result) Plot(overlay Overlay) *plot.Figure {
	all, frames, mostPairs := r.series(), map[string]frame{}, 0.0
	for _, s := range all {
		if overlay != nil {
			s.modelAt, s.model = overlay(s.points)
			s.lower, s.upper = nil, nil
		}
		frames[s.subject] = cmp.Or(frames[s.subject], frame{near: math.Inf(1)}).widened(s)
		mostPairs = max(mostPairs, slices.Max(s.pairs))
	}
	figure, panels, crowded := &plot.Figure{}, map[string]*gonumplot.Plot{}, len(all) > maxPanels
	if len(all) > maxCounted {
		figure.Width, figure.Height = 230, 170
	}
	for _, s := range all {
		azimuth, dip, logarithmic := s.points[0].Azimuth, s.points[0].Dip, r.Points[0].HasMoments()
		direction, colour := heading(azimuth, dip), plot.Colour(0)
		key := fmt.Sprintf("classes, larger with more pairs (up to %.0f)", mostPairs)
		if crowded {
			direction, key = heading(math.NaN(), dip), heading(azimuth, math.NaN())
			colour = plot.Ramp(math.Mod(azimuth+360, 360) / 400)
		}
		title := strings.TrimSuffix(s.subject+": "+direction, ": ")
		if panels[title] == nil {
			panels[title] = plot.New(title, "distance", "gamma")
			if figure.Add(panels[title]); logarithmic {
				plot.Log(&panels[title].X)
			}
		}
		p, f := panels[title], frames[s.subject].opened()
		if s.lower != nil {
			figure.Key("fluctuation band", plot.Band(p, s.modelAt, s.lower, s.upper, plot.Colour(1)))
		}
		if s.model != nil && crowded {
			plot.Line(p, s.modelAt, s.model, colour)
		} else if s.model != nil {
			figure.Key("model", plot.Line(p, s.modelAt, s.model, plot.Colour(1)))
		}
		dots := plot.Points(p, s.distance, s.gamma, colour)
		dots.GlyphStyleFunc = func(n int) draw.GlyphStyle {
			style := dots.GlyphStyle
			style.Radius = vg.Length(1 + 3.5*math.Pow(s.pairs[n]/f.pairs, 0.25))
			return style
		}
		if figure.Key(key, dots); len(all) <= maxCounted {
			s.writeCounts(p, f, logarithmic)
		}
		f.apply(p, logarithmic)
	}
	if len(panels) > len(frames) {
		if figure.Columns = len(panels) / len(frames); figure.Columns > 5 || len(frames) == 1 {
			figure.Columns = min(8, int(math.Ceil(math.Sqrt(float64(len(panels))))))
		}
	}
	return figure
}

// frame holds the scales of one variogram's panels.
type frame struct{ near, far, low, high, pairs float64 }

// widened makes room for the points and curves of a series.
func (f frame) widened(s *series) frame {
	values := slices.Concat(s.gamma, s.model, s.upper)
	return frame{
		near: min(f.near, slices.Min(s.distance)), far: max(f.far, 1.08*slices.Max(s.distance)),
		low: min(f.low, 1.1*slices.Min(values)), high: max(f.high, 1.12*slices.Max(values)),
		pairs: max(f.pairs, slices.Max(s.pairs)),
	}
}

// opened gives some extent to a scale that has none.
func (f frame) opened() frame {
	if f.far = cmp.Or(f.far, 1); f.high == f.low {
		f.high = 1
	}
	return f
}

func (f frame) apply(p *gonumplot.Plot, logarithmic bool) {
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, f.far, f.low, f.high
	if logarithmic {
		p.X.Min, p.X.Max = f.near/1.3, 1.2*f.far
	}
}

// writeCounts writes the number of pairs above each point that has room for it.
func (s *series) writeCounts(p *gonumplot.Plot, f frame, logarithmic bool) {
	lastX, lastY := math.Inf(-1), 0.0
	for n, x := range s.distance {
		text, place := strconv.FormatFloat(s.pairs[n], 'f', 0, 64), x/f.far
		if logarithmic {
			place = math.Log(x) / math.Log(1.5*f.far/f.near)
		}
		if place-lastX < 0.016*float64(len(text)+1) && math.Abs(s.gamma[n]-lastY) < 0.05*(f.high-f.low) {
			continue
		}
		label := plot.Label(p, x, s.gamma[n], text)
		label.TextStyle[0], label.Offset = plot.TextStyle(7), vg.Point{Y: 5}
		label.TextStyle[0].XAlign = draw.XCenter
		lastX, lastY = place, s.gamma[n]
	}
}
