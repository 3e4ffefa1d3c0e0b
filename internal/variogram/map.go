package variogram

import (
	"math"
	"slices"
	"strings"

	"geostat/internal/geom"
	"geostat/internal/plot"
)

// Plan holds the angles of a level map: its first axis points east, and its second north.
var Plan = geom.Angles{90, 0, 0}

// Plane is that of a variogram map: the one of the major and semi-major axes of its angles.
type Plane struct {
	Angles    geom.Angles
	Bandwidth float64 // the greatest distance of a separation from the plane; half a lag by default
}

// plane sorts separations into square cells. A map is symmetric about its centre, so it keeps the later half of them.
type plane struct {
	axes             geom.Mat
	lags             int
	lag, band, slack float64
}

// cell returns the cell of a separation, or -1. One on an edge goes to the outer cell.
func (p *plane) cell(x, y, z float64) int32 {
	along := func(k int) float64 { return p.axes[k][0]*x + p.axes[k][1]*y + p.axes[k][2]*z }
	if math.Abs(along(2)) > p.band {
		return -1
	}
	u, v := along(0), along(1)
	i, j := math.Floor((math.Abs(u)+p.slack)/p.lag+0.5), math.Floor((math.Abs(v)+p.slack)/p.lag+0.5)
	if i > float64(p.lags) || j > float64(p.lags) {
		return -1
	}
	return int32(math.Abs(math.Copysign(j, v)*float64(2*p.lags+1) + math.Copysign(i, u)))
}

func (p *plane) place(cell int) [2]int {
	side := 2*p.lags + 1
	return [2]int{(cell+p.lags)%side - p.lags, (cell + p.lags) / side}
}

// mirror completes a map from its later half, row by row.
func mirror(half []Point) (whole []Point) {
	for _, p := range slices.Backward(half) {
		if p.Cell != [2]int{} {
			p.Cell = [2]int{-p.Cell[0], -p.Cell[1]}
			whole = append(whole, p)
		}
	}
	return append(whole, half...)
}

// addMaps draws a panel for each direct and cross variogram. The colours span the middle 96% of the cells, so that a
// few with hardly any pairs do not take them all.
func (r *Result) addMaps(figure *plot.Figure, domain string) {
	labels, lag := [2]string{"separation east", "separation north"}, r.Options.Lag
	for k, axis := range r.Options.Map.Angles.Axes() {
		if k < 2 && r.Options.Map.Angles != Plan {
			azimuth, dip := geom.AzimuthDip(axis)
			labels[k] = "separation along " + heading(math.Round(azimuth), math.Round(dip))
		}
	}
	for _, s := range r.series() {
		title := strings.TrimPrefix(domain+": "+s.subject, ": ")
		p, sorted := plot.New(title, labels[0], labels[1]), slices.Sorted(slices.Values(s.gamma))
		low, high := sorted[len(sorted)/50], sorted[len(sorted)-1-len(sorted)/50]
		if high == low {
			high = low + max(1, math.Abs(low))
		}
		for _, point := range s.points {
			x, y, d := float64(point.Cell[0])*lag, float64(point.Cell[1])*lag, 0.52*lag // the overlap hides the seams
			colour := plot.Ramp(min(1, max(0, (point.Gamma-low)/(high-low))))
			plot.Area(p, []float64{x - d, x + d, x + d, x - d}, []float64{y - d, y - d, y + d, y + d}, colour)
		}
		figure.AddMap(p)
		figure.ColourBar("gamma", low, high)
	}
}
