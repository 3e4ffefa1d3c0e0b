package legacy

import (
	"math"
	"slices"

	"geostat/internal/geom"
	"geostat/internal/plot"
	"geostat/internal/variogram"
)

// variogramPlan are the angles of a level map: its first axis points east, and its second north.
var variogramPlan = geom.Angles{90, 0, 0}

// mapFigure draws a panel for each direct and cross variogram. The colours span the middle 96% of the cells, so that a few
// with hardly any pairs do not take them all.
func (r *variogramResult) mapFigure() *plot.Figure {
	labels := [2]string{"separation east", "separation north"}
	for k, axis := range r.opts.Map.Angles.Axes() {
		if k < 2 && r.opts.Map.Angles != variogramPlan {
			azimuth, dip := geom.AzimuthDip(axis)
			labels[k] = "separation along " + variogramHeading(math.Round(azimuth), math.Round(dip))
		}
	}
	figure := &plot.Figure{}
	for _, c := range r.curves {
		if len(c.Points) == 0 {
			continue
		}
		p := plot.New(variogramSubject(r.names(), c.First, c.Second), labels[0], labels[1])
		low, high := variogramColourRange(c.Points)
		for _, point := range c.Points {
			const half = 0.52 // cells overlap a little, which hides their seams
			x, y, side := float64(point.Cell[0])*r.opts.Lag, float64(point.Cell[1])*r.opts.Lag, half*r.opts.Lag
			colour := plot.Ramp(min(1, max(0, (point.Gamma-low)/(high-low))))
			plot.Area(p, []float64{x - side, x + side, x + side, x - side}, []float64{y - side, y - side, y + side, y + side}, colour)
		}
		figure.AddMap(p)
		figure.ColourBar("gamma", low, high)
	}
	return figure
}

func variogramColourRange(points []variogram.Point) (low, high float64) {
	var values []float64
	for _, p := range points {
		values = append(values, p.Gamma)
	}
	slices.Sort(values)
	if low, high = values[len(values)/50], values[len(values)-1-len(values)/50]; high == low {
		high = low + max(1, math.Abs(low))
	}
	return low, high
}
