package plot

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"
)

// Ticks marks an axis at round numbers, written in full: a northing reads 7012500.
type Ticks struct {
	Most int // the most steps along the axis; 0 chooses by the length of the labels
}

// Ticks implements plot.Ticker.
func (t Ticks) Ticks(low, high float64) []plot.Tick {
	most := float64(t.Most)
	if most == 0 {
		if most = 7; max(-low, high) >= 1e5 || high-low < 0.01 {
			most = 5
		}
	}
	step := roundStep((high - low) / most)
	first := math.Ceil(low/step - 1e-9)
	var ticks []plot.Tick
	for i := 0.0; i <= most && (first+i)*step <= high+1e-9*step; i++ {
		x := (first + i) * step
		ticks = append(ticks, plot.Tick{Value: min(max(x, low), high), Label: tickLabel(x, step)})
	}
	return ticks
}

// roundStep returns the smallest of 1, 2, 5, 10, 20... that is at least x.
func roundStep(x float64) float64 {
	decade := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range [...]float64{1, 2, 5} {
		if factor*decade >= x*(1-1e-9) {
			return factor * decade
		}
	}
	return 10 * decade
}

func tickLabel(x, step float64) string {
	switch {
	case x == 0:
		return "0"
	case step < 1e-6 || step > 1e9:
		return strconv.FormatFloat(x, 'g', 10, 64)
	}
	return strconv.FormatFloat(x, 'f', max(0, -int(math.Floor(math.Log10(step)+1e-9))), 64)
}

// Log makes an axis logarithmic. Call it before adding marks: those of this package then leave out values of zero or less.
func Log(axis *plot.Axis) { axis.Scale, axis.Tick.Marker = plot.LogScale{}, logTicks{} }

func isLog(axis *plot.Axis) bool {
	_, ok := axis.Scale.(plot.LogScale)
	return ok
}

type logTicks struct{}

func (logTicks) Ticks(low, high float64) []plot.Tick {
	decades := math.Log10(high / low)
	if decades < 0.8 {
		return Ticks{}.Ticks(low, high)
	}
	every := int(decades/8) + 1
	var ticks []plot.Tick
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		for digit := 1; digit <= 9 && (digit == 1 || every == 1); digit++ {
			tick := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			if digit == 1 && power%every == 0 || decades < 2.5 && (digit == 2 || digit == 5) {
				tick.Label = tickLabel(tick.Value, math.Pow10(power))
			}
			if tick.Value >= low && tick.Value <= high {
				ticks = append(ticks, tick)
			}
		}
	}
	return ticks
}

// settleRange gives an axis some extent when it has no data or one value, and some room at an end that is not zero.
func settleRange(axis *plot.Axis) {
	if !(axis.Min <= axis.Max) || isLog(axis) && axis.Min <= 0 {
		axis.Min, axis.Max = 1, max(10, axis.Max)
	}
	if isLog(axis) {
		room := math.Pow(max(axis.Max/axis.Min, 2), 0.03)
		axis.Min, axis.Max = axis.Min/room, axis.Max*room
		return
	}
	room := 0.03 * (axis.Max - axis.Min)
	if size := math.Abs(axis.Max); size == 0 && room == 0 {
		room = 1
	} else if room <= 1e-13*size {
		room = 0.05 * size
	}
	if axis.Min != 0 {
		axis.Min -= room
	}
	axis.Max += room
}

// equalise widens one axis until a unit has the same length on both. New labels move the axes, so it takes a few rounds.
func equalise(p *plot.Plot, c draw.Canvas) {
	x, y := p.X, p.Y
	for range 3 {
		data := p.DataCanvas(c)
		size := data.Size()
		unit := max((x.Max-x.Min)/float64(size.X), (y.Max-y.Min)/float64(size.Y))
		p.X.Min, p.X.Max = (x.Min+x.Max-unit*float64(size.X))/2, (x.Min+x.Max+unit*float64(size.X))/2
		p.Y.Min, p.Y.Max = (y.Min+y.Max-unit*float64(size.Y))/2, (y.Min+y.Max+unit*float64(size.Y))/2
	}
}
