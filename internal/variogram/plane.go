package variogram

import (
	"math"
	"slices"

	"geostat/internal/geom"
)

// Plane is that of a variogram map: the one of the major and semi-major axes of its angles.
type Plane struct {
	Angles    geom.Angles
	Bandwidth float64 // the greatest distance of a separation from the plane
}

// plane sorts separations into square cells. A map is the same turned by a half-turn, so it keeps the later half of them.
type plane struct {
	axes             geom.Mat
	lags             int
	lag, band, slack float64
}

func newPlane(opts Options, slack float64) *plane {
	slack += roundoff * opts.Lag * float64(opts.Lags+1)
	return &plane{axes: opts.Map.Angles.Axes(), lags: opts.Lags, lag: opts.Lag, band: opts.Map.Bandwidth + slack, slack: slack}
}

func (p *plane) cells() int { return 2*p.lags*(p.lags+1) + 1 }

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
func mirror(half []Point) []Point {
	var whole []Point
	for _, p := range slices.Backward(half) {
		if p.Cell != [2]int{} {
			p.Cell = [2]int{-p.Cell[0], -p.Cell[1]}
			whole = append(whole, p)
		}
	}
	return append(whole, half...)
}
